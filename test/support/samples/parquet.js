import { parquetWriteBuffer } from 'hyparquet-writer';

const SAMPLES = { INT32: 1, INT64: 1n, FLOAT: 1.5, DOUBLE: 1.5, STRING: 'a', BOOLEAN: true };

/** A Parquet file of one row, from column names and physical types: `parquet({ id: 'INT32' })`. It may have `nulls`, or be `empty`. */
export function parquet(types, { nulls = [], empty = false } = {}) {
  const valuesOf = (name, type) => (empty ? [] : [nulls.includes(name) ? null : SAMPLES[type]]);
  const columnData = Object.entries(types).map(([name, type]) => ({
    name,
    type,
    data: valuesOf(name, type),
  }));
  return Buffer.from(parquetWriteBuffer({ columnData }));
}
