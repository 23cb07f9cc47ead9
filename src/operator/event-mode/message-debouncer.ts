import { conditionOf } from '../../api/conditions.ts';
import type { WorkQueue } from '../../kube/work-queue.ts';
import type { StoredResource } from '../resources.ts';

/** A burst of messages shares one pass. It ends with a gap this long, or this long after its first message. */
const GAP_MS = 300;
const LONGEST_BURST_MS = 1000;
/** A failing table gets full passes, so messages must not undo its backoff. */
const WHILE_FAILING_MS = 60_000;

/** Queues one pass for each burst of SQS messages about a table. */
export class MessageDebouncer {
  private readonly bursts = new Map<string, { deadline: number; timer: NodeJS.Timeout }>();

  constructor(private readonly queue: WorkQueue) {}

  requestPass(key: string, table: StoredResource | undefined): void {
    const ready = conditionOf(table?.status, 'Ready');
    if (ready?.status === 'False' && ready.reason !== 'NoData') {
      return this.queue.addWithin(key, WHILE_FAILING_MS);
    }
    const burst = this.bursts.get(key);
    const deadline = burst?.deadline ?? performance.now() + LONGEST_BURST_MS;
    const wait = Math.min(GAP_MS, deadline - performance.now());
    // Its timer is due, and must not be put off by a steady stream.
    if (wait <= 0) return;
    clearTimeout(burst?.timer);
    const end = (): void => {
      this.bursts.delete(key);
      this.queue.add(key, 'message');
    };
    this.bursts.set(key, { deadline, timer: setTimeout(end, wait) });
  }
}
