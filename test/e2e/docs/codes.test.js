import { readdirSync, readFileSync } from 'node:fs';
import { warningFiles } from '../../../tools/scripts/generate-warnings.js';

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const distinct = (names) => [...new Set(names)].sort();

test('docs/warnings.md explains exactly the warning codes that the source gives', () => {
  const source = readdirSync(new URL('../../../src', import.meta.url), { recursive: true })
    .filter((path) =>
      /^(projection|formats|lakehouse|listing|reading|evolution|sync|table-set|operator)\/.*\.ts$/.test(path),
    )
    .map((path) => read(`src/${path}`))
    .join('\n');
  const given = matches(source, /(?:\bcode:|new FileRefused\()\s*'([A-Z]\w+)'/g);
  // These are the keys of a table of messages.
  given.push(...matches(read('src/formats/csv/findings.ts'), /^ {4}([A-Z]\w+):/gm));
  const explained = matches(read('docs/warnings.md'), /^\| `(\w+)` \|/gm);
  expect(explained.toSorted()).toEqual(distinct(given));
});

test('docs/warnings.md is what the catalogue gives', () => {
  expect(read('docs/warnings.md')).toBe(warningFiles()['docs/warnings.md']);
});

test('docs/status.md explains every reason', () => {
  const reasons = matches(read('src/api/problem.ts'), /^ {2}(\w+): (?:true|false),$/gm);
  expect(reasons).toContain('NoData');
  expect(matches(read('docs/status.md'), /^\| `(\w+)` \|/gm)).toEqual(expect.arrayContaining(reasons));
});
