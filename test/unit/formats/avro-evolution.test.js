import avsc from 'avsc';
import fc from 'fast-check';
import { avro } from '../../../src/formats/avro/index.ts';
import { mergeColumns } from '../../../src/schema/merge.ts';
import { memoryFile } from '../../support/memory-file.js';
import { avroOf, avroRecord as record } from '../../support/samples/raw-metadata.js';
import { columnsFrom, typesOf } from '../../support/readings.js';

const LITERAL = 'avro.schema.literal';
// A block that claims one record, because the types of a file without any give way to all others.
const withRecord = (header) => Buffer.concat([header, Buffer.from([2, 0]), header.subarray(-16)]);
const read = (schema) => avro.read(memoryFile('f', withRecord(avroOf(schema))), {});
const literalOf = ({ storage }) => JSON.parse(storage.serdeParameters[LITERAL]);
const row = (fields) => record('r', fields);

function absorb(known, seen) {
  const storage = avro.join(known, seen, { published: true, options: {} });
  return avro.finish({ storage, columns: mergeColumns(known.columns, seen.columns, avro.rules(storage)) });
}

const tableOf = async (...schemas) => (await Promise.all(schemas.map(read))).reduce(absorb);

/** Throws unless another implementation of Avro can read each writer's data with the table's schema. */
function resolveAll(table, writers) {
  const reader = avsc.Type.forSchema(literalOf(table));
  for (const writer of writers) reader.createResolver(avsc.Type.forSchema(writer));
}

test('added and missing fields become nullable, with a default, at any depth', async () => {
  const before = row({ id: 'int', gone: 'string', l: { type: 'array', items: record('p', { x: 'int' }) } });
  const after = row({
    note: 'string',
    id: 'long',
    l: { type: 'array', items: record('p', { y: 'float', x: 'int' }) },
  });
  const table = await tableOf(before, after);
  expect(typesOf(table)).toEqual({
    id: 'bigint',
    gone: 'string',
    l: 'array<struct<x:int,y:float>>',
    note: 'string',
  });
  expect(literalOf(table).fields[3]).toEqual({ name: 'note', type: ['null', 'string'], default: null });
  resolveAll(table, [before, after]);
});

test("a writer's default is kept if it is valid, and stays first in its union", async () => {
  const fields = [
    { name: 'n', type: ['int', 'null'], default: 7 },
    { name: 'bad', type: 'int', default: 'seven' },
  ];
  const table = await tableOf(row({ id: 'int' }), { ...row({}), fields });
  expect(literalOf(table).fields.slice(1)).toEqual([
    fields[0],
    { name: 'bad', type: ['null', 'int'], default: null },
  ]);
});

test('an enum gains symbols, and a field of nulls takes the first type seen', async () => {
  const state = (...symbols) => ({ type: 'enum', name: 'State', symbols });
  const writers = [row({ s: state('A'), z: 'null' }), row({ s: state('B', 'A'), z: 'int' })];
  const table = await tableOf(...writers);
  expect(typesOf(table)).toEqual({ s: 'string', z: 'int' });
  expect(literalOf(table).fields[0].type.symbols).toEqual(['A', 'B']);
  resolveAll(table, writers);
});

test.each([
  [{ a: 'int' }, { a: 'string' }, /"a" is string here and int elsewhere/],
  [{ a: 'string' }, { a: { type: 'enum', name: 'E', symbols: ['X'] } }, /enum "E" here and string elsewhere/],
  [{ s: record('q', { id: 'int' }) }, { s: record('q', { ID: 'int' }) }, /"s.id" is spelled "ID" here/],
  [
    { t: { type: 'long', logicalType: 'timestamp-millis' } },
    { t: { type: 'long', logicalType: 'timestamp-micros' } },
    /micros here and timestamp-millis/,
  ],
])('refuses %j then %j', async (known, seen, message) => {
  await expect(tableOf(row(known), row(seen))).rejects.toMatchObject({
    code: 'IncompatibleFiles',
    message: expect.stringMatching(message),
  });
});

test('the literal follows pins and dropped columns, even in one use of a named type', async () => {
  const { storage } = await read(
    row({ Id: 'int', day: 'string', at: 'long', a: record('p', { x: 'int' }), b: 'p' }),
  );
  const pinned = { id: 'bigint', at: 'timestamp', a: 'struct<x:int>', b: 'struct<x:bigint>', extra: 'date' };
  const table = avro.finish({ storage, columns: columnsFrom(pinned) });
  expect(typesOf(await read(literalOf(table)))).toEqual(pinned);
  expect(avsc.Type.forSchema(literalOf(table)).fields.map(({ name }) => name)).toEqual([
    'Id',
    'at',
    'a',
    'b',
    'extra',
  ]);
  expect(avro.finish(table)).toEqual(table);
});

test('declared columns give a literal in which every field is optional', async () => {
  const types = {
    id: 'bigint',
    price: 'decimal(9,2)',
    s: 'struct<s:struct<x:int>>',
    m: 'map<string,array<date>>',
  };
  const literal = literalOf({ storage: avro.declare(columnsFrom(types), {}) });
  expect(typesOf(await read(literal))).toEqual(types);
  expect(avsc.Type.forSchema(literal).fromBuffer(Buffer.alloc(4))).toEqual({
    id: null,
    price: null,
    s: null,
    m: null,
  });
});

test.each([{ n: 'array<tinyint>' }, { n: 'map<int,int>' }, { 'n n': 'int' }])(
  'refuses to declare %j, which Avro lacks',
  (types) => {
    expect(() => avro.declare(columnsFrom(types), {})).toThrow(/^Avro has no .* column "n/);
  },
);

describe('a table that a crawler made', () => {
  const text = JSON.stringify({ ...row({ Id: 'long' }), doc: 'Orders' }, null, 2);
  const adopted = {
    columns: columnsFrom({ id: 'bigint' }),
    storage: { serdeParameters: { [LITERAL]: text }, parameters: { [LITERAL]: text } },
  };

  test('keeps its storage while that reads the files', async () => {
    expect(absorb(adopted, await read(row({ Id: 'int' }))).storage).toBe(adopted.storage);
  });

  test('has both copies of its literal changed together', async () => {
    const { storage } = absorb(adopted, await read(row({ Id: 'long', note: 'string' })));
    expect(storage.parameters[LITERAL]).toContain('"note"');
    expect(storage.serdeParameters[LITERAL]).toBe(storage.parameters[LITERAL]);
  });
});

test('the merged schema reads every writer, and merging again changes nothing', async () => {
  const maybe = (type) =>
    fc.oneof(
      type,
      type.map((inner) => ['null', inner]),
    );
  const some = (name, fields) =>
    fc
      .record({ k: fc.constant('int'), ...fields }, { requiredKeys: ['k'] })
      .map((chosen) => record(name, chosen));
  const leaves = { n: maybe(fc.constantFrom('int', 'long')), x: maybe(fc.constantFrom('float', 'double')) };
  const list = some('item', leaves).map((items) => ({ type: 'array', items }));
  const writer = some('r', { ...leaves, s: maybe(some('inner', { ...leaves, l: list })) });
  const property = fc.asyncProperty(fc.array(writer, { minLength: 2, maxLength: 4 }), async (writers) => {
    const table = await tableOf(...writers);
    resolveAll(table, writers);
    for (const each of writers) expect(absorb(table, await read(each))).toEqual(table);
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});
