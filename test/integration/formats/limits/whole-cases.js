// Run with a small heap: reads each file to its end many times at once, and prints, as JSON, what became of it.
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { csv } from '../../../../src/formats/csv/index.ts';
import { grokLog } from '../../../../src/formats/grok/index.ts';
import { json } from '../../../../src/formats/json/index.ts';
import { memoryFile } from '../../../support/memory-file.js';

const MIB = 2 ** 20;
const ROWS = `a,b\n${'1,2\n'.repeat(20_000)}`;
const LINES = '{"a":1}\n'.repeat(10_000);
const many = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join('');

/** Gzip members: the start, then about a mebibyte of `unit` so many times, then the end. */
function repeated(start, unit, mebibytes, end = '') {
  const member = gzipSync(unit.repeat(MIB / Buffer.byteLength(unit)));
  return Buffer.concat([gzipSync(start), ...Array(mebibytes).fill(member), gzipSync(end)]);
}

// A frame that asks for a window of 2 GiB, then blocks of 128 KiB of line breaks.
const wideWindow = Buffer.concat([
  Buffer.from('28b52ffd00a8', 'hex'),
  Buffer.alloc(32_000, '0200100a', 'hex'),
]);
const WORD = { logFormat: '^%{WORD:a}$' };
const CASES = {
  endlessCsvLine: [csv, 16, () => repeated(ROWS, '€', 100)],
  unclosedQuote: [csv, 16, () => repeated(`${ROWS}1,"`, '1,2\n', 100)],
  endlessJsonString: [json, 16, () => repeated(`${LINES}{"a":"`, '€', 100)],
  endlessLogLine: [grokLog, 16, () => repeated('a\n', 'x', 100), WORD],
  endlessRows: [csv, 2, () => repeated(ROWS, `1,${'x'.repeat(60)}\n`, 2000)],
  endlessEmptyLines: [csv, 1, () => repeated(ROWS, '\n', 2000)],
  endlessSpace: [json, 1, () => repeated(LINES, ' ', 2000)],
  endlessNesting: [json, 16, () => repeated('{"b":', '[', 100), { jsonPath: '$.a' }],
  wideWindow: [json, 2, () => wideWindow],
  millionColumns: [json, 16, () => many(1e6, (n) => `{"k${n}":1}\n`)],
  millionNestedKeys: [
    json,
    16,
    () => many(1e6, (n) => `{"a":{"k${n % 400}":{"f${Math.floor(n / 400)}":1}}}\n`),
  ],
  longKeys: [json, 16, () => many(400, (n) => `{"${'k'.repeat(100_000)}${n}":1}\n`)],
  repetitive: [csv, 1, () => repeated(ROWS, '1000,2000\n', 100)],
  hugeDocument: [json, 4, () => repeated('[', `{"a":"${'€'.repeat(40)}"},`, 100, '{"b":1}]')],
  millionMapKeys: [json, 1, () => many(1e6, (n) => `{"m":{"k${n}":1}}\n`)],
};

const outcomes = {};
for (const [name, [format, copies, content, options = {}]] of Object.entries(CASES)) {
  const file = memoryFile('file', content());
  async function read() {
    let charged = 0;
    const charge = (bytes) => ((charged += bytes), setImmediate());
    const result = await format.read(file, options, { charge, measure: false }).catch((error) => error);
    return { outcome: result.columns ? 'read' : `${result.code}: ${result.message}`, charged };
  }
  [outcomes[name]] = await Promise.all(Array.from({ length: copies }, read));
}
console.log(JSON.stringify(outcomes));
