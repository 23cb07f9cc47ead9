import { table } from '../../../test/support/operator.js';
import { isReady, withRig } from '../operator.js';
import { atMost } from '../targets.js';
import { BUCKET, DATABASE } from '../workload.js';

const TABLES = 8;
const COLUMNS = 2000;
const PARTITIONS = 1000;
/** The chart's memory limit, and the share of it that the chart gives to the heap. */
const LIMIT_MB = 1024;
const HEAP_SHARE = 0.7;

export const title = 'Operator: 8 tables of 2,000 columns and 1,000 partitions, and a restart';

export const run = ({ scale }) =>
  withRig(async (rig) => {
    const count = Math.ceil(PARTITIONS * scale);
    const columns = Array.from({ length: COLUMNS }, (_, index) => `measurement_${index}`);
    const file = `${columns}\n${columns.map((_, index) => index)}\n`;
    const tables = Array.from({ length: TABLES }, (_, index) =>
      table(`wide${index}`, { database: DATABASE, location: `s3://${BUCKET}/wide${index}/` }),
    );
    for (const { metadata } of tables) {
      const keys = Array.from({ length: count }, (_, day) => `${metadata.name}/day=${day}/part.csv`);
      await rig.standIn.s3.putMany(BUCKET, keys, Buffer.from(file));
    }
    const start = () =>
      rig.startOperator([], { NODE_OPTIONS: `--max-old-space-size=${Math.round(LIMIT_MB * HEAP_SHARE)}` });
    const isWhole = (state) => isReady(state) && state.status.partitions.total === count;

    const operator = await start();
    const first = await rig.measure(operator, 'first passes', () => rig.applyAll(tables, isWhole));
    await operator.stop();
    const annotations = { 'reconcile.gluecatalog.dev/requestedAt': 'restart' };
    for (const each of tables) await rig.cluster.patch(each, { metadata: { annotations } });
    const isAnswered = (state) => isWhole(state) && state.status.lastHandledReconcileAt === 'restart';
    const restart = await rig.measure(await start(), 'after a restart', () =>
      rig.applyAll(tables, isAnswered, () => {}),
    );
    return {
      runs: [first, restart].map((row) => ({ ...row, partitions: TABLES * count })),
      checks: [
        atMost(LIMIT_MB, 'MB peak RSS in the first passes', first.peakMb),
        atMost(LIMIT_MB, 'MB peak RSS after a restart', restart.peakMb),
        atMost(0, 'Glue writes after a restart', restart.counts.glueWrites),
      ],
    };
  });
