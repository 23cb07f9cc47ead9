export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/**
 * Works on `width` items at a time. After a failure it starts no more, and throws only once the rest have
 * ended, so that no request outlives the call that made it.
 */
export async function inParallel<T, Result>(
  items: readonly T[],
  width: number,
  work: (item: T, givenUp: () => boolean) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  const givenUp = (): boolean => errors.length > 0;
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (givenUp()) return;
      results[index] = await work(item, givenUp);
    }
  };
  const workers = Array.from({ length: Math.min(width, items.length) }, worker);
  await Promise.all(workers.map((running) => running.catch((error: unknown) => errors.push(error))));
  if (givenUp()) throw errors[0];
  return results;
}

/** Marks a promise that is awaited only later, so that its failure does not count as unhandled until then. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
