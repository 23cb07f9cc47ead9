import { AwsError } from '../aws-error.js';

const ARCHIVED = new Set(['GLACIER', 'DEEP_ARCHIVE']);
const ENCRYPTION_ERRORS = {
  'disabled-kms-key': ['KMS.DisabledException', 'arn:aws:kms:us-east-1:123456789012:key/1 is disabled.'],
  'sse-c': [
    'InvalidRequest',
    'The object was stored using a form of Server Side Encryption. The correct parameters must be provided to retrieve the object.',
  ],
};
export const RESTORED_UNTIL = new Date('2100-01-01T00:00:00Z');

/** The inclusive byte positions that a Range header asks for. S3 ignores one that it cannot parse. */
function rangeOf(header, size) {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header) ?? [];
  if ((!first && !last) || (first && last && Number(first) > Number(last))) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  if (start >= size) throw new AwsError('InvalidRange', 'The requested range is not satisfiable');
  return { start, end: first && last ? Math.min(Number(last), size - 1) : size - 1 };
}

function headersOf({ content, modified, storageClass, restored }) {
  return {
    etag: `"${content.md5}"`,
    'last-modified': new Date(modified).toUTCString(),
    'accept-ranges': 'bytes',
    'content-type': 'application/octet-stream',
    ...(storageClass !== 'STANDARD' && { 'x-amz-storage-class': storageClass }),
    ...(restored && {
      'x-amz-restore': `ongoing-request="false", expiry-date="${RESTORED_UNTIL.toUTCString()}"`,
    }),
  };
}

function objectReply(object, { IfMatch = '*', Range }) {
  const { bytes, md5 } = object.content;
  if (IfMatch !== '*' && IfMatch.replaceAll('"', '') !== md5) {
    throw new AwsError('PreconditionFailed', 'At least one of the pre-conditions you specified did not hold');
  }
  const headers = headersOf(object);
  const range = rangeOf(Range, bytes.length);
  if (!range) return { headers, body: bytes };
  headers['content-range'] = `bytes ${range.start}-${range.end}/${bytes.length}`;
  return { status: 206, headers, body: bytes.subarray(range.start, range.end + 1) };
}

export const objectOperations = {
  GetObject(store, input) {
    const object = store.get(input.Bucket, input.Key);
    if (ARCHIVED.has(object.storageClass) && !object.restored) {
      throw new AwsError('InvalidObjectState', "The operation is not valid for the object's storage class");
    }
    if (object.encryption) throw new AwsError(...ENCRYPTION_ERRORS[object.encryption]);
    return objectReply(object, input);
  },
  // node:http leaves the body out of a reply to HEAD.
  HeadObject: (store, input) => objectReply(store.get(input.Bucket, input.Key), input),
  PutObject(store, { Bucket, Key, Body, StorageClass }) {
    const { content } = store.put(Bucket, Key, Body, { storageClass: StorageClass });
    return { headers: { etag: `"${content.md5}"` } };
  },
  DeleteObject(store, { Bucket, Key }) {
    store.delete(Bucket, Key);
    return { status: 204 };
  },
  CreateBucket(store, { Bucket }) {
    store.createBucket(Bucket);
    return {};
  },
  HeadBucket(store, { Bucket }) {
    store.bucket(Bucket);
    return {};
  },
};
