import { ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost } from '../targets.js';

export const title = 'One file of 5 GB against one of 50 MB';

const measure = (mebibytes) =>
  withLake(async (lake) => {
    await lake.addText('json', { hours: 1, files: 1, repeat: mebibytes });
    return lake.measure(ours({ readBudget: 'all' }), `${mebibytes} MiB`);
  });

export async function run({ scale }) {
  const runs = [await measure(Math.ceil(48 * scale)), await measure(Math.ceil(4800 * scale))];
  // A tenth is left for when the garbage collector happens to run.
  return { runs, checks: [atMost(1.1, 'times the memory', runs[1].peakMb / runs[0].peakMb)] };
}
