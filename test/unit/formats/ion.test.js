import { gzipSync } from 'node:zlib';
import { frameBinary, frameText } from '../../../src/formats/ion/frame.ts';
import { ion } from '../../../src/formats/ion/index.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { memoryFile } from '../../support/memory-file.js';
import { corpus } from '../../support/corpus.js';
import { binaryIon } from '../../support/samples/binary-ion.js';
import { codesOf, evolve, readerOf, refusal, schemaOf } from '../../support/readings.js';

const read = readerOf(ion);

describe.each([
  ['TEXT', (text) => Buffer.from(text)],
  ['BINARY', binaryIon],
])('%s', (encoding, encode) => {
  test('an ordinary file gives the Ion SerDe and no warning', async () => {
    const reading = await read(gzipSync(encode('{Id:1} {id:2,note:"é"}')), {}, 'a.ion.gz');
    expect(schemaOf(reading)).toBe('id:bigint note:string');
    expect(reading).toMatchObject({ records: 2, findings: [] });
    expect(reading.storage).toEqual({
      inputFormat: 'com.amazon.ionhiveserde.formats.IonInputFormat',
      outputFormat: 'com.amazon.ionhiveserde.formats.IonOutputFormat',
      serde: 'com.amazon.ionhiveserde.IonHiveSerDe',
      serdeParameters: { 'ion.encoding': encoding },
      parameters: { classification: 'ion', compressionType: 'gzip', typeOfData: 'file' },
    });
  });

  test.each([
    ['{b:true,f:1e0,d:1.50,t:2024-03-01T,s:sym}', 'b:boolean f:double d:decimal(38,18) t:timestamp s:string'],
    ['{b:{{aGk=}},c:{{"hi"}},x:(1 2)}', 'b:binary c:binary x:array<bigint>'],
    ['{a:null,b:null.int,c:[]} {a:true}', 'a:boolean b:bigint c:array<string>'],
    ['row::{Item:{Tags:$dynamodb_SS::["a"],Id:103.}}', 'item:struct<tags:array<string>,id:decimal(38,18)>'],
    ['{n:1} {n:2.5}', 'n:decimal(38,18)'],
    ['{n:123456789012345678901234567890,m:1d-25}', 'n:decimal(38,0) m:decimal(38,25)'],
    ['{empty:{},a:1}', 'a:bigint'],
    ['{h:{"a,b":"x","c:d":"y"}}', 'h:map<string,string>'],
  ])('%s is %s', async (text, expected) => {
    const reading = await read(encode(text));
    expect([schemaOf(reading), codesOf(reading)]).toEqual([expected, []]);
  });

  test.each([
    ['{a:1,A:2}', 'a:bigint', 'IonRepeatedField'],
    ['{a:1} {a:1e0}', 'a:string', 'IonMixedTypes'],
    ['{a:[1,"x"]}', 'a:array<string>', 'IonMixedTypes'],
    ['{s:{"a>b":1,c:"x"}}', 's:struct<c:string>', 'IonFieldLeftOut'],
    ['{a:1d50}', 'a:decimal(38,18)', 'UnsupportedType'],
  ])('%s is %s, with %s', async (text, expected, code) => {
    const reading = await read(encode(text));
    expect([schemaOf(reading), codesOf(reading)]).toEqual([expected, [code]]);
  });

  test('names that are not safe columns get path extractors', async () => {
    const reading = await read(encode(String.raw`{'Unit Price':1,'a")(b':2,'null':3,'*':4,plain:5}`));
    expect(schemaOf(reading)).toBe('unit_price:bigint a_b:bigint null:bigint col3:bigint plain:bigint');
    expect(reading.storage.serdeParameters).toEqual({
      'ion.encoding': encoding,
      'ion.unit_price.path_extractor': '("Unit Price")',
      'ion.a_b.path_extractor': String.raw`("a\")(b")`,
      'ion.null.path_extractor': '("null")',
      'ion.col3.path_extractor': '($ion_extractor_field::"*")',
    });
  });

  test('a head that ends in the middle of a value gives the whole records before it', async () => {
    const file = memoryFile('a.ion', encode(`{n:1.5e0,s:"${'x'.repeat(97)}"}\n`.repeat(2000)));
    const reading = await ion.read(file, {});
    expect([schemaOf(reading), codesOf(reading)]).toEqual(['n:double s:string', []]);
    expect(reading.records / 2000).toBeCloseTo(1, 1);
    expect(Math.max(...file.ranges.flat())).toBe(64 * 1024);
  });

  test('the head grows for a long first record', async () => {
    expect(schemaOf(await read(encode(`{s:"${'x'.repeat(100_000)}",n:1}`)))).toBe('s:string n:bigint');
  });

  test('a file that was cut short is refused', async () => {
    await expect(read(encode('{a:1} {a:2,b:"some text"}').subarray(0, -3))).rejects.toMatchObject(
      refusal('UnreadableFile', 'middle of a value'),
    );
  });

  test('values that are not structs are refused', async () => {
    await expect(read(encode('{a:1} [1]'))).rejects.toMatchObject(
      refusal('UnreadableFile', 'value 2 is an Ion list'),
    );
  });
});

test('a cut at any place leaves exactly the whole values', () => {
  const values = [`{a:"}\\"",b:'}'}`, ` /* } */ {c:'''}'x'''}`, ' // }\n{d:{{ //8= }},e:(a [1])}'];
  const text = values.join('');
  const ends = values.map((_, index) => values.slice(0, index + 1).join('').length);
  for (let cut = 0; cut <= text.length; cut++) {
    expect(frameText(text.slice(0, cut)).length).toBe(ends.findLast((end) => end <= cut) ?? 0);
  }
  const bytes = binaryIon(`{name:"${'x'.repeat(200)}"}`);
  for (let cut = bytes.length - 200; cut < bytes.length; cut++) {
    expect(frameBinary(bytes.subarray(0, cut)).cut).toBe(true);
  }
});

test('binary streams that were appended keep their own symbols', async () => {
  expect(schemaOf(await read(Buffer.concat([binaryIon('{a:1}'), binaryIon('{b:true}')])))).toBe(
    'a:bigint b:boolean',
  );
});

test('a refusal names the record and quotes none of it', async () => {
  const error = await read('{a:1}\n{a:secret secret}').catch((caught) => caught);
  expect(error).toMatchObject(refusal('UnreadableFile', 'record 2'));
  expect(error.message).not.toContain('secret');
});

test('declared columns get the extractors that they need', () => {
  const columns = ['id', 'unit price'].map((name) => ({ name, type: parseType('int') }));
  expect(ion.declare(columns, {}).serdeParameters).toEqual({
    'ion.unit price.path_extractor': '("unit price")',
  });
});

describe('several files', () => {
  test('new columns bring their extractors, and text and binary share a table', async () => {
    const shape = evolve(ion, await read('{s:{a:1}}'), await read(binaryIon("{'b c':1,s:{z:true}}")));
    expect(schemaOf(shape)).toBe('s:struct<a:bigint,z:boolean> b_c:bigint');
    expect(shape.storage.serdeParameters).toEqual({
      'ion.encoding': 'TEXT',
      'ion.b_c.path_extractor': '("b c")',
    });
  });

  test.each([
    ['{n:1}', '{n:1e0}', 'n is double here and bigint elsewhere'],
    ['{s:{n:"x"}}', '{s:{n:1}}', 's.n is bigint here and string elsewhere'],
    ["{'a b':1}", '{a_b:1}', 'Spell it the same'],
  ])('%s and then %s cannot share a table', async (first, second, message) => {
    const [known, seen] = [await read(first), await read(second)];
    expect(() => evolve(ion, known, seen)).toThrow(message);
  });

  test.each([
    ['int', '1'],
    ['decimal(10,2)', '1.25'],
    ['decimal(10,2)', '1'],
    ['date', '2024-03-01'],
    ['map<string,bigint>', '{k:1}'],
  ])('a column of %s reads %s', async (type, value) => {
    const known = { columns: [{ name: 'a', type: parseType(type) }], storage: ion.declare([], {}) };
    expect(evolve(ion, known, await read(`{a:${value}}`))).toEqual(known);
  });
});

const files = corpus('ion');
files.describe('public files', () => {
  const systemNames = 'name:string version:boolean imports:boolean';
  const expected = {
    'message2.ion':
      'submission_id:bigint customer_id:bigint sku:string version:bigint marketplace_ids:array<bigint> offer_listings:array<struct<marketplace_id:bigint>> product:struct<one:array<struct<value:string>>,two:array<struct<value:string>>,three:array<struct<value:string>>>',
    'structAnnotatedOrdered.10n': systemNames,
    'structLen15.10n': 'name:string',
    'structOrdered.10n': systemNames,
    'structUnordered.10n': systemNames,
    'structs.ion':
      'a:string c:bigint d:struct<e:string> g:bigint 123456789abcdef:string 123456789abcdef123456789abcdef:string 123_455:string 123456789abcdef_ghi:string',
    'testfile0.ion':
      'lname:string fname:string phonelist:array<struct<ac:bigint,prefix:bigint,suffix:bigint>> age:string',
    'testfile10.ion': 'u:bigint i:bigint f:double d:decimal(38,18) s:string id:string id2:string',
    'testfile12.ion':
      'i:array<bigint> i0:array<string> i2:array<array<string>> f:double d:decimal(38,18) s:string id:string id2:string',
    'testfile13.ion': 'b1:boolean b2:boolean i:bigint d:decimal(38,18) e:double',
    'testfile3.ion':
      'header:struct<alertcontrol:struct<priority:bigint,expires:string>> body:struct<alert:struct<msg:string>>',
    'testfile33.ion': 'whendate:timestamp',
  };
  const warnings = { 'testfile33.ion': ['IonRepeatedField'] };
  test('all are listed', () => expect(files.names()).toEqual(Object.keys(expected).sort()));
  test.each(Object.entries(expected))('%s', async (name, columns) => {
    const reading = await read(files.bytes(name));
    expect([schemaOf(reading), codesOf(reading)]).toEqual([columns, warnings[name] ?? []]);
  });
});
