import { ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost, objectReads, requests } from '../targets.js';
import { FILES_PER_HOUR, hoursInYear } from '../workload.js';

const NEW_FILES = 24 * FILES_PER_HOUR;

const lookUps = (run) => requests(run) - objectReads(run) - run.counts.glueWrites;

export const title = 'One new day';

export const run = ({ scale }) =>
  withLake(async (lake) => {
    await lake.addHours(hoursInYear(scale), FILES_PER_HOUR);
    await lake.prepare(ours());
    const unchanged = await lake.measure(ours(), 'unchanged');
    await lake.addHours(24, FILES_PER_HOUR);
    const newDay = await lake.measure(ours(), 'one new day');
    const checks = [
      atMost(NEW_FILES, 'object reads', objectReads(newDay)),
      atMost(1, 'Glue writes', newDay.counts.glueWrites),
      // The day's 240 keys may need one more page of listing.
      atMost(1, 'more listings and Glue reads than unchanged', lookUps(newDay) - lookUps(unchanged)),
    ];
    return { runs: [unchanged, newDay], checks };
  });
