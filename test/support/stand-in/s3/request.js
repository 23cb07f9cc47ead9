import { AwsError } from '../aws-error.js';

const OBJECT_OPERATIONS = { GET: 'GetObject', HEAD: 'HeadObject', PUT: 'PutObject', DELETE: 'DeleteObject' };
const BUCKET_OPERATIONS = { HEAD: 'HeadBucket', PUT: 'CreateBucket' };
const QUERY_FIELDS = {
  prefix: 'Prefix',
  delimiter: 'Delimiter',
  'start-after': 'StartAfter',
  'max-keys': 'MaxKeys',
  'continuation-token': 'ContinuationToken',
  'encoding-type': 'EncodingType',
};
const HEADER_FIELDS = {
  range: 'Range',
  'if-match': 'IfMatch',
  'x-amz-request-payer': 'RequestPayer',
  'x-amz-s3session-token': 'SessionToken',
  'x-amz-storage-class': 'StorageClass',
  'x-amz-optional-object-attributes': 'OptionalObjectAttributes',
};

/** The payload of an `aws-chunked` upload: each chunk follows a line that starts with its size in hex. */
function unchunk(body) {
  const chunks = [];
  for (let offset = 0; ;) {
    const start = body.indexOf('\r\n', offset) + 2;
    const size = parseInt(body.toString('latin1', offset, start), 16);
    if (!size) return Buffer.concat(chunks);
    chunks.push(body.subarray(start, start + size));
    offset = start + size + 2;
  }
}

function operationOf({ method, url, headers }, key, query) {
  if (method === 'GET' && !key && query.get('list-type') === '2') return 'ListObjectsV2';
  if (method === 'GET' && !key && query.has('session')) return 'CreateSession';
  const plain = [...query.keys()].every((name) => name === 'x-id') && !headers['x-amz-copy-source'];
  const operation = plain && (key ? OBJECT_OPERATIONS : BUCKET_OPERATIONS)[method];
  if (!operation) throw new AwsError('NotImplemented', `The stand-in does not serve ${method} ${url}`);
  return operation;
}

/** A request as `{ operation, input }`. The URL class is avoided because it resolves `..` in keys. */
export function parse(message) {
  const { url, headers, body } = message;
  const hosted = /^(.+)\.s3\./.exec(headers.host)?.[1];
  // At an IP address, the SDK puts a second slash after a directory bucket's name.
  const path = hosted ? `/${hosted}${url}` : url.replace(/^(\/[^/]+--x-s3\/)\//, '$1');
  const [, Bucket, key, search] = /^\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(path);
  const query = new URLSearchParams(search);
  const operation = operationOf(message, key, query);
  const input = key ? { Bucket, Key: decodeURIComponent(key) } : { Bucket };
  for (const [name, value] of query) if (name in QUERY_FIELDS) input[QUERY_FIELDS[name]] = value;
  for (const name in HEADER_FIELDS) if (name in headers) input[HEADER_FIELDS[name]] = headers[name];
  if ('MaxKeys' in input) input.MaxKeys = Number(input.MaxKeys);
  if (operation === 'PutObject') {
    input.Body = headers['x-amz-decoded-content-length'] === undefined ? body : unchunk(body);
  }
  return { operation, input };
}
