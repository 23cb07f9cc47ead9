import { BASE_PATTERNS } from '../../../src/formats/grok/base-patterns.ts';
import { compileGrok } from '../../../src/formats/grok/compile.ts';
import { grokLog } from '../../../src/formats/grok/index.ts';
import { READY_PATTERNS } from '../../../src/formats/grok/ready-patterns.ts';
import { LOG_LINES } from '../../support/samples/log-lines.js';
import { readerOf } from '../../support/readings.js';

function valuesOf(logFormat, line) {
  const { regex, columns } = compileGrok(logFormat);
  const match = regex.matcher(line);
  return (
    match.find() && Object.fromEntries(columns.map(({ name, groups }) => [name, match.group(groups[0])]))
  );
}

test('every pattern compiles, and no base pattern captures a column', () => {
  for (const name of Object.keys(BASE_PATTERNS)) {
    expect(compileGrok(`%{${name}:a}`)).toMatchObject({ columns: [{ name: 'a' }], definitions: '' });
  }
  for (const name of Object.keys(READY_PATTERNS)) {
    expect(compileGrok(`%{${name}:a}`).definitions).toContain(`${name} `);
  }
});

test.each([
  ['IP', ['192.0.2.255', '::1', '2001:db8::', '1:2:3:4:5:6:7:8', '::ffff:192.0.2.1'], ['256.0.0.1', '1:2']],
  ['NUMBER', ['-1', '.5', '+1.25'], ['1.', 'x']],
  ['TIMESTAMP_ISO8601', ['2024-03-01 10:00', '2024-03-01T10:00:00,5+01:00'], ['2024-13-01T10:00']],
  ['QS', ['""', '"a\\"b"', "'a'"], ['"a']],
  ['URI', ['https://ada@example.com:8/a?b=[1]'], ['example.com']],
  ['PATH', ['/var/log/a.log', 'C:\\logs\\a.log'], ['logs']],
  ['MAC', ['00:1a:2b:3c:4d:5e', '001a.2b3c.4d5e'], ['00:1a']],
  ['LOGLEVEL', ['WARNING', 'Info', 'err'], ['loud']],
])('%s matches what it should', (name, good, bad) => {
  for (const text of good) expect(valuesOf(`^%{${name}:a}$`, text).a).toBe(text);
  for (const text of bad) expect(valuesOf(`^%{${name}:a}$`, text)).toBe(false);
});

test.each([
  [
    'ALB_ACCESS_LOG',
    { client_port: '4711', request_proto: 'HTTP/1.1', actions_executed: 'forward', conn_trace_id: 'TID_1' },
  ],
  [
    'ELB_ACCESS_LOG',
    { backend_ip: '10.0.0.1', request_proto: 'HTTP/1.1', user_agent: 'curl/8.4.0', ssl_protocol: 'TLSv1.2' },
  ],
  [
    'S3_ACCESS_LOG',
    { key: 'a.csv', turnaround_time: null, user_agent: 'aws-cli/2 Python/3', acl_required: 'Yes' },
  ],
  [
    'NLB_ACCESS_LOG',
    { destination_port: '443', tls_handshake_time: null, alpn_client_preference_list: '"h2","http/1.1"' },
  ],
  ['CLOUDWATCH_EXPORT', { time: '2024-03-01T10:00:00.123Z', message: '{"level":"info","ms":12}' }],
  ['COMBINEDAPACHELOG', { clientip: '192.0.2.7', referrer: '"-"' }],
  ['COMMONAPACHELOG', { auth: 'ada', request: '/a?b=1', bytes: '512' }],
  ['SYSLOG5424LINE', { priority: '34', structured_data: '[meta seq="1"]', message: 'login failed' }],
  ['SYSLOGLINE', { program: 'postfix/smtpd', pid: '812', message: 'connect from unknown' }],
])('%s is recognised, takes a line apart, and is defined for the SerDe', async (name, values) => {
  const { storage, findings } = await readerOf(grokLog)(LOG_LINES[name]);
  expect([storage.serdeParameters['input.format'], findings]).toEqual([`%{${name}}`, []]);
  expect(valuesOf(`%{${name}}`, LOG_LINES[name])).toMatchObject(values);
  const sent = storage.serdeParameters['input.grokCustomPatterns'];
  const defined = [...Object.keys(BASE_PATTERNS), ...sent.split('\n').map((line) => line.split(' ')[0])];
  expect(defined).toEqual(expect.arrayContaining([name, ...sent.match(/(?<=%\{)\w+/g)]));
});

test('look-behind, atomic groups, possessive repeats and brackets in classes are accepted', () => {
  expect(valuesOf('(?<![0-9])(?>[(|]++)%{INT:n}(?i)X{1,2}\\)', '(|12x)')).toEqual({ n: '12' });
});

test('a pattern is compiled once, and only a few are kept', () => {
  const first = compileGrok('%{WORD:a}');
  expect(compileGrok('%{WORD:a}')).toBe(first);
  for (let index = 0; index < 20; index++) compileGrok(`%{WORD:a${index}}`);
  expect(compileGrok('%{WORD:a}')).not.toBe(first);
});

test.each([
  ['%{NOPE:a}', '', '%{NOPE} is not defined'],
  ['%{constructor:a}', '', 'is not defined'],
  ['%{A:a}', 'A %{B}\nB x%{A}', 'A > B > A'],
  ['%{WORD:a', '', 'must read %{PATTERN}'],
  ['%{WORD:a:number}', '', 'use one of string'],
  ['%{INT:a:int}|%{WORD:a}', '', 'two types'],
  ['%{WORD}', '', 'captures no column'],
  ['%{A:a}', 'A (x', 'in A, a ( is never closed'],
  ['%{A:a}', 'A x)(', 'in A, a ) closes nothing'],
  ['%{WORD:a}(?=x)', '', 'look-ahead'],
  ['%{WORD:a}\\1', '', 'back-reference'],
  ['%{WORD:a}[z-a]', '', "RE2's syntax"],
  ['%{WORD:a}\n%{WORD:b}', '', 'spans lines'],
  ['%{WORD:a}', 'A x\nLONELY', 'line 2 of customPatterns'],
])('%j with %j is an invalid spec', (logFormat, customPatterns, text) => {
  expect(() => grokLog.checkOptions({ logFormat, customPatterns })).toThrow(
    expect.objectContaining({ reason: 'InvalidSpec', message: expect.stringContaining(text) }),
  );
});
