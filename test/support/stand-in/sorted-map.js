const CHUNK_SIZE = 512;

/** The first index in [0, length] whose key is not below `key`. */
function lowerBound(length, keyAt, key) {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A map in the order of its string keys. It is held in small chunks, so no call moves or scans it all. */
export class SortedMap {
  #chunks = [{ keys: [], values: [] }];

  #locate(key) {
    const chunks = this.#chunks;
    const position = lowerBound(chunks.length - 1, (i) => chunks[i].keys.at(-1), key);
    const { keys, values } = chunks[position];
    const index = lowerBound(keys.length, (i) => keys[i], key);
    return { position, keys, values, index, found: keys[index] === key };
  }

  get(key) {
    const { values, index, found } = this.#locate(key);
    return found ? values[index] : undefined;
  }

  set(key, value) {
    const { position, keys, values, index, found } = this.#locate(key);
    keys.splice(index, found ? 1 : 0, key);
    values.splice(index, found ? 1 : 0, value);
    if (keys.length < 2 * CHUNK_SIZE) return;
    this.#chunks.splice(position + 1, 0, {
      keys: keys.splice(CHUNK_SIZE),
      values: values.splice(CHUNK_SIZE),
    });
  }

  /** Returns whether the key was there. */
  delete(key) {
    const { position, keys, values, index, found } = this.#locate(key);
    if (!found) return false;
    keys.splice(index, 1);
    values.splice(index, 1);
    if (keys.length === 0 && this.#chunks.length > 1) this.#chunks.splice(position, 1);
    return true;
  }

  /** Yields [key, value] from `start` on. The map must not change meanwhile. */
  *from(start = '') {
    let { position, index } = this.#locate(start);
    for (; position < this.#chunks.length; position++, index = 0) {
      const { keys, values } = this.#chunks[position];
      for (; index < keys.length; index++) yield [keys[index], values[index]];
    }
  }
}
