import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isProblem } from '../api/problem.ts';
import type { AwsSession } from '../aws/ports.ts';
import type { PassContext, PassReport } from './pass.ts';
import { failedPass } from './report/status.ts';

const ATTEMPTS = 6;
const PAUSE_MS = 50;

/**
 * Runs a pass to its report. If another writer gets in between a read and a write, the pass starts over from what
 * that writer left. Each attempt has a session of its own, so none of its requests outlives it.
 */
export async function runPass(
  context: PassContext,
  attempt: (session: AwsSession, signal: AbortSignal) => Promise<PassReport>,
): Promise<PassReport> {
  for (let count = 1; ; count++) {
    const ending = new AbortController();
    const abort = (): void => ending.abort(context.signal?.reason);
    context.signal?.throwIfAborted();
    context.signal?.addEventListener('abort', abort);
    setMaxListeners(0, ending.signal);
    try {
      return await attempt(context.account.session(ending.signal), ending.signal);
    } catch (error) {
      context.signal?.throwIfAborted();
      if (count === ATTEMPTS || !isProblem(error, 'ConcurrentModification')) return failedPass(error);
    } finally {
      context.signal?.removeEventListener('abort', abort);
      ending.abort();
    }
    await sleep(Math.random() * PAUSE_MS * count);
  }
}
