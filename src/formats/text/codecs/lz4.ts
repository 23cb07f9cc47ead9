import type { Blocks } from './codec.ts';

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

/** Returns where the frame ends, which is past the input if it is cut. */
function* frameBlocks(input: Buffer, start: number): Generator<[Uint8Array, number], number> {
  const flags = input.readUInt8(start + 4);
  const capacity = 4 ** (4 + ((input.readUInt8(start + 5) >> 4) & 7));
  let history: Buffer = Buffer.alloc(0);
  let position = start + 7 + (flags & 8) + (flags & 1) * 4;
  while (position + 4 <= input.length) {
    const header = input.readUInt32LE(position);
    if (header === 0) return position + 4 + (flags & 4);
    const end = position + 4 + (header & 0x7fffffff);
    if (end > input.length) break;
    const stored = input.subarray(position + 4, end);
    const bytes = header >>> 31 ? stored : lz4Block(stored, capacity, history);
    yield [bytes, end];
    const linked = (flags & 0x20) === 0;
    if (linked) history = Buffer.concat([history, bytes]).subarray(-WINDOW_BYTES);
    position = end + (flags & 0x10 ? 4 : 0);
  }
  return Infinity;
}

/** The frames that the lz4 command writes. */
export function* lz4FrameBlocks(input: Buffer): Blocks {
  let position = 0;
  while (position + 8 <= input.length) {
    if (input.readUInt32LE(position) !== MAGIC) throw new Error('not a frame');
    position = yield* frameBlocks(input, position);
  }
  return position === input.length;
}
