import { randomUUID } from 'node:crypto';
import { conditionOf } from '../api/conditions.ts';
import { durationMs } from '../api/duration.ts';
import { REQUESTED_AT_ANNOTATION } from '../api/names.ts';
import type { TableStatus } from '../api/status.ts';
import type { ResourceClient } from '../kube/resource-client.ts';
import { requestedAt, type StoredResource } from '../operator/resources.ts';
import { CommandError } from './shared/errors.ts';
import { interruptSignal } from './shared/interrupt.ts';
import { resourceLabel } from './shared/status.ts';

type Answered = StoredResource & { status: TableStatus };

/** Resolves to the resource after a pass that began later than this call. */
export async function requestPass(
  client: ResourceClient<StoredResource>,
  timeout: string,
): Promise<Answered> {
  let latest = await client.get();
  const interrupt = interruptSignal('Interrupted. The operator still makes the pass.');
  const deadline = new AbortController();
  setTimeout(() => deadline.abort(), Math.ceil(durationMs(timeout))).unref();
  interrupt.addEventListener('abort', () => deadline.abort());

  // A pass for one of these may have listed S3 before the caller's last write.
  const earlier = new Set([undefined, '', requestedAt(latest), latest.status?.lastHandledReconcileAt]);
  // Our own requests, and those that overwrote them: a pass for any of these will do.
  const later = new Set<string | undefined>();
  const isWithdrawn = (resource: StoredResource): boolean => earlier.has(requestedAt(resource));
  const isAnswered = (resource: StoredResource): resource is Answered =>
    hasVerdict(resource) && later.has(resource.status?.lastHandledReconcileAt);

  while (!deadline.signal.aborted) {
    refuseSuspended(latest);
    const value = `${new Date().toISOString()}-${randomUUID().slice(0, 8)}`;
    await client.annotate({ [REQUESTED_AT_ANNOTATION]: value });
    later.add(value);
    await client.waitFor((resource) => {
      latest = resource;
      if (!isWithdrawn(resource)) later.add(requestedAt(resource));
      return isAnswered(resource) || isWithdrawn(resource) || resource.spec.suspend === true;
    }, deadline.signal);
    if (isAnswered(latest)) return latest;
  }
  interrupt.throwIfAborted();
  throw timedOut(latest, timeout);
}

/** Ready is Unknown while the pass for a new generation runs. */
function hasVerdict({ status }: StoredResource): boolean {
  return status !== undefined && conditionOf(status, 'Ready')?.status !== 'Unknown';
}

function refuseSuspended({ kind, metadata, spec }: StoredResource): void {
  if (!spec.suspend) return;
  const label = resourceLabel(kind, metadata);
  throw new CommandError(`${label} is suspended, so no pass runs. Set spec.suspend to false.`);
}

function timedOut({ kind, metadata, status }: StoredResource, timeout: string): CommandError {
  const label = resourceLabel(kind, metadata);
  return new CommandError(
    status?.progress
      ? `After ${timeout}, a pass over ${label} is at ${status.progress.done} of ${status.progress.total} folders. Raise --timeout.`
      : `No operator answered for ${label} in ${timeout}. Check that one runs and watches it, or raise --timeout.`,
  );
}
