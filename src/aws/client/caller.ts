import { Problem } from '../../api/problem.ts';
import { type Attempt, pauseOrThrow, withDeadline } from './cancellation.ts';
import type { Connection } from './connection.ts';
import { type Call, failureOf } from './failure.ts';
import { faultOf, type FaultKind } from './fault.ts';
import type { AwsCall, RequestCounts } from '../ports.ts';
import { Lane, type Window } from './adaptive-limiter.ts';

/** If one attempt in five fails, one pass of 20,000 calls in 60,000 runs out of attempts. */
export const MAX_ATTEMPTS = 13;
const ATTEMPTS: Record<FaultKind, number> = {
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
const PATIENCE_MS = 90_000;
const FIRST_BACKOFF_MS = 50;
const LONGEST_BACKOFF_MS = 2_500;

interface SharedByAccount {
  connection: Connection;
  timeoutMs: number;
  windows: Record<AwsCall['service'], Window>;
}

/** Paces, times, counts and retries the calls of one session. */
export interface Caller {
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

export function createCaller(
  { connection, timeoutMs, windows }: SharedByAccount,
  signal?: AbortSignal,
): Caller {
  const counts = { s3Lists: 0, s3Reads: 0, glueReads: 0, glueWrites: 0 };
  const lanes = { glue: new Lane(), s3: new Lane(), sqs: new Lane() };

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
    const window = windows[service];
    await window.enter(lanes[service]);
    const { epoch } = window;
    const dropCredentials = connection.credentialsDropper();
    let outcome: AwsCall['outcome'] | undefined;
    try {
      checkStillWanted();
      count(counts, call);
      outcome = 'ok';
      const reply = await withDeadline(timeoutMs + extraMs, signal, send);
      window.succeeded();
      return reply;
    } catch (error) {
      const { kind } = faultOf(error);
      outcome &&= kind === 'throttled' ? 'throttled' : 'error';
      if (kind === 'throttled') window.throttled(epoch);
      // What hung may be the lookup of credentials, which every later attempt would wait for too.
      if (kind === 'expired' || (kind === 'timeout' && connection.awaitsCredentials)) dropCredentials();
      throw error;
    } finally {
      window.leave(lanes[service]);
      if (outcome) connection.settings.onCall?.({ service, operation, outcome });
    }
  }

  return {
    counts,
    async call(call, send) {
      const kinds: FaultKind[] = [];
      for (;;) {
        try {
          return await attemptOnce(call, send);
        } catch (error) {
          checkStillWanted();
          const { kind } = faultOf(error);
          kinds.push(kind);
          const alike = kinds.filter((earlier) => earlier === kind).length;
          const outOfPatience = kind === 'timeout' && alike * timeoutMs >= PATIENCE_MS;
          if (alike >= ATTEMPTS[kind] || outOfPatience) throw failureOf(call, error);
          if (kind !== 'rerouted') await backOff(kinds.length);
        }
      }
    },
    backOff(failures, throttled) {
      if (throttled) windows.glue.throttled(windows.glue.epoch);
      return backOff(failures);
    },
  };
}
