import type { TableFormat } from '../../../api/table-formats.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { Column } from '../../../aws/ports.ts';
import type { Finding } from '../../../findings/finding.ts';
import { parseType } from '../../../schema/parse.ts';
import { sameType } from '../../../schema/print.ts';
import { timestamp } from '../../report/status.ts';
import { storedType } from '../../state/descriptor.ts';
import type { TablePass, TableResult } from '../kind.ts';

/** What a table's metadata says of it. */
export interface LakehouseFacts {
  format: TableFormat;
  /** With the partition columns. */
  columns: readonly Column[];
  /** What the data is partitioned by. Glue holds no partitions of such a table. */
  partitionKeys: string[];
  /** When data was last committed, in ms since the epoch. Undefined if it never was. */
  lastDataTime: number | undefined;
  warnings: Finding[];
}

/** `columns` can only add comments, since engines take the schema from the metadata. */
function ignoredColumns(spec: TableSpec, columns: readonly Column[]): Finding[] {
  const types = new Map(columns.map(({ Name = '', Type }) => [Name.toLowerCase(), Type]));
  return (spec.columns ?? []).flatMap(({ name, type }) => {
    const actual = types.get(name.toLowerCase());
    if (actual !== undefined && sameType(storedType(actual), parseType(type))) return [];
    const fact = actual === undefined ? 'has no such column' : `makes it ${actual}`;
    const message = `columns states ${name} as ${type}, but the table's metadata ${fact}, and engines follow that. Correct the entry in columns, or remove it.`;
    return [{ code: 'StatedColumnIgnored', message }];
  });
}

function verdict({ resource, report }: TablePass): TableResult['queryable'] {
  if (!resource.spec.enableUpdateCatalog && report.findings.pending.length > 0) {
    const message = 'enableUpdateCatalog is false, and Glue does not have the table that the data needs.';
    return { status: 'Unknown', reason: 'NotWritten', message };
  }
  const message = "Nothing is wrong in the table's metadata. Its data files are not opened.";
  return { status: 'Unknown', reason: 'NotRead', message };
}

/** Reports the table as the pass leaves it. A warning that makes queries wrong gives Queryable=False. */
export function reportEntry(pass: TablePass, found: LakehouseFacts): TableResult {
  const { resource, report, writer, table } = pass;
  const { format, columns, partitionKeys, lastDataTime, warnings } = found;
  report.warn([...warnings, ...ignoredColumns(resource.spec, columns)]);
  const facts = {
    format,
    partitionKeys,
    columnCount: ((writer.written.table ?? table)?.StorageDescriptor?.Columns ?? columns).length,
    lastDataTime: lastDataTime === undefined ? undefined : timestamp(new Date(lastDataTime)),
    partitions: undefined,
    data: undefined,
    partitionIndexes: undefined,
  };
  return { facts, queryable: verdict(pass) };
}
