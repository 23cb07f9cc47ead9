/** One session's place in a window. */
export class Lane {
  running = 0;
  readonly waiting = new Set<() => void>();
}

const SHRINK_FACTOR = 0.7;
const GROWTH_PER_SUCCESS = 0.2;

/**
 * Limits the requests in flight to one service of one account. It narrows on throttling and widens on success.
 * A free place goes to the session that has the fewest, so a small pass never queues behind a large one.
 */
export class Window {
  /** Counts the narrowings. Requests sent together are throttled together, which is one signal, not many. */
  epoch = 0;
  private readonly narrowest: number;
  private readonly widest: number;
  private readonly queued = new Set<Lane>();
  private width: number;
  private running = 0;

  constructor(narrowest: number, widest: number) {
    this.narrowest = narrowest;
    this.widest = widest;
    this.width = widest;
  }

  /** Resolves once the lane has a place, which it must `leave`. An idle lane never waits. */
  enter(lane: Lane): Promise<void> | undefined {
    if (lane.running === 0 || this.running + 1 <= this.width) return void this.occupy(lane);
    this.queued.add(lane);
    return new Promise((resolve) => lane.waiting.add(resolve));
  }

  leave(lane: Lane): void {
    lane.running--;
    this.running--;
    if (lane.running === 0) this.admit(lane);
    while (this.queued.size > 0 && this.running + 1 <= this.width) {
      this.admit([...this.queued].reduce((a, b) => (b.running < a.running ? b : a)));
    }
  }

  succeeded(): void {
    this.width = Math.min(this.widest, this.width + GROWTH_PER_SUCCESS);
  }

  throttled(sentInEpoch: number): void {
    if (sentInEpoch !== this.epoch) return;
    this.epoch++;
    this.width = Math.max(this.narrowest, this.width * SHRINK_FACTOR);
  }

  private occupy(lane: Lane): void {
    lane.running++;
    this.running++;
  }

  private admit(lane: Lane): void {
    const [start] = lane.waiting;
    if (!start) return;
    lane.waiting.delete(start);
    if (lane.waiting.size === 0) this.queued.delete(lane);
    this.occupy(lane);
    start();
  }
}
