// SIMULATION_SEEDS=1-500 SIMULATION_STEPS=20 runs it wide; SIMULATION_SEEDS=17 repeats one history.
import { simulate } from './simulate.js';

const [first, last = first] = (process.env.SIMULATION_SEEDS ?? '1-30').split('-').map(Number);
const steps = Number(process.env.SIMULATION_STEPS ?? 10);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

test.concurrent.each(seeds)('the rules hold under faults and changes, with seed %i', async (seed) => {
  await expect(simulate(seed, steps)).resolves.toBeUndefined();
});
