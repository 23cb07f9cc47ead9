import { Problem } from '../../api/problem.ts';
import type { AwsCall, RequestCounts } from '../ports.ts';
import { type AdaptiveLimiter, SessionQueue } from './adaptive-limiter.ts';
import { classifyError, type ErrorKind } from './attempt-error.ts';
import { type Call, explainFailure } from './call-failed.ts';
import type { Connection } from './connection.ts';
import { type Attempt, pauseOrThrow, withDeadline } from './timeouts.ts';

/** With this many, even if a fifth of all attempts fail, only one in 60,000 passes of 20,000 calls gives up. */
export const MAX_ATTEMPTS = 13;
const ATTEMPTS: Record<ErrorKind, number> = {
  throttled: MAX_ATTEMPTS,
  transient: MAX_ATTEMPTS,
  timeout: MAX_ATTEMPTS,
  unreachable: 5,
  unimplemented: 4,
  rerouted: 4,
  expired: 2,
  refused: 1,
};
/** A call is not tried again once it has waited this long for replies that never came. */
const MAX_TIMEOUT_TOTAL_MS = 90_000;
const FIRST_BACKOFF_MS = 50;
const LONGEST_BACKOFF_MS = 2_500;

interface SharedByAccount {
  connection: Connection;
  timeoutMs: number;
  limiters: Record<AwsCall['service'], AdaptiveLimiter>;
}

/** Paces, times, counts and retries the calls of one session. */
export interface Retrier {
  readonly counts: RequestCounts;
  /** `send` makes one request and reads its whole reply. Throws CallFailed, or the session's abort reason. */
  call<T>(call: Call, send: (attempt: Attempt) => Promise<T>): Promise<T>;
  /** Waits before the items that a Glue batch left over are sent again. */
  backOff(failures: number, throttled: boolean): Promise<void>;
}

function count(counts: RequestCounts, { service, operation }: Call): void {
  if (service === 's3') counts[operation === 'GetObject' ? 's3Reads' : 's3Lists']++;
  if (service === 'glue') counts[/^(Batch)?Get/.test(operation) ? 'glueReads' : 'glueWrites']++;
}

export function createRetrier(
  { connection, timeoutMs, limiters }: SharedByAccount,
  signal?: AbortSignal,
): Retrier {
  const counts = { s3Lists: 0, s3Reads: 0, glueReads: 0, glueWrites: 0 };
  const queues = { glue: new SessionQueue(), s3: new SessionQueue(), sqs: new SessionQueue() };

  function checkStillWanted(): void {
    signal?.throwIfAborted();
    if (connection.closed) {
      throw new Problem('AwsUnavailable', 'The connection to AWS was closed. Try again.');
    }
  }

  function backOff(failures: number): Promise<void> {
    const ceiling = Math.min(FIRST_BACKOFF_MS * 2 ** (failures - 1), LONGEST_BACKOFF_MS, timeoutMs);
    return pauseOrThrow(ceiling * (0.25 + 0.75 * Math.random()), signal);
  }

  async function attemptOnce<T>(call: Call, send: (attempt: Attempt) => Promise<T>): Promise<T> {
    const { service, operation, extraMs = 0 } = call;
    const limiter = limiters[service];
    await limiter.enter(queues[service]);
    const { epoch } = limiter;
    const dropCredentials = connection.credentialsDropper();
    let outcome: AwsCall['outcome'] | undefined;
    try {
      checkStillWanted();
      count(counts, call);
      outcome = 'ok';
      const reply = await withDeadline(timeoutMs + extraMs, signal, send);
      limiter.succeeded();
      return reply;
    } catch (error) {
      const { kind } = classifyError(error);
      outcome &&= kind === 'throttled' ? 'throttled' : 'error';
      if (kind === 'throttled') limiter.throttled(epoch);
      // What hung may be the lookup of credentials, which every later attempt would wait for too.
      if (kind === 'expired' || (kind === 'timeout' && connection.awaitsCredentials)) dropCredentials();
      throw error;
    } finally {
      limiter.leave(queues[service]);
      if (outcome) connection.settings.onCall?.({ service, operation, outcome });
    }
  }

  return {
    counts,
    async call(call, send) {
      const kinds: ErrorKind[] = [];
      for (;;) {
        try {
          return await attemptOnce(call, send);
        } catch (error) {
          checkStillWanted();
          const { kind } = classifyError(error);
          kinds.push(kind);
          const alike = kinds.filter((earlier) => earlier === kind).length;
          const waitedTooLong = kind === 'timeout' && alike * timeoutMs >= MAX_TIMEOUT_TOTAL_MS;
          if (alike >= ATTEMPTS[kind] || waitedTooLong) throw explainFailure(call, error);
          if (kind !== 'rerouted') await backOff(kinds.length);
        }
      }
    },
    backOff(failures, throttled) {
      if (throttled) limiters.glue.throttled(limiters.glue.epoch);
      return backOff(failures);
    },
  };
}
