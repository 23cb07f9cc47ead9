import { ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atLeast } from '../targets.js';
import { FILES_PER_HOUR, hoursInYear } from '../workload.js';

export const title = 'Direct transport against the AWS SDK';

const PASSES = ['first', 'unchanged'];

const bothPasses = (transport, scale) =>
  withLake(async (lake) => {
    await lake.addHours(hoursInYear(scale), FILES_PER_HOUR);
    const runs = [];
    for (const pass of PASSES) runs.push(await lake.measure(ours({}, transport), `${pass}, ${transport}`));
    return runs;
  });

export async function run({ scale }) {
  const direct = await bothPasses('direct', scale);
  const sdk = await bothPasses('sdk', scale);
  const checks = PASSES.map((pass, index) =>
    atLeast(1, `times as fast as the SDK, ${pass} pass`, sdk[index].seconds / direct[index].seconds),
  );
  return { runs: [...direct, ...sdk], checks };
}
