// Hadoop frames snappy and lz4 alike, with no magic number: a block's inflated length, then chunks, each
// after its own length, until the block is full.
import type { Decoding } from './codec.ts';
import type { Input } from './input.ts';

// Hadoop's buffer is 256 KiB unless configured; a block is longer only after one large write.
const MAX_CHUNK_BYTES = 16 * 1024 * 1024;

/** Whether a file's first two lengths could be those of a block and its first chunk. */
export function hasHadoopFraming(start: Buffer, size: number): boolean {
  if (start.length < 10 || start[4] !== 0) return false;
  const blockLength = start.readUInt32BE(0);
  const chunkLength = start.readUInt32BE(4);
  const wideText = start[2] === 0 && start[6] === 0 && start[8] === 0;
  const fits = chunkLength > 1 && chunkLength <= size - 8 && chunkLength <= 32 + blockLength * 1.2;
  return !wideText && fits && blockLength <= 256 * size;
}

/** Snappy's chunks start with their inflated length and then a literal, which lz4's do only by rare chance. */
export function holdsSnappy(start: Buffer): boolean {
  const chunk = start.subarray(8);
  const lengthBytes = chunk.subarray(0, 4).findIndex((byte) => byte < 0x80) + 1;
  const inflated = chunk
    .subarray(0, lengthBytes)
    .reduceRight((value, byte) => value * 128 + (byte & 0x7f), 0);
  const blockLength = start.readUInt32BE(0);
  const firstOfSeveral = inflated >= 32 * 1024 && inflated < blockLength;
  return (inflated === blockLength || firstOfSeveral) && ((chunk[lengthBytes] ?? 1) & 3) === 0;
}

export function* hadoopBlocks(input: Input, inflate: (chunk: Buffer, capacity: number) => Buffer): Decoding {
  while (yield* input.has(1)) {
    let missing = (yield* input.take(4)).readUInt32BE(0);
    while (missing > 0) {
      const length = (yield* input.take(4)).readUInt32BE(0);
      if (length > 2 * MAX_CHUNK_BYTES) throw new Error('chunk too large');
      const bytes = inflate(yield* input.take(length), Math.min(missing, MAX_CHUNK_BYTES));
      missing -= bytes.length;
      yield bytes;
    }
  }
}
