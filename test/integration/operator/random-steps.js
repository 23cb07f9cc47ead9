// GITOPS_SEEDS is a range such as 1-20, or the one seed of a failure.
const [FIRST, LAST = FIRST] = (process.env.GITOPS_SEEDS ?? '1').split('-').map(Number);
export const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, index) => FIRST + index);

export function shuffled(random, steps) {
  return steps
    .map((step) => [random.below(1e9), step])
    .sort(([a], [b]) => a - b)
    .map(([, step]) => step);
}
