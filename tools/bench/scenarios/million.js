import { ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost } from '../targets.js';
import { COLUMNS } from '../workload.js';

export const title = '1,000,000 partitions, declared schema';
export const onRequest = true;

export const run = ({ scale }) =>
  withLake(async (lake) => {
    const contender = ours({ format: 'parquet', inferSchema: false, columns: COLUMNS });
    await lake.addHours(Math.ceil(1_000_000 * scale), 1);
    const runs = [await lake.measure(contender, 'first'), await lake.measure(contender, 'unchanged')];
    return {
      runs,
      checks: runs.map(({ pass, peakMb }) => atMost(1024, `MB peak RSS, ${pass} pass`, peakMb)),
    };
  });
