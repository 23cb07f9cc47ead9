/** Within a tenth either way, so that what began together drifts apart. */
export function withJitter(ms: number): number {
  return ms * (0.9 + Math.random() * 0.2);
}

/** One second after the first failure, then twice as long each time. */
export function backoffMs(failures: number, limitMs: number): number {
  return withJitter(Math.min(1000 * 2 ** (failures - 1), limitMs));
}
