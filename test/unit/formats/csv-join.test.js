import { csv } from '../../../src/formats/csv/index.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { joined, printColumns, readerOf } from '../../support/readings.js';

const read = readerOf(csv);
const LAZY = 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe';
const OPEN = 'org.apache.hadoop.hive.serde2.OpenCSVSerde';
const PLAIN = 'sku,qty\nk1,4\n';
const QUOTED = 'sku,qty\n"k,2",5\n';
const HEADER = { 'skip.header.line.count': '1' };

/** A table as Glue gives it back. */
const stored = (storage, qty = 'bigint') => ({
  storage,
  columns: [
    { name: 'sku', type: parseType('string') },
    { name: 'qty', type: parseType(qty) },
  ],
});
const published = async (content, qty) => stored((await read(content)).storage, qty);
const join = async (known, content, options = {}) =>
  joined(csv, known, await read(content, options), { published: true, options });
const refusal = (pattern) => ({ code: 'IncompatibleFiles', message: expect.stringMatching(pattern) });

test('columns in another order are never merged by name', async () => {
  await expect(join(await published(PLAIN), 'qty,sku\n5,k2')).rejects.toThrow(/position 1/);
});

test('before a table is published, quotes in any file make it one of strings', async () => {
  const [plain, quoted] = [await read('sku,qty,ok\nk1,4,true\n'), await read(QUOTED)];
  for (const [first, second] of [
    [plain, quoted],
    [quoted, plain],
  ]) {
    const storage = csv.join(first, second, { published: false, options: {} });
    const shape = csv.finish({ storage, columns: plain.columns });
    expect([storage.serde, storage.serdeParameters]).toMatchObject([
      OPEN,
      { separatorChar: ',', quoteChar: '"' },
    ]);
    expect(printColumns(shape.columns)).toBe('sku:string qty:string ok:string');
    expect(csv.finish(shape)).toEqual(shape);
  }
});

test('quotes are refused by a published table with types, until those are pinned to string', async () => {
  await expect(join(await published(PLAIN), QUOTED)).rejects.toMatchObject(refusal(/Pin qty to string/));
  expect((await join(await published(PLAIN, 'string'), QUOTED)).storage.serde).toBe(OPEN);
});

test('backslashes in a file without quotes survive in a quoted table', async () => {
  const { storage } = await join(await published(QUOTED, 'string'), 'sku,qty\nC:\\d,1\n');
  expect(storage.serdeParameters.escapeChar).toBe('\x7f');
  expect(csv.finish(await read('sku,qty\nC:\\d,1\n')).storage).toEqual((await read(PLAIN)).storage);
});

test('a column that is appended to a quoted table is string', async () => {
  const { columns } = await join(await published(QUOTED, 'string'), 'sku,qty,n\nk,1,2\n');
  expect(printColumns(columns)).toBe('sku:string qty:string n:string');
});

test.each([
  ['sku;qty\nk1;4\n', /separated by ";" and the table by ","/],
  ['k1,4\n', /0 line\(s\) above its data and the table skips 1/],
  ['Report\n\nsku,qty\nk1,4\n', /3 line\(s\)/],
  ['sku,qty\nk\\,1,4\n', /backslash/],
])('%j cannot share a table with the plain file', async (content, pattern) => {
  await expect(join(await published(PLAIN), content)).rejects.toMatchObject(refusal(pattern));
});

test('stating withHeader does not let one titled file move the count', async () => {
  await expect(join(await published(PLAIN), `Report\n${PLAIN}`, { withHeader: true })).rejects.toMatchObject(
    refusal(/skips 1/),
  );
});

test('a file with one column fits any separator', async () => {
  const known = await published('sku;qty\nk1;4\n');
  expect((await join(known, 'sku\nk2\n')).storage).toBe(known.storage);
  expect(joined(csv, await read('sku\nk2\n'), known).storage).toEqual(known.storage);
});

test.each([
  [PLAIN, 'sku;qty\nk;1\n', { separator: ';' }],
  ['k1,4\n', PLAIN, { withHeader: true }],
  [PLAIN, 'k1,4\n', { withHeader: false }],
  [PLAIN, PLAIN, { skipFirst: true }],
  [PLAIN, PLAIN, { escaper: '\\' }],
  [PLAIN, PLAIN, { multiLine: true }],
  [QUOTED, PLAIN, { quoteChar: -1 }],
  [QUOTED, "sku,qty\n'k',1\n", { quoteChar: "'" }],
])('a table of %j follows %j once %j is stated', async (before, after, options) => {
  const { storage } = await join(await published(before, 'string'), after, options);
  expect(storage).toEqual((await read(after, options)).storage);
});

test.each([
  ['awswrangler', LAZY, { 'field.delim': ',', 'escape.delim': '\\' }, HEADER, 'sku,qty\nk\\,1,4\n'],
  ['Athena', LAZY, { 'serialization.format': ',', ...HEADER }, {}, PLAIN],
  ['Trino', LAZY, { 'serialization.format': '1' }, {}, 'k1\x014\n'],
  ['a crawler', LAZY, { 'field.delim': ',' }, { ...HEADER, compressionType: 'gzip' }, PLAIN],
  ['a person, with typed and quoted columns,', OPEN, {}, HEADER, QUOTED],
  ['a person, for files that may have quotes,', OPEN, { separatorChar: ',' }, HEADER, PLAIN],
])('a table that %s made is left as it is', async (_, serde, serdeParameters, parameters, content) => {
  const known = stored({ serde, serdeParameters, parameters }, 'int');
  expect(await join(known, content)).toEqual(known);
});
