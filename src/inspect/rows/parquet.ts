import {
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import type { DataFile, Shape } from '../../formats/format.ts';
import { mebibytes } from '../../formats/limits.ts';
import { DECOMPRESSORS } from '../../formats/parquet/codecs.ts';
import { parquet } from '../../formats/parquet/index.ts';
import { type Field, type HiveType, settled } from '../../schema/types.ts';
import { type Cell, decimalText, floatText, NoMoreRows, parseScalar, timeText } from './cell.ts';

/** The library fetches whole row groups, and decodes all that a nested column has in them. */
const MAX_FETCHED_BYTES = 256 * 1024 * 1024;
const MAX_NESTED_VALUES = 10_000_000;
const DAY_MS = 86_400_000;

/** To the nearest millisecond, as engines read them. */
const inMilliseconds =
  (unitsInOne: bigint) =>
  (units: bigint): number => {
    const shifted = units + unitsInOne / 2n;
    return Number(shifted / unitsInOne - (shifted % unitsInOne < 0n ? 1n : 0n));
  };

const TIME_PARSERS = {
  timestampFromMilliseconds: inMilliseconds(1n),
  timestampFromMicroseconds: inMilliseconds(1000n),
  timestampFromNanoseconds: inMilliseconds(1_000_000n),
};

/** The library would round decimals and mend unsigned numbers, so it gets to see only text and times as such. */
function withStoredValues(element: SchemaElement): SchemaElement {
  const annotation = element.converted_type ?? element.logical_type?.type ?? '';
  if (!element.type || /^(UTF8|STRING|TIMESTAMP)/.test(annotation)) return element;
  return { ...element, converted_type: undefined, logical_type: undefined };
}

/** Engines read a map that has only keys as a list of them, and the library would give it empty. */
function withKeysAsList(element: SchemaElement, index: number, schema: SchemaElement[]): SchemaElement {
  const hasNoValues = element.converted_type === 'MAP' && schema[index + 1]?.num_children === 1;
  return hasNoValues ? { ...element, converted_type: 'LIST', logical_type: undefined } : element;
}

function integerOf(value: unknown): bigint {
  if (!(value instanceof Uint8Array)) return BigInt(value as number);
  return BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}

function scalarText(value: unknown, stored: HiveType, type: HiveType): string | null {
  if (type.kind === 'binary') return Buffer.from(value as Uint8Array | string).toString('hex');
  if (stored.kind === 'decimal') return decimalText(integerOf(value), stored.scale);
  if (stored.kind === 'date') return timeText(Number(value) * DAY_MS, 'date');
  if (stored.kind === 'timestamp') return timeText(Number(value), 'timestamp');
  if (type.kind === 'float') return floatText(Number(value));
  return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
}

/** The table's fields from a row or struct of the file, which has them by name in any case. */
function fieldsOf(record: object, stored: readonly Field[], fields: readonly Field[]): [string, Cell][] {
  const values = new Map(
    Object.entries(record)
      .reverse()
      .map(([key, value]) => [key.toLowerCase(), value as unknown]),
  );
  const types = new Map(stored.map(({ name, type }) => [name, settled(type)]));
  return fields.map(({ name, type }) => [
    name,
    types.has(name) ? cellOf(values.get(name), types.get(name)!, type) : null,
  ]);
}

/** `stored` is the type in the file, and `type` the one in the table. */
function cellOf(value: unknown, stored: HiveType, type: HiveType): Cell {
  if (value === null || value === undefined) return null;
  if (stored.kind === 'struct' && type.kind === 'struct') {
    return Object.fromEntries(fieldsOf(value, stored.fields, type.fields));
  }
  if (stored.kind === 'array' && type.kind === 'array') {
    return Array.from(value as unknown[], (item) => cellOf(item, stored.element, type.element));
  }
  if (stored.kind === 'map' && type.kind === 'map') {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [
        scalarText(key, stored.key, type.key) ?? key,
        cellOf(item, stored.value, type.value),
      ]),
    );
  }
  const text = scalarText(value, stored, type);
  return text === null || (type.kind === stored.kind && type.kind !== 'decimal')
    ? text
    : parseScalar(text, type);
}

function checkSize({ row_groups: groups }: FileMetaData, count: number): void {
  let [rows, bytes, values] = [0, 0, 0];
  for (const group of groups) {
    if (rows >= count) break;
    rows += Number(group.num_rows);
    for (const { meta_data: chunk } of group.columns) {
      bytes += Number(chunk?.total_compressed_size ?? 0);
      if (chunk && chunk.path_in_schema.length > 1) values += Number(chunk.num_values);
    }
  }
  if (bytes > MAX_FETCHED_BYTES || values > MAX_NESTED_VALUES) {
    throw new NoMoreRows(
      `The first rows lie in a row group of over ${mebibytes(MAX_FETCHED_BYTES)} or ${MAX_NESTED_VALUES} nested values, which is too much to decode here.`,
    );
  }
}

export async function parquetRows(data: DataFile, { columns }: Shape, count: number): Promise<Cell[][]> {
  const { columns: stored, findings } = await parquet.read(data, {});
  if (findings.some(({ code }) => code === 'UnsupportedEncoding' || code === 'UnsupportedType')) {
    throw new NoMoreRows('No rows are shown, because an engine may refuse or misread the file.');
  }
  const file = {
    byteLength: data.size,
    slice: async (start: number, end = data.size) => new Uint8Array(await data.read(start, end)).buffer,
  };
  const footer = await parquetMetadataAsync(file, { geoparquet: false });
  const metadata = { ...footer, schema: footer.schema.map(withStoredValues).map(withKeysAsList) };
  checkSize(metadata, count);
  const wanted = new Set(columns.map(({ name }) => name));
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  const rows = await parquetReadObjects({
    file,
    metadata,
    columns: names.filter((name) => wanted.has(name.toLowerCase())),
    rowEnd: count,
    utf8: false,
    parsers: TIME_PARSERS,
    compressors: DECOMPRESSORS,
  });
  return rows.map((row) => fieldsOf(row, stored, columns).map(([, cell]) => cell));
}
