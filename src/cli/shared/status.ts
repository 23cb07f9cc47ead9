import { conditionOf, rejectionSummary } from '../../api/conditions.ts';
import type { Condition, TableSetStatus, TableStatus, Warning } from '../../api/status.ts';
import { makesQueriesWrong } from '../../findings/catalogue.ts';
import { EXIT } from './errors.ts';
import { counted, type Line, type Style } from './output.ts';

const MAX_OF_SET = 10;

/** Such as `GlueTable default/sales`. */
export function resourceLabel(
  kind: string,
  { namespace, name }: { namespace?: string; name: string },
): string {
  return `${kind} ${namespace ? `${namespace}/` : ''}${name}`;
}

export const isUnqueryable = (status?: TableStatus): boolean =>
  conditionOf(status, 'Queryable')?.status === 'False';

/** The exit code for the worst of these passes. */
export function exitCodeOf(statuses: readonly TableStatus[], strict = false): number {
  if (statuses.some((status) => conditionOf(status, 'Ready')?.status !== 'True')) return EXIT.failed;
  return statuses.some((status) => conditionOf(status, 'Degraded') ?? (strict && isUnqueryable(status)))
    ? EXIT.degraded
    : EXIT.done;
}

/** The result of a pass in one line. */
export function headline(label: string, status: TableStatus): Line {
  const ready = conditionOf(status, 'Ready');
  const line = (state: string, style: Style): Line => ({
    text: `${label}: ${state}: ${ready?.message}`,
    style,
    continuation: '    ',
  });
  if (ready?.status !== 'True') return line(`not ready: ${ready?.reason}`, 'red');
  return conditionOf(status, 'Degraded') ? line('ready but degraded', 'yellow') : line('ready', 'bold');
}

/** A set's status without the conditions that only repeat its tables', for output that shows those too. */
export function ownStatus(status: TableStatus & TableSetStatus): TableStatus {
  if (!status.tables) return status;
  const isRepeated = ({ type, reason }: Condition): boolean =>
    type === 'Queryable' || reason === 'TablesNotReady' || reason === 'TablesDegraded';
  return { ...status, conditions: status.conditions?.filter((condition) => !isRepeated(condition)) };
}

/** What a set has skipped or noted. A table has neither. */
export function setLines(status: TableSetStatus, indent: string, verbose = false): Line[] {
  const { skipped = [], skippedOmitted = 0, notes = [], notesOmitted = 0 } = status;
  const capped = (texts: string[], omitted: number, what: string): string[] => {
    const shown = texts.slice(0, verbose ? Infinity : MAX_OF_SET);
    const more = texts.length - shown.length + omitted;
    return more > 0 ? [...shown, `and ${more} more ${what}`] : shown;
  };
  const skips = skipped.map(({ location, reason, message }) => `skipped: ${reason}: ${location}: ${message}`);
  const remarks = notes.map(({ location, message }) => `note: ${location}: ${message}`);
  return [...capped(skips, skippedOmitted, 'skipped'), ...capped(remarks, notesOmitted, 'noted')].map(
    (text) => ({ text: indent + text, style: 'dim', continuation: `${indent}  ` }),
  );
}

/** A line for each warning. Unless `verbose`, those that differ only in their object share one. */
export function warningTexts(warnings: readonly Warning[], verbose = false): string[] {
  const groups = new Map<string | number, Warning[]>();
  for (const [index, warning] of warnings.entries()) {
    const key = verbose ? index : `${warning.code} ${warning.message}`;
    groups.set(key, [...(groups.get(key) ?? []), warning]);
  }
  const isNote = ([first]: Warning[]): number => Number(!makesQueriesWrong(first!.code));
  return [...groups.values()]
    .sort((a, b) => isNote(a) - isNote(b))
    .map(([first, ...others]) => {
      const { code, message, object } = first!;
      const more = others.length > 0 ? ` and ${others.length} more` : '';
      return `warning: ${code}: ${object ? `${object}${more}: ` : ''}${message}`;
    });
}

/** What a pass rejected, held back or warned of. */
export function findingLines(status: TableStatus, indent: string, verbose = false): Line[] {
  const { pending = [], pendingOmitted, warnings = [], warningsOmitted } = status;
  const degraded = conditionOf(status, 'Degraded');
  const stale = conditionOf(status, 'Stale');
  // The message's example has a line of its own among the warnings.
  const verdict =
    degraded && (rejectionSummary(degraded.reason, status.partitions?.rejected) ?? degraded.message);
  return [
    ...(degraded ? [`degraded: ${degraded.reason}: ${verdict}`] : []),
    ...(stale?.status === 'True' ? [`stale: ${stale.reason}: ${stale.message}`] : []),
    ...pending.map((change) => `pending: ${change}`),
    ...(pendingOmitted ? [`and ${counted(pendingOmitted, 'more pending change')}`] : []),
    ...warningTexts(warnings, verbose),
    ...(warningsOmitted ? [`and ${counted(warningsOmitted, 'more warning')}`] : []),
  ].map((text) => ({ text: indent + text, style: 'yellow', continuation: `${indent}  ` }));
}

/** The condition Queryable, if the pass got that far. The warning behind a `no` has a line of its own. */
export function queryableLines(status: TableStatus, indent: string): Line[] {
  const queryable = conditionOf(status, 'Queryable');
  if (!queryable || conditionOf(status, 'Ready')?.status !== 'True') return [];
  return [verdictLine(queryable, indent)];
}

export function verdictLine(
  { status, reason, message }: Pick<Condition, 'status' | 'reason' | 'message'>,
  indent: string,
): Line {
  if (status === 'False') return { text: `${indent}queryable: no: ${reason}`, style: 'red' };
  const text = `${indent}queryable: ${status === 'True' ? 'yes' : 'unknown'}: ${reason}: ${message}`;
  return { text, style: 'dim', continuation: `${indent}  ` };
}

/** For a pass whose changes are known only from its status. */
export function partitionChanges({ partitions }: TableStatus): Line[] {
  const changes = (['added', 'updated', 'removed'] as const)
    .filter((change) => partitions?.[change])
    .map((change) => `${counted(partitions![change], 'partition')} ${change}`);
  return changes.length > 0 ? [{ text: `  ${changes.join(', ')}` }] : [];
}

type Cost = NonNullable<TableStatus['lastPass']>;

/** What these passes cost together. Passes overlap, so only a single one has a duration. */
export function costLines(passes: readonly (Cost | undefined)[], indent: string): Line[] {
  const costs = passes.filter((cost) => cost !== undefined);
  if (costs.length === 0) return [];
  const sum = (field: keyof Cost): number => costs.reduce((total, cost) => total + cost[field], 0);
  const parts = [
    counted(sum('s3Requests'), 'S3 request'),
    `${counted(sum('glueRequests'), 'Glue request')} (${counted(sum('glueWrites'), 'write')})`,
    `${counted(sum('filesOpened'), 'file')} opened`,
    ...(costs.length === 1 ? [`${sum('durationSeconds').toFixed(2)} s`] : []),
  ];
  return [{ text: indent + parts.join(', '), style: 'dim' }];
}
