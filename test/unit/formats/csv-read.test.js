import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { csv } from '../../../src/formats/csv/index.ts';
import { readRows } from '../../../src/formats/csv/rows.ts';
import { FileRefused } from '../../../src/formats/format.ts';
import { corpus } from '../../support/corpus.js';
import { readerOf } from '../../support/readings.js';

const read = readerOf(csv);
const skipped = ({ storage }) => Number(storage.parameters['skip.header.line.count'] ?? 0);

test('a sales file gives the table that a crawler would', async () => {
  const content =
    'created,firstname,lastname,city,product,unitprice,quantity\r\n2021-01-01T10:01:02,A,B,C,D,1.5,2\r\n';
  const { schema, storage, records, codes } = await read(content, {}, '20210101.json');
  expect(schema).toBe(
    'created:string firstname:string lastname:string city:string product:string unitprice:double quantity:bigint',
  );
  expect(storage).toEqual({
    inputFormat: 'org.apache.hadoop.mapred.TextInputFormat',
    outputFormat: 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat',
    serde: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
    serdeParameters: { 'field.delim': ',' },
    parameters: {
      classification: 'csv',
      compressionType: 'none',
      typeOfData: 'file',
      delimiter: ',',
      columnsOrdered: 'true',
      areColumnsQuoted: 'false',
      'skip.header.line.count': '1',
    },
  });
  expect([records, codes]).toEqual([1, []]);
});

test.each([
  ['\ufeffsku,qty\r\nk1,4\r\n', ',', 1],
  ['sku,qty\rk1,4\r', ',', 1],
  ['sku;qty\nk,1;4\n', ';', 1],
  ['sku\tqty\nk1\t4\n', '\t', 1],
  ['sku|qty\nk1|4\n', '|', 1],
  ['sku,qty\na|b,4\nc|d,5\n', ',', 1],
  ['sep=:\nsku:qty\nk1:4\n', ':', 2],
  ['Stock report\n\nsku,qty\nk1,4\n', ',', 3],
  ['Stock report,\r\n,\r\nsku,qty\r\nk1,4\r\n', ',', 3],
  ['Stock, March\nsku;qty\nk1;4\nk2;5\n', ';', 2],
  ['\n\nsku,qty\nk1,4', ',', 3],
  ['"SKU"," Qty "\nk1,4\n', ',', 1],
  ['sku,qty,\nk1,4,\n', ',', 1],
  ['sku,qty\nk1,NA\nk2,\nk3,\\N\n5" disk,4\n', ',', 1],
])('%j is the same table as the clean file', async (content, separator, lines) => {
  const reading = await read(content);
  expect([reading.schema, reading.codes]).toEqual(['sku:string qty:bigint', []]);
  expect([reading.storage.serdeParameters, skipped(reading)]).toEqual([{ 'field.delim': separator }, lines]);
});

test.each([
  ['k1,4\nk2,5\n', 'col0:string col1:bigint', []],
  ['k1,\nk2,5\nk3,6\n', 'col0:string col1:bigint', []],
  ['2024-01-01,x\n', 'col0:string col1:string', []],
  ['a@example.com,x\nb@example.com,y\n', 'col0:string col1:string', []],
  ['sku,qty', 'sku:void qty:void', []],
  ['name,city\nAnn,Oslo\n', 'name:string city:string', []],
  ['Name,City\nAnn,Oslo\n', 'name:string city:string', []],
  ['vorname,ort\nAnn,Oslo\n', 'vorname:string ort:string', []],
  ['Ann,Oslo\nBob,Rome\n', 'ann:string oslo:string', ['HeaderGuessed']],
  ['land,2020,2021\nx,1.5,2\n', 'land:string 2020:double 2021:bigint', ['HeaderGuessed']],
  [
    'country,2010,2015,2020\nNorway,4.9,5.2,5\n',
    'country:string 2010:double 2015:double 2020:bigint',
    ['HeaderGuessed'],
  ],
  ['product,2024-02,2024-01\nx,1,2\n', 'product:string 2024_02:bigint 2024_01:bigint', ['HeaderGuessed']],
  [
    'Report date,2024-03-01,,\nsku,name,qty,price\nk1,a,4,1.5\nk2,b,5,2.5\nk3,c,6,3.5\n',
    'sku:string name:string qty:bigint price:double',
    [],
  ],
  ['k1,,,4\nk2,a,b,5\nk3,c,d,6\n', 'col0:string col1:string col2:string col3:bigint', []],
  ['name,city,\nAnn,Oslo,5\nBob,Rome,6\n', 'col0:string col1:string col2:bigint', ['HeaderGuessed']],
  ['k1,-\nk2,5\nk3,6\n', 'col0:string col1:bigint', []],
  ['name,score\nAnn,absent\nBob,4\nCy,5\n', 'name:string score:string', []],
  ['qty\n1\n\n2\n', 'qty:bigint', []],
  ['1\n2\n', 'col0:bigint', []],
  ['note\na;b\nc\nd\n', 'note:string', []],
  ['zip,n\n01234,5', 'zip:string n:bigint', []],
  ['a,b,c,d\n1,true,99999999999999999999,\n2.5,FALSE,1,', 'a:double b:boolean c:string d:void', []],
  ['day,n\n31.12.2024,1\n', 'day:string n:bigint', []],
  [',n\n0,1\n', 'col0:bigint n:bigint', []],
  ['n,N\n1,2\n', 'n:bigint n_2:bigint', ['DuplicateColumns']],
  ['a;b\n1,5;2\n', 'a:string b:bigint', ['NumberFormat']],
  ['a, b\n1, 2\n', 'a:bigint b:string', ['PaddedCells']],
  ['a,b\n1,2\n\n3,4\n', 'a:bigint b:bigint', ['BlankRows']],
  ['a,b\n1,2\n3,4,5\n6,7\n', 'a:bigint b:bigint', ['RaggedRows']],
  ['a,b\n1,2,3\n4,5,6\n', 'a:bigint b:bigint', ['RaggedRows']],
  ['a,b\n1,2\na,b\n3,4\n', 'a:bigint b:bigint', ['RepeatedHeader']],
  ['id,text\n1,"first\nsecond"', 'id:string text:string', ['MultiLineRecords']],
  ['id,text\n1,"open\n2,b\n', 'id:bigint text:string', ['StrayQuote']],
  [Buffer.from('größe,n\nx,1\n', 'latin1'), 'größe:string n:bigint', ['TextEncoding']],
  ['\n', '', []],
  ['a,b\nkg,m\n1,2\n3,4\n', 'a:string b:string', ['ExtraHeaderRow']],
  ['a,b,n\nx,y,1\nx,z,2\nTotal,,3\n', 'a:string b:string n:bigint', ['TotalRow']],
  ['a,n\nx,1.5\ny,NaN\n', 'a:string n:double', []],
])('%j gives %s and warns of %j', async (content, schema, codes) => {
  expect(await read(content)).toMatchObject({ schema, codes });
});

test('with withHeader, a header with blank names is no title', async () => {
  const reading = await read('name,,\nAnn,1,2\nBob,3,4\n', { withHeader: true });
  expect([reading.schema, skipped(reading)]).toEqual(['name:string col1:bigint col2:bigint', 1]);
});

test.each([
  ['#Fields: date sc-bytes cs(Host)', 'date:string sc_bytes:bigint cs_host:string'],
  ['# exported', 'col0:string col1:bigint col2:string'],
])('comments above the data are skipped: %s', async (comment, schema) => {
  const reading = await read(
    `#Version: 1.0\n${comment}\n2024-03-01\t392\ta\n2024-03-01\t7\tb\n2024-03-02\t8\ta\n`,
  );
  expect([reading.schema, skipped(reading), reading.codes]).toEqual([schema, 2, []]);
});

test('quoted cells select OpenCSVSerde', async () => {
  const reading = await read('"id","place"\n"1","Dock 4, east"');
  expect([reading.schema, skipped(reading), reading.codes]).toEqual(['id:string place:string', 1, []]);
  expect(reading.storage.serde).toMatch(/OpenCSVSerde$/);
  expect(reading.storage.serdeParameters).toEqual({ separatorChar: ',', quoteChar: '"' });
});

test.each([
  ['id,t\n1,a\\,b\n2,c\n', { 'field.delim': ',', 'escape.delim': '\\' }],
  ['id,t\n1,"a \\"b\\" c"\n', { separatorChar: ',', quoteChar: '"', escapeChar: '\\' }],
  ['t,id\nC:\\,1\nD:\\,2\n', { 'field.delim': ',' }],
  ['id,t\n1,"C:\\a, b\\"\n', { separatorChar: ',', quoteChar: '"', escapeChar: '\x7f' }],
])('backslashes in %j', async (content, serdeParameters) => {
  const { storage, codes } = await read(content);
  expect([storage.serdeParameters, codes]).toEqual([serdeParameters, []]);
});

test('a warning gives the line, and no cell', async () => {
  const { findings, records } = await read('id,text\r\n1,a\r\n2,"secret\r\nsecret"\r\n');
  expect(findings[0].message).toMatch(/^Line 3 (?!.*secret)/);
  expect(records).toBe(2);
});

test('a row that the head cuts gives no type, and records are estimated', async () => {
  const { schema, codes, records } = await read(`flag,note\n${'false,"some, text"\n'.repeat(50_000)}`);
  expect([schema, codes]).toEqual(['flag:string note:string', []]);
  expect(Math.abs(records - 50_000)).toBeLessThan(100);
});

test('a quote that is still open where the head ends is warned of', async () => {
  const reading = await read(`id,n\n1,2\n3,4\n"5,6\n${'7,8\n'.repeat(50_000)}`);
  expect(reading.codes).toEqual(['MultiLineRecords']);
});

test('the head grows for long rows', async () => {
  expect((await read(`t;n\n${`${'x'.repeat(400_000)};1\n`.repeat(9)}`)).schema).toBe('t:string n:bigint');
});

test.each(['{"a":1}', '<a/>', 'PAR1\x15\x00'])('%j is another format', async (content) => {
  await expect(read(content)).rejects.toMatchObject({ code: 'MixedFormats' });
});

describe('options', () => {
  test.each([
    [{ separator: ' ' }, 'a b\n1 2\n', 'a:bigint b:bigint', 1],
    [{ withHeader: true }, '1,2\n3,4\n', '1:bigint 2:bigint', 1],
    [{ withHeader: false }, 'a,b\n1,2\n', 'col0:string col1:string', 0],
    [{ skipFirst: true }, 'a,b\nkg,m\n1,2\n3,4\n', 'a:bigint b:bigint', 2],
    [{ quoteChar: "'" }, "a,b\n1,'x,y'\n", 'a:string b:string', 1],
    [{ quoteChar: -1 }, 'a,b\n1,"x"\n', 'a:bigint b:string', 1],
    [{ escaper: '^' }, 'a,b\nx^,y,1\n', 'a:string b:bigint', 1],
  ])('%j', async (options, content, schema, lines) => {
    const reading = await read(content, options);
    expect([reading.schema, skipped(reading), reading.codes]).toEqual([schema, lines, []]);
    expect((await read(content)).schema).not.toBe(schema);
  });

  test('multiLine decides whether a quote outlasts its line', async () => {
    const content = 'id,text\n1,"a\n2,b"\n';
    expect(await read(content, { multiLine: true })).toMatchObject({
      records: 1,
      storage: { parameters: { multiLine: 'true' } },
    });
    expect(await read(content, { multiLine: false })).toMatchObject({ records: 2, codes: ['StrayQuote'] });
  });

  test('encoding decodes the names', async () => {
    const content = Buffer.from('\xe8\xec\xff,n\nx,1\n', 'latin1');
    expect(await read(content, { encoding: 'windows-1251' })).toMatchObject({
      schema: 'имя:string n:bigint',
      codes: ['TextEncoding'],
    });
  });

  test("a declared table has Glue's defaults", () => {
    expect(csv.declare([], {}).serdeParameters).toEqual({ 'field.delim': ',' });
    expect(skipped({ storage: csv.declare([], {}) })).toBe(0);
    expect(skipped({ storage: csv.declare([], { withHeader: true, skipFirst: true }) })).toBe(2);
    expect(csv.declare([], { quoteChar: '"' }).serde).toMatch(/OpenCSVSerde$/);
  });

  test.each([{ separator: '"' }, { separator: '\n' }, { escaper: ',' }, { encoding: 'klingon' }])(
    '%j cannot work',
    (options) => {
      expect(() => csv.checkOptions(options)).toThrow(expect.objectContaining({ reason: 'InvalidSpec' }));
    },
  );
});

const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 40, size: 'max' });

test('rows are split as csv-parse splits them', () => {
  const write = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const table = fc.array(fc.array(text('a', ' ', ',', '"', '\n', '\r\n'), { minLength: 2, maxLength: 4 }));
  const property = fc.property(table, (cells) => {
    const content = cells.map((row) => `${row.map(write).join(',')}\n`).join('');
    const rows = readRows(content, { separator: ',', quote: '"', multiLine: true }, true, Infinity);
    const unescaped = rows.map((row) => row.cells.map((cell) => cell.replaceAll('""', '"')));
    expect(unescaped).toEqual(parse(content, { relax_column_count: true }));
  });
  fc.assert(property, { seed: 1 });
});

test('any text is read or refused', async () => {
  const content = text(
    'a',
    'b',
    '1',
    '.',
    ' ',
    ',',
    ';',
    '\t',
    '"',
    '\\',
    '\n',
    '\r',
    'sep=',
    '#',
    '\0',
    'é',
  );
  const options = fc.record(
    { withHeader: fc.boolean(), skipFirst: fc.boolean(), multiLine: fc.boolean() },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(content, options, async (...input) => {
    const outcome = await read(...input).catch((error) => error);
    if (outcome instanceof FileRefused) return;
    expect(new Set(outcome.columns.map(({ name }) => name)).size).toBe(outcome.columns.length);
    expect(csv.join(outcome, outcome, { published: true, options: input[1] })).toEqual(outcome.storage);
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

const publicFiles = corpus('csv');
publicFiles.test('public files give their columns and records', async () => {
  const names = publicFiles.names().filter((name) => name.endsWith('.csv'));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const content = publicFiles.bytes(name);
    const expected = parse(content, { columns: true });
    const { columns, records, codes } = await read(content);
    const spansLines = expected.flatMap(Object.values).some((cell) => cell.includes('\n'));
    expect([name, columns.map((column) => column.name), records, codes]).toEqual([
      name,
      Object.keys(expected[0]),
      expected.length,
      spansLines ? ['MultiLineRecords'] : [],
    ]);
  }
});
