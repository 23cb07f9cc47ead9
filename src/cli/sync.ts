import type { Command } from 'commander';
import { labelOf } from './manifests/manifest.ts';
import { diffLines } from './passes/diff.ts';
import type { Outcome } from './passes/run-passes.ts';
import { examples, type PassFlags, withPassOptions } from './shared/options.ts';
import { type Line, note, print, printJson } from './shared/output.ts';
import { costLines, exitCodeOf, findingLines, headline, queryableLines } from './shared/status.ts';

const LISTED_PARTITIONS = 10;

export function registerSync(program: Command): void {
  withPassOptions(program.command('sync'))
    .description('make one pass over the manifests and update Glue; needs no cluster')
    .addHelpText(
      'after',
      examples(
        'sync -f sales.yaml',
        'sync -f tables/ --profile prod --region eu-west-1',
        "sync -f tables/ -o json | jq '.items[].status.partitions'",
      ),
    )
    .action(sync);
}

async function sync(flags: PassFlags): Promise<void> {
  const { asItem, runPasses } = await import('./passes/run-passes.ts');
  const { outcomes } = await runPasses(flags, {
    dryRun: false,
    listLimit: LISTED_PARTITIONS,
    onOutcome(outcome) {
      if (flags.output === 'text') print(outcomeLines(outcome));
      else if (!outcome.status) note(suspendedLine(outcome).text);
    },
  });
  if (flags.output === 'json') printJson({ apiVersion: 'v1', kind: 'List', items: outcomes.map(asItem) });
  process.exitCode = exitCodeOf(
    outcomes.flatMap(({ status }) => status ?? []),
    flags.strict,
  );
}

function suspendedLine({ manifest }: Outcome): Line {
  return { text: `${labelOf(manifest)}: suspended, so it was skipped`, style: 'yellow' };
}

function outcomeLines(outcome: Outcome): Line[] {
  const { manifest, status, changes } = outcome;
  if (!status) return [suspendedLine(outcome)];
  const diff = diffLines(changes, { contents: false }).map((line) => ({ ...line, text: `  ${line.text}` }));
  return [
    headline(labelOf(manifest), status),
    ...diff,
    ...findingLines(status, '  '),
    ...queryableLines(status, '  '),
    ...costLines(status),
  ];
}
