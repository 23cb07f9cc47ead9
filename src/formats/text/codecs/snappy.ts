import { uncompress } from 'snappyjs';
import type { Decoding } from './codec.ts';
import type { Input } from './input.ts';

const CHUNK_BYTES = 64 * 1024;
const CHECKSUM_BYTES = 4;
const COMPRESSED = 0;
const STORED = 1;
const FIRST_SKIPPABLE = 0x80;

/** One raw block, of at most `capacity` bytes. Throws if it is corrupt. */
export const snappyBlock = (input: Buffer, capacity: number): Buffer => uncompress(input, capacity);

/** Snappy's own framing format. */
export function* snappyFrameBlocks(input: Input): Decoding {
  while (yield* input.has(1)) {
    const header = yield* input.take(4);
    const kind = header.readUInt8(0);
    const body = (yield* input.take(header.readUIntLE(1, 3))).subarray(CHECKSUM_BYTES);
    if (kind === COMPRESSED) yield snappyBlock(body, CHUNK_BYTES);
    else if (kind === STORED) yield body;
    else if (kind < FIRST_SKIPPABLE) throw new Error('unknown chunk');
  }
}
