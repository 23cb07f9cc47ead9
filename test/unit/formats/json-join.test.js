import { json } from '../../../src/formats/json/index.ts';
import { joined, printColumns, readerOf } from '../../support/readings.js';

const read = readerOf(json);
const OPENX = 'org.openx.data.jsonserde.JsonSerDe';

async function join(first, second, { options = {} } = {}) {
  return joined(json, json.finish(await read(first)), await read(second, options), {
    published: true,
    options,
  });
}

test('a new struct field goes last', async () => {
  const { columns } = await join(
    '{"why":[{"svc":"q","cost":1.5}]}',
    '{"why":[{"svc":"q","zone":"z","cost":2.5}]}',
  );
  expect(printColumns(columns)).toBe('why:array<struct<svc:string,cost:double,zone:string>>');
});

test('paths and mappings gather over files', async () => {
  const { storage } = await join('{"b":1,"o":{"x-y":1}}', '{"A":1,"c.d":2}');
  expect(storage.serdeParameters).toEqual({ paths: 'A,b,c.d,o', 'mapping.x_y': 'x-y', 'mapping.c_d': 'c.d' });
  expect(Object.keys(storage.parameters)).toEqual(['classification', 'compressionType', 'typeOfData']);
});

test('once case counts, the keys of earlier and later files are mapped too', async () => {
  const twins = '{"Ref":"a","ref":"b"}';
  const nested = '{"o":{"inKey":1}}';
  const expected = {
    'case.insensitive': 'false',
    'mapping.ref_2': 'Ref',
    'mapping.inkey': 'inKey',
    paths: 'Ref,o,ref',
  };

  expect((await join(twins, nested)).storage.serdeParameters).toEqual(expected);
  expect((await join('{"OrderId":1}', twins)).storage.serdeParameters).toMatchObject({
    'mapping.orderid': 'OrderId',
  });
});

test.each([
  ['{"o":{"inKey":1}}', '{"Ref":"a","ref":"b"}', /differ only in case/],
  ['{"a_b":1}', '{"a.b":1}', /name a_b/],
  ['{"a.b":1}', '{"a_b":1}', /name a_b/],
  ['{"a":1}', '{\n"a":1}', /multiLine to true/],
  ['{"a":1}', '[{"a":1}]', /in an array/],
])('a table of %j refuses %j', async (first, second, pattern) => {
  await expect(join(first, second)).rejects.toMatchObject({
    code: 'IncompatibleFiles',
    message: expect.stringMatching(pattern),
  });
});

test("Ion's SerDe takes over when multiLine is stated, and reads lines too", async () => {
  expect((await join('{"a":1}', '{\n"a":1}', { options: { multiLine: true } })).storage.serde).toMatch(
    /IonHiveSerDe$/,
  );
  expect((await join('{\n"a":1}', '{"a":1}')).storage.serde).toMatch(/IonHiveSerDe$/);
});

test('keys inside a column that is read as a string get no mapping', async () => {
  const known = await read('{"o":"text"}');
  expect(json.join(known, await read('{"o":{"x-y":1}}'), { published: true, options: {} })).toBe(
    known.storage,
  );
});

test.each([
  ['awswrangler', { serde: OPENX, serdeParameters: {} }, '{"a_b":1,"New":{"inKey":1}}'],
  ['Trino', { serde: 'org.apache.hive.hcatalog.data.JsonSerDe', serdeParameters: {} }, '{"a_b":1,"c":2}'],
  ['a crawler', { serde: OPENX, serdeParameters: { paths: 'z,A_b' } }, '{"A_b":1}'],
  [
    'a person, with dots.in.keys,',
    { serde: OPENX, serdeParameters: { 'dots.in.keys': 'TRUE' } },
    '{"a.b":1}',
  ],
  ['a person, with a mapping,', { serde: OPENX, serdeParameters: { 'mapping.a_b': 'a.b' } }, '{"A.b":1}'],
  [
    "Athena's CloudTrail guide",
    {
      serde: 'org.apache.hive.hcatalog.data.JsonSerDe',
      inputFormat: 'com.amazon.emr.cloudtrail.CloudTrailInputFormat',
      serdeParameters: {},
    },
    '{"Records":[{"eventID":"e","eventTime":"t"}]}',
  ],
])('a table that %s made is left as it is', async (_, parts, content) => {
  const known = { columns: [{ name: 'a_b', type: { kind: 'int' } }], storage: { ...parts, parameters: {} } };
  expect(joined(json, known, await read(content), { published: true }).storage).toBe(known.storage);
});
