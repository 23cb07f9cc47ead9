import type { Decoding } from './codec.ts';
import type { Input } from './input.ts';

const MAGIC = 0x184d2204;
const WINDOW_BYTES = 64 * 1024;
const MIN_MATCH = 4;

/** One raw block, of at most `capacity` bytes. Its matches may reach back into `history`. Throws if it is corrupt. */
export function lz4Block(input: Buffer, capacity: number, history: Buffer = Buffer.alloc(0)): Buffer {
  // No byte of input stands for more than 255.
  const output = Buffer.allocUnsafe(history.length + Math.min(capacity, 255 * input.length));
  let written = history.copy(output);
  let position = 0;
  const readLength = (nibble: number): number => {
    let length = nibble;
    for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = input.readUInt8(position++);
    return length;
  };
  for (;;) {
    const token = input.readUInt8(position++);
    const literals = readLength(token >> 4);
    if (input.copy(output, written, position, position + literals) < literals) {
      throw new Error('bad literals');
    }
    written += literals;
    position += literals;
    if (position === input.length) return output.subarray(history.length, written);
    const offset = input.readUInt16LE(position);
    position += 2;
    const end = written + readLength(token & 15) + MIN_MATCH;
    if (offset === 0 || offset > written || end > output.length) throw new Error('bad match');
    for (; written < end; written++) output[written] = output[written - offset] ?? 0;
  }
}

function* frameBlocks(input: Input): Decoding {
  const descriptor = yield* input.take(7);
  if (descriptor.readUInt32LE(0) !== MAGIC) throw new Error('not a frame');
  const flags = descriptor.readUInt8(4);
  const capacity = 4 ** (4 + ((descriptor.readUInt8(5) >> 4) & 7));
  const linked = (flags & 0x20) === 0;
  let history: Buffer = Buffer.alloc(0);
  yield* input.skip((flags & 8) + (flags & 1) * 4);
  for (;;) {
    const header = (yield* input.take(4)).readUInt32LE(0);
    if (header === 0) return yield* input.skip(flags & 4);
    const length = header & 0x7fffffff;
    if (length > capacity) throw new Error('block too large');
    const stored = yield* input.take(length);
    const bytes = header >>> 31 ? stored : lz4Block(stored, capacity, history);
    yield bytes;
    if (linked) history = Buffer.concat([history, bytes]).subarray(-WINDOW_BYTES);
    yield* input.skip(flags & 0x10 ? 4 : 0);
  }
}

/** The frames that the lz4 command writes. */
export function* lz4FrameBlocks(input: Input): Decoding {
  while (yield* input.has(1)) yield* frameBlocks(input);
}
