import { Decompress } from 'fzstd';
import { limitExceeded, MAX_ZSTD_WINDOW_BYTES, mebibytes } from '../../limits.ts';
import { type Decoding, PAUSE } from './codec.ts';
import { type Input, Truncated } from './input.ts';

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 * 1024;
const RUN_LENGTH_BLOCK = 1;

interface FrameHeader {
  window: number;
  checksum: boolean;
}

function* frameHeader(input: Input): Generator<undefined, FrameHeader> {
  const flags = (yield* input.take(1)).readUInt8(0);
  const singleSegment = (flags & 0x20) !== 0;
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(singleSegment);
  const fields = yield* input.take(Number(!singleSegment) + dictionaryBytes + sizeBytes);
  const checksum = (flags & 4) !== 0;
  if (singleSegment) {
    // The window is the whole content. A size of two bytes is stored less 256.
    const size = fields.subarray(-sizeBytes).reduceRight((value, byte) => value * 256 + byte, 0);
    return { window: sizeBytes === 2 ? size + 256 : size, checksum };
  }
  const descriptor = fields.readUInt8(0);
  return { window: 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8), checksum };
}

/** The decoder allocates whatever window a frame asks for, so it is given a header that asks for no more than we use. */
function headerFor(window: number): Buffer {
  const exponent = Math.ceil(Math.log2(Math.max(window, MAX_BLOCK_BYTES))) - 10;
  return Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, exponent << 3]);
}

// The decoder waits for 18 bytes before it starts; empty blocks make up the number.
const EMPTY_BLOCKS = Buffer.alloc(12);

function* frameBlocks(input: Input, limit: number | undefined): Decoding {
  const { window, checksum } = yield* frameHeader(input);
  const kept = Math.min(window, limit ?? MAX_ZSTD_WINDOW_BYTES);
  const output: Uint8Array[] = [];
  const decoder = new Decompress((bytes) => output.push(bytes));
  decoder.push(Buffer.concat([headerFor(kept), EMPTY_BLOCKS]));
  for (let length = 0, last = false; !last;) {
    if (!(yield* input.has(3))) throw new Truncated();
    const block = input.unread.readUIntLE(0, 3);
    if (block >> 3 > MAX_BLOCK_BYTES) throw new Error('block too large');
    const stored = yield* input.take(3 + (((block >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : block >> 3));
    if (block >> 3 > 0) decoder.push(stored);
    for (const bytes of output.splice(0)) {
      length += bytes.length;
      // Past the history that is kept, the decoder would make up bytes without an error.
      if (limit === undefined && window > kept && length > kept) {
        throw limitExceeded(
          `The zstd data needs a window of over ${mebibytes(kept)}, as --long and --ultra do`,
        );
      }
      yield bytes;
    }
    // The decoder moves its whole window for each block, however short that is.
    yield PAUSE;
    last = (block & 1) === 1;
  }
  yield* input.skip(checksum ? 4 : 0);
}

export function* zstdBlocks(input: Input, limit?: number): Decoding {
  while (yield* input.has(1)) {
    const magic = (yield* input.take(4)).readUInt32LE(0);
    if (magic === MAGIC) yield* frameBlocks(input, limit);
    else if (magic >>> 4 === 0x184d2a5) yield* input.skip((yield* input.take(4)).readUInt32LE(0));
    else throw new Error('not a frame');
  }
}
