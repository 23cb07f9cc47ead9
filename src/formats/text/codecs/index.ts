import type { Finding } from '../../../findings/finding.ts';
import { CODEC_EXTENSION, type DataFile } from '../../format.ts';
import { startsWith } from '../signatures.ts';
import { blockCodec, type Codec } from './codec.ts';
import { gunzip, gunzipStream } from './gzip.ts';
import { hadoopBlocks, hasHadoopFraming, holdsSnappy } from './hadoop.ts';
import { lz4Block, lz4FrameBlocks } from './lz4.ts';
import { snappyBlock, snappyFrameBlocks } from './snappy.ts';

const GZIP: Codec = { name: 'gzip', extension: '.gz', inflate: gunzip, stream: gunzipStream };
const BZIP2 = blockCodec('bzip2', '.bz2', async () => (await import('./bzip2.ts')).bzip2Blocks);
const ZSTD = blockCodec('zstd', '.zst', async () => (await import('./zstd.ts')).zstdBlocks);
const SNAPPY = blockCodec('snappy', '.snappy', () => (input) => hadoopBlocks(input, snappyBlock));
const LZ4 = blockCodec('lz4', '.lz4', () => (input) => hadoopBlocks(input, lz4Block));
const SNAPPY_FRAMES = { ...blockCodec('snappy', '.snappy', () => snappyFrameBlocks), foreignFraming: true };
const LZ4_FRAMES = { ...blockCodec('lz4', '.lz4', () => lz4FrameBlocks), foreignFraming: true };

const BY_MAGIC: readonly (readonly [string, Codec])[] = [
  ['\x1f\x8b', GZIP],
  ['\x28\xb5\x2f\xfd', ZSTD],
  // The skippable frame with which parallel zstd starts a file.
  ['\x50\x2a\x4d\x18', ZSTD],
  ['\xff\x06\0\0sNaPpY', SNAPPY_FRAMES],
  ['\x04\x22\x4d\x18', LZ4_FRAMES],
];
const BZIP2_START = /^BZh[1-9](1AY&SY|.rE8P)/s;

/** The codec that a file's first bytes show, whatever its name. */
export function codecOf(start: Buffer, { key, size }: DataFile): Codec | undefined {
  // Hadoop writes a file with no records as one empty block, which looks the same in both of its codecs.
  if (size === 4 && start.readUInt32BE(0) === 0) return key.endsWith(LZ4.extension) ? LZ4 : SNAPPY;
  if (BZIP2_START.test(start.toString('latin1', 0, 10))) return BZIP2;
  const marked = BY_MAGIC.find(([magic]) => startsWith(start, magic))?.[1];
  if (marked || !hasHadoopFraming(start, size)) return marked;
  return holdsSnappy(start) ? SNAPPY : LZ4;
}

/** Engines choose the codec by the lower-case extension alone, and know only Hadoop's framing. */
export function codecFindings(key: string, codec: Codec | undefined): Finding[] {
  if (codec?.foreignFraming) {
    const message = `The file is in ${codec.name}'s own frame format, and Athena reads only Hadoop's framing. Compress it with gzip or zstd.`;
    return [{ code: 'CompressionFraming', message }];
  }
  const extension = CODEC_EXTENSION.exec(key)?.[0];
  if (extension === codec?.extension) return [];
  const message = codec
    ? `The file is ${codec.name}, but Athena picks the codec by extension and will misread it. End its name with ${codec.extension}, in lower case.`
    : `The file is not compressed, but Athena picks the codec by extension and will fail on it. Take ${extension} off its name.`;
  return [{ code: 'CompressionExtension', message }];
}
