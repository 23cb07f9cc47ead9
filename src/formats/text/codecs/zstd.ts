import { Decompress } from 'fzstd';
import type { Blocks } from './codec.ts';

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 * 1024;
const RUN_LENGTH_BLOCK = 1;

interface FrameHeader {
  length: number;
  window: number;
  checksum: boolean;
}

function frameHeader(input: Buffer, start: number): FrameHeader {
  const flags = input.readUInt8(start + 4);
  const singleSegment = (flags & 0x20) !== 0;
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(singleSegment);
  return {
    length: 5 + Number(!singleSegment) + dictionaryBytes + sizeBytes,
    window: singleSegment
      ? sizeBytes <= 2
        ? MAX_BLOCK_BYTES
        : Infinity
      : 2 ** (11 + (input.readUInt8(start + 5) >> 3)),
    checksum: (flags & 4) !== 0,
  };
}

/** The decoder allocates whatever window a frame asks for, so it is given a header that asks for no more than we use. */
function headerFor(window: number): Buffer {
  const exponent = Math.ceil(Math.log2(Math.max(window, MAX_BLOCK_BYTES))) - 10;
  return Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, exponent << 3]);
}

// The decoder waits for 18 bytes before it starts; empty blocks make up the number.
const EMPTY_BLOCKS = Buffer.alloc(12);

/** Returns where the frame ends, which is past the input if it is cut. */
function* frameBlocks(input: Buffer, start: number, limit: number): Generator<[Uint8Array, number], number> {
  const header = frameHeader(input, start);
  const output: Uint8Array[] = [];
  const decoder = new Decompress((bytes) => output.push(bytes));
  decoder.push(Buffer.concat([headerFor(Math.min(header.window, limit)), EMPTY_BLOCKS]));
  for (let position = start + header.length; position + 3 <= input.length;) {
    const block = input.readUIntLE(position, 3);
    if (block >> 3 > MAX_BLOCK_BYTES) throw new Error('block too large');
    const end = position + 3 + (((block >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : block >> 3);
    if (end > input.length) break;
    if (block >> 3 > 0) decoder.push(input.subarray(position, end));
    for (const bytes of output.splice(0)) yield [bytes, end];
    if (block & 1) return end + (header.checksum ? 4 : 0);
    position = end;
  }
  return Infinity;
}

export function* zstdBlocks(input: Buffer, limit: number): Blocks {
  let position = 0;
  while (position + 8 <= input.length) {
    const magic = input.readUInt32LE(position);
    if (magic === MAGIC) position = yield* frameBlocks(input, position, limit);
    else if (magic >>> 4 === 0x184d2a5) position += 8 + input.readUInt32LE(position + 4);
    else throw new Error('not a frame');
  }
  return position === input.length;
}
