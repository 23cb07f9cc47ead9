const MAX_IN_FLIGHT = 32;

/**
 * Gives `read` of each item, in order. It reads further ahead the longer the caller goes on, so one that stops early
 * wastes little. A failure counts only once its turn has come.
 */
export async function* readAhead<T, R>(
  items: readonly T[],
  read: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const inFlight: Promise<R>[] = [];
  for (let given = 0; given < items.length; given++) {
    const ahead = Math.min(1 + Math.floor(given / 2), MAX_IN_FLIGHT, items.length - given);
    while (inFlight.length < ahead) {
      const reading = read(items[given + inFlight.length]!);
      reading.catch(() => {});
      inFlight.push(reading);
    }
    yield await inFlight.shift()!;
  }
}
