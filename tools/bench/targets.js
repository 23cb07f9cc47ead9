export const atMost = (limit, what, value) => ({
  what,
  value,
  target: `at most ${limit}`,
  met: value <= limit,
});
export const atLeast = (limit, what, value) => ({
  what,
  value,
  target: `at least ${limit}`,
  met: value >= limit,
});

export const requests = ({ counts }) => counts.s3 + counts.glue;
export const listings = ({ counts }) => counts.ListObjectsV2 ?? 0;
export const objectReads = (run) => run.counts.s3 - listings(run);

/** How many times as fast `run` is as the quickest of `peers`. With no peers there is nothing to check. */
export function speedUp(limit, run, peers) {
  if (peers.length === 0) return [];
  const [quickest] = peers.toSorted((a, b) => a.seconds - b.seconds);
  return [atLeast(limit, `times as fast as ${quickest.name}`, quickest.seconds / run.seconds)];
}
