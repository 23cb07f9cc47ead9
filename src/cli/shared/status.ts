import { conditionOf, rejectionSummary } from '../../api/conditions.ts';
import type { TableStatus } from '../../api/status.ts';
import { EXIT } from './errors.ts';
import { counted, type Line } from './output.ts';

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
  if (ready?.status !== 'True') {
    return { text: `${label}: not ready: ${ready?.reason}: ${ready?.message}`, style: 'red' };
  }
  return conditionOf(status, 'Degraded')
    ? { text: `${label}: ready but degraded: ${ready.message}`, style: 'yellow' }
    : { text: `${label}: ready: ${ready.message}`, style: 'bold' };
}

/** What a pass rejected, held back or warned of. */
export function findingLines(status: TableStatus, indent: string): Line[] {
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
    ...warnings.map(
      ({ code, message, object }) => `warning: ${code}: ${object ? `${object}: ` : ''}${message}`,
    ),
    ...(warningsOmitted ? [`and ${counted(warningsOmitted, 'more warning')}`] : []),
  ].map((text) => ({ text: indent + text, style: 'yellow' }));
}

/** The condition Queryable, if the pass got that far. The warning behind a `no` has a line of its own. */
export function queryableLines(status: TableStatus, indent: string): Line[] {
  const queryable = conditionOf(status, 'Queryable');
  if (!queryable || conditionOf(status, 'Ready')?.status !== 'True') return [];
  const { reason, message } = queryable;
  if (isUnqueryable(status)) return [{ text: `${indent}queryable: no: ${reason}`, style: 'red' }];
  return [
    {
      text: `${indent}queryable: ${queryable.status === 'True' ? 'yes' : 'unknown'}: ${reason}: ${message}`,
      style: 'dim',
    },
  ];
}

/** For a pass whose changes are known only from its status. */
export function partitionChanges({ partitions }: TableStatus): Line[] {
  const changes = (['added', 'updated', 'removed'] as const)
    .filter((change) => partitions?.[change])
    .map((change) => `${counted(partitions![change], 'partition')} ${change}`);
  return changes.length > 0 ? [{ text: `  ${changes.join(', ')}` }] : [];
}

export function costLines({ lastPass }: TableStatus): Line[] {
  if (!lastPass) return [];
  const parts = [
    counted(lastPass.s3Requests, 'S3 request'),
    `${counted(lastPass.glueRequests, 'Glue request')} (${counted(lastPass.glueWrites, 'write')})`,
    `${counted(lastPass.filesOpened, 'file')} opened`,
    `${lastPass.durationSeconds.toFixed(2)} s`,
  ];
  return [{ text: `  ${parts.join(', ')}`, style: 'dim' }];
}
