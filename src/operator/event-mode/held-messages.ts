import type { QueueMessage } from '../../aws/ports.ts';

interface Held {
  id: string;
  receipt: string;
  /** The objects that it names, for each table that has yet to look at them. */
  waiting: Map<string, string[]>;
  hiddenUntil: number;
}

/** The messages that a table's pass is to cover. */
export interface Batch {
  touched: string[];
  /** Says that the pass covered them. If it is never called, the next batch has them again. */
  settle(): void;
}

/** Messages that have been received and wait for passes, oldest first. */
export class HeldMessages {
  private readonly byId = new Map<string, Held>();
  private readonly byTable = new Map<string, Set<Held>>();

  constructor(private readonly onDone: (receipt: string) => void) {}

  get size(): number {
    return this.byId.size;
  }

  hold({ id, receipt }: QueueMessage, waiting: Map<string, string[]>, hiddenUntil: number): void {
    // Of a message that comes twice, only the newest receipt is good.
    this.drop(this.byId.get(id));
    const held = { id, receipt, waiting, hiddenUntil };
    this.byId.set(id, held);
    for (const table of waiting.keys()) {
      this.byTable.set(table, (this.byTable.get(table) ?? new Set<Held>()).add(held));
    }
  }

  has(table: string): boolean {
    return this.byTable.has(table);
  }

  batchFor(table: string): Batch {
    const messages = [...(this.byTable.get(table) ?? [])];
    return {
      touched: [...new Set(messages.flatMap(({ waiting }) => waiting.get(table)!))],
      settle: () => {
        for (const held of messages) {
          if (this.unlink(held, table) && held.waiting.size === 0) {
            this.byId.delete(held.id);
            this.onDone(held.receipt);
          }
        }
      },
    };
  }

  /** The receipts of those that would show again before `deadline`. They then count as hidden until `until`. */
  prolong(deadline: number, until: number): string[] {
    const due = [...this.byId.values()].filter(({ hiddenUntil }) => hiddenUntil < deadline);
    for (const held of due) held.hiddenUntil = until;
    return due.map(({ receipt }) => receipt);
  }

  /** Forgets the oldest message. It stays in SQS, which delivers it again. */
  dropOldest(): void {
    const [oldest] = this.byId.values();
    this.drop(oldest);
  }

  private drop(held: Held | undefined): void {
    if (!held) return;
    this.byId.delete(held.id);
    for (const table of held.waiting.keys()) this.unlink(held, table);
  }

  private unlink(held: Held, table: string): boolean {
    const messages = this.byTable.get(table);
    messages?.delete(held);
    if (messages?.size === 0) this.byTable.delete(table);
    return held.waiting.delete(table);
  }
}
