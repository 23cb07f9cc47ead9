import { totalmem } from 'node:os';
import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';
import { Problem } from '../../api/problem.ts';

const MB = 2 ** 20;
/** What the program holds before any pass. */
const RESTING_BYTES = 56 * MB;
/** The rest is for files in flight, for sorting, and for the collector to work in. */
const BUDGET_SHARE = 0.75;
/** A pass below this share of the budget is never stopped. */
const SMALL_SHARE = 1 / 64;
/** If the heap is this full, the estimates were too low. */
const FULL_SHARE = 0.9;
const LARGEST_YOUNG_SPACE = 192 * MB;
// These are made once: an error that is made inside a listing keeps that listing alive through its stack.
const CROWDED_OUT = new Error('crowded out');
const TOO_LARGE = new Error('too large');

/** The room for long-lived objects. V8's own figure also counts the young ones, whose room it does not tell. */
function oldSpaceLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const stated = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const percent = /--max-old-space-size-percentage=([\d.]+)/.exec(flags)?.[1];
  const whole = getHeapStatistics().heap_size_limit;
  const memory = Math.min(process.constrainedMemory() || Infinity, totalmem());
  if (percent) return Math.min(whole, (memory * Number(percent)) / 100);
  return stated ? Math.min(whole, Number(stated) * MB) : whole - Math.min(LARGEST_YOUNG_SPACE, whole / 5);
}

function oldSpaceUsed(): number {
  const spaces = getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith('new_'));
  return spaces.reduce((sum, space) => sum + space.space_used_size, 0);
}

interface Holder {
  bytes: number;
  /** Once a pass has been large, it counts as large until it ends. */
  isLarge: boolean;
  attempt: AbortController;
  ended: Promise<void>;
}

/**
 * Shares the heap among the passes of a process, by their own estimates. When they need too much together, the youngest
 * large one stops, and starts over once the older ones have ended. Only a pass that does not fit alone fails.
 */
export class HeapBudget {
  /** From oldest to youngest. */
  private readonly holders = new Set<Holder>();
  private readonly budget: number;

  constructor(
    private readonly limit = oldSpaceLimit(),
    private readonly used = oldSpaceUsed,
  ) {
    this.budget = Math.max(limit - RESTING_BYTES, limit / 4) * BUDGET_SHARE;
  }

  /**
   * Runs `work`, perhaps more than once. It calls `hold` with all the bytes that it needs so far, and must end when its
   * signal aborts. Rejects with TableTooLarge, or with the reason of `outer`.
   */
  async run<T>(
    outer: AbortSignal | undefined,
    work: (signal: AbortSignal, hold: (bytes: number) => void) => Promise<T>,
  ): Promise<T> {
    let end!: () => void;
    const ended = new Promise<void>((resolve) => (end = resolve));
    const holder: Holder = { bytes: 0, isLarge: false, attempt: new AbortController(), ended };
    const abort = (): void => {
      holder.attempt.abort(outer?.reason);
      end();
    };
    outer?.addEventListener('abort', abort);
    this.holders.add(holder);
    try {
      for (;;) {
        outer?.throwIfAborted();
        const { signal } = (holder.attempt = new AbortController());
        try {
          return await work(signal, (bytes) => {
            if (!signal.aborted) this.hold(holder, bytes);
            signal.throwIfAborted();
          });
        } catch (error) {
          if (error === TOO_LARGE) throw this.tooLarge();
          if (error !== CROWDED_OUT) throw error;
        }
        const large = [...this.holders].filter(({ isLarge }) => isLarge);
        const older = large.slice(0, large.indexOf(holder));
        await Promise.race([ended, Promise.all(older.map((other) => other.ended))]);
      }
    } finally {
      outer?.removeEventListener('abort', abort);
      this.holders.delete(holder);
      end();
    }
  }

  private hold(holder: Holder, bytes: number): void {
    const small = this.budget * SMALL_SHARE;
    const isNextStep = Math.floor(bytes / small) !== Math.floor(holder.bytes / small);
    holder.bytes = bytes;
    holder.isLarge ||= bytes >= small;
    if (bytes > this.budget) return holder.attempt.abort(TOO_LARGE);
    if (!isNextStep) return;

    const running = [...this.holders].filter(({ attempt }) => !attempt.signal.aborted);
    const large = running.filter(({ isLarge }) => isLarge);
    const isFull = this.used() > this.limit * FULL_SHARE;
    // What a stopped pass held is in the heap until it is collected, so a pass is not blamed for that alone.
    if (isFull && large.length === 1 && bytes > this.budget / 2) return holder.attempt.abort(TOO_LARGE);
    let total = running.reduce((sum, each) => sum + each.bytes, 0);
    while (large.length > 1 && (isFull || total > this.budget)) {
      const youngest = large.pop()!;
      total -= youngest.bytes;
      youngest.bytes = 0;
      youngest.attempt.abort(CROWDED_OUT);
    }
  }

  private tooLarge(): Problem {
    return new Problem(
      'TableTooLarge',
      `The table has more folders and partitions than fit in a heap of ${Math.round(this.limit / MB)} MB. Narrow it with pushDownPredicate or exclusions, or give the process more memory: raise the pod's limit, or --max-old-space-size in NODE_OPTIONS.`,
    );
  }
}

/** There is one heap, whichever command or controller runs the passes. */
export const heapBudget = new HeapBudget();
