import type { ObjectStore, StoredObject } from '../aws/ports.ts';
import { type DataFile, FIRST_READ_BYTES } from '../formats/format.ts';

/** An object as a file whose two ends are each fetched at most once, however detection and reading ask for them. */
export function openObject(
  store: ObjectStore,
  bucket: string,
  object: StoredObject,
  headBytes = FIRST_READ_BYTES,
): DataFile {
  const { key, size } = object;
  const headEnd = Math.min(size, headBytes);
  const tailStart = Math.max(0, size - FIRST_READ_BYTES);
  let head: Promise<Buffer> | undefined;
  let tail: Promise<Buffer> | undefined;

  async function read(from: number, to: number): Promise<Buffer> {
    const [start, end] = [Math.max(0, from), Math.min(size, to)];
    if (start >= end) return Buffer.alloc(0);
    if (end <= headEnd) return (await (head ??= store.read(bucket, object, 0, headEnd))).subarray(start, end);
    if (start < tailStart) return store.read(bucket, object, start, end);
    return (await (tail ??= store.read(bucket, object, tailStart, size))).subarray(
      start - tailStart,
      end - tailStart,
    );
  }
  return { key, size, read };
}
