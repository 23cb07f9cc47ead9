import { brotliCompressSync, deflateRawSync } from 'node:zlib';
import { orc } from '../../../src/formats/orc/index.ts';
import { memoryFile } from '../../support/memory-file.js';
import { writeBinaryFiles } from '../../support/samples/python-writers.js';
import { orcChunk, orcFooter, orcOf } from '../../support/samples/raw-metadata.js';
import { fuzzReader } from '../../support/fuzz-reader.js';
import { codesOf, typesOf } from '../../support/readings.js';

const CODECS = ['uncompressed', 'zlib', 'snappy', 'lz4', 'zstd'];
const ARROW_TYPES = {
  'bool_()': 'boolean',
  'int8()': 'tinyint',
  'int16()': 'smallint',
  'int32()': 'int',
  'int64()': 'bigint',
  'float32()': 'float',
  'float64()': 'double',
  'string()': 'string',
  'binary()': 'binary',
  'date32()': 'date',
  "timestamp('ns')": 'timestamp',
  'decimal128(12, 2)': 'decimal(12,2)',
  "list_(pa.map_(pa.string(), pa.struct([('Net', pa.int32())])))": 'array<map<string,struct<net:int>>>',
};
const TYPES = Object.fromEntries(Object.values(ARROW_TYPES).map((type, index) => [`column_${index}`, type]));

const INT = { kind: 'int' };
const struct = (names, children = names.map((_, index) => index + 1)) => ({
  kind: 'struct',
  names,
  children,
});
const fileOf = (types, options) => orcOf(orcFooter(types), options);
const ONE_COLUMN = orcFooter([struct(['aaaaaaaa']), INT]);

/** Literals up to the name's first letter, a match for its other seven, the remaining literals, and the end marker. */
function lzoFile() {
  const split = ONE_COLUMN.indexOf('a') + 1;
  const rest = ONE_COLUMN.subarray(split + 7);
  const block = [17 + split, ...ONE_COLUMN.subarray(0, split), 6 << 5, 0, rest.length - 3, ...rest, 17, 0, 0];
  return orcOf(orcChunk(block), { codec: 3 });
}

let files;
const read = (bytes) => orc.read(memoryFile('f', bytes), {});

beforeAll(async () => {
  const typed = Object.keys(ARROW_TYPES).map((type, index) => `"Column_${index}": pa.nulls(3, pa.${type})`);
  files = await writeBinaryFiles({
    ...Object.fromEntries(CODECS.map((codec) => [codec, `orc({${typed.join()}}, compression="${codec}")`])),
    long: 'orc({"x": [i / 7 for i in range(50000)]})',
    wide: 'orc({f"column_{i}": [i] for i in range(3000)})',
    chunked: 'orc({f"column_{i}": [i] for i in range(3000)}, compression="zstd")',
    instant: 'orc({"at": pa.nulls(1, pa.timestamp("ns", "UTC"))})',
    parquet: 'parquet({"a": [1]})',
  });
});

test.each(CODECS)('reads every type from a footer that is %s', async (codec) => {
  const reading = await read(files[codec]);
  expect(typesOf(reading)).toEqual(TYPES);
  expect(reading).toMatchObject({ records: 3, findings: [], storage: orc.declare([], {}) });
});

test('reads LZO and Brotli footers, and warns of the codec', async () => {
  for (const file of [lzoFile(), orcOf(orcChunk(brotliCompressSync(ONE_COLUMN)), { codec: 6 })]) {
    const reading = await read(file);
    expect([typesOf(reading), codesOf(reading)]).toEqual([{ aaaaaaaa: 'int' }, ['UnsupportedEncoding']]);
  }
});

test('reads only the end of a file, once', async () => {
  const file = memoryFile('f', files.long);
  expect((await orc.read(file, {})).records).toBe(50000);
  expect(file.ranges).toEqual([[file.size - 65536, file.size]]);
});

test('reads a footer that is long, or in several chunks', async () => {
  const file = memoryFile('f', files.wide);
  expect((await orc.read(file, {})).columns).toHaveLength(3000);
  expect(file.reads).toBe(2);
  expect((await read(files.chunked)).columns).toHaveLength(3000);
});

test('reads a file of Hive 0.11, which has its magic number only at the start', async () => {
  expect(typesOf(await read(orcOf(ONE_COLUMN, { magic: '', version: [] })))).toEqual({ aaaaaaaa: 'int' });
});

test('keeps the length of a varchar that Athena allows', async () => {
  const file = fileOf([
    struct(['a', 'b']),
    { kind: 'varchar', length: 4 },
    { kind: 'varchar', length: 70000 },
  ]);
  expect(typesOf(await read(file))).toEqual({ a: 'varchar(4)', b: 'string' });
});

test.each([
  [
    'a union',
    [struct(['u']), { kind: 'union', children: [2] }, INT],
    { u: 'uniontype<int>' },
    'UnsupportedType',
  ],
  [
    'a decimal without precision',
    [struct(['d']), { kind: 'decimal' }],
    { d: 'decimal(38,10)' },
    'UnsupportedType',
  ],
  [
    'an empty struct, keeping its place',
    [struct(['s', 'b']), struct([]), INT],
    { s: 'string', b: 'int' },
    'UnsupportedType',
  ],
  [
    'unusable names, keeping their places',
    [struct(['Ref', 'ref', '', '_col1']), INT, INT, INT, INT],
    { ref: 'int', _col1_: 'int', _col2: 'int', _col1: 'int' },
    'RenamedColumn',
  ],
  [
    'a field name that would break the type',
    [struct(['s']), struct(['a:b', 'c'], [2, 3]), INT, INT],
    { s: 'struct<c:int>' },
    'UnusableName',
  ],
])('warns of %s', async (_name, types, columns, code) => {
  const reading = await read(fileOf(types));
  expect([Object.entries(typesOf(reading)), codesOf(reading)]).toEqual([Object.entries(columns), [code]]);
});

test('warns of a timestamp with a zone, a future version and a transactional table', async () => {
  const acid = ['operation', 'originalTransaction', 'bucket', 'rowId', 'currentTransaction', 'row'];
  expect(codesOf(await read(files.instant))).toEqual(['UnsupportedType']);
  expect(codesOf(await read(orcOf(ONE_COLUMN, { version: [2, 0] })))).toEqual(['UnsupportedEncoding']);
  expect(codesOf(await read(fileOf([struct(acid), ...acid.map(() => INT)])))).toEqual([
    'UnsupportedEncoding',
  ]);
});

test('refuses rows that are not structs', async () => {
  await expect(read(fileOf([INT]))).rejects.toMatchObject({ code: 'UnsupportedType' });
});

test('refuses other content, types that loop, and a chunk larger than its block', async () => {
  const loop = fileOf([struct(['a']), { kind: 'array', children: [1] }]);
  const oversized = orcOf(orcChunk(deflateRawSync(ONE_COLUMN)), { codec: 1, blockSize: 4 });
  for (const bytes of [
    files.parquet,
    'ORCID,name\n1,a\n',
    '',
    'ORC',
    files.zlib.subarray(0, -9),
    loop,
    oversized,
  ]) {
    await expect(read(bytes)).rejects.toMatchObject({ code: 'UnreadableFile' });
  }
});

test('a damaged footer gives a reading or a refusal', async () => {
  const outcomes = await fuzzReader(orc, [...CODECS.map((codec) => files[codec].subarray(-450)), lzoFile()]);
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});
