// The records of CSV and JSON.
import { runWithSmallHeap } from './small-heap.js';

test('files past a limit are refused, and large ones read, within a 256 MB heap', async () => {
  const { largeRecord, ...refused } = JSON.parse(await runWithSmallHeap('records-cases.js'));
  expect(largeRecord).toBe('read');
  expect(Object.entries(refused).filter(([, code]) => code !== 'LimitExceeded')).toEqual([]);
}, 300_000);
