import fc from 'fast-check';
import { Problem } from '../../../src/api/problem.ts';
import { FileRefused } from '../../../src/formats/format.ts';
import { grokLog } from '../../../src/formats/grok/index.ts';
import { ion } from '../../../src/formats/ion/index.ts';
import { xml } from '../../../src/formats/xml/index.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { printType } from '../../../src/schema/print.ts';
import { binaryIon } from '../../support/samples/binary-ion.js';
import { LOG_LINES } from '../../support/samples/log-lines.js';
import { evolve, readerOf, schemaOf } from '../../support/readings.js';

const RUNS = { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
const XML =
  '<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE r [<!ENTITY e "x">]><r><x:i k="1"><a>1</a><a u="m">&amp;</a><b><![CDATA[x]]><c/></b></x:i><x:i/></r>';
const ION = `$ion_1_0 r::{a:1,'b c':[1.5,2d3],d:{e:"x",f:{{aGk=}}},t:2024-03-01T10:00:00.5Z} /* c */ {g:(a b),'''h''':null.int,a:0x1F}`;

const soup = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((chosen) => chosen.join(''));

/** The sample with a few stretches replaced by random bytes, or by other parts of itself. */
function damaged(sample) {
  const bytes = [...Buffer.from(sample)];
  const filling = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...bytes)), { maxLength: 3 });
  return fc
    .array(fc.tuple(fc.nat(bytes.length), fc.nat(3), filling), { maxLength: 3 })
    .map((edits) =>
      Buffer.from(edits.reduce((all, [at, count, added]) => all.toSpliced(at, count, ...added), bytes)),
    );
}

async function expectReadingOrRefusal(format, content, options) {
  const outcome = await readerOf(format)(content, options).catch((error) => error);
  if (!outcome.columns) {
    expect(outcome).toBeInstanceOf(FileRefused);
    expect(outcome.message).toMatch(/^[^\n]{20,600}$/);
    expect(outcome.message).not.toContain('seconds');
    return;
  }
  expect(new Set(outcome.columns.map(({ name }) => name)).size).toBe(outcome.columns.length);
  for (const { type } of outcome.columns) {
    expect(printType(parseType(printType(type)))).toBe(printType(type));
    expect(printType(type)).not.toContain('`');
  }
  expect(schemaOf(evolve(format, outcome, outcome, options))).toBe(schemaOf(outcome));
}

test.each([
  ['XML', xml, damaged(XML)],
  ['text Ion', ion, damaged(ION)],
  [
    'Ion tokens',
    ion,
    soup([
      '{a:',
      '{',
      '}',
      '[',
      ']',
      '(',
      ')',
      "'''",
      '"',
      '/*',
      '*/',
      '//',
      '{{',
      '}}',
      '::',
      ':',
      ',',
      '1',
      'a',
      '\\',
      '\n',
    ]),
  ],
  ['binary Ion', ion, damaged(binaryIon(ION))],
  [
    'logs',
    grokLog,
    fc.oneof(...Object.values(LOG_LINES).map((line) => damaged(`${line}\n${line}\n${line}`))),
  ],
])('damaged %s: a reading or a clear refusal', async (_, format, contents) => {
  await fc.assert(
    fc.asyncProperty(contents, (content) => expectReadingOrRefusal(format, content, {})),
    RUNS,
  );
});

test('any grok pattern is a clear problem, or reads a file', async () => {
  const pattern = soup([
    '%{A}',
    '%{B:b}',
    '%{INT:n:int}',
    '%{',
    '}',
    '(',
    ')',
    '(?:',
    '(?<g>',
    '(?<!',
    '(?i)',
    '[',
    ']',
    '|',
    '*',
    '+',
    '?',
    '{2}',
    '{9,',
    '\\',
    '\\Q',
    '\\x{41}',
    'a',
    'a',
    ' ',
    '.',
    '^',
    '$',
  ]);
  const property = fc.asyncProperty(pattern, fc.oneof(pattern, fc.constant('a+')), async (format, a) => {
    const options = { logFormat: `${format}%{DATA:rest}`, customPatterns: `A a${a}\nB %{A}|b` };
    try {
      grokLog.checkOptions(options);
    } catch (error) {
      expect(error).toBeInstanceOf(Problem);
      return;
    }
    await expectReadingOrRefusal(grokLog, 'aa 12 b\n12\n?', options);
  });
  await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns * 5 });
});
