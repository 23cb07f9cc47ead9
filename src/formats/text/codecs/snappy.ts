import { uncompress } from 'snappyjs';
import type { Blocks } from './codec.ts';

const CHUNK_BYTES = 64 * 1024;
const CHECKSUM_BYTES = 4;
const COMPRESSED = 0;
const STORED = 1;
const FIRST_SKIPPABLE = 0x80;

/** One raw block, of at most `capacity` bytes. Throws if it is corrupt. */
export const snappyBlock = (input: Buffer, capacity: number): Buffer => uncompress(input, capacity);

/** Snappy's own framing format. */
export function* snappyFrameBlocks(input: Buffer): Blocks {
  let position = 0;
  while (position + 4 <= input.length) {
    const kind = input.readUInt8(position);
    const end = position + 4 + input.readUIntLE(position + 1, 3);
    if (end > input.length) return false;
    const body = input.subarray(position + 4 + CHECKSUM_BYTES, end);
    if (kind === COMPRESSED) yield [snappyBlock(body, CHUNK_BYTES), end];
    else if (kind === STORED) yield [body, end];
    else if (kind < FIRST_SKIPPABLE) throw new Error('unknown chunk');
    position = end;
  }
  return position === input.length;
}
