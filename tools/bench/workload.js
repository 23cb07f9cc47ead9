import { parquetWriteBuffer } from 'hyparquet-writer';

export const BUCKET = 'bench';
export const DATABASE = 'bench';
export const LOCATION = `s3://${BUCKET}/events/`;
/** Milliseconds added to each reply. They are assumed, not measured on AWS. */
export const LATENCY = { list: 50, object: 20, glue: 100 };
export const FILES_PER_HOUR = 10;
export const COLUMNS = [
  { name: 'id', type: 'bigint' },
  { name: 'city', type: 'string' },
  { name: 'product', type: 'string' },
  { name: 'price', type: 'double' },
  { name: 'quantity', type: 'int' },
];

const FIRST_HOUR = Date.UTC(2023, 0, 1);
const HOUR_MS = 3_600_000;

/** The hours of the year workload: whole days, at least one. */
export const hoursInYear = (scale) => 24 * Math.ceil(365 * scale);

/** The keys of `hours` hourly partitions of `files` files each, after the first `from`. */
export function* hourlyKeys({ from = 0, hours, files, extension = 'parquet' }) {
  for (let index = from; index < from + hours; index++) {
    const [year, month, day, hour] = new Date(FIRST_HOUR + index * HOUR_MS).toISOString().split(/[-T:]/);
    const folder = `events/year=${year}/month=${month}/day=${day}/hour=${hour}`;
    for (let file = 0; file < files; file++) {
      yield `${folder}/part-${String(file).padStart(5, '0')}.${extension}`;
    }
  }
}

/** The content of every file: 100 rows of COLUMNS. */
export function parquetFile() {
  const rows = (value) => Array.from({ length: 100 }, (_, row) => value(row));
  const columnData = [
    { name: 'id', type: 'INT64', data: rows(BigInt) },
    { name: 'city', type: 'STRING', data: rows((row) => `city-${row % 7}`) },
    { name: 'product', type: 'STRING', data: rows((row) => `product-${row % 23}`) },
    { name: 'price', type: 'DOUBLE', data: rows((row) => row * 1.25) },
    { name: 'quantity', type: 'INT32', data: rows((row) => row % 5) },
  ];
  return Buffer.from(parquetWriteBuffer({ columnData }));
}
