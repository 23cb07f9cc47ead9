// Reading a table format's metadata, and the reasons for which that ends a pass. The entry then stays as it was.
import { plainText } from '../api/plain-text.ts';
import { Problem } from '../api/problem.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../aws/ports.ts';

const MAX_URL = 400;

export const objectUrl = (bucket: string, key: string): string => plainText(`s3://${bucket}/${key}`, MAX_URL);

// In each of these, `fault` goes on from the URL, as in "is cut short", and `cure` is a whole sentence.
const sentence = (url: string, fault: string, cure: string): string =>
  `${plainText(url, MAX_URL)} ${fault}. ${cure}`;

/** There is no metadata at all, which a writer's first commit will cure. */
export const missingMetadata = (url: string, fault: string, cure: string): Problem =>
  new Problem('NoData', sentence(url, fault, cure));

/** The metadata is cut, malformed or too large, or a part of it is gone. */
export const badMetadata = (url: string, fault: string, cure: string): Problem =>
  new Problem('UnreadableData', sentence(url, fault, cure));

/** The metadata is sound, but newer than this release or not to be understood from S3 alone. */
export const unsupportedMetadata = (url: string, fault: string, cure: string): Problem =>
  new Problem('UnsupportedTable', sentence(url, fault, cure));

/** A file that has changed since it was listed starts the pass over. */
const REASONS = {
  gone: 'ConcurrentModification',
  changed: 'ConcurrentModification',
  archived: 'UnreadableData',
  denied: 'AccessDenied',
} as const;

/** A range of a listed metadata file, by default all of it. Throws a Problem if it cannot be read. */
export async function readMetadata(
  store: ObjectStore,
  bucket: string,
  object: Pick<StoredObject, 'key' | 'etag' | 'size'>,
  start = 0,
  end = object.size,
): Promise<Buffer> {
  try {
    return await store.read(bucket, object, start, end);
  } catch (cause) {
    if (cause instanceof ObjectUnavailable) throw new Problem(REASONS[cause.why], cause.message, { cause });
    throw cause;
  }
}
