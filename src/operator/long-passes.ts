import type { Logger } from 'pino';

/** A pass that takes this long is logged at the level `info`. */
export const LONG_PASS_SECONDS = 5;
const LONGEST_GAP_SECONDS = 60;

/** Logs a pass while it runs long, so that a process that dies has named it. Returns a function that ends this. */
export function logWhileLong(log: Logger, resource: string, progress: () => object | undefined): () => void {
  let timer: NodeJS.Timeout;
  const began = performance.now();
  const logAfter = (gap: number): void => {
    timer = setTimeout(() => {
      const seconds = Math.round((performance.now() - began) / 1000);
      const heapMb = Math.round(process.memoryUsage().heapUsed / 2 ** 20);
      log.info({ resource, seconds, heapMb, ...progress() }, 'A pass is still running');
      logAfter(Math.min(seconds, LONGEST_GAP_SECONDS));
    }, gap * 1000);
  };
  logAfter(LONG_PASS_SECONDS);
  return () => clearTimeout(timer);
}
