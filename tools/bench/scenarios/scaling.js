import { ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost } from '../targets.js';

// As many as the default sampleSize opens.
const FILES = 2;

export const title = '100,000 partitions against 10,000';

const bothPasses = (partitions) =>
  withLake(async (lake) => {
    await lake.addHours(partitions, FILES);
    return [await lake.measure(ours(), 'first'), await lake.measure(ours(), 'unchanged')];
  });

export async function run({ scale }) {
  const partitions = Math.ceil(10_000 * scale);
  const small = await bothPasses(partitions);
  const large = await bothPasses(10 * partitions);
  const checks = large.flatMap(({ pass, seconds, peakMb }, index) => [
    atMost(12, `times the time, ${pass} pass`, seconds / small[index].seconds),
    atMost(384, `MB peak RSS, ${pass} pass`, peakMb),
  ]);
  return { runs: [...small, ...large], checks };
}
