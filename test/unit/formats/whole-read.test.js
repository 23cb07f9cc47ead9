import { gzipSync } from 'node:zlib';
import { checkPin, checkPinSize, hasSize } from '../../../src/evolution/pins.ts';
import { csv } from '../../../src/formats/csv/index.ts';
import { grokLog } from '../../../src/formats/grok/index.ts';
import { ion } from '../../../src/formats/ion/index.ts';
import { json } from '../../../src/formats/json/index.ts';
import { xml } from '../../../src/formats/xml/index.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { memoryFile } from '../../support/memory-file.js';
import { readerOf, refusal } from '../../support/readings.js';
import { wholeRead, wholeReaderOf } from '../../support/whole-read.js';

const [readCsv, readJson, readLog] = [csv, json, grokLog].map(wholeReaderOf);
const MIB = 2 ** 20;
const ROWS = `id,v\n${'1,2\n'.repeat(20_000)}`;
const LINES = '{"id":1}\n'.repeat(8000);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

describe('what a sample misses', () => {
  test.each([
    ['2,3.9', 'id:bigint v:double', []],
    ['2,x', 'id:bigint v:string', []],
    ['2,9223372036854775808', 'id:bigint v:string', []],
    ['2,9007199254740993\n3,0.5', 'id:bigint v:double', ['RoundedNumbers']],
    ['2,"Lee, Ann"', 'id:string v:string', []],
    ['2,"a\rb"', 'id:string v:string', ['MultiLineRecords']],
    ['2,"a" ', 'id:string v:string', ['StrayQuote']],
    ['2,3,4', 'id:bigint v:bigint', ['RaggedRows']],
    ['\n2,3', 'id:bigint v:bigint', ['BlankRows']],
    [',\n2,3', 'id:bigint v:bigint', ['EmptyRows']],
    ['id,v', 'id:bigint v:bigint', ['RepeatedHeader']],
    ['Total,\n', 'id:string v:bigint', ['TotalRow']],
  ])('CSV that ends in %j', async (end, schema, codes) => {
    expect(await readerOf(csv)(ROWS + end)).toMatchObject({
      schema: 'id:bigint v:bigint',
      codes: [],
      sampled: true,
    });
    const reading = await readCsv(ROWS + end);
    expect([reading.schema, reading.codes, reading.sampled]).toEqual([schema, codes, undefined]);
    for (const { message } of reading.findings) expect(message).toMatch(/^(Line 20002|Column v) /);
  });

  test.each([
    ['2,"C:\\temp"\n', { separatorChar: ',', quoteChar: '"', escapeChar: '\x7f' }],
    ['2,"a \\"b\\" c"\n', { separatorChar: ',', quoteChar: '"', escapeChar: '\\' }],
    ['2,a\\,b\n', { 'field.delim': ',', 'escape.delim': '\\' }],
  ])('a late backslash in %j', async (end, serdeParameters) => {
    const [file, whole] = [memoryFile('a', ROWS + end), wholeRead()];
    const { storage, findings, records } = await csv.read(file, {}, whole);
    expect([storage.serdeParameters, findings, records]).toEqual([serdeParameters, [], 20_001]);
    expect([file.reads, sum(whole.charges)]).toEqual([1, file.size]);
  });

  test.each([
    ['{"id":2,"coupon":"x"}', 'id:bigint coupon:string', []],
    ['{"id":19.99}', 'id:double', []],
    ['{"id":0.5}\n{"id":9007199254740993}', 'id:double', ['RoundedNumbers']],
    ['{"id":1,"id":2}', 'id:bigint', ['DuplicateKeys']],
    ['{"id":1}{"id":2}', 'id:bigint', ['RecordsShareLine']],
    ['{"id":\n{"id":2.5}', 'id:double', ['MalformedRecords']],
  ])('JSON lines that end in %j', async (end, schema, codes) => {
    expect(await readerOf(json)(LINES + end)).toMatchObject({
      schema: 'id:bigint',
      codes: [],
      sampled: true,
    });
    const reading = await readJson(LINES + end);
    expect([reading.schema, reading.codes, reading.sampled]).toEqual([schema, codes, undefined]);
    for (const { message } of reading.findings) expect(message).toMatch(/^(Line 8001|Column id|An object) /);
  });

  test.each([
    ['an array', '[', ',', ']', {}, ['WrappedRecords']],
    [
      'a path',
      `{"before":[${'1,'.repeat(50_000)}1],"r":[`,
      ',',
      ']}',
      { jsonPath: '$.r' },
      ['WrappedRecords'],
    ],
    ["CloudTrail's wrapper", '{"Records":[', ',', ']}', {}, []],
  ])('records inside %s', async (_, open, between, close, options, codes) => {
    const content = `${open}${`{"eventID":"e","eventTime":1}${between}`.repeat(9000)}{"late":true}${close}`;
    const schema = 'eventid:string eventtime:bigint late:boolean';
    expect(await readJson(content, options)).toMatchObject({ schema, codes, records: 9001 });
  });

  test('JSON that breaks inside an array stays sampled, and names the line', async () => {
    const { sampled, findings } = await readJson(`[${'{"a":1},\n'.repeat(9000)}oops,{"b":1}]`);
    expect([sampled, findings.at(-1)]).toEqual([true, refusal('MalformedRecords', 'Line 9001 ')]);
  });

  test('a file with thousands of keys is read again in its turn, and charged once', async () => {
    const content = LINES + Array.from({ length: 5000 }, (_, n) => `{"k${n}":1}\n`).join('');
    const [file, whole] = [memoryFile('a', content), wholeRead()];
    const { columns, records } = await json.read(file, {}, whole);
    expect([columns.length, records, file.reads, sum(whole.charges)]).toEqual([5001, 13_000, 1, file.size]);
  });

  test('the encoding is checked past a fault that ends parsing', async () => {
    const content = Buffer.from(`[{"a":1},oops,${LINES}é`, 'latin1');
    expect((await readJson(content)).codes).toEqual(['TextEncoding', 'WrappedRecords', 'MalformedRecords']);
  });

  test('a log', async () => {
    const options = { logFormat: '^%{WORD:level} %{NOTSPACE:ms:int}$' };
    const content = `${'a 1\n'.repeat(20_000)}b 1.5\nc\n`;
    expect(await readerOf(grokLog)(content, options)).toMatchObject({ codes: [], sampled: true });
    expect(await readLog(content, options)).toMatchObject({
      records: 20_002,
      findings: [refusal('GrokMismatch', 'line 20002'), refusal('GrokTypeMismatch', 'line 20001')],
    });
  });

  test.each([
    ['ASCII', ''],
    ['UTF-8', '1,é\n'],
    ['a byte order mark', '\ufeff'],
  ])('a Latin-1 byte long after %s', async (_, start) => {
    const content = Buffer.concat([
      Buffer.from(start + '1,x\n'.repeat(20_000)),
      Buffer.from('2,é\n', 'latin1'),
    ]);
    const whole = wholeRead({ pieceBytes: 1000 });
    const { findings } = await csv.read(memoryFile('a', content), { withHeader: false }, whole);
    expect([findings, sum(whole.charges)]).toEqual([[refusal('TextEncoding')], content.length]);
  });

  test.each([
    [xml, '<r><a>1</a></r>', (rows) => `<all>${rows}</all>`, { rowTag: 'r' }],
    [ion, '{a:1}\n', (rows) => rows, {}],
  ])('a format that keeps its head says so', async (format, row, wrap, options) => {
    const read = wholeReaderOf(format);
    expect((await read(wrap(row.repeat(2)), options)).sampled).toBeUndefined();
    expect((await read(wrap(row.repeat(20_000)), options)).sampled).toBe(true);
  });
});

describe('fetching', () => {
  const large = `id,v\n${'1000,2000\n'.repeat(MIB / 2)}`;

  test('each byte is fetched and charged once', async () => {
    const [file, whole] = [memoryFile('a', large), wholeRead()];
    expect((await csv.read(file, {}, whole)).records).toBe(MIB / 2);
    expect(file.ranges).toEqual(
      [0, 2, 3, 4, 5].map((start) => [start * MIB, Math.min(Math.max(start + 1, 2) * MIB, file.size)]),
    );
    expect([sum(whole.charges), Math.max(...whole.charges)]).toEqual([file.size, 64 * 1024]);
  });

  test('a short reply is not the end of the file', async () => {
    const file = memoryFile('a', ROWS);
    const inParts = (start, end) => file.read(start, Math.min(end, start + 30_000));
    expect((await csv.read({ ...file, read: inParts }, {}, wholeRead())).records).toBe(20_000);
    await expect(csv.read({ ...file, size: file.size + 4 }, {}, wholeRead())).rejects.toMatchObject(
      refusal('FileChanged'),
    );
  });

  test.each([
    ['plain text', ROWS],
    ['gzip', gzipSync(ROWS, { level: 0 })],
  ])('errors from the file and from charge pass through %s', async (_, content) => {
    const failure = new Error('stop');
    const file = memoryFile('a', content);
    const read = (start, end) => (start > 70_000 ? Promise.reject(failure) : file.read(start, end));
    await expect(csv.read({ ...file, read }, {}, wholeRead({ pieceBytes: 100 }))).rejects.toBe(failure);
    await expect(csv.read(file, {}, wholeRead({ charge: () => Promise.reject(failure) }))).rejects.toBe(
      failure,
    );
  });
});

describe('pinned sizes', () => {
  async function advice(format, content, pinned, options = {}) {
    const pin = { name: 'v', type: parseType(pinned) };
    const { columns, sizes, storage } = await wholeReaderOf(format)(content, options, {
      measure: hasSize(pin.type),
    });
    const finding = checkPinSize(pin, sizes?.[0]) ?? checkPin(pin, columns[0].type, format.rules(storage));
    return finding && /(?:Pin it as|v is(?! pinned)) (\S+?)(?:, or| here)/.exec(finding.message)[1];
  }

  test.each([
    ['decimal(4,2)', '12.50\n-0.1000\n0\nNA\n1e1', undefined],
    ['decimal(2,2)', '0.25\n0.0', undefined],
    ['decimal(4,2)', '123.5\n1.255', 'decimal(6,3)'],
    ['decimal(4,2)', '1.5e-3', 'decimal(6,4)'],
    ['decimal(4,2)', '1e40', 'string'],
    ['varchar(3)', 'é😀x\n"a""b"', undefined],
    ['varchar(3)', 'abcde', 'varchar(5)'],
    ['char(2)', 'ab  ', undefined],
    ['tinyint', '127\n-128', undefined],
    ['tinyint', '128', 'smallint'],
    ['int', '2147483648', 'bigint'],
  ])('CSV pinned as %s with %j needs %s', async (pinned, cells, needed) => {
    expect(await advice(csv, `v\n${'0\n'.repeat(100)}${cells}`, pinned, { withHeader: true })).toBe(needed);
  });

  test.each([
    ['varchar(2)', '"\\u00e9\\n"', undefined],
    ['decimal(3,1)', '"1.25"', 'decimal(4,2)'],
    [
      'struct<a:array<decimal(3,1)>,b:varchar(9)>',
      '{"A":[1,100.5],"b":"x"}',
      'struct<a:array<decimal(4,1)>,b:varchar(9)>',
    ],
    ['map<varchar(2),varchar(2)>', '{"abc":"x","d":"wxyz"}', 'map<varchar(3),varchar(4)>'],
    ['array<smallint>', '[1,40000]', 'array<int>'],
  ])('JSON pinned as %s with %s needs %s', async (pinned, value, needed) => {
    expect(await advice(json, `{"v":${value}}`, pinned)).toBe(needed);
  });

  test('a log', async () => {
    expect(await advice(grokLog, 'ab\nabcd', 'varchar(3)', { logFormat: '%{WORD:v}' })).toBe('varchar(4)');
  });
});
