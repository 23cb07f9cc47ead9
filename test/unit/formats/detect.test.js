import { gzipSync } from 'node:zlib';
import { FORMAT_NAMES } from '../../../src/api/format-options.ts';
import { detectFormat, formatOfStorage, loadFormat } from '../../../src/formats/registry.ts';
import { corpus } from '../../support/corpus.js';
import { memoryFile } from '../../support/memory-file.js';

const detect = (content, options = {}, key = 'a.json') => detectFormat(memoryFile(key, content), options);
const bytes = (text) => Buffer.from(text, 'latin1');

test.each([
  ['csv', 'id,name\n1,a'],
  ['csv', 'ORCID,name\n1,a'],
  ['csv', 'PAR1,PAR2\n1,2'],
  ['csv', '[id],[name]\n1,a'],
  ['csv', '<id>,<name>\n1,a'],
  ['csv', '{3F2504E0-4F89},1\n'],
  ['csv', '1\x01a\n2\x01b\n'],
  ['json', '\ufeff {"a":"x::y (it\'s 2024-01-01)"}'],
  ['json', '[\n {"a":1}]'],
  ['json', '{"a":1}\r\n2024-01-01 stray log line\n'],
  ['json', '{"a":NaN}'],
  ['ion', '{a:1}'],
  ['ion', '{"a":2024-01-01T}'],
  ['ion', '// note\norder::{a:1}'],
  ['ion', '$ion_1_0 {"a":1}'],
  ['ion', bytes('\xe0\x01\x00\xea\x20')],
  ['xml', '<?xml version="1.0"?><a/>'],
  ['xml', '<bins><bin/></bins>'],
  ['grokLog', '192.0.2.1 - - [10/Oct/2024:13:55:36 -0700] "GET / HTTP/1.0" 200 23\n'],
  ['grokLog', 'Mar  1 10:00:00 web1 sshd[12]: started\n'],
  ['parquet', 'PAR1\x15\x04\x15\x00'],
  ['orc', 'ORC\x00\x00'],
  ['avro', 'Obj\x01\x04'],
])('%s: %j', async (format, content) => {
  expect(await detect(content)).toBe(format);
});

test('compressed text is judged by what it holds', async () => {
  expect(await detect(gzipSync('{"a":1}'), {}, 'a.csv')).toBe('json');
});

test.each([
  [{ logFormat: '%{WORD:w}' }, 'a,b', 'grokLog'],
  [{ separator: ';' }, '{"a":1}', 'csv'],
  [{ multiLine: true }, '{"a":1}', 'json'],
  [{ multiLine: true }, 'a,b', 'csv'],
  [{ encoding: 'latin1' }, '<a/>', 'xml'],
  [{ useGlueParquetWriter: true }, 'PAR1\x15\x00', 'glueparquet'],
  [{ compression: 'snappy' }, 'PAR1\x15\x00', 'parquet'],
])('the options %j narrow %j to %s', async (options, content, format) => {
  expect(await detect(content, options)).toBe(format);
});

test.each([
  [/ZIP/, bytes('PK\x03\x04\x14\0\0\0\x08\0')],
  [/tar archive/, gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\0`)],
  [/parquet inside gzip/, gzipSync('PAR1\x15\x04\x15\x00')],
  [/unknown kind/, Buffer.from(Array.from({ length: 2000 }, (_, n) => (n * 151 + 7) % 256))],
  [/corrupt/, bytes('\x1f\x8bnot gzip at all')],
])('refuses %s', async (message, content) => {
  await expect(detect(content)).rejects.toMatchObject({
    code: 'UnreadableFile',
    message: expect.stringMatching(message),
  });
});

test('a large Parquet file is known by its end, where its schema is too', async () => {
  const file = memoryFile('a.parquet', `PAR1${'\0'.repeat(100_000)}PAR1`);
  expect(await detectFormat(file, {})).toBe('parquet');
  expect(file.ranges).toEqual([[file.size - 8, file.size]]);
});

test.each([
  ['org.apache.hadoop.hive.serde2.OpenCSVSerde', {}, 'csv'],
  ['org.apache.hive.hcatalog.data.JsonSerDe', { classification: 'csv' }, 'json'],
  ['com.amazon.emr.hive.serde.CloudTrailSerde', { classification: 'cloudtrail' }, 'json'],
  ['com.amazon.ionhiveserde.IonHiveSerDe', {}, 'ion'],
  ['com.amazon.ionhiveserde.IonHiveSerDe', { classification: 'json' }, 'json'],
  [
    'org.apache.hadoop.hive.ql.io.parquet.serde.ParquetHiveSerDe',
    { useGlueParquetWriter: 'true' },
    'glueparquet',
  ],
  [undefined, { classification: 'XML' }, 'xml'],
  ['org.apache.hadoop.hive.serde2.RegexSerDe', {}, undefined],
])('a table with %s and %j is %s', (serde, parameters, format) => {
  expect(formatOfStorage({ serde, parameters, serdeParameters: {} })).toBe(format);
});

test.each(FORMAT_NAMES)('%s loads, and its own tables are recognised', async (name) => {
  const format = await loadFormat(name);
  const options = name === 'grokLog' ? { logFormat: '%{WORD:a}' } : name === 'xml' ? { rowTag: 'row' } : {};
  expect(formatOfStorage(format.declare([{ name: 'a', type: { kind: 'string' } }], options))).toBe(name);
});

const publicFiles = corpus();
publicFiles.test.each(['csv', 'parquet', 'orc', 'avro', 'xml'])(
  'public %s files are detected without their names',
  async (format) => {
    const wrong = [];
    const names = publicFiles.names().filter((name) => name.endsWith(`.${format}`));
    for (const name of names) {
      const content = publicFiles.bytes(name);
      const found = await detect(content).catch(({ message }) => message);
      if (content.length > 0 && found !== format) wrong.push([name, found]);
    }
    expect([names.length > 0, wrong]).toEqual([true, []]);
  },
);
