import { AttemptError } from './attempt-error.ts';

export const DEFAULT_TIMEOUT_MS = 30_000;

// One listener serves all who wait on a signal: Node warns above ten, and checks each new one against the rest.
const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function watchersOf(signal: AbortSignal): Set<() => void> {
  const known = watchers.get(signal);
  if (known) return known;
  const callbacks = new Set<() => void>();
  signal.addEventListener('abort', () => callbacks.forEach((callback) => callback()), { once: true });
  watchers.set(signal, callbacks);
  return callbacks;
}

/** Calls back after `ms`, or as soon as the signal aborts. Returns a function that calls it off. */
function onTimeoutOrAbort(ms: number, signal: AbortSignal | undefined, callback: () => void): () => void {
  const callbacks = signal && watchersOf(signal);
  const stop = (): void => {
    clearTimeout(timer);
    callbacks?.delete(fire);
  };
  const fire = (): void => {
    stop();
    callback();
  };
  const timer = setTimeout(fire, ms);
  callbacks?.add(fire);
  return stop;
}

/** Throws the signal's reason as soon as it aborts. */
export async function pauseOrThrow(ms: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  await new Promise<void>((resolve) => onTimeoutOrAbort(ms, signal, resolve));
  signal?.throwIfAborted();
}

/** One try at a call. Lighter than an AbortSignal, which is only made for the SDK. */
export class Attempt {
  cancelled = false;
  /** Set by whoever holds the socket. */
  onCancel: (() => void) | undefined;

  signal(): AbortSignal {
    const controller = new AbortController();
    if (this.cancelled) controller.abort();
    this.onCancel = () => controller.abort();
    return controller.signal;
  }
}

/** Rejects when the time is up or the signal aborts, whether or not `send` notices. */
export function withDeadline<T>(
  ms: number,
  signal: AbortSignal | undefined,
  send: (attempt: Attempt) => Promise<T>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const attempt = new Attempt();
    const stop = onTimeoutOrAbort(ms, signal, () => {
      reject(new AttemptError('timeout', 'Timeout', `no whole reply in ${ms} ms`));
      attempt.cancelled = true;
      attempt.onCancel?.();
    });
    void send(attempt).then(resolve, reject).then(stop);
  });
}
