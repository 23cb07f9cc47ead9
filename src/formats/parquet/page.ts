// Decodes the values of one Parquet page that are not null. hyparquet's own reader makes an entry for every row, and
// trusts the lengths of runs, so a large or damaged checkpoint would fill the heap.
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import type { CompressionCodec, DataReader, PageHeader, ParquetType } from 'hyparquet/src/types.js';
import { DECOMPRESSORS } from './codecs.ts';

/** The columns that are read hold text or 32-bit integers. */
export type Value = string | number;

export interface ColumnLayout {
  type: ParquetType;
  codec: CompressionCodec;
  maxDefinition: number;
  maxRepetition: number;
}

/** Writers end a page at about 1 MiB, which holds far fewer paths. */
const MAX_VALUES = 1_000_000;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

const valueOf = (value: Uint8Array | number): Value =>
  typeof value === 'number' ? value : asBuffer(value).toString();

export const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

const bitWidth = (max: number): number => 32 - Math.clz32(max);

/** Walks `count` numbers in Parquet's mix of repeated and bit-packed runs. */
function eachRun(
  bytes: Uint8Array,
  width: number,
  count: number,
  onRun: (value: number, length: number) => void,
): void {
  const reader = readerOf(bytes);
  const bitsAt = (first: number): number => {
    let value = 0;
    for (let bit = first + width - 1; bit >= first; bit--) {
      value = value * 2 + ((reader.view.getUint8(reader.offset + (bit >> 3)) >> (bit & 7)) & 1);
    }
    return value;
  };
  for (let left = count; left > 0;) {
    const header = readVarInt(reader);
    const size = header >>> 1;
    const isPacked = (header & 1) === 1;
    const length = Math.min(left, isPacked ? size * 8 : size);
    if (isPacked) for (let index = 0; index < length; index++) onRun(bitsAt(index * width), 1);
    else onRun(bitsAt(0), length);
    reader.offset += isPacked ? size * width : Math.ceil(width / 8);
    left -= length;
  }
}

function decode(
  bytes: Uint8Array,
  encoding: string,
  count: number,
  type: ParquetType,
  dictionary: Value[],
): Value[] {
  if (!(count >= 0 && count <= MAX_VALUES)) throw new Error(`a page claims ${count} values`);
  const reader = readerOf(bytes);
  if (count === 0) return [];
  if (encoding === 'PLAIN') {
    return Array.from(readPlain(reader, type, count, undefined) as ArrayLike<Uint8Array | number>, valueOf);
  }
  if (encoding === 'DELTA_BINARY_PACKED') {
    const numbers = new Int32Array(count);
    deltaBinaryUnpack(reader, count, numbers);
    return [...numbers];
  }
  if (encoding === 'DELTA_BYTE_ARRAY' || encoding === 'DELTA_LENGTH_BYTE_ARRAY') {
    const texts: Uint8Array[] = [];
    (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(reader, count, texts);
    return texts.map(valueOf);
  }
  if (!encoding.endsWith('_DICTIONARY')) throw new Error(`it uses the encoding ${encoding}`);
  const values: Value[] = [];
  eachRun(bytes.subarray(1), reader.view.getUint8(0), count, (index, length) => {
    const value = dictionary[index];
    if (value === undefined) throw new Error('a page points outside its dictionary');
    for (let copy = 0; copy < length; copy++) values.push(value);
  });
  return values;
}

/** The values of a data page, or those of a dictionary page. Throws a plain Error if the page is damaged. */
export function pageValues(
  header: PageHeader,
  stored: Uint8Array,
  { type, codec, maxDefinition, maxRepetition }: ColumnLayout,
  dictionary: Value[],
): Value[] {
  const { dictionary_page_header: words, data_page_header: v1, data_page_header_v2: v2 } = header;
  const inflated = (skipped = 0): Uint8Array =>
    decompressPage(stored.subarray(skipped), header.uncompressed_page_size - skipped, codec, DECOMPRESSORS);
  if (words) return words.num_values === 0 ? [] : decode(inflated(), 'PLAIN', words.num_values, type, []);
  if (v2) {
    const count = v2.num_values - v2.num_nulls;
    const levels = v2.repetition_levels_byte_length + v2.definition_levels_byte_length;
    if (count === 0) return [];
    const bytes = v2.is_compressed === false ? stored.subarray(levels) : inflated(levels);
    return decode(bytes, v2.encoding, count, type, dictionary);
  }
  if (!v1) throw new Error('a page is of no known kind');

  let bytes = inflated();
  const takeLevels = (): Uint8Array => {
    const end = 4 + asBuffer(bytes).readUInt32LE(0);
    const levels = bytes.subarray(4, end);
    bytes = bytes.subarray(end);
    return levels;
  };
  if (maxRepetition > 0) takeLevels();
  let count = v1.num_values;
  if (maxDefinition > 0) {
    eachRun(takeLevels(), bitWidth(maxDefinition), v1.num_values, (level, length) => {
      if (level < maxDefinition) count -= length;
    });
  }
  return decode(bytes, v1.encoding, count, type, dictionary);
}
