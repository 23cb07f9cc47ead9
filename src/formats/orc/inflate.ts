import { brotliDecompressSync, inflateRawSync } from 'node:zlib';
import { checkMetadataSize } from '../binary/bounds.ts';
import { Cursor, unreadable } from '../binary/cursor.ts';
import { limitExceeded } from '../limits.ts';
import { Input } from '../text/codecs/input.ts';
import { lz4Block } from '../text/codecs/lz4.ts';
import { snappyBlock } from '../text/codecs/snappy.ts';
import { zstdBlocks } from '../text/codecs/zstd.ts';
import { lzoBlock } from './lzo.ts';

/** Indexed by their numbers in the postscript. */
export const CODECS = ['none', 'zlib', 'snappy', 'lzo', 'lz4', 'zstd', 'brotli'] as const;
export type Codec = (typeof CODECS)[number];

/** A chunk's header has 23 bits for its length. */
const MAX_CHUNK_BYTES = 2 ** 23;
/** Each costs an allocation, however little it holds. */
const MAX_PIECES = 4096;

function* zstdPieces(input: Buffer, capacity: number): Generator<Uint8Array> {
  let empty = true;
  for (const bytes of zstdBlocks(new Input(input, true), capacity)) {
    if (!bytes?.length) continue;
    empty = false;
    yield bytes;
  }
  if (empty) throw new Error('no data');
}

const INFLATERS: Record<Codec, (input: Buffer, capacity: number) => Iterable<Uint8Array>> = {
  none: (input) => [input],
  zlib: (input, capacity) => [inflateRawSync(input, { maxOutputLength: capacity })],
  snappy: (input, capacity) => [snappyBlock(input, capacity)],
  lzo: (input, capacity) => [lzoBlock(input, capacity)],
  lz4: (input, capacity) => [lz4Block(input, capacity)],
  zstd: zstdPieces,
  brotli: (input, capacity) => [brotliDecompressSync(input, { maxOutputLength: capacity })],
};

function* pieces(stored: Buffer, codec: Codec, capacity: number): Generator<Uint8Array> {
  const cursor = new Cursor(stored, 'ORC');
  try {
    while (cursor.remaining > 0) {
      const header = cursor.take(3).readUIntLE(0, 3);
      // A chunk that would not shrink is stored as it is.
      yield* INFLATERS[header & 1 ? 'none' : codec](cursor.take(header >> 1), capacity);
    }
  } catch {
    throw unreadable('ORC', `its footer is not valid ${codec} data`);
  }
}

/** Joins the chunks of a footer, each of which holds at most `blockSize` bytes. Throws FileRefused. */
export function inflateFooter(stored: Buffer, codec: Codec, blockSize: number): Buffer {
  if (codec === 'none') return stored;
  const parts: Uint8Array[] = [];
  let length = 0;
  for (const piece of pieces(stored, codec, Math.min(blockSize, MAX_CHUNK_BYTES))) {
    checkMetadataSize((length += piece.length), 'ORC footer');
    if (parts.push(piece) > MAX_PIECES) {
      throw limitExceeded(`The ORC footer has more than ${MAX_PIECES} compressed blocks`);
    }
  }
  return Buffer.concat(parts);
}
