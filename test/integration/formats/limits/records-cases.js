// Run with a small heap: reads each file many times at once, and prints, as JSON, what became of it.
import { gzipSync } from 'node:zlib';
import { csv } from '../../../../src/formats/csv/index.ts';
import { json } from '../../../../src/formats/json/index.ts';
import { memoryFile } from '../../../support/memory-file.js';

const MIB = 2 ** 20;
const filled = (start, unit, size, end = '') =>
  Buffer.concat([Buffer.from(start), Buffer.alloc(size, unit), Buffer.from(end)]);
const object = (count, member) => '{' + Array.from({ length: count }, (_, n) => member(n)).join() + '}';
// A frame that asks for a window of 2 GiB, then 8,000 blocks of 128 KiB of one letter.
const zstdBomb = Buffer.concat([Buffer.from('28b52ffd00a8', 'hex'), Buffer.alloc(32_000, '02001061', 'hex')]);
const CASES = {
  endlessString: [json, 24, gzipSync(filled('{"a":"', '€', 60 * MIB))],
  endlessArray: [json, 1, filled('{"a":[', '{},', 18 * MIB)],
  deepNesting: [json, 24, filled('{"a":', '[', MIB)],
  manyJsonColumns: [json, 4, object(10_001, (n) => '"k' + n + '":1')],
  manyKeys: [json, 2, object(400, (n) => '"k' + n + '":' + object(400, (m) => '"f' + m + '":{"x":1}'))],
  longType: [
    json,
    4,
    '{"a":' + object(400, (n) => '"k' + n + '":' + object(40, (m) => '"field' + m + '":1')) + '}',
  ],
  manyCsvColumns: [csv, 24, filled('', 'a,', 4 * MIB)],
  endlessQuote: [csv, 2, gzipSync(filled('a,b\n1,"', 'x\n', 40 * MIB))],
  zstdBomb: [csv, 2, zstdBomb],
  largeRecord: [json, 24, gzipSync(filled('{"a_rather_long_key":"', '€', 12 * MIB, '"}'))],
};
const outcomes = {};
for (const [name, [format, copies, content]] of Object.entries(CASES)) {
  const file = memoryFile('file', content);
  const read = () => format.read(file, {}).catch((error) => error);
  const results = await Promise.all(Array.from({ length: copies }, read));
  outcomes[name] = results[0].columns ? 'read' : (results[0].code ?? results[0].stack);
}
console.log(JSON.stringify(outcomes));
