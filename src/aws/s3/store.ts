import { plainText } from '../../api/plain-text.ts';
import { isDirectoryBucket } from '../../partitions/location.ts';
import { AttemptError } from '../client/attempt-error.ts';
import { CallFailed, failedWith } from '../client/call-failed.ts';
import { uriEncode } from '../client/direct-request.ts';
import type { Retrier } from '../client/retrier.ts';
import { type ListPage, type ListRequest, type ObjectStore, ObjectUnavailable } from '../ports.ts';
import { listingFromSdk, parseListing } from './listing.ts';
import type { S3Request, S3Transport } from './transport.ts';

/** A large read gets a second more for each megabyte. */
const BYTES_PER_EXTRA_MS = 1000;

/** Whether a request tells a Requester Pays bucket that this account accepts the charges. */
type Payer = 'requester' | undefined;

const payerHeader = (payer: Payer): Record<string, string> => (payer ? { 'x-amz-request-payer': payer } : {});

/** S3 does not say why it denies a request, so the cure names each likely cause. */
function deniedCure(bucket: string, action: string, payer: Payer): string {
  if (isDirectoryBucket(bucket)) return "Allow s3express:CreateSession in the role's IAM policy";
  const allow = `Allow ${action} in the role's IAM policy`;
  if (payer) return allow;
  return `${allow}. For a Requester Pays bucket, also set the GlueCatalog's requesterPays, or GLUE_CATALOG_AWS_REQUESTER_PAYS=true`;
}

function listRequest(request: ListRequest, RequestPayer: Payer): S3Request<ListPage> {
  const { bucket, prefix, delimited, startAfter, token, maxKeys } = request;
  const input = {
    Bucket: bucket,
    Prefix: prefix,
    Delimiter: delimited ? '/' : undefined,
    StartAfter: startAfter || undefined,
    ContinuationToken: token,
    MaxKeys: maxKeys,
    RequestPayer,
    // XML cannot hold every key.
    EncodingType: 'url' as const,
    OptionalObjectAttributes: isDirectoryBucket(bucket) ? undefined : ['RestoreStatus' as const],
  };
  const query = Object.entries({
    'continuation-token': token,
    delimiter: input.Delimiter,
    'encoding-type': input.EncodingType,
    'list-type': 2,
    'max-keys': maxKeys,
    prefix,
    'start-after': input.StartAfter,
  }).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${uriEncode(String(value))}`));
  return {
    bucket,
    viaSdk: async ({ sdk, client }, abortSignal) =>
      listingFromSdk(await client.send(new sdk.ListObjectsV2Command(input), { abortSignal })),
    direct: {
      path: `/?${query.join('&')}`,
      headers: { 'x-amz-optional-object-attributes': 'RestoreStatus', ...payerHeader(RequestPayer) },
    },
    parse: ({ body }) => parseListing(body.toString()),
  };
}

/** A server may ignore Range and send the whole object. */
function requestedPart(body: Buffer, contentRange: string | undefined, start: number, end: number): Buffer {
  if (contentRange === undefined) return body.subarray(start, end);
  const [first, last = NaN, size = NaN] =
    /^bytes (\d+)-(\d+)\/(\d+)/.exec(contentRange)?.slice(1).map(Number) ?? [];
  if (first === start && last + 1 === Math.min(end, size) && body.length === last + 1 - start) return body;
  throw new AttemptError('transient', 'WrongRange', 'the reply holds other bytes than were asked for');
}

function readRequest(
  bucket: string,
  key: string,
  etag: string,
  start: number,
  end: number,
  RequestPayer: Payer,
): S3Request<Buffer> {
  const range = `bytes=${start}-${end - 1}`;
  return {
    bucket,
    async viaSdk({ sdk, client }, abortSignal) {
      const input = { Bucket: bucket, Key: key, Range: range, IfMatch: etag || undefined, RequestPayer };
      const { Body, ContentRange } = await client.send(new sdk.GetObjectCommand(input), { abortSignal });
      return requestedPart(Buffer.from((await Body?.transformToByteArray()) ?? []), ContentRange, start, end);
    },
    direct: {
      path: `/${uriEncode(key).replaceAll('%2F', '/')}`,
      headers: { range, ...(etag && { 'if-match': etag }), ...payerHeader(RequestPayer) },
    },
    parse: ({ body, headers }) => requestedPart(body, headers['content-range'], start, end),
  };
}

function unavailable(error: unknown, url: string): ObjectUnavailable | undefined {
  if (!(error instanceof CallFailed)) return undefined;
  const name = plainText(url, 300);
  if (error.code === 'NoSuchKey') {
    return new ObjectUnavailable('gone', `${name} was deleted after it was listed.`);
  }
  if (error.status === 412) {
    return new ObjectUnavailable('changed', `${name} was replaced after it was listed.`);
  }
  if (error.code === 'InvalidObjectState') return new ObjectUnavailable('archived', error.message);
  // Without a code, it is the role that was denied, not the object.
  if (error.reason === 'AccessDenied' && error.code) return new ObjectUnavailable('denied', error.message);
  return undefined;
}

export function createStore(transport: S3Transport, retrier: Retrier, requesterPays = false): ObjectStore {
  const payerOf = (bucket: string): Payer =>
    requesterPays && !isDirectoryBucket(bucket) ? 'requester' : undefined;
  return {
    async list(request) {
      const target = `s3://${request.bucket}/${request.prefix}`;
      const payer = payerOf(request.bucket);
      return retrier.call(
        {
          service: 's3',
          operation: 'ListObjectsV2',
          target,
          deniedCure: deniedCure(request.bucket, 's3:ListBucket', payer),
        },
        transport.prepare(listRequest(request, payer)),
      );
    },
    async read(bucket, { key, etag }, start, end) {
      if (end <= start) return Buffer.alloc(0);
      const target = `s3://${bucket}/${key}`;
      const extraMs = Math.floor((end - start) / BYTES_PER_EXTRA_MS);
      const send = transport.prepare(readRequest(bucket, key, etag, start, end, payerOf(bucket)));
      try {
        return await retrier.call({ service: 's3', operation: 'GetObject', target, extraMs }, send);
      } catch (error) {
        if (failedWith(error, 'InvalidRange')) return Buffer.alloc(0);
        throw unavailable(error, target) ?? error;
      }
    },
  };
}
