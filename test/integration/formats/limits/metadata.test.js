// The footers and headers of Parquet, ORC and Avro.
import { runWithSmallHeap } from './small-heap.js';

test('under a 256 MB heap, a file within the limits is read and one past them is refused', async () => {
  const output = await runWithSmallHeap('metadata-cases.js');
  const outcomes = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(outcomes.length).toBeGreaterThan(20);
  expect(outcomes).toEqual(
    outcomes.map(([name]) => [name, name.includes('within') ? 'read' : 'LimitExceeded']),
  );
});
