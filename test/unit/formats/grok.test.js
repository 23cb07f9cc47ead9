import { gzipSync } from 'node:zlib';
import { grokLog } from '../../../src/formats/grok/index.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { LOG_LINES } from '../../support/samples/log-lines.js';
import { codesOf, evolve, readerOf, refusal, schemaOf } from '../../support/readings.js';

const read = readerOf(grokLog);
const logFormat = '^%{WORD:level} %{NOTSPACE:ms:int}$';

test('logFormat gives the columns and the SerDe', async () => {
  const options = { logFormat: '%{TIMESTAMP_ISO8601:ts} %{LOGLEVEL:Level} %{GREEDYDATA:msg}' };
  const reading = await read('2024-03-01T10:00:00Z WARN disk low\n', options);
  expect(schemaOf(reading)).toBe('ts:string level:string msg:string');
  expect(reading).toMatchObject({ records: 1, findings: [] });
  expect(reading.storage.serde).toBe('com.amazonaws.glue.serde.GrokSerDe');
  expect(reading.storage.serdeParameters).toEqual({ 'input.format': options.logFormat });
  expect(reading.storage.parameters).toMatchObject({
    classification: 'grokLog',
    grokPattern: options.logFormat,
  });
  expect(grokLog.declare(reading.columns, options)).toEqual(reading.storage);
});

test('captures may be typed, named inline, discarded or shared by alternatives', async () => {
  const typed = ['byte', 'short', 'int', 'long', 'float', 'double'].map(
    (type) => `%{NUMBER:${type}:${type}}`,
  );
  const pattern = `${typed.join(' ')} %{WORD:ok:boolean} (?<user>\\w+) %{WORD:UNWANTED} (%{INT:id}|#%{WORD:id})`;
  const reading = await read('1 2 3 4 5.5 6.5 true ada x #k', { logFormat: pattern });
  expect(schemaOf(reading)).toBe(
    'byte:tinyint short:smallint int:int long:bigint float:float double:double ok:boolean user:string id:string',
  );
  expect(reading.findings).toEqual([]);
});

test('a mismatch names the line and the part that failed, and not the text', async () => {
  const options = { logFormat: '%{TIMESTAMP_ISO8601:ts} %{INT:level} %{GREEDYDATA:msg}' };
  const error = await read('2024-03-01T10:00:00Z WARN disk low', options).catch((caught) => caught);
  expect(error).toMatchObject(refusal('GrokMismatch', 'line 1 fails at %{INT:level}'));
  expect(error.message).not.toMatch(/WARN|disk/);
});

test('the failing part is found inside a ready pattern', async () => {
  await expect(
    read(LOG_LINES.COMMONAPACHELOG.replace('Mar', '03'), { logFormat: '%{COMBINEDAPACHELOG}' }),
  ).rejects.toMatchObject(refusal('GrokMismatch', 'fails at %{HTTPDATE:timestamp}'));
});

test('newer lines with one more field are reported as a share', async () => {
  const { findings } = await read('a 1\n\nb 2\nc 3\nd 4 extra\n', { logFormat });
  expect(findings).toEqual([refusal('GrokMismatch', '1 of 4 checked lines (25%)')]);
  expect(findings[0].message).toContain('line 5 fails at "$" after %{NOTSPACE:ms:int}');
});

test('the load balancer pattern matches older and newer lines, and a dash for host:port', async () => {
  const line = LOG_LINES.ALB_ACCESS_LOG;
  const lines = [
    line,
    `${line} "one more"`,
    line.slice(0, line.indexOf(' "forward"')),
    line.replace('10.0.0.1:80 0.001 0.020 0.000 200 200', '- -1 -1 -1 503 -'),
    line.replace('192.0.2.7', '2001:db8::7'),
  ];
  const reading = await read(lines.join('\n'), { logFormat: '%{ALB_ACCESS_LOG}', StrictMode: true });
  expect(reading).toMatchObject({ records: 5, findings: [] });
  expect(schemaOf(reading)).toContain('target_ip:string target_port:int request_processing_time:double');
});

describe('options', () => {
  test('customPatterns are used, beat built-in ones, and reach the SerDe', async () => {
    const customPatterns = '# queue ids\r\nQUEUE Q%{WORD}\n\nWORD [0-9A-F]{3}\nUNUSED x';
    const options = { logFormat: '^%{QUEUE:id}$', customPatterns };
    expect((await read('Q1AF', options)).storage.serdeParameters['input.grokCustomPatterns']).toBe(
      'QUEUE Q%{WORD}\nWORD [0-9A-F]{3}',
    );
    await expect(read('Qxyz', options)).rejects.toMatchObject(refusal('GrokMismatch'));
  });

  test('MISSING says which text is a gap and not a wrong value', async () => {
    expect(codesOf(await read('a 1\nb -', { logFormat }))).toEqual([]);
    expect((await read('a 1\nb n/a', { logFormat })).findings).toEqual([
      refusal('GrokTypeMismatch', 'line 2, column ms'),
    ]);
    const reading = await read('a 1\nb n/a', { logFormat, MISSING: 'n/a' });
    expect(reading).toMatchObject({ findings: [], storage: { parameters: { MISSING: 'n/a' } } });
  });

  test.each([
    ['a 1\nb', 'GrokMismatch'],
    ['a 1\nb 3000000000', 'GrokTypeMismatch'],
  ])('StrictMode turns the warning for %j into a refusal', async (content, code) => {
    expect(codesOf(await read(content, { logFormat }))).toEqual([code]);
    await expect(read(content, { logFormat, StrictMode: true })).rejects.toMatchObject(
      refusal(code, 'line 2'),
    );
  });

  test('LineCount: 1 makes each line a record', async () => {
    expect((await read('a 1\nb 2', { logFormat, LineCount: 1 })).records).toBe(2);
  });

  test('without logFormat, only a known log can be read, and none declared', async () => {
    await expect(read('a 1')).rejects.toMatchObject(refusal('GrokMismatch', 'Set formatOptions.logFormat'));
    expect(() => grokLog.declare([], {})).toThrow('needs formatOptions.logFormat');
  });
});

test.each([
  ['a byte order mark and CRLF', '\ufeffa 1\r\nb 2\r\n', 'a.log', []],
  ['gzip', gzipSync('a 1\nb 2'), 'a.log.gz', []],
  ['gzip under another name', gzipSync('a 1\nb 2'), 'a.log', ['CompressionExtension']],
  ['UTF-16', Buffer.from('\ufeffa 1\nb 2', 'utf16le'), 'a.log', ['TextEncoding']],
])('reads %s', async (_, bytes, key, codes) => {
  const reading = await read(bytes, { logFormat: `${logFormat}\n` }, key);
  expect([schemaOf(reading), reading.records, codesOf(reading)]).toEqual(['level:string ms:int', 2, codes]);
});

test('the line that the head cuts is not a mismatch, and a long first line grows the head', async () => {
  const reading = await read(`${'w'.repeat(97)} 12\n`.repeat(5000), { logFormat, StrictMode: true });
  expect(reading.records).toBe(5000);
  expect((await read(`${'w'.repeat(100_000)} 1\n`, { logFormat })).records).toBe(1);
});

describe('several files', () => {
  test('two kinds of log cannot share a table', async () => {
    const [known, seen] = [await read(LOG_LINES.SYSLOGLINE), await read(LOG_LINES.S3_ACCESS_LOG)];
    expect(evolve(grokLog, known, known).storage).toEqual(known.storage);
    expect(() => evolve(grokLog, known, seen)).toThrow("not the table's pattern");
  });

  test('an edited pattern may append a column, but not shift one', async () => {
    const known = await read('a 1', { logFormat });
    const edited = async (pattern) => {
      const options = { logFormat: pattern };
      return evolve(grokLog, known, await read('a 1 2', options), options);
    };
    const appended = '%{WORD:level} %{INT:ms:int} %{WORD:more}';
    expect((await edited(appended)).storage.serdeParameters['input.format']).toBe(appended);
    await expect(edited('%{WORD:level} %{WORD:more} %{INT:ms:int}')).rejects.toThrow('read by position');
  });

  test('an untyped capture fits a column whose type its values have', async () => {
    const options = { logFormat: '%{NOTSPACE:n}' };
    const known = { columns: [{ name: 'n', type: parseType('int') }], storage: grokLog.declare([], options) };
    expect(schemaOf(evolve(grokLog, known, await read('12\n-', options), options))).toBe('n:int');
    const seen = await read('twelve', options);
    expect(() => evolve(grokLog, known, seen, options)).toThrow('string here and int elsewhere');
  });
});
