import { conditionOf } from '../api/conditions.ts';
import type { TableStatus } from '../api/status.ts';
import type { ResourceWriter } from '../kube/resource-writer.ts';
import { pause } from '../kube/waiting.ts';
import type { PassReport } from '../sync/pass.ts';
import { statusAfter, statusWhileRunning } from '../sync/report/status.ts';
import { isTrue, type StoredResource } from './resources.ts';

/** A pass that ends sooner than this writes its status only once. */
const FIRST_REPORT_MS = 1000;
const PROGRESS_EVERY_MS = 2000;

type Progress = TableStatus['progress'];

/** Writes the status of one pass: now and then while it runs, and at its end. */
export class StatusReporter {
  progress: Progress;
  private readonly stopping = new AbortController();
  private readonly reporting: Promise<void>;

  constructor(
    /** As it was when the pass began, so that no later generation or request is taken for handled. */
    public resource: StoredResource,
    private readonly writer: ResourceWriter<StoredResource>,
  ) {
    this.reporting = this.reportWhileRunning();
  }

  /** Resolves when no write is under way. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.reporting;
  }

  async finish(report: PassReport): Promise<void> {
    await this.stop();
    await this.write(statusAfter(this.resource, report, new Date()));
  }

  private async reportWhileRunning(): Promise<void> {
    const { signal } = this.stopping;
    let isNewGeneration = this.resource.status?.observedGeneration !== this.resource.metadata.generation;
    let shown: Progress;
    await pause(FIRST_REPORT_MS, signal);
    while (!signal.aborted) {
      if (isNewGeneration || this.progress?.done !== shown?.done) {
        [isNewGeneration, shown] = [false, this.progress];
        // If the API server is still away at the end of the pass, that write says so.
        await this.write(statusWhileRunning(this.resource, new Date(), shown)).catch(() => undefined);
      }
      await pause(PROGRESS_EVERY_MS, signal);
    }
  }

  private async write(status: TableStatus): Promise<void> {
    await this.writer.setStatus(this.resource, status);
    this.resource = { ...this.resource, status };
  }
}

/** Keeps the last Ready condition, and clears Reconciling, Stale and progress. Undefined if nothing needs writing. */
export function statusWhileSuspended(resource: StoredResource, now: Date): TableStatus | undefined {
  const { generation } = resource.metadata;
  const { status } = resource;
  if (status?.observedGeneration === generation && !isTrue(resource, 'Reconciling') && !status.progress) {
    return undefined;
  }
  const verdict = conditionOf(resource.status, 'Ready');
  const others =
    status?.conditions?.filter(({ type }) => !['Ready', 'Reconciling', 'Stale'].includes(type)) ?? [];
  const ready =
    verdict && verdict.status !== 'Unknown'
      ? verdict
      : {
          type: 'Ready',
          status: 'Unknown' as const,
          reason: 'Suspended',
          message: 'No pass runs while spec.suspend is true.',
          observedGeneration: generation,
          lastTransitionTime: verdict?.lastTransitionTime ?? now.toISOString(),
        };
  return { ...status, observedGeneration: generation, progress: undefined, conditions: [ready, ...others] };
}

/** For a deleted resource that waits for another to claim its entry. */
export function statusWhileAwaitingSuccessor(resource: StoredResource, now: Date): TableStatus {
  const status = statusWhileRunning(resource, now);
  const message =
    'The entry will be deleted from Glue shortly, unless another resource names it. To keep it, set deletionPolicy: Retain.';
  const conditions = status.conditions?.map((each) =>
    each.reason === 'Progressing' ? { ...each, message } : each,
  );
  return { ...status, conditions };
}
