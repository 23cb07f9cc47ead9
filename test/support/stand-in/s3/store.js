import { createHash } from 'node:crypto';
import { AwsError } from '../aws-error.js';
import { SortedMap } from '../sorted-map.js';

const FIRST_PUT = Date.UTC(2024, 0, 1);
const NOT_ASCII = /[\x80-\uffff]/;

/** One character for each UTF-8 byte, so that JavaScript's string order is S3's. */
export const toBytes = (text) => (NOT_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text);
export const fromBytes = (bytes) => (NOT_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes);

function contentOf(body) {
  const bytes = Buffer.from(body);
  return { bytes, md5: createHash('md5').update(bytes).digest('hex') };
}

/** Content that is `body` over and over, for an object too large to hold. It serves ranged reads. */
function repeated({ bytes: body, md5 }, times) {
  const subarray = (start, end) => {
    const range = Buffer.allocUnsafe(end - start);
    for (let filled = 0; filled < range.length;) {
      filled += body.copy(range, filled, (start + filled) % body.length);
    }
    return range;
  };
  return { bytes: { length: body.length * times, subarray }, md5: contentOf(md5 + times).md5 };
}

/** Buckets of objects: `{ content: { bytes, md5 }, modified, storageClass, restored }`. */
export class Store {
  #buckets = new Map();
  #puts = 0;
  #lastContent;

  clear() {
    this.#buckets.clear();
    this.#puts = 0;
  }

  createBucket(name) {
    if (!this.#buckets.has(name)) this.#buckets.set(name, new SortedMap());
  }

  bucket(name) {
    const bucket = this.#buckets.get(name);
    if (!bucket) throw new AwsError('NoSuchBucket', 'The specified bucket does not exist');
    return bucket;
  }

  /** A run of puts with equal bodies shares one copy, which is what lets a bucket hold millions. */
  #share(body) {
    const same = body instanceof Uint8Array && this.#lastContent?.bytes.equals(body);
    if (!same) this.#lastContent = contentOf(body);
    return this.#lastContent;
  }

  put(
    bucket,
    key,
    body = '',
    { modified, storageClass = 'STANDARD', restored = false, encryption, repeat } = {},
  ) {
    const keyBytes = toBytes(key);
    if (keyBytes.length > 1024) throw new AwsError('KeyTooLongError', 'Your key is too long');
    const time = new Date(modified ?? FIRST_PUT + 1000 * this.#puts++).getTime();
    const object = { content: this.#share(body), modified: time - (time % 1000), storageClass, restored };
    if (repeat) object.content = repeated(object.content, repeat);
    if (encryption) object.encryption = encryption;
    this.bucket(bucket).set(keyBytes, object);
    return object;
  }

  get(bucket, key) {
    const object = this.bucket(bucket).get(toBytes(key));
    if (!object) throw new AwsError('NoSuchKey', 'The specified key does not exist.');
    return object;
  }

  delete(bucket, key) {
    this.bucket(bucket).delete(toBytes(key));
  }
}
