import { durationMs } from '../api/duration.ts';
import type { Requeue } from '../kube/work-queue.ts';
import type { PassReport } from '../sync/pass.ts';
import type { StoredResource } from './resources.ts';

const MINUTE_MS = 60_000;
const SHORTEST_INTERVAL_MS = 1000;
const BACKOFF_LIMIT_MS = 5 * MINUTE_MS;

export const RETRY: Requeue = { backOffUpTo: MINUTE_MS };

export interface ScheduleHints {
  /** S3 events reach the table, so a full pass is only a safety net. */
  followsEvents: boolean;
  /** It lost to a resource in another shard, whose departure no watch will show. */
  hasUnwatchedRival: boolean;
}

export function nextPass(
  resource: StoredResource,
  { problem, unsettled }: PassReport,
  hints: ScheduleHints,
): Requeue {
  const interval = intervalMs(resource, hints.followsEvents);
  if (problem && !problem.stalls) return { backOffUpTo: Math.min(interval, BACKOFF_LIMIT_MS) };
  const isWaiting = problem ? hints.hasUnwatchedRival : unsettled;
  return isWaiting ? { backOffUpTo: Math.min(interval, MINUTE_MS / 2) } : { after: interval };
}

function intervalMs({ spec: { interval } }: StoredResource, followsEvents: boolean): number {
  if (interval) return Math.max(durationMs(interval), SHORTEST_INTERVAL_MS);
  return (followsEvents ? 360 : 10) * MINUTE_MS;
}
