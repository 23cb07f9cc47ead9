import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { xml } from '../../../src/formats/xml/index.ts';
import { memoryFile } from '../../support/memory-file.js';
import { corpus } from '../../support/corpus.js';
import { codesOf, evolve, readerOf, refusal, schemaOf } from '../../support/readings.js';

const read = readerOf(xml);
const rows = (...bodies) => `<rows>${bodies.map((body) => `<row>${body}</row>`).join('\n')}</rows>`;
const schema = async (content, options) => schemaOf(await read(content, options));

test('an ordinary file gives typed columns, no SerDe, and only the warning that Athena cannot read XML', async () => {
  const reading = await read(rows('<id>1</id><km>2</km><zip>01234</zip><ok>true</ok>', '<km>2.5</km>'));
  expect(schemaOf(reading)).toBe('id:bigint km:double zip:string ok:boolean');
  expect(codesOf(reading)).toEqual(['XmlNotQueryable']);
  expect(reading.records).toBe(2);
  expect(reading.storage).toEqual({
    serdeParameters: {},
    parameters: { classification: 'xml', compressionType: 'none', typeOfData: 'file', rowTag: 'row' },
  });
});

test('self-closing rows give their columns and a warning', async () => {
  const reading = await read('<bins><bin code="b1"/><bin code="b2"/></bins>', { rowTag: 'bin' });
  expect(schemaOf(reading)).toBe('_code:string');
  expect(codesOf(reading)).toEqual(['XmlNotQueryable', 'XmlSelfClosingRows']);
});

test.each([
  ['repeats', '<t>a</t><t>b</t>', 't:array<string>'],
  ['a list of one in a plural wrapper', '<tags><tag>a</tag></tags>', 'tags:struct<tag:array<string>>'],
  ['mixed content', '<p>a <b>c</b> d</p>', 'p:struct<b:string,_value:string>'],
  ['CDATA and comments', '<n><![CDATA[1]]><!-- c -->2</n>', 'n:bigint'],
  [
    'namespaces',
    '<x:a xmlns:x="u" x:k="1">1</x:a><b xsi:nil="true"/>',
    'a:struct<_k:bigint,_value:bigint> b:string',
  ],
  [
    'odd and clashing names',
    '<s><a-b>1</a-b><Ref>a</Ref><ref>b</ref></s>',
    's:struct<a_b:bigint,ref:string,ref_2:string>',
  ],
  ['names of JavaScript properties', '<__proto__>1</__proto__>', '__proto__:bigint'],
])('reads %s', async (_, body, expected) => {
  expect(await schema(rows(body))).toBe(expected);
});

test.each([
  ['<feed><meta v="1"/><items><item><a>1</a></item><item><a>2</a></item></items></feed>', 'item'],
  ['<orders><order><line n="1"/><line n="2"/></order></orders>', 'order'],
  ['<order><id>1</id><total>2</total></order>', 'order'],
  ['<?xml version="1.0"?><e><a>1</a></e>\n<?xml version="1.0"?><e><a>2</a></e>', 'e'],
])('finds the rows of %s', async (content, rowTag) => {
  expect((await read(content)).storage.parameters.rowTag).toBe(rowTag);
});

test.each([[{}], [{ rowTag: 'row' }]])('an export without rows has no columns, with %j', async (options) => {
  expect(await read('<rows count="0">\n</rows>', options)).toMatchObject({ columns: [], records: 0 });
});

describe('options', () => {
  test.each([
    [{ rowTag: 'a' }, '<a><b>1</b></a>', 'a:struct<b:bigint>', 'b:bigint'],
    [{ excludeAttribute: true }, '<a k="x">1</a>', 'a:struct<_k:string,_value:bigint>', 'a:bigint'],
    [{ attributePrefix: 'at_' }, '<a k="x"/>', 'a:struct<_k:string>', 'a:struct<at_k:string>'],
    [
      { valueTag: 'text' },
      '<a k="x">1</a>',
      'a:struct<_k:string,_value:bigint>',
      'a:struct<_k:string,text:bigint>',
    ],
    [{ treatEmptyValuesAsNulls: true }, '<a>1</a><a> </a>', 'a:array<string>', 'a:array<bigint>'],
    [{ ignoreSurroundingSpaces: true }, '<a> 1 </a>', 'a:string', 'a:bigint'],
  ])('%j changes the schema and is kept for jobs', async (options, body, without, withOption) => {
    expect(await schema(rows(body))).toBe(without);
    const reading = await read(rows(body), options);
    expect(schemaOf(reading)).toBe(withOption);
    const [[name, value]] = Object.entries(options);
    expect(reading.storage.parameters[name]).toBe(String(value));
    expect(xml.declare([], options).parameters[name]).toBe(String(value));
  });

  test('a rowTag that the file lacks is refused with the likely one', async () => {
    await expect(read(rows('<a>1</a>'), { rowTag: 'Row' })).rejects.toMatchObject(
      refusal('XmlRowTagNotFound', 'look like row'),
    );
  });

  test('encoding beats the declaration', async () => {
    const bytes = iconv.encode(
      `<?xml version="1.0" encoding="ISO-8859-1"?>${rows('<цена>1</цена>')}`,
      'windows-1251',
    );
    expect(await schema(bytes)).toBe('öåíà:bigint');
    expect(await schema(bytes, { encoding: 'windows-1251' })).toBe('цена:bigint');
  });

  const struct = (fields) => ({
    dataType: 'struct',
    fields: Object.entries(fields).map(([name, container]) => ({ name, container, properties: {} })),
  });

  test('withSchema replaces inference', async () => {
    const withSchema = JSON.stringify(
      struct({
        Id: { dataType: 'int' },
        either: { dataType: 'choice', choices: [{ dataType: 'int' }, { dataType: 'string' }] },
        cost: { dataType: 'decimal', precision: 8, scale: 2 },
        list: { dataType: 'array', elementType: struct({ 'a:b>': { dataType: 'long' } }) },
        extra: { dataType: 'map', valueType: { dataType: 'short' } },
      }),
    );
    expect(await schema(rows('<Id>1</Id><other>x</other>'), { withSchema })).toBe(
      'id:int either:string cost:decimal(8,2) list:array<struct<a_b:bigint>> extra:map<string,smallint>',
    );
  });

  test.each([
    [{ withSchema: '{' }, 'is not JSON'],
    [{ withSchema: 'null' }, 'lists no fields'],
    [{ withSchema: JSON.stringify(struct({ a: { dataType: 'text' } })) }, 'no known dataType for a'],
    [{ withSchema: JSON.stringify(struct({ a: { dataType: 'decimal', precision: 39 } })) }, 'precision'],
    [{ encoding: 'klingon' }, 'is not known'],
    [{ rowTag: '<row>' }, 'name alone'],
    [{ valueTag: '#' }, 'a letter or a digit'],
  ])('%j is an invalid spec', (options, text) => {
    expect(() => xml.checkOptions(options)).toThrow(text);
  });
});

describe('files as people save them', () => {
  const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\r\n${rows('<цена>1</цена>')}`;
  test.each([
    ['a byte order mark', `\ufeff${declared('UTF-8')}`],
    ['UTF-16', iconv.encode(declared('UTF-16'), 'utf-16le', { addBOM: true })],
    ['UTF-8 that claims to be UTF-16', declared('utf-16')],
    ['a declared code page', iconv.encode(declared('windows-1251'), 'windows-1251')],
    ['a blank first line', `\n${declared('UTF-8')}`],
    ['gzip', gzipSync(declared('UTF-8'))],
  ])('%s gives the same table', async (_, bytes) => {
    const reading = await read(bytes);
    expect([schemaOf(reading), codesOf(reading)]).toEqual(['цена:bigint', ['XmlNotQueryable']]);
  });

  test.each([
    ['<rows>\n<row><a>1</b></row></rows>', refusal('UnreadableFile', 'line 2')],
    ['<rows><row><a>1</a></row>', refusal('UnreadableFile', 'unclosed')],
    ['<?xml version="1.0" encoding="klingon"?><a/>', refusal('UnreadableFile', 'Set formatOptions.encoding')],
    ['{"a":1}', refusal('MixedFormats', 'json')],
  ])('%j is refused', async (content, expected) => {
    await expect(read(content)).rejects.toMatchObject(expected);
  });
});

test('a DTD is skipped, and no entity but the built-in ones is resolved', async () => {
  const dtd = '<!DOCTYPE rows SYSTEM "rows.dtd" [<!ENTITY one "1"><!ENTITY far SYSTEM "far.txt">]>';
  expect(await schema(dtd + rows('<a>&#49;</a><b>&amp;</b>'))).toBe('a:bigint b:string');
  for (const entity of ['&one;', '&far;']) {
    await expect(read(dtd + rows(`<a>${entity}</a>`))).rejects.toMatchObject(
      refusal('UnreadableFile', 'never resolved'),
    );
  }
});

test('a large file is read from its head, which grows only for a long first row', async () => {
  const file = memoryFile('a.xml', rows(...Array(50_000).fill('<a>12.5</a><b>true</b>')));
  const reading = await xml.read(file, {});
  expect(schemaOf(reading)).toBe('a:double b:boolean');
  expect(reading.records / 50_000).toBeCloseTo(1, 1);
  expect(Math.max(...file.ranges.flat())).toBe(64 * 1024);
  expect(await schema(rows(`<a>${'x'.repeat(300_000)}</a><b>1</b>`))).toBe('a:string b:bigint');
});

describe('several files', () => {
  test.each([
    ['<t>1</t>', '<t>1</t><t>2.5</t>', 't:array<double>'],
    ['<t>1</t><t>2</t>', '<t>1</t><u>x</u>', 't:array<bigint> u:string'],
    ['<p>1</p>', '<p unit="m">2</p>', 'p:struct<_value:bigint,_unit:string>'],
    ['<p unit="m">2</p><p>1</p>', '<p>1</p>', 'p:array<struct<_unit:string,_value:bigint>>'],
  ])('%s and then %s agree', async (first, second, expected) => {
    expect(schemaOf(evolve(xml, await read(rows(first)), await read(rows(second))))).toBe(expected);
  });

  test('a file with other rows is refused, unless rowTag was edited', async () => {
    const [known, seen] = [await read(rows('<a>1</a>')), await read('<cars><car><a>1</a></car></cars>')];
    expect(evolve(xml, known, known).storage).toEqual(known.storage);
    expect(() => evolve(xml, known, seen)).toThrow('Set formatOptions.rowTag');
    expect(evolve(xml, known, seen, { rowTag: 'car' }).storage.parameters.rowTag).toBe('car');
  });
});

const files = corpus('xml');
files.describe('public files', () => {
  const expected = {
    'books-attributes-in-no-child.xml':
      '_id:string author:string title:string price:struct<_unit:string,_value:string> publish_date:string',
    'books-complicated.xml':
      '_id:string author:string title:string genre:struct<genreid:bigint,name:string> price:double publish_dates:struct<publish_date:array<struct<_tag:string,year:bigint,month:bigint,day:string>>>',
    'books-namespaces.xml': '_id:string author:string',
    'books-nested-array.xml':
      '_id:string author:string title:string genre:string price:double publish_date:array<string> description:string',
    'books-unicode-in-tag-name.xml':
      '_ид:string aŭtoro:string ítulo:string ჟანრი:string цена:double publish_date:string',
    'cars-mixed-attr-no-child.xml':
      'date:struct<_type:string,year:bigint,month:bigint,day:bigint,_value:string> make:string model:string comment:string year:bigint',
    'cars-no-indentation.xml':
      'year:bigint make:struct<name:struct<name:string>,_value:string> model:string comment:string',
    'cars.xml': 'year:bigint make:string model:string comment:string',
    'mixed_children.xml': 'foo:struct<bar:string,_value:string> missing:string',
    'nested-element-with-name-of-parent.xml': 'parent:struct<child:string> child:string',
    'null-numbers.xml': 'name:string age:string',
    'self-closing-tag.xml': 'non_empty_tag:bigint self_closing_tag:string',
  };
  test('all are listed', () => expect(files.names()).toEqual(Object.keys(expected).sort()));
  test.each(Object.entries(expected))('%s', async (name, columns) => {
    const reading = await read(files.bytes(name));
    expect([schemaOf(reading), codesOf(reading)]).toEqual([columns, ['XmlNotQueryable']]);
  });
});
