/** Marks a promise that is awaited only later, so that its failure does not count as unhandled until then. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
