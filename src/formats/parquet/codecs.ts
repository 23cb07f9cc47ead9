import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress } from 'fzstd';
import type { Compressors } from 'hyparquet';
import { lz4Block } from '../text/codecs/lz4.ts';

/** Hadoop puts the inflated and the stored length before each block. */
function hadoopLz4(input: Uint8Array, length: number): Buffer {
  const blocks: Buffer[] = [];
  for (let rest = Buffer.from(input), left = length; rest.length > 0; left -= blocks.at(-1)!.length) {
    const end = 8 + rest.readUInt32BE(4);
    blocks.push(lz4Block(rest.subarray(8, end), Math.min(left, rest.readUInt32BE(0))));
    rest = rest.subarray(end);
  }
  return Buffer.concat(blocks);
}

/** The codecs of pages that hyparquet lacks. None gives more than the length that the page's header states. */
export const DECOMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
  ZSTD: (input, length) => decompress(input, new Uint8Array(length)),
  LZ4: hadoopLz4,
  LZ4_RAW: (input, length) => lz4Block(Buffer.from(input), length),
};
