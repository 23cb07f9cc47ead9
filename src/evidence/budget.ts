import { awaitedLater } from '../aws/parallel.ts';

/** Thrown into a read that has outgrown the budget. */
export const OVER_BUDGET = new Error('over budget');

interface Share {
  /** What the budget has left after the expected costs of this file and of all before it. */
  slack: number;
  /** How far the file has gone beyond its expected cost. */
  overrun: number;
}

/**
 * Shares out the bytes that a pass may read. What a compressed file costs shows only while it is read, and files are
 * read side by side. So a file counts as read only if it fits together with all that were given a share before it,
 * which does not depend on the order in which they end.
 */
export class ReadBudget {
  private endedOverrun = 0;
  private readonly overrunning = new Set<Share>();
  private previous: Promise<unknown> = Promise.resolve();

  /** `left` is what the expected costs have not used up. */
  constructor(public left: number) {}

  /** Starts `read`, which must charge each byte. Resolves to undefined if the file does not fit after all. */
  spend<T>(
    expectedCost: number,
    read: (charge: (bytes: number) => void) => Promise<T>,
  ): Promise<T | undefined> {
    const share = { slack: (this.left -= expectedCost), overrun: 0 };
    let cost = 0;
    const reading = read((bytes) => {
      share.overrun = Math.max(0, (cost += bytes) - expectedCost);
      if (share.overrun > 0) this.overrunning.add(share);
      if (!this.fits(share)) throw OVER_BUDGET;
    }).catch((error: unknown) => {
      if (error !== OVER_BUDGET) throw error;
    });
    const result = Promise.all([reading, this.previous]).then(([value]) => {
      const fits = this.fits(share);
      this.overrunning.delete(share);
      this.endedOverrun += share.overrun;
      return fits ? (value as T) : undefined;
    });
    return (this.previous = awaitedLater(result));
  }

  private fits({ slack }: Share): boolean {
    let overrun = this.endedOverrun;
    for (const other of this.overrunning) if (other.slack >= slack) overrun += other.overrun;
    return overrun <= slack;
  }
}
