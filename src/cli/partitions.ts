import { InvalidArgumentError, type Command } from 'commander';
import { plainText } from '../api/plain-text.ts';
import type { TableName } from '../aws/ports.ts';
import type { Listing } from './list-partitions.ts';
import { examples, matching, outputOption, splitTableName, withAwsOptions } from './shared/options.ts';
import { type Line, note, print, printJson } from './shared/output.ts';
import { type AwsFlags, withAwsSession } from './shared/settings.ts';

interface PartitionsFlags extends AwsFlags {
  where?: string;
  output: 'text' | 'json';
}

export function registerPartitions(program: Command): void {
  withAwsOptions(program.command('partitions'))
    .description('list the partitions of a Glue table')
    .argument('<database.table>', 'the names in Glue', parseTableName)
    .option('--where <predicate>', 'a Spark SQL predicate on the partition keys')
    .option(
      '--catalog-id <account>',
      "the account whose catalog is read (default: the caller's)",
      matching(/^\d{12}(:\S+)?$/, 'Give an AWS account id of 12 digits.'),
    )
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples(
        'partitions sales.orders',
        `partitions sales.orders --where "year = 2021 and month in ('01', '02')"`,
        "partitions sales.orders -o json | jq -r '.partitions[].location'",
      ),
    )
    .action(partitions);
}

async function partitions(table: TableName, flags: PartitionsFlags): Promise<void> {
  const { listPartitions } = await import('./list-partitions.ts');
  const { where } = flags;
  const listing = await withAwsSession(flags, ({ catalog }) => listPartitions(catalog, table, where));
  if (flags.output === 'json') printJson(listing);
  else if (listing.partitions.length > 0) print(tableLines(listing));
  else if (listing.keys.length === 0) note('The table is not partitioned.');
  else note(where === undefined ? 'The table has no partitions.' : 'No partition matches.');
}

function parseTableName(text: string): TableName {
  const table = splitTableName(text);
  if (!table) throw new InvalidArgumentError('Give DATABASE.TABLE, such as sales.orders.');
  return table;
}

function tableLines({ keys, partitions }: Listing): Line[] {
  const header = [...keys.map((key) => key.toUpperCase()), 'OBJECTS', 'BYTES', 'RECORDS', 'LOCATION'];
  const body = partitions.map(({ values, objectCount, sizeBytes, recordCount, location }) =>
    [...values, objectCount, sizeBytes, recordCount, location].map((cell) => String(cell ?? '-')),
  );
  const rows = [header, ...body].map((row) => row.map((cell) => plainText(cell)));
  const widths = header.map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return rows.map((row, index) => ({
    text: row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
    style: index === 0 ? 'bold' : undefined,
  }));
}
