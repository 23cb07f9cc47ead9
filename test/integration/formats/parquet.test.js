import { glueparquet, parquet } from '../../../src/formats/parquet/index.ts';
import { mergeColumns } from '../../../src/schema/merge.ts';
import { memoryFile } from '../../support/memory-file.js';
import { writeBinaryFiles } from '../../support/samples/python-writers.js';
import { node, parquetOf } from '../../support/samples/raw-metadata.js';
import { fuzzReader } from '../../support/fuzz-reader.js';
import { codesOf, columnsFrom, typesOf } from '../../support/readings.js';

const ARROW_TYPES = {
  'bool_()': 'boolean',
  'int8()': 'tinyint',
  'int16()': 'smallint',
  'int32()': 'int',
  'int64()': 'bigint',
  'uint8()': 'smallint',
  'uint16()': 'int',
  'uint32()': 'bigint',
  'uint64()': 'bigint',
  'float32()': 'float',
  'float64()': 'double',
  'string()': 'string',
  'json_()': 'string',
  'binary()': 'binary',
  'binary(4)': 'binary',
  'date32()': 'date',
  "timestamp('ms')": 'timestamp',
  "timestamp('ns', 'UTC')": 'timestamp',
  'decimal128(38, 9)': 'decimal(38,9)',
  'list_(pa.list_(pa.string()))': 'array<array<string>>',
  'list_(pa.null())': 'array<int>',
  "map_(pa.string(), pa.struct([('Net Total', pa.int32())]))": 'map<string,struct<net total:int>>',
};

// The file, then the columns and the warning that it gives.
const TROUBLE = {
  'uint32 above 2^31 in a later row group': [
    '{"a": pa.array([1, 2**31], pa.uint32())}, row_group_size=1',
    { a: 'bigint' },
    'UnsignedOverflow',
  ],
  'uint64 above 2^63 in a struct': [
    '{"s": pa.array([{"a": 2**63}], pa.struct([("a", pa.uint64())]))}',
    { s: 'struct<a:bigint>' },
    'UnsignedOverflow',
  ],
  'a decimal of 50 digits': [
    '{"a": pa.nulls(1, pa.decimal256(50, 0)), "b": [1]}',
    { b: 'bigint' },
    'UnsupportedType',
  ],
  'a time in milliseconds': [
    '{"a": pa.nulls(1, pa.time32("ms")), "b": [1]}',
    { b: 'bigint' },
    'UnsupportedType',
  ],
  'a time in microseconds': ['{"a": pa.nulls(1, pa.time64("us"))}', { a: 'bigint' }, 'UnsupportedType'],
  'a UUID': ['{"a": pa.nulls(1, pa.uuid())}', { a: 'binary' }, 'UnsupportedType'],
  'a column without a type': ['{"a": [None]}', { a: 'string' }],
  Brotli: ['{"a": [1]}, compression="brotli"', { a: 'bigint' }, 'UnsupportedEncoding'],
  'raw LZ4': ['{"a": [1]}, compression="lz4"', { a: 'bigint' }, 'UnsupportedEncoding'],
  'split integers': [
    '{"a": [1]}, use_dictionary=False, use_byte_stream_split=True',
    { a: 'bigint' },
    'UnsupportedEncoding',
  ],
  'names that differ by case': ['{"Ref": [1], "ref": [2]}', { ref: 'bigint' }, 'UnusableName'],
  'such names with two types': ['{"Ref": [1], "ref": ["x"], "b": [1]}', { b: 'bigint' }, 'UnusableName'],
  'names that no table can have': [
    '{"$path": [1], "": [1], "a\\nb": [1], "x" * 256: [1], "a:b": [1]}',
    { 'a:b': 'bigint' },
    'UnusableName',
  ],
  'field names that would break the type': [
    '{"s": [{"a:int,b": 1, "x>": 1, "a-b": 1, "ok": 1}]}',
    { s: 'struct<ok:bigint>' },
    'UnusableName',
  ],
};

let files;
const read = (bytes, options = {}, format = parquet) => format.read(memoryFile('f', bytes), options);

beforeAll(async () => {
  const typed = Object.keys(ARROW_TYPES).map((type, index) => `"C${index}": pa.nulls(1, pa.${type})`);
  files = await writeBinaryFiles({
    types: `parquet({${typed.join()}}, store_schema=False)`,
    small:
      'parquet({"id": pa.array([1, 2**31 - 1], pa.uint32()), "s": [{"l": [1.5]}, None]}, store_schema=False)',
    int96: 'parquet({"at": [datetime.datetime(2024, 3, 1)]}, use_deprecated_int96_timestamps=True)',
    long: 'parquet({"id": list(range(50000))}, row_group_size=20000)',
    wide: 'parquet({f"column_{i}": [i] for i in range(1000)})',
    unreadable: 'parquet({"a": pa.nulls(1, pa.time32("ms"))})',
    orc: 'orc({"a": [1]})',
    ...Object.fromEntries(Object.entries(TROUBLE).map(([name, [file]]) => [name, `parquet(${file})`])),
  });
});

test('gives each type its Hive type, with no warning', async () => {
  const reading = await read(files.types);
  expect(typesOf(reading)).toEqual(
    Object.fromEntries(Object.values(ARROW_TYPES).map((type, index) => [`c${index}`, type])),
  );
  expect(reading.findings).toEqual([]);
  expect(typesOf(await read(files.int96))).toEqual({ at: 'timestamp' });
  expect((await read(files.small)).findings).toEqual([]);
});

test('reads only the end of a file, once, and counts the rows of every row group', async () => {
  const file = memoryFile('f', files.long);
  expect((await parquet.read(file, {})).records).toBe(50000);
  expect(file.ranges).toEqual([[file.size - 65536, file.size]]);
});

test('takes a second read for a long footer', async () => {
  const file = memoryFile('f', files.wide);
  expect((await parquet.read(file, {})).columns).toHaveLength(1000);
  expect(file.reads).toBe(2);
});

test('converts a repeated schema once', async () => {
  expect((await read(files.small)).columns).toBe((await read(files.small)).columns);
});

test.each(Object.entries(TROUBLE))('warns of %s', async (name, [, types, code]) => {
  const reading = await read(files[name]);
  expect([typesOf(reading), codesOf(reading)]).toEqual([types, [code]]);
});

describe('legacy layouts', () => {
  const int = (name) => node('required', name);
  const list = (child) => node('optional', 'l', [child], 'LIST');
  const entry = (children, annotation) => [node('repeated', 'map', children, annotation)];
  test.each([
    ['array<int>', list(node('repeated', 'element'))],
    ['array<int>', list(node('repeated', 'bag', [int('array_element')]))],
    ['array<struct<a:int,b:int>>', list(node('repeated', 'element', [int('a'), int('b')]))],
    ['array<struct<a:int>>', list(node('repeated', 'array', [int('a')]))],
    ['array<struct<a:int>>', list(node('repeated', 'l_tuple', [int('a')]))],
    ['array<array<int>>', list(node('repeated', 'array', [node('repeated', 'array')], 'LIST'))],
    ['array<int>', node('repeated', 'l')],
    ['map<int,int>', node('optional', 'l', entry([int('k'), int('v')]), 'MAP_KEY_VALUE')],
    ['map<int,int>', node('optional', 'l', entry([int('k'), int('v')], 'MAP_KEY_VALUE'), 'MAP')],
    ['array<int>', node('optional', 'l', entry([int('k')]), 'MAP')],
  ])('%#: %s', async (type, column) => {
    const reading = await read(parquetOf([column]));
    expect([typesOf(reading), reading.findings]).toEqual([{ l: type }, []]);
  });

  test('a repeated group outside a list is an array, with a warning', async () => {
    const reading = await read(parquetOf([node('repeated', 'l', [int('a'), int('b')])]));
    expect([typesOf(reading), codesOf(reading)]).toEqual([
      { l: 'array<struct<a:int,b:int>>' },
      ['UnsupportedType'],
    ]);
  });
});

describe('options', () => {
  test('useGlueParquetWriter becomes a table parameter', async () => {
    const { storage } = await read(files.small, { useGlueParquetWriter: true });
    expect(storage.parameters).toMatchObject({ classification: 'parquet', useGlueParquetWriter: 'true' });
    expect(parquet.declare([], { useGlueParquetWriter: true })).toEqual(storage);
    expect(parquet.declare([], {}).parameters).not.toHaveProperty('useGlueParquetWriter');
  });

  test('glueparquet lets columns come and go, but not change type', () => {
    const storage = glueparquet.declare([], {});
    const merge = (format, on, seen) =>
      typesOf({ columns: mergeColumns(columnsFrom({ a: 'int' }), columnsFrom(seen), format.rules(on)) });
    expect(storage.parameters).toMatchObject({ classification: 'parquet', useGlueParquetWriter: 'true' });
    expect(merge(glueparquet, storage, { b: 'int' })).toEqual({ a: 'int', b: 'int' });
    expect(() => merge(glueparquet, storage, { a: 'bigint' })).toThrow(/bigint.* int/);
    expect(merge(parquet, parquet.declare([], {}), { a: 'bigint' })).toEqual({ a: 'bigint' });
  });

  test('a table that is read by index is matched by position', () => {
    const storage = { parameters: {}, serdeParameters: { 'parquet.column.index.access': 'true' } };
    expect(parquet.rules(storage).matchBy).toBe('position');
  });
});

test('refuses a file that has no readable column', async () => {
  await expect(read(files.unreadable)).rejects.toMatchObject({
    code: 'UnsupportedType',
    message: expect.stringContaining('"a"'),
  });
});

test('refuses other content, and a file that is cut short', async () => {
  for (const bytes of [
    files.orc,
    'id\n1\n',
    '',
    'PAR1',
    'PAR1....PARE',
    files.small.subarray(0, -1),
    files.small.subarray(-40),
  ]) {
    await expect(read(bytes)).rejects.toMatchObject({ code: 'UnreadableFile' });
  }
});

test('passes on an error from the store', async () => {
  const denied = new Error('denied');
  await expect(parquet.read({ key: 'f', size: 100, read: () => Promise.reject(denied) }, {})).rejects.toBe(
    denied,
  );
});

test('a damaged footer gives a reading or a refusal', async () => {
  const footerOnly = (bytes) => bytes.subarray(-12 - bytes.readUInt32LE(bytes.length - 8));
  const outcomes = await fuzzReader(parquet, [files.types, files.small].map(footerOnly));
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});
