// How `plan` and `sync` end: the totals, the resources that need attention, and the exit code with its cause.
import { conditionOf } from '../../api/conditions.ts';
import type { TableStatus } from '../../api/status.ts';
import { labelOf } from '../manifests/manifest.ts';
import { EXIT } from '../shared/errors.ts';
import { counted, type Line, listLines } from '../shared/output.ts';
import { exitCodeOf, findingLines, isUnqueryable, ownStatus } from '../shared/status.ts';
import { nounOf } from '../../sync/change.ts';
import type { ChangeList } from './change-list.ts';
import type { RemovalEffect } from './removals.ts';
import type { Outcome, Results } from './run-passes.ts';

interface ExitFlags {
  strict?: boolean;
  detailedExitcode?: boolean;
}

const MAX_NAMED = 20;

/** What can be wrong with a resource, and the condition that gives the reason. */
const TROUBLES = {
  'not ready': { condition: 'Ready', holds: (status) => exitCodeOf([status]) === EXIT.failed },
  degraded: { condition: 'Degraded', holds: (status) => exitCodeOf([status]) === EXIT.degraded },
  'not queryable': { condition: 'Queryable', holds: isUnqueryable },
} satisfies Record<string, { condition: string; holds: (status: TableStatus) => boolean }>;

type Trouble = keyof typeof TROUBLES;

const troubled = ({ outcomes }: Results, trouble: Trouble): Outcome[] =>
  outcomes.filter(({ status }) => status && TROUBLES[trouble].holds(ownStatus(status)));

const removed = ({ removals }: Results, effect: RemovalEffect['effect']): number =>
  removals.filter(({ result }) => result.effect === effect).length;

const are = (count: number, noun: string): string => `${counted(count, noun)} ${count === 1 ? 'is' : 'are'}`;

/** A set may have a thousand tables, so those with nothing to tell are only counted. */
export function isWorthShowing({ manifest, status, changes }: Outcome, verbose = false): boolean {
  if (verbose || !manifest.set || !changes.isEmpty) return true;
  if (!status) return false;
  const hasFindings = findingLines(status, '').length > 0;
  return hasFindings || Object.values(TROUBLES).some(({ holds }) => holds(status));
}

/** The first cause that applies gives the code. */
export function exitOf(
  results: Results,
  { strict, detailedExitcode }: ExitFlags,
): { code: number; why: string } {
  const count = (trouble: Trouble): number => troubled(results, trouble).length;
  const [failed, degraded, wrong] = [count('not ready'), count('degraded'), count('not queryable')];
  const blocked = removed(results, 'error');
  const hasChanges = [...results.outcomes, ...results.removals].some(({ changes }) => !changes.isEmpty);
  const causes: [unknown, number, string][] = [
    [failed, EXIT.failed, `${are(failed, 'resource')} not ready`],
    [blocked, EXIT.failed, `${are(blocked, 'deletion')} blocked`],
    [strict && wrong, EXIT.degraded, `${are(wrong, 'table')} not queryable, and --strict is set`],
    [
      detailedExitcode && hasChanges,
      EXIT.changesPending,
      'there are changes, and --detailed-exitcode is set',
    ],
    [degraded, EXIT.degraded, `${are(degraded, 'resource')} ready, but some data was left out`],
    [
      wrong,
      EXIT.done,
      `no resource failed. With --strict it would be 3, because ${are(wrong, 'table')} not queryable`,
    ],
  ];
  const [, code = EXIT.done, why = 'no resource failed'] = causes.find(([applies]) => applies) ?? [];
  return { code, why };
}

export function exitLine({ code, why }: ReturnType<typeof exitOf>, prefix = ''): Line {
  return { text: `${prefix}Exit code ${code}: ${why}.`, continuation: `${prefix}  ` };
}

/** Names the resources that need attention again, so that none is lost among the output for the others. */
export function troubleLines(results: Results, prefix: string): Line[] {
  if (results.outcomes.length < 2) return [];
  return (Object.keys(TROUBLES) as Trouble[]).flatMap((trouble) => {
    const all = troubled(results, trouble);
    const names = all
      .slice(0, MAX_NAMED)
      .map(
        ({ manifest, status }) =>
          `${labelOf(manifest)} (${conditionOf(status, TROUBLES[trouble].condition)?.reason})`,
      );
    if (all.length > names.length) names.push(`and ${all.length - names.length} more`);
    return listLines(prefix, trouble, names, trouble === 'degraded' ? 'yellow' : 'red');
  });
}

/** Such as `create 2 tables. 1 resource degraded.` With `done`, the changes are in the past tense. */
export function totalsOf(results: Results, { done }: { done: boolean }): string {
  const { outcomes, removals } = results;
  const held = outcomes.reduce(
    (sum, { status }) => sum + (status?.pending?.length ?? 0) + (status?.pendingOmitted ?? 0),
    0,
  );
  const caveats = [
    [removed(results, 'handOver'), 'resource', 'moved'],
    [removed(results, 'keep'), 'resource', 'removed without a deletion'],
    [removed(results, 'error'), 'deletion', 'blocked'],
    [removed(results, 'unknown'), 'removal', 'not checked'],
    [troubled(results, 'not ready').length, 'resource', 'not ready'],
    [troubled(results, 'degraded').length, 'resource', 'degraded'],
    [troubled(results, 'not queryable').length, 'table', 'not queryable'],
    [outcomes.filter(({ status }) => !status).length, 'resource', 'suspended'],
    [held, 'change', 'held back'],
  ] as const;
  const changes = changeTotals([...outcomes, ...removals].map(({ changes }) => changes)).map(
    ({ action, kind, count }) => `${done ? action.replace(/e?$/, 'ed') : action} ${counted(count, kind)}`,
  );
  const sentences = [
    changes.join(', ') || 'no changes',
    ...caveats
      .filter(([count]) => count > 0)
      .map(([count, noun, state]) => `${counted(count, noun)} ${state}`),
  ];
  return `${sentences.join('. ')}.`;
}

interface Total {
  action: string;
  kind: string;
  count: number;
}

function changeTotals(lists: ChangeList[]): Total[] {
  const groups = [
    ...lists.flatMap(({ entries }) =>
      entries.map((change) => ({ action: change.action, kind: nounOf(change), count: 1 })),
    ),
    ...lists.flatMap(({ partitions }) => partitions.map((group) => ({ ...group, kind: 'partition' }))),
  ];
  const totals = new Map<string, Total>();
  for (const { action, kind, count } of groups) {
    totals.set(action + kind, { action, kind, count: count + (totals.get(action + kind)?.count ?? 0) });
  }
  return [...totals.values()];
}
