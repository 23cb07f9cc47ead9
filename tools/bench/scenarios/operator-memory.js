import { isReady, memoryMb, withRig } from '../operator.js';
import { atMost } from '../targets.js';

const ROUNDS = 20;
const TABLES = 200;
// The heap grows to its working size in the first rounds.
const WARM_UP = 5;
const COMPARED = 5;

export const title = 'Operator: 20 rounds of passes over 200 tables';

// RSS rises and falls with garbage collection. A leak raises its floor.
const floorOf = (samples) => Math.min(...samples);

function round(rig, tables, name) {
  const annotations = { 'reconcile.gluecatalog.dev/requestedAt': name };
  return rig.applyAll(
    tables,
    (state) => isReady(state) && state.status.lastHandledReconcileAt === name,
    (table) => rig.cluster.patch(table, { metadata: { annotations } }),
  );
}

export const run = ({ scale }) =>
  withRig(async (rig) => {
    const tables = await rig.smallTables(Math.ceil(TABLES * scale));
    const operator = await rig.startOperator();
    await rig.applyAll(tables, isReady);
    const samples = [];
    const rounds = await rig.measure(operator, `${ROUNDS} rounds`, async () => {
      while (samples.length < ROUNDS) {
        await round(rig, tables, `round-${samples.length}`);
        samples.push(memoryMb(operator, 'VmRSS'));
      }
    });
    console.error(`  MB after each round: ${samples.map(Math.round).join(' ')}`);
    const growth = floorOf(samples.slice(-COMPARED)) / floorOf(samples.slice(WARM_UP, WARM_UP + COMPARED));
    const checks = [
      atMost(1.1, 'times the RSS, rounds 16 to 20 against 6 to 10', growth),
      atMost(0, 'Glue writes', rounds.counts.glueWrites),
    ];
    return { runs: [{ ...rounds, partitions: await rig.verifySmall(tables) }], checks };
  });
