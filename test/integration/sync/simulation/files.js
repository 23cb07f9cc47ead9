// A file is modelled as `{ columns: [[name, kind]] }`, perhaps with `empty: true` for no rows, or as `{ corrupt: true }`.
// The oracles read the model, not the bytes.
import { parquet } from '../../../support/samples/parquet.js';

const JSON_VALUES = {
  whole: 7,
  fraction: 1.5,
  text: 'abc',
  flag: true,
  nothing: null,
  point: { x: 1 },
  labelledPoint: { x: 1, label: 'abc' },
};
const CSV_CELLS = { whole: '7', fraction: '1.5', text: 'abc', flag: 'true', nothing: '', quoted: '"a,b"' };
const PARQUET_TYPES = {
  small: 'INT32',
  whole: 'INT64',
  fraction: 'DOUBLE',
  text: 'STRING',
  flag: 'BOOLEAN',
  nothing: 'DOUBLE',
};
const BROKEN_GZIP = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 0xff, 0xff, 0xff, 0xff, 0, 1, 2, 3]);

export const KINDS = {
  csv: Object.keys(CSV_CELLS),
  json: Object.keys(JSON_VALUES),
  parquet: Object.keys(PARQUET_TYPES),
};
export const WIDER = { small: 'whole', whole: 'fraction', point: 'labelledPoint', nothing: 'whole' };

const valuesOf = (columns, values) => Object.fromEntries(columns.map(([name, kind]) => [name, values[kind]]));

export function bytesOf(format, { columns, corrupt, empty }) {
  if (corrupt) return format === 'parquet' ? parquet({ id: 'INT32' }).subarray(0, 40) : BROKEN_GZIP;
  const rows = empty ? 0 : 2;
  if (format === 'parquet') {
    const nulls = columns.filter(([, kind]) => kind === 'nothing').map(([name]) => name);
    return parquet(valuesOf(columns, PARQUET_TYPES), { nulls, empty });
  }
  if (format === 'json' && empty) return '\n';
  if (format === 'json') return `${JSON.stringify(valuesOf(columns, JSON_VALUES))}\n`.repeat(2);
  const row = valuesOf(columns, CSV_CELLS);
  return `${Object.keys(row).join()}\n${`${Object.values(row).join()}\n`.repeat(rows)}`;
}

const TEXT_READERS = {
  whole: /^(int|bigint|double|string)$/,
  fraction: /^(double|string)$/,
  text: /^string$/,
  quoted: /^string$/,
  flag: /^(boolean|string)$/,
  nothing: /./,
  point: /^(struct<.*x:(int|bigint).*>|string)$/,
  labelledPoint: /^(struct<x:(int|bigint),label:string>|string)$/,
};
const BINARY_READERS = { ...TEXT_READERS, small: /^(int|bigint|string)$/, whole: /^(bigint|string)$/ };

/** Whether a column of this type gives back values of this kind. */
export const reads = (format, type, kind) =>
  (format === 'parquet' ? BINARY_READERS : TEXT_READERS)[kind].test(type);
