/** One session's running and waiting requests to one service. */
export class SessionQueue {
  running = 0;
  readonly waiting = new Set<() => void>();
}

const SHRINK_FACTOR = 0.7;
const GROWTH_PER_SUCCESS = 0.2;

/**
 * Limits the requests in flight to one service of one account. Throttling lowers the limit, and success raises it.
 * A free slot goes to the session with the fewest running, so a small pass never queues behind a large one.
 */
export class AdaptiveLimiter {
  /** Counts how often the limit was lowered. Requests that were sent in one epoch lower it only once between them. */
  epoch = 0;
  private readonly queued = new Set<SessionQueue>();
  private limit: number;
  private running = 0;

  constructor(
    private readonly minLimit: number,
    private readonly maxLimit: number,
  ) {
    this.limit = maxLimit;
  }

  /** Resolves once the session has a slot, which it must `leave`. A session with nothing running never waits. */
  enter(session: SessionQueue): Promise<void> | undefined {
    if (session.running === 0 || this.running + 1 <= this.limit) return void this.occupy(session);
    this.queued.add(session);
    return new Promise((resolve) => session.waiting.add(resolve));
  }

  leave(session: SessionQueue): void {
    session.running--;
    this.running--;
    if (session.running === 0) this.startNext(session);
    while (this.queued.size > 0 && this.running + 1 <= this.limit) {
      this.startNext([...this.queued].reduce((a, b) => (b.running < a.running ? b : a)));
    }
  }

  succeeded(): void {
    this.limit = Math.min(this.maxLimit, this.limit + GROWTH_PER_SUCCESS);
  }

  throttled(sentInEpoch: number): void {
    if (sentInEpoch !== this.epoch) return;
    this.epoch++;
    this.limit = Math.max(this.minLimit, this.limit * SHRINK_FACTOR);
  }

  private occupy(session: SessionQueue): void {
    session.running++;
    this.running++;
  }

  private startNext(session: SessionQueue): void {
    const [start] = session.waiting;
    if (!start) return;
    session.waiting.delete(start);
    if (session.waiting.size === 0) this.queued.delete(session);
    this.occupy(session);
    start();
  }
}
