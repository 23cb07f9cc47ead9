import { type DataFile, FIRST_READ_BYTES, type WholeRead } from '../format.ts';
import { limitExceeded, MAX_INFLATION, mebibytes, UNCHECKED_INFLATED_BYTES } from '../limits.ts';
import type { Block, Codec } from './codecs/codec.ts';
import { codecOf } from './codecs/index.ts';
import { joined, rangesOf } from './ranges.ts';

/** Even the full parsers need only a few milliseconds for this much, and its string is collected young. */
const PIECE_BYTES = 64 * 1024;
const PIECES_PER_RANGE = 16;

/** Stops at the same byte however the codec cuts its output. */
async function* withinInflationLimit(blocks: AsyncIterable<Block>): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const [bytes, consumed] of blocks) {
    const allowed = Math.max(UNCHECKED_INFLATED_BYTES, consumed * MAX_INFLATION) - length;
    yield bytes.subarray(0, allowed);
    length += bytes.length;
    if (bytes.length > allowed) {
      const size = mebibytes(UNCHECKED_INFLATED_BYTES);
      throw limitExceeded(`The file inflates to over ${size} and over ${MAX_INFLATION} times its size`);
    }
  }
}

/** The inflated bytes of one file, in pieces of one size. Each byte is charged once, however often it is read. */
export class Content {
  /** Known once the first piece is read. */
  codec: Codec | undefined;
  private readonly file: DataFile;
  private readonly whole: WholeRead;
  private readonly pieceBytes: number;
  private charged = 0;
  /** A file of one range is kept, so that starting over costs no request. */
  private onlyRange?: Buffer;

  constructor(file: DataFile, whole: WholeRead) {
    this.file = file;
    this.whole = whole;
    this.pieceBytes = whole.pieceBytes ?? PIECE_BYTES;
  }

  /** From the start of the file. */
  async *pieces(): AsyncGenerator<Buffer, void> {
    let parts: Uint8Array[] = [];
    let missing = this.pieceBytes;
    let length = 0;
    for await (const bytes of this.inflated()) {
      if (bytes.length === 0) await this.whole.charge(0);
      for (let start = 0; start < bytes.length;) {
        const part = bytes.subarray(start, start + missing);
        parts.push(part);
        start += part.length;
        length += part.length;
        missing -= part.length;
        if (missing > 0) break;
        await this.chargeUpTo(length);
        yield joined(parts);
        parts = [];
        missing = this.pieceBytes;
      }
    }
    if (parts.length === 0) return;
    await this.chargeUpTo(length);
    yield joined(parts);
  }

  private chargeUpTo(length: number): void | Promise<void> {
    const further = Math.max(length - this.charged, 0);
    this.charged += further;
    return this.whole.charge(further);
  }

  private async *inflated(): AsyncGenerator<Uint8Array> {
    const ranges = this.ranges();
    let first = (await ranges.next()).value;
    if (!first) return;
    this.codec = codecOf(first.subarray(0, FIRST_READ_BYTES), this.file);
    async function* all(): AsyncGenerator<Buffer> {
      if (first) yield first;
      first = undefined;
      yield* ranges;
    }
    yield* this.codec ? withinInflationLimit(this.codec.stream(all())) : all();
  }

  private async *ranges(): AsyncGenerator<Buffer, void> {
    if (this.onlyRange) {
      yield this.onlyRange;
      return;
    }
    for await (const range of rangesOf(this.file, this.pieceBytes * PIECES_PER_RANGE)) {
      if (range.length === this.file.size) this.onlyRange = range;
      yield range;
    }
  }
}
