import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { FileRefused } from '../../../src/formats/format.ts';
import { readHead } from '../../../src/formats/text/head.ts';
import { columnNames } from '../../../src/formats/text/names.ts';
import { isFieldName } from '../../../src/schema/print.ts';
import { memoryFile } from '../../support/memory-file.js';
import { compressed } from '../../support/samples/compressed.js';

const LINES = 30_000;
const SMALL = 'id,name\n1,Ada\n2,Ada\n3,Ada\n';
const LARGE = Array.from(
  { length: LINES },
  (_, n) => `${n},${createHash('md5').update(`${n}`).digest('hex')},same\n`,
).join('');
const head = (key, bytes, options) => readHead(memoryFile(key, bytes), options);
const codes = ({ findings }) => findings.map(({ code }) => code);

let small, large;
beforeAll(async () => {
  [small, large] = [await compressed(SMALL), await compressed(LARGE)];
}, 600_000);

describe.each([
  ['gzip', 'gzip', 'a.gz', []],
  ['zstd', 'zstd', 'a.zst', []],
  ['bzip2', 'bzip2', 'a.bz2', []],
  ['snappy', 'snappy', 'a.snappy', []],
  ['snappyChunks', 'snappy', 'a.snappy', []],
  ['lz4', 'lz4', 'a.lz4', []],
  ['snappyFrames', 'snappy', 'a.snappy', ['CompressionFraming']],
  ['lz4Frames', 'lz4', 'a.lz4', ['CompressionFraming']],
])('%s', (name, compression, key, warnings) => {
  test('a small file is read whole, and so are two joined end to end', async () => {
    const whole = await head(key, small[name]);
    expect([whole.text, whole.complete, whole.compression, codes(whole)]).toEqual([
      SMALL,
      true,
      compression,
      warnings,
    ]);
    expect((await head(key, Buffer.concat([small[name], small[name]]))).text).toBe(SMALL + SMALL);
  });

  test('a large file gives a head that estimates its records and grows to all of it', async () => {
    let part = await head(key, large[name]);
    expect(part.complete).toBe(false);
    const estimate = part.estimateRecords(part.text.split('\n').length, part.text.length);
    expect(Math.abs(estimate / LINES - 1)).toBeLessThan(0.2);
    while (!part.complete) part = await part.grow();
    expect(part.text === LARGE).toBe(true);
    expect(codes(part)).toEqual(warnings);
  });

  test('a cut file is reported', async () => {
    const readAll = async () => {
      let part = await head(key, large[name].subarray(0, -1000));
      while (!part.complete) part = await part.grow();
      return codes(part);
    };
    expect(await readAll().catch((error) => [error.code])).toEqual(
      expect.arrayContaining([expect.stringMatching(/TruncatedFile|UnreadableFile/)]),
    );
  });

  test('damaged data is read or refused, and nothing else', async () => {
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const bytes = Buffer.from(small[name]);
      for (const [offset, value] of changes) bytes[offset % bytes.length] = value;
      const outcome = await head(key, bytes).then(
        ({ text }) => typeof text,
        (error) => error,
      );
      expect(outcome === 'string' || outcome instanceof FileRefused).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test.each(['stream-1-abc', 'a.GZ', 'a.zst', 'a.gzip'])('gzip named %s is warned of', async (key) => {
  expect(codes(await head(key, gzipSync(SMALL)))).toEqual(['CompressionExtension']);
});

test.each(['a.snappy', 'a.lz4'])("Hadoop's empty %s holds no text", async (key) => {
  const empty = await head(key, Buffer.alloc(4));
  expect([empty.text, empty.complete, codes(empty)]).toEqual(['', true, []]);
});

test('plain text named .gz is warned of', async () => {
  expect(codes(await head('a.gz', SMALL))).toEqual(['CompressionExtension']);
});

test('only the first 64 KiB of a plain file are fetched', async () => {
  const file = memoryFile('a', LARGE);
  await readHead(file);
  expect(Math.max(...file.ranges.map(([, end]) => end))).toBe(64 * 1024);
});

test('a failed read is passed on as it is', async () => {
  const failure = new Error('denied');
  const file = memoryFile('a.bz2', large.bzip2);
  const read = (start, end) => (end > 65_536 ? Promise.reject(failure) : file.read(start, end));
  await expect(readHead({ ...file, read })).rejects.toBe(failure);
});

const CITY = 'id,city\n1,Zürich\n';
test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${CITY}`), []],
  ['UTF-16LE with a mark', Buffer.from(`\ufeff${CITY}`, 'utf16le'), ['TextEncoding']],
  ['UTF-16BE with a mark', Buffer.from(`\ufeff${CITY}`, 'utf16le').swap16(), ['TextEncoding']],
  ['UTF-16LE', Buffer.from(CITY, 'utf16le'), ['TextEncoding']],
  ['UTF-16BE', Buffer.from(CITY, 'utf16le').swap16(), ['TextEncoding']],
  ['Latin-1', Buffer.from(CITY, 'latin1'), ['TextEncoding']],
])('%s is decoded', async (_, bytes, warnings) => {
  const decoded = await head('a', bytes);
  expect([decoded.text, decoded.binary, codes(decoded)]).toEqual([CITY, false, warnings]);
});

test.each([0, 1, 2, 3])('a character that the head cuts after %i bytes is left out', async (offset) => {
  const cut = await head('a', 'x'.repeat(offset) + '😀'.repeat(20_000));
  expect(cut.text).toMatch(/^x*(😀)+$/u);
  expect(codes(cut)).toEqual([]);
});

test('names are lower case, distinct and safe', () => {
  expect(columnNames(['Unit Price (€)', '', 'a', 'A', 'a_2', 'Größe', 'x:struct<y>'])).toEqual([
    'unit_price',
    'col1',
    'a',
    'a_3',
    'a_2',
    'größe',
    'x_struct_y',
  ]);
  const raw = fc.array(
    fc.oneof(
      fc.string({ unit: 'binary', maxLength: 300, size: 'max' }),
      fc.constantFrom('', 'a', 'a_2', 'col1'),
    ),
  );
  const property = fc.property(raw, (headings) => {
    const names = columnNames(headings);
    expect(new Set(names).size).toBe(headings.length);
    for (const name of names) {
      expect([isFieldName(name), name.toLowerCase(), Buffer.byteLength(name) <= 255]).toEqual([
        true,
        name,
        true,
      ]);
    }
  });
  fc.assert(property, { seed: 1 });
});
