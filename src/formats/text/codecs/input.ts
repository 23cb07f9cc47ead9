/** Compressed bytes that arrive in ranges. A decoder reads them in order, and pauses when it needs more. */
export class Input {
  /** The bytes that have arrived and are not yet used. */
  unread: Buffer;
  /** Whether no more will arrive. */
  ended: boolean;
  /** How many bytes were used so far. */
  consumed = 0;

  constructor(bytes: Buffer, ended: boolean) {
    this.unread = bytes;
    this.ended = ended;
  }

  append(bytes: Buffer): void {
    this.unread = this.unread.length === 0 ? bytes : Buffer.concat([this.unread, bytes]);
  }

  /** Waits for `length` bytes. Returns false if the input ends first. */
  *has(length: number): Generator<undefined, boolean> {
    while (this.unread.length < length && !this.ended) yield;
    return this.unread.length >= length;
  }

  /** The next `length` bytes. Throws Truncated if the input ends first. */
  *take(length: number): Generator<undefined, Buffer> {
    if (!(yield* this.has(length))) throw new Truncated();
    const bytes = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    this.consumed += length;
    return bytes;
  }

  /** Like take, but never holds all of the bytes at once. */
  *skip(length: number): Generator<undefined, void> {
    for (let left = length; left > 0;) {
      left -= (yield* this.take(Math.min(left, this.unread.length || 1))).length;
    }
  }
}

/** The input ends in the middle of the compressed data. */
export class Truncated extends Error {}
