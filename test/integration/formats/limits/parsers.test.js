// XML, Ion and grok, whose parsers come from packages and set no bounds of their own.
import { runWithSmallHeap } from './small-heap.js';

let outcomes;

beforeAll(async () => {
  outcomes = JSON.parse(await runWithSmallHeap('parsers-cases.js'));
}, 120_000);

test.each([
  ['xml nesting', /^LimitExceeded.*deeper than 100/],
  ['xml columns', /^LimitExceeded.*10000 columns/],
  ['xml paths', /^LimitExceeded.*10000 columns/],
  ['xml attributes', /^LimitExceeded.*10000 attributes/],
  ['xml text', /^LimitExceeded.*2 MiB/],
  ['xml DTD', /^LimitExceeded.*2 MiB/],
  ['xml row', /^LimitExceeded.*16 MiB/],
  ['xml withSchema', /^InvalidSpec.*too deeply nested/],
  ['ion nesting', /^LimitExceeded.*deeper than 100/],
  ['ion columns', /^LimitExceeded.*10000 columns/],
  ['ion record', /^LimitExceeded.*4 MiB/],
  ['ion name', /^LimitExceeded/],
  ['ion length', /^LimitExceeded.*4 MiB/],
  ['grok line', /^LimitExceeded.*16 MiB/],
  ['grok work', /^LimitExceeded.*pattern of this size/],
  ['grok work with many captures', /^LimitExceeded.*pattern of this size/],
  ['grok doubling', /^InvalidSpec.*expands to more/],
  ['grok repeats', /^InvalidSpec.*expands to more/],
  ['grok classes', /^InvalidSpec.*expands to more/],
  ['grok nesting', /^InvalidSpec.*deeper than 100/],
  ['grok captures', /^InvalidSpec.*500 captures/],
])('%s is refused under a 256 MB heap', (name, message) => {
  expect(outcomes[name]).toMatch(message);
});
