import { avro } from '../../../src/formats/avro/index.ts';
import { memoryFile } from '../../support/memory-file.js';
import { writeBinaryFiles } from '../../support/samples/python-writers.js';
import { avroOf, avroRecord as record } from '../../support/samples/raw-metadata.js';
import { fuzzReader } from '../../support/fuzz-reader.js';
import { codesOf, typesOf } from '../../support/readings.js';

const logical = (type, logicalType, more) => ({ type, logicalType, ...more });
const LOGICAL = record('r', {
  day: logical('int', 'date'),
  ms: logical('long', 'timestamp-millis'),
  us: logical('long', 'timestamp-micros'),
  price: ['null', logical('bytes', 'decimal', { precision: 9, scale: 2 })],
  time: logical('int', 'time-millis'),
  code: logical('string', 'varchar', { maxLength: 4 }),
});
const NESTED = record('shop.Order', {
  Id: 'long',
  state: { type: 'enum', name: 'State', symbols: ['NEW'] },
  hash: { type: 'fixed', name: 'Hash', size: 4 },
  from: record('Place', { lat: 'float', ok: ['boolean', 'null'] }),
  stops: { type: 'array', items: 'Place' },
  tags: { type: 'map', values: ['null', 'shop.State'] },
});

let files;
const read = (bytes, options = {}) => avro.read(memoryFile('f', bytes), options);

beforeAll(async () => {
  files = await writeBinaryFiles({
    small: 'avro({"id": list(range(100))}, sync_interval=20, codec="deflate")',
    long: 'avro({"x": [i / 7 for i in range(50000)]})',
    xz: 'avro({"id": [1]}, codec="xz")',
    parquet: 'parquet({"a": [1]})',
  });
});

test('gives nested and named types their Hive types, and keeps their case in the literal', async () => {
  const reading = await read(avroOf(NESTED));
  const place = 'struct<lat:float,ok:boolean>';
  expect(typesOf(reading)).toEqual({
    id: 'bigint',
    state: 'string',
    hash: 'binary',
    from: place,
    stops: `array<${place}>`,
    tags: 'map<string,string>',
  });
  expect(reading.findings).toEqual([]);
  const literal = JSON.parse(reading.storage.serdeParameters['avro.schema.literal']);
  expect(literal).toMatchObject({ name: 'Order', namespace: 'shop' });
  expect(literal.fields[0]).toEqual({ name: 'Id', type: 'long' });
  expect(literal.fields[4].type.items).toBe('shop.Place');
});

test.each([
  [undefined, ['date', 'timestamp', 'timestamp', 'decimal(9,2)', 'int', 'varchar(4)']],
  ['1.8', ['date', 'timestamp', 'bigint', 'decimal(9,2)', 'int', 'string']],
  ['1.7', ['int', 'bigint', 'bigint', 'binary', 'int', 'string']],
])('version %s decides the logical types, in the columns and the literal', async (version, types) => {
  const reading = await read(avroOf(LOGICAL), { version });
  expect(Object.values(typesOf(reading))).toEqual(types);
  const again = await read(avroOf(reading.storage.serdeParameters['avro.schema.literal']));
  expect(again.columns).toEqual(reading.columns);
});

test('counts the records of a small file, and gives no count for a large one, of which it reads only the start', async () => {
  expect((await read(files.small)).records).toBe(100);
  const file = memoryFile('f', files.long);
  expect((await avro.read(file, {})).records).toBeUndefined();
  expect(file.ranges).toEqual([[0, 65536]]);
});

test('reads further for a long header', async () => {
  const file = memoryFile('f', avroOf(record('r', { a: 'int' }), { note: 'x'.repeat(100_000) }));
  expect(typesOf(await avro.read(file, {}))).toEqual({ a: 'int' });
  expect(file.reads).toBe(2);
});

test.each([
  ['a union', { u: ['null', 'int', 'string'] }, { u: 'uniontype<int,string>' }, 'UnsupportedType'],
  ['a recursive record', { a: 'int', next: ['null', 'r'] }, { a: 'int' }, 'UnsupportedType'],
  [
    'a decimal of 50 digits',
    { d: logical('bytes', 'decimal', { precision: 50 }) },
    { d: 'binary' },
    'UnsupportedType',
  ],
  [
    'a fixed decimal',
    { d: logical('fixed', 'decimal', { name: 'D', size: 4, precision: 5 }) },
    { d: 'binary' },
    'UnsupportedType',
  ],
  ['names that differ by case', { Ref: 'int', ref: 'string' }, { ref: 'int' }, 'UnusableName'],
  [
    'a name that Avro forbids',
    { 'a:b': record('q', { x: 'int' }), c: 'q' },
    { c: 'struct<x:int>' },
    'UnusableName',
  ],
])('warns of %s', async (_name, fields, types, code) => {
  const reading = await read(avroOf(record('r', fields)));
  expect([typesOf(reading), codesOf(reading)]).toEqual([types, [code]]);
});

test('warns of a codec that Trino lacks', async () => {
  expect(codesOf(await read(files.xz))).toEqual(['UnsupportedEncoding']);
});

test('refuses rows that are not records', async () => {
  await expect(read(avroOf('"string"'))).rejects.toMatchObject({ code: 'UnsupportedType' });
});

test('refuses other content, a broken schema, and a file that is cut short', async () => {
  const broken = [
    avroOf('{'),
    avroOf(record('r', { a: 'Missing' })),
    avroOf(record('r', { a: [] })),
    avroOf({ type: 'record' }),
  ];
  for (const bytes of [
    files.parquet,
    'id\n1\n',
    '',
    'Obj\x01',
    files.small.subarray(0, 40),
    files.small.subarray(0, -3),
    ...broken,
  ]) {
    await expect(read(bytes)).rejects.toMatchObject({ code: 'UnreadableFile' });
  }
});

test('a damaged header gives a reading or a refusal', async () => {
  const outcomes = await fuzzReader(avro, [avroOf(NESTED), avroOf(LOGICAL), files.small]);
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});
