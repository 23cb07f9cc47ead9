import { InvalidArgumentError, type Command } from 'commander';
import { type Location, locationUrl, parseLocation } from '../partitions/location.ts';
import { examples, matching, type ProposalFlags, withProposalOptions } from './shared/options.ts';
import { withAwsSession } from './shared/settings.ts';

interface DiscoverFlags extends ProposalFlags {
  database: string;
  tableLevel?: number;
  maxTables?: number;
}

export function registerDiscover(program: Command): void {
  const command = program
    .command('discover')
    .description('find the tables under an S3 prefix, and print their manifests')
    .argument('<s3-url>', 'a bucket or a folder in it', parseRoot)
    .requiredOption(
      '--database <name>',
      'the Glue database for the tables',
      matching(/^\P{Cc}{1,255}$/u, 'Give a name of 1 to 255 characters on one line.'),
    )
    .option(
      '--table-level <n>',
      "depth of the tables' folders; the bucket is 1, as for a crawler",
      parseCount,
    )
    .option('--max-tables <n>', 'fail if there are more tables (default: 1000)', parseCount);
  withProposalOptions(command)
    .addHelpText(
      'after',
      examples(
        'discover s3://lake/ --database lake | kubectl apply -f -',
        'discover s3://lake/raw/ --database raw --out tables/',
        'discover s3://lake/imports/ --database raw --table-level 2',
      ),
    )
    .action(discover);
}

async function discover(root: Location, flags: DiscoverFlags): Promise<void> {
  const discovery = await import('../generate/discover/index.ts');
  const { requireTables, writeProposal } = await import('./manifest-output.ts');
  const { database, tableLevel, maxTables } = flags;
  const proposal = await withAwsSession(flags, (session) =>
    discovery.discover(session, root, database.toLowerCase(), { tableLevel, maxTables }),
  );
  requireTables(proposal, `under ${locationUrl(root)}`);
  writeProposal(proposal, flags);
}

function parseRoot(text: string): Location {
  const check = matching(
    /^s3[an]?:\/\/[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](\/|$)/,
    'Give a URL such as s3://bucket/prefix/.',
  );
  return parseLocation(check(text));
}

function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}
