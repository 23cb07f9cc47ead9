import { conditionOf } from '../../api/conditions.ts';
import type { StoredResource } from '../cluster/resources.ts';
import type { WorkQueue } from '../queue.ts';

/** Messages that come within this time of the first share its pass. */
const BURST_MS = 300;
/** A failing table gets full passes, so messages must not undo its backoff. */
const WHILE_FAILING_MS = 60_000;

/** Starts a pass for a table that has messages waiting. */
export class Waker {
  private readonly queue: WorkQueue;
  private readonly gathering = new Set<string>();

  constructor(queue: WorkQueue) {
    this.queue = queue;
  }

  wake(key: string, table: StoredResource | undefined): void {
    const ready = conditionOf(table?.status, 'Ready');
    if (ready?.status === 'False' && ready.reason !== 'NoData') {
      return this.queue.addWithin(key, WHILE_FAILING_MS);
    }
    if (this.gathering.has(key)) return;
    this.gathering.add(key);
    setTimeout(() => {
      this.gathering.delete(key);
      this.queue.add(key, 'message');
    }, BURST_MS);
  }
}
