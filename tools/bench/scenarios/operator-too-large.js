import { condition } from '../../../test/support/cluster-client.js';
import { table } from '../../../test/support/operator.js';
import { isReady, withRig } from '../operator.js';
import { atMost } from '../targets.js';
import { BUCKET, DATABASE, hourlyKeys, parquetFile } from '../workload.js';

/** The chart's memory limit, and the share of it that the chart gives to the heap. */
const LIMIT_MB = 1024;
const HEAP_SHARE = 0.7;

export const title = "Operator: a table of 1,500,000 folders in the chart's memory";
export const onRequest = true;

export const run = ({ scale }) =>
  withRig(async (rig) => {
    const keys = hourlyKeys({ hours: Math.ceil(1_500_000 * scale), files: 1 });
    await rig.standIn.s3.putMany(BUCKET, keys, parquetFile());
    const huge = table('huge', { database: DATABASE, location: `s3://${BUCKET}/events/` });
    const small = await rig.smallTables(10);
    const heapMb = Math.max(96, Math.round(LIMIT_MB * HEAP_SHARE * scale));
    const operator = await rig.startOperator([], { NODE_OPTIONS: `--max-old-space-size=${heapMb}` });
    const isDone = (state) =>
      state.metadata.name === 'huge'
        ? condition(state, 'Stalled')?.reason === 'TableTooLarge'
        : isReady(state);
    const row = await rig.measure(operator, 'until it stalls', () => rig.applyAll([huge, ...small], isDone));
    return {
      runs: [{ ...row, partitions: await rig.verifySmall(small) }],
      checks: [atMost(LIMIT_MB, 'MB peak RSS', row.peakMb)],
    };
  });
