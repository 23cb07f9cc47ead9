// Text that is read to its end.
import { runWithSmallHeap } from './small-heap.js';

let outcomes;

beforeAll(async () => {
  outcomes = JSON.parse(await runWithSmallHeap('whole-cases.js'));
}, 300_000);

test.each([
  ['endlessCsvLine', 'does not end within 16 MiB'],
  ['unclosedQuote', 'does not end within 16 MiB'],
  ['endlessJsonString', 'does not end within 16 MiB'],
  ['endlessLogLine', 'does not end within 16 MiB'],
  ['endlessRows', 'inflates to over 128 MiB'],
  ['endlessEmptyLines', 'inflates to over 128 MiB'],
  ['endlessSpace', 'inflates to over 128 MiB'],
  ['endlessNesting', 'deeper than 100'],
  ['wideWindow', 'window of over 8 MiB'],
  ['millionColumns', '10000 columns'],
  ['millionNestedKeys', 'distinct keys'],
  ['longKeys', 'characters in all'],
])('%s is refused early, under a 256 MB heap', (name, cause) => {
  expect(outcomes[name].outcome).toMatch(new RegExp(`^LimitExceeded: .*${cause}`));
  expect(outcomes[name].charged).toBeLessThanOrEqual(128 * 2 ** 20);
});

test.each(['repetitive', 'hugeDocument', 'millionMapKeys'])('%s is read', (name) => {
  expect(outcomes[name].outcome).toBe('read');
});
