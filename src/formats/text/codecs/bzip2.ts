// Written here because the packages decode a block of 900 kB in one call, and cannot wait for more input.
import { type Decoding, PAUSE } from './codec.ts';
import { type Input, Truncated } from './input.ts';

const STREAM_MARK = 0x425a68;
const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;
const MAX_CODE_BITS = 20;
const SYMBOLS_PER_SELECTOR = 50;
/** More than a block's tables take, and more than the symbols between two pauses do. */
const LOOKAHEAD_BYTES = 128 * 1024;
const SELECTORS_PER_PAUSE = 800;
const BYTES_PER_PAUSE = 64 * 1024;
/** Runs can make a block 50 times its size, so a long one is given in parts. */
const MAX_OUTPUT_BYTES = 1024 * 1024;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

function check(condition: boolean): void {
  if (!condition) throw new Error('corrupt');
}

class Bits {
  private readonly input: Input;
  private bytes: Buffer;
  private position = 0;
  private held = 0;
  private count = 0;

  constructor(input: Input) {
    this.input = input;
    this.bytes = input.unread;
  }

  /** Hands back what was used, and waits until enough input is at hand. Returns whether there is any. */
  *refill(): Generator<undefined, boolean> {
    yield* this.input.take(this.position);
    yield* this.input.has(LOOKAHEAD_BYTES);
    this.bytes = this.input.unread;
    this.position = 0;
    return this.bytes.length > 0;
  }

  /** At most 24 bits. */
  read(count: number): number {
    for (; this.count < count; this.count += 8) {
      if (this.position >= this.bytes.length) throw new Truncated();
      this.held = (this.held << 8) | this.bytes[this.position++]!;
    }
    this.count -= count;
    return (this.held >>> this.count) & ((1 << count) - 1);
  }

  skipToNextByte(): void {
    this.count = 0;
  }
}

/** A canonical Huffman code. */
interface Code {
  /** How many symbols have each length. */
  counts: Int32Array;
  /** Ordered by length. */
  symbols: number[];
}

function readCode(bits: Bits, symbolCount: number): Code {
  const counts = new Int32Array(MAX_CODE_BITS + 1);
  let length = bits.read(5);
  const lengths = Array.from({ length: symbolCount }, () => {
    for (; length >= 1 && length <= MAX_CODE_BITS && bits.read(1);) length += bits.read(1) ? -1 : 1;
    check(length >= 1 && length <= MAX_CODE_BITS);
    counts[length]!++;
    return length;
  });
  return { counts, symbols: [...lengths.keys()].sort((a, b) => lengths[a]! - lengths[b]!) };
}

function readSymbol(bits: Bits, { counts, symbols }: Code): number {
  for (let length = 1, code = 0, passed = 0; length <= MAX_CODE_BITS; length++) {
    code = (code << 1) | bits.read(1);
    const count = counts[length]!;
    if (code < count) return symbols[passed + code]!;
    code -= count;
    passed += count;
  }
  throw new Error('corrupt');
}

function moveToFront(list: Uint8Array, index: number): number {
  const value = list[index]!;
  for (let at = index; at > 0; at--) list[at] = list[at - 1]!;
  return (list[0] = value);
}

/** The byte values that a block uses, and the code for each group of its symbols. */
function readTables(bits: Bits): { alphabet: Uint8Array; selected: Code[] } {
  const used: number[] = [];
  const rows = bits.read(16);
  for (let value = 0; value < 256; value++) {
    if (rows & (0x8000 >> (value >> 4)) && bits.read(1)) used.push(value);
  }
  const order = Uint8Array.from({ length: bits.read(3) }, (_, index) => index);
  check(used.length > 0 && order.length >= 2 && order.length <= 6);
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let index = 0;
    while (bits.read(1)) check(++index < order.length);
    return moveToFront(order, index);
  });
  const codes = Array.from(order, () => readCode(bits, used.length + 2));
  return { alphabet: Uint8Array.from(used), selected: selectors.map((index) => codes[index]!) };
}

/** One block at a time. Each method does a short stretch of work, so that the caller can pause between them. */
class Block {
  length = 0;
  crc = -1;
  /** A byte in the low 8 bits of each entry, and after `link` the index of the next entry above them. */
  private readonly entries: Uint32Array;
  private readonly counts = new Int32Array(256);
  private runWeight = 1;
  private next = 0;
  private previous = -1;
  private repeats = 0;

  constructor(entries: Uint32Array) {
    this.entries = entries;
  }

  /** Reads one group of symbols. Returns whether the block ended in it. */
  readGroup(bits: Bits, code: Code, alphabet: Uint8Array): boolean {
    for (let left = SYMBOLS_PER_SELECTOR; left > 0; left--) {
      const symbol = readSymbol(bits, code);
      if (symbol > alphabet.length) return true;
      // Symbols 0 and 1 are the digits of a count of repeats.
      const times = symbol < 2 ? this.runWeight << symbol : 1;
      this.runWeight = symbol < 2 ? this.runWeight * 2 : 1;
      const byte = symbol < 2 ? alphabet[0]! : moveToFront(alphabet, symbol - 1);
      const end = this.length + times;
      check(end <= this.entries.length);
      this.counts[byte]! += times;
      while (this.length < end) this.entries[this.length++] = byte;
    }
    return false;
  }

  /** Undoes the Burrows-Wheeler transform. */
  link(origin: number): void {
    const { entries, counts, length } = this;
    check(origin < length);
    for (let byte = 0, sum = 0; byte < 256; byte++) [counts[byte], sum] = [sum, sum + counts[byte]!];
    for (let index = 0; index < length; index++) entries[counts[entries[index]! & 255]!++]! |= index << 8;
    this.next = entries[origin]! >>> 8;
  }

  /** Writes bytes from `start` until `stop` is passed, by at most one run. Returns where they end. */
  expand(output: Uint8Array, start: number, stop: number): number {
    let end = start;
    for (; this.length > 0 && end < stop; this.length--) {
      const entry = this.entries[this.next]!;
      const byte = entry & 255;
      this.next = entry >>> 8;
      // After four equal bytes comes a count of further ones.
      if (this.repeats === 4) {
        output.fill(this.previous, end, (end += byte));
        this.repeats = 0;
      } else {
        this.repeats = byte === this.previous ? this.repeats + 1 : 1;
        output[end++] = this.previous = byte;
      }
    }
    let { crc } = this;
    for (let at = start; at < end; at++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ output[at]!]!;
    this.crc = crc;
    return end;
  }
}

function* decodeBlock(bits: Bits, entries: Uint32Array, crc: number): Decoding {
  const isRandomised = bits.read(1) === 1;
  check(!isRandomised);
  const origin = bits.read(24);
  const { alphabet, selected } = readTables(bits);
  const block = new Block(entries);
  for (let group = 0, ended = false; !ended; group++) {
    if (group % SELECTORS_PER_PAUSE === 0) {
      yield PAUSE;
      yield* bits.refill();
    }
    check(group < selected.length);
    ended = block.readGroup(bits, selected[group]!, alphabet);
  }
  yield* bits.refill();
  block.link(origin);
  while (block.length > 0) {
    const capacity = Math.min(MAX_OUTPUT_BYTES, block.length * 52);
    const output = Buffer.allocUnsafe(capacity + 255);
    let end = 0;
    while (block.length > 0 && end < capacity) {
      yield PAUSE;
      end = block.expand(output, end, Math.min(end + BYTES_PER_PAUSE, capacity));
    }
    check(block.length > 0 || ~block.crc === crc);
    yield output.subarray(0, end);
  }
}

/** Reads every stream of a file. */
export function* bzip2Blocks(input: Input): Decoding {
  const bits = new Bits(input);
  let entries = new Uint32Array(0);
  while (yield* bits.refill()) {
    check(bits.read(24) === STREAM_MARK);
    const level = bits.read(8) - 0x30;
    check(level >= 1 && level <= 9);
    if (entries.length !== level * 100_000) entries = new Uint32Array(level * 100_000);
    for (let combined = 0; ;) {
      const mark = bits.read(24) * 2 ** 24 + bits.read(24);
      const crc = (bits.read(16) << 16) | bits.read(16);
      check(mark === BLOCK_MARK || (mark === END_MARK && crc === combined));
      if (mark === END_MARK) break;
      yield* decodeBlock(bits, entries, crc);
      combined = ((combined << 1) | (combined >>> 31)) ^ crc;
    }
    bits.skipToNextByte();
    yield PAUSE;
  }
}
