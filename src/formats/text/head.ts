import type { Finding } from '../../findings/finding.ts';
import { type DataFile, FileRefused, FIRST_READ_BYTES } from '../format.ts';
import { limitExceeded, MAX_INFLATED_BYTES, MAX_RECORD_BYTES, mebibytes } from '../limits.ts';
import { type Codec, type Inflated, TRUNCATED } from './codecs/codec.ts';
import { codecFindings, codecOf } from './codecs/index.ts';
import { decode, detectEncoding, encodingFindings, isWide } from './encoding.ts';
import { binaryFormat, looksBinary, SNIFFED_CHARACTERS } from './signatures.ts';

/** The start of a file, inflated and decoded. */
export interface TextHead {
  readonly bytes: Buffer;
  /** Decoded on each use, so that heads that wait for S3 take no heap: keep it in a variable, but not across an await. */
  readonly text: string;
  /** As much of `text` as tells its format, which is usually far less to decode. */
  readonly start: string;
  /** Whether this is all that the file holds. If not, its last record is probably cut. */
  readonly complete: boolean;
  /** Whether the content is not text at all. */
  readonly binary: boolean;
  /** The stated or detected name. */
  readonly encoding: string;
  /** A crawler's compressionType. */
  readonly compression: string;
  /** About compression and, with the code TextEncoding, about the encoding. */
  readonly findings: Finding[];
  /** A longer head. Throws FileRefused past the limit. */
  grow(): Promise<TextHead>;
  /** The records in the whole file, if `records` of them fill the first `charactersUsed` of the text. */
  estimateRecords(records: number, charactersUsed: number): number;
}

interface Source {
  file: DataFile;
  codec: Codec | undefined;
  encoding: string | undefined;
  /** Up to `wanted` bytes of content, and more than `shorter` has unless the file ends. */
  readStart(wanted: number, shorter: Start): Promise<Start>;
}

export interface Start extends Inflated {
  /** How much of the file was fetched to get these bytes. */
  fetched: number;
}

const GROWTH = 4;
const START_BYTES = 1.25 * SNIFFED_CHARACTERS;

/** Fetches ever more of a compressed file, because some codecs give nothing before a block ends. */
async function fetchStart(
  file: DataFile,
  codec: Codec | undefined,
  wanted: number,
  shorter?: Start,
): Promise<Start> {
  if (!codec) {
    const bytes = await file.read(0, wanted);
    return { bytes, consumed: bytes.length, stop: wanted >= file.size ? 'end' : 'limit', fetched: wanted };
  }
  for (let length = shorter?.fetched ?? FIRST_READ_BYTES; length <= MAX_INFLATED_BYTES; length *= GROWTH) {
    const inflated = await codec.inflate(await file.read(0, length), wanted);
    if (length >= file.size) return { ...inflated, fetched: length };
    if (inflated.bytes.length > (shorter?.bytes.length ?? 0)) {
      return { ...inflated, stop: 'limit', fetched: length };
    }
  }
  throw recordTooLarge();
}

const recordTooLarge = (): FileRefused =>
  limitExceeded(`No record ends within the first ${mebibytes(MAX_RECORD_BYTES)} of the file`);

export function headOf(source: Source, start: Start, wanted: number): TextHead {
  const { file, codec } = source;
  const { bytes, stop } = start;
  if (stop === 'cut' && bytes.length === 0) throw new FileRefused('UnreadableFile', TRUNCATED.message);
  const complete = stop !== 'limit';
  const encoding = source.encoding ?? detectEncoding(bytes, stop === 'end');
  const binary = binaryFormat(bytes) !== undefined || (!isWide(encoding) && looksBinary(bytes));
  let characters: number | undefined;
  const text = (): string => {
    const decoded = decode(bytes, encoding, stop === 'end');
    characters = decoded.length;
    return decoded;
  };
  return {
    bytes,
    get text() {
      return text();
    },
    get start() {
      if (bytes.length <= START_BYTES) return text();
      const short = decode(bytes.subarray(0, START_BYTES), encoding, false);
      return short.trimStart().length >= SNIFFED_CHARACTERS ? short : text();
    },
    complete,
    binary,
    encoding,
    compression: codec?.name ?? 'none',
    findings: [
      ...codecFindings(file.key, codec),
      ...(stop === 'cut' ? [TRUNCATED] : []),
      ...(binary ? [] : encodingFindings(bytes, encoding, stop === 'end')),
    ],
    async grow() {
      if (complete || bytes.length >= MAX_INFLATED_BYTES) throw recordTooLarge();
      const more = Math.min(wanted * GROWTH, MAX_INFLATED_BYTES);
      return headOf(source, await source.readStart(more, start), more);
    },
    estimateRecords(records, charactersUsed) {
      if (charactersUsed === 0) return records;
      const inHead = (records * (characters ?? text().length)) / charactersUsed;
      return Math.max(records, Math.round(complete ? inHead : (inHead * file.size) / start.consumed));
    },
  };
}

/** Usually one request. Throws FileRefused for compressed data that is corrupt. */
export async function readHead(file: DataFile, { encoding }: { encoding?: string } = {}): Promise<TextHead> {
  const codec = codecOf(await file.read(0, FIRST_READ_BYTES), file);
  const readStart = (wanted: number, shorter?: Start): Promise<Start> =>
    fetchStart(file, codec, wanted, shorter);
  return headOf({ file, codec, encoding, readStart }, await readStart(FIRST_READ_BYTES), FIRST_READ_BYTES);
}
