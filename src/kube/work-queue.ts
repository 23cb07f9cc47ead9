import { backoffMs, withJitter } from './waiting.ts';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** One start in this many goes to routine work, however much urgent work waits. */
const ROUTINE_EVERY = 4;

/**
 * Why a key runs: its resource changed, a message came from outside the cluster, or its timer ended. The first two
 * are urgent. A run for messages alone leaves the key's timer going.
 */
export type Cause = 'change' | 'message' | 'routine';

/** When to run the key again. `backOffUpTo` waits twice as long each time in a row, up to that many ms. */
export type Requeue = { after: number } | { backOffUpTo: number } | 'unchanged' | 'never';

/** Handles one key. It must not reject, or the key would count as running for ever. */
export type Work = (key: string, causes: ReadonlySet<Cause>) => Promise<Requeue>;

/**
 * Runs keys, a bounded number at once and each key once at a time. A key added while it waits runs once;
 * added while it runs, once more. Routine work leaves one slot free for urgent work.
 */
export class WorkQueue {
  private readonly causes = new Map<string, Set<Cause>>();
  private readonly urgent = new Set<string>();
  private readonly routine = new Set<string>();
  private readonly running = new Map<string, Promise<void>>();
  private readonly timers = new Map<string, { due: number; handle: NodeJS.Timeout }>();
  private readonly failures = new Map<string, number>();
  private routineRunning = 0;
  private starts = 0;
  private state: 'new' | 'started' | 'stopped' = 'new';

  constructor(
    private readonly concurrency: number,
    private readonly work: Work,
  ) {}

  /** Keys that are due and not yet running. */
  get depth(): number {
    return this.causes.size;
  }

  start(): void {
    if (this.state === 'new') this.state = 'started';
    this.startWaiting();
  }

  /** Starts nothing more, and resolves when what is running has ended. */
  async stop(): Promise<void> {
    this.state = 'stopped';
    for (const key of this.timers.keys()) this.clearTimer(key);
    await Promise.all(this.running.values());
  }

  add(key: string, cause: Cause): void {
    this.causes.set(key, (this.causes.get(key) ?? new Set<Cause>()).add(cause));
    this.enqueue(key);
    // Later, so that the caller can finish what it is changing.
    queueMicrotask(() => this.startWaiting());
  }

  /** Adds the key as routine work in `ms`, unless its timer ends sooner. */
  addWithin(key: string, ms: number): void {
    const due = Date.now() + ms;
    if (this.state === 'stopped' || (this.timers.get(key)?.due ?? Infinity) <= due) return;
    this.clearTimer(key);
    const fire = (): void => {
      this.timers.delete(key);
      this.add(key, 'routine');
    };
    this.timers.set(key, { due, handle: setTimeout(fire, Math.min(ms, LONGEST_TIMER_MS)) });
  }

  private enqueue(key: string): void {
    const causes = this.causes.get(key);
    if (!causes || this.running.has(key)) return;
    if (isUrgent(causes)) {
      this.routine.delete(key);
      this.urgent.add(key);
    } else {
      this.routine.add(key);
    }
  }

  private startWaiting(): void {
    while (this.state === 'started' && this.running.size < this.concurrency) {
      const lane = this.nextLane();
      const [key] = lane;
      if (key === undefined) return;
      lane.delete(key);
      this.starts++;
      this.running.set(key, this.run(key));
    }
  }

  private nextLane(): Set<string> {
    const routineMayStart = this.routine.size > 0 && this.routineRunning < Math.max(1, this.concurrency - 1);
    const routineIsNext = this.urgent.size === 0 || this.starts % ROUTINE_EVERY === ROUTINE_EVERY - 1;
    return routineMayStart && routineIsNext ? this.routine : this.urgent;
  }

  private async run(key: string): Promise<void> {
    const causes = this.causes.get(key)!;
    const routineSlots = isUrgent(causes) ? 0 : 1;
    this.causes.delete(key);
    this.routineRunning += routineSlots;
    if (causes.has('change')) this.failures.delete(key);
    if (!isOnlyMessages(causes)) this.clearTimer(key);
    // The work begins once the key counts as running, since it may add its own key.
    await Promise.resolve();
    this.schedule(key, await this.work(key, causes));
    this.routineRunning -= routineSlots;
    this.running.delete(key);
    this.enqueue(key);
    this.startWaiting();
  }

  private schedule(key: string, next: Requeue): void {
    if (next === 'unchanged') return;
    const failures = (this.failures.get(key) ?? 0) + 1;
    this.failures.delete(key);
    if (next === 'never') return this.clearTimer(key);
    if ('after' in next) return this.addWithin(key, withJitter(next.after));
    this.failures.set(key, failures);
    this.addWithin(key, backoffMs(failures, next.backOffUpTo));
  }

  private clearTimer(key: string): void {
    clearTimeout(this.timers.get(key)?.handle);
    this.timers.delete(key);
  }
}

function isUrgent(causes: ReadonlySet<Cause>): boolean {
  return causes.has('change') || causes.has('message');
}

export function isOnlyMessages(causes: ReadonlySet<Cause>): boolean {
  return causes.size === 1 && causes.has('message');
}
