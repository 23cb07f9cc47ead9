import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { FileRefused } from '../../../src/formats/format.ts';
import { json } from '../../../src/formats/json/index.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { printType } from '../../../src/schema/print.ts';
import { readerOf } from '../../support/readings.js';

const read = readerOf(json);
const objectOf = (count, key) =>
  JSON.stringify(Object.fromEntries(Array.from({ length: count }, (_, n) => [key(n), n])));

test('JSON lines give the table that a crawler would', async () => {
  const { schema, storage, records, codes } = await read('{"orderId":1,"at":"x"}\r\n{"orderId":2}\r\n');
  expect([schema, records, codes]).toEqual(['orderid:bigint at:string', 2, []]);
  expect(storage).toMatchObject({ serde: 'org.openx.data.jsonserde.JsonSerDe' });
  expect(storage.serdeParameters).toEqual({ paths: 'at,orderId' });
  expect(storage.parameters).toEqual({ classification: 'json', compressionType: 'none', typeOfData: 'file' });
});

test.each([
  [
    '{"id":9007199254740993,"r":1.0,"z":null,"l":[],"o":{}}',
    'id:bigint r:double z:void l:array<void> o:struct<>',
    [],
  ],
  ['{"n":1,"z":null}\n{"n":2e3,"z":true}', 'n:double z:boolean', []],
  ['{"n":1,"o":{"a":1}}\n{"n":"one","o":[1]}', 'n:string o:string', []],
  ['{"w":[{"a":1},{"b":{"c":"\\"}"}}]}', 'w:array<struct<a:bigint,b:struct<c:string>>>', []],
  ['{"big":99999999999999999999,"x":NaN}', 'big:string x:double', []],
  ['{"Ref":1}\n{"ref":1.5}', 'ref:double', []],
  [
    '{"detail-type":"a","@t":1,"\\u00e9":1,"__proto__":1}',
    'detail-type:string @t:bigint é:bigint __proto__:bigint',
    [],
  ],
  [`{"m":${objectOf(3000, (n) => `k${n}`)}}`, 'm:map<string,bigint>', []],
  [`{"m":${objectOf(20, (n) => `10${n}`)}}`, 'm:map<string,bigint>', []],
  ['{"a":1}{"a":2,"b":"x"}', 'a:bigint b:string', ['RecordsShareLine']],
  ['{\n  "km": 4\n}', 'km:bigint', ['MultiLineJson']],
  ['[{"a":1},\n{"b":2}]', 'a:bigint b:bigint', ['WrappedRecords']],
  ['{"a":1}\n{"junk":\n{"a":2,"b":3}\n', 'a:bigint b:bigint', ['MalformedRecords']],
  ['{"a":"cut\n{"a":2}\n', 'a:bigint', ['MalformedRecords']],
  ['{"a":1}\n{"a":', 'a:bigint', ['MalformedRecords']],
  ['{"a":1}\n\n{"a":2}\n', 'a:bigint', ['BlankRows']],
  ['{"a":1,"a":2}', 'a:bigint', ['DuplicateKeys']],
  ['{\n"a.b":1}', 'a_b:bigint', ['MultiLineJson', 'UnmappedKey']],
  [' \n', '', []],
  ['[]', '', []],
  ['{"Records":[]}', '', []],
])('case %#', async (content, schema, codes) => {
  expect(await read(content)).toMatchObject({ schema, codes });
});

test('keys that differ only in case get a column each', async () => {
  const { schema, storage, codes } = await read('{"Ref":"a","ref":"b","o":{"inKey":1}}');
  expect([schema, codes]).toEqual(['ref_2:string ref:string o:struct<inkey:bigint>', []]);
  expect(storage.serdeParameters).toEqual({
    paths: 'Ref,o,ref',
    'case.insensitive': 'false',
    'mapping.ref_2': 'Ref',
    'mapping.inkey': 'inKey',
  });
});

test('keys that cannot be names are mapped, and take no name from another key', async () => {
  const { schema, storage } = await read('{"a.b":1,"o":{"x:int>":1,"a_b":2,"c-d":3}}');
  expect(schema).toBe('a_b_2:bigint o:struct<x_int:bigint,a_b:bigint,c_d:bigint>');
  expect(storage.serdeParameters).toEqual({
    paths: 'a.b,o',
    'mapping.a_b_2': 'a.b',
    'mapping.x_int': 'x:int>',
    'mapping.c_d': 'c-d',
  });
});

test('gzip without an extension is read, with a warning', async () => {
  const reading = await read(gzipSync('{"level":"info"}'), {}, 'stream-1-abc');
  expect(reading).toMatchObject({ schema: 'level:string', codes: ['CompressionExtension'] });
  expect(reading.storage.parameters.compressionType).toBe('gzip');
});

test('wherever the head cuts a record, it is no fault', async () => {
  const line = '{"a":-1.5e3,"b":"x\\"y","c":[true,null]}\r\n';
  for (let shift = 0; shift < line.length; shift++) {
    const { schema, codes, records } = await read(' '.repeat(shift) + line.repeat(4000));
    expect([schema, codes]).toEqual(['a:double b:string c:array<boolean>', []]);
    expect(Math.abs(records - 4000)).toBeLessThan(10);
  }
});

test('the head grows until one record ends', async () => {
  expect((await read(`{"a":"${'x'.repeat(3_000_000)}","b":1}\n`)).schema).toBe('a:string b:bigint');
});

test.each([
  ['a,b\n1,2', 'MixedFormats'],
  ['{a:1}', 'MixedFormats'],
  ['{"a":', 'UnreadableFile'],
  ['[1,2]', 'UnreadableFile'],
])('%j is refused as %s', async (content, code) => {
  await expect(read(content)).rejects.toMatchObject({ code });
});

describe('jsonPath', () => {
  test("$.Records[*] selects CloudTrail's input format and Hive's SerDe", async () => {
    const content = '{"Records":[{"eventName":"X","requestParameters":{"a":1}}]}';
    const { schema, storage, codes } = await read(content, { jsonPath: '$.Records[*]' });
    expect([schema, codes]).toEqual(['eventname:string requestparameters:string', []]);
    expect(storage).toMatchObject({
      serde: 'org.apache.hive.hcatalog.data.JsonSerDe',
      inputFormat: 'com.amazon.emr.cloudtrail.CloudTrailInputFormat',
      parameters: { classification: 'json' },
    });
    expect(json.declare([], { jsonPath: '$.Records[*]' })).toEqual(storage);
    expect((await read(content)).schema).toMatch(/^records:array/);
  });

  test('a CloudTrail log is recognised without it, and read only in part', async () => {
    const event = '{"eventID":"e","eventTime":"t"}';
    const { schema, records } = await read(`{"Records":[${`${event},`.repeat(19_999)}${event}]}`);
    expect(schema).toBe('eventid:string eventtime:string');
    expect(Math.abs(records - 20_000)).toBeLessThan(50);
  });

  test.each([
    ['$.data.items[*]', 'a:bigint b:bigint'],
    ["$['data']['items'][1]", 'b:bigint'],
    ['$.*.items', 'a:bigint b:bigint'],
  ])('%s', async (jsonPath, schema) => {
    const reading = await read('{"n":2,"data":{"items":[{"a":1},{"b":2}]}}', { jsonPath });
    expect(reading).toMatchObject({
      schema,
      codes: ['WrappedRecords'],
      storage: { parameters: { jsonPath } },
    });
  });

  test('one that matches nothing refuses the file', async () => {
    await expect(read('{"a":1}', { jsonPath: '$.b' })).rejects.toThrow(/matches nothing/);
  });

  test.each(['', 'a.b', '$..a', '$[?(@.a)]', '$.a['])('%j is refused', (jsonPath) => {
    expect(() => json.checkOptions({ jsonPath })).toThrow(expect.objectContaining({ reason: 'InvalidSpec' }));
  });
});

test.each([
  ['{\n"a":1}', true, /IonHiveSerDe$/, []],
  ['{"a":1}{"a":2}', true, /IonHiveSerDe$/, []],
  ['{\n"a":1}', false, /openx/, ['MultiLineRecords']],
])('%j with multiLine %s', async (content, multiLine, serde, codes) => {
  const storage = { serde: expect.stringMatching(serde), parameters: { classification: 'json' } };
  expect(await read(content, { multiLine })).toMatchObject({ schema: 'a:bigint', storage, codes });
});

test('any records give types that parse back, and join with themselves', async () => {
  const key = fc.oneof(
    fc.string({ maxLength: 3, unit: 'binary' }),
    fc.constantFrom('a', 'A', 'a.b', 'A.b', 'a-b', 'a_b', 'a,b', 'a_2'),
  );
  const { record } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.jsonValue({ maxDepth: 0 }),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('record'),
    ),
    record: fc.dictionary(key, tie('value'), { maxKeys: 4 }),
  }));
  const property = fc.asyncProperty(fc.array(record, { minLength: 1, maxLength: 4 }), async (records) => {
    const reading = await read(records.map((value) => JSON.stringify(value)).join('\n'));
    expect([reading.records, reading.codes]).toEqual([records.length, []]);
    for (const { type } of reading.columns) {
      expect(printType(type)).not.toMatch(/[`-]/);
      expect(printType(parseType(printType(type)))).toBe(printType(type));
    }
    expect(json.join(reading, reading, { published: true, options: {} })).toBe(reading.storage);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

test('any text is read or refused', async () => {
  const unit = fc.constantFrom(
    '{',
    '}',
    '[',
    ']',
    '"a"',
    '"',
    ':',
    ',',
    '1',
    '-',
    'null',
    '\\',
    '\n',
    ' ',
    '{"a":',
    '{"b":1}',
  );
  const property = fc.asyncProperty(
    fc.string({ unit, maxLength: 20 }),
    fc.constantFrom(undefined, '$.a', '$[*].*'),
    async (text, jsonPath) => {
      const outcome = await read(text, { jsonPath }).catch((error) => error);
      expect(outcome instanceof FileRefused || Array.isArray(outcome.columns)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
