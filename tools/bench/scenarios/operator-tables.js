import { isReady, withRig } from '../operator.js';
import { atMost } from '../targets.js';

export const title = 'Operator: 1,000 tables against 100';

const allReady = (count) =>
  withRig(async (rig) => {
    const tables = await rig.smallTables(count);
    const operator = await rig.startOperator();
    const run = await rig.measure(operator, `${count} tables`, () => rig.applyAll(tables, isReady));
    return { ...run, partitions: await rig.verifySmall(tables) };
  });

export async function run({ scale }) {
  const count = Math.ceil(100 * scale);
  const few = await allReady(count);
  const many = await allReady(10 * count);
  const checks = [
    atMost(12, 'times the time', many.seconds / few.seconds),
    atMost(300, 'MB peak RSS', many.peakMb),
  ];
  return { runs: [few, many], checks };
}
