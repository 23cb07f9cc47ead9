import { createHash, createHmac } from 'node:crypto';

export const SECRET = 'testing';
const AUTHORIZATION =
  /^AWS4-HMAC-SHA256 Credential=[^/]+\/([^,]+), ?SignedHeaders=([^,]+), ?Signature=([0-9a-f]{64})$/;

const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const compare = (a, b) => Number(a > b) - Number(a < b);

/** Percent-encodes all but RFC 3986's unreserved characters. */
function encode(text) {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function canonicalQuery(query) {
  return [...new URLSearchParams(query)]
    .map((pair) => pair.map(encode))
    .sort((a, b) => compare(a[0], b[0]) || compare(a[1], b[1]))
    .map((pair) => pair.join('='))
    .join('&');
}

function canonicalRequest({ method, url, headers }, signedHeaders, payloadHash) {
  const [path, ...query] = url.split('?');
  return [
    method,
    decodeURIComponent(path).split('/').map(encode).join('/'),
    canonicalQuery(query.join('?')),
    ...signedHeaders.map((name) => `${name}:${(headers[name] ?? '').trim().replace(/\s+/g, ' ')}`),
    '',
    signedHeaders.join(';'),
    payloadHash,
  ].join('\n');
}

/** Only S3 lets a request leave its payload unsigned, and only S3 demands the header. */
function payloadHashOf({ headers, body }, service) {
  const stated = headers['x-amz-content-sha256'];
  if (service !== 's3') return sha256(body);
  return /^(UNSIGNED|STREAMING)-/.test(stated) || stated === sha256(body) ? stated : undefined;
}

export function accessKeyOf({ headers }) {
  return /Credential=([^/]+)/.exec(headers.authorization)?.[1];
}

/** Checks a Signature Version 4 Authorization header. */
export function hasValidSignature(message, service) {
  const [, scope, names, signature] = AUTHORIZATION.exec(message.headers.authorization) ?? [];
  const time = message.headers['x-amz-date'];
  const payloadHash = payloadHashOf(message, service);
  if (!scope || !time || !payloadHash) return false;
  const signedAs = service === 's3' && /^\/[^/?]+--x-s3\b/.test(message.url) ? 's3express' : service;
  if (!scope.startsWith(`${time.slice(0, 8)}/`) || !scope.endsWith(`/${signedAs}/aws4_request`)) return false;

  const signed = names.split(';').sort();
  const mustBeSigned = Object.keys(message.headers).filter((name) => /^(host$|x-amz-)/.test(name));
  if (!mustBeSigned.every((name) => signed.includes(name) || name === 'x-amz-user-agent')) return false;

  const text = ['AWS4-HMAC-SHA256', time, scope, sha256(canonicalRequest(message, signed, payloadHash))];
  const key = scope.split('/').reduce(hmac, `AWS4${SECRET}`);
  return hmac(key, text.join('\n')).toString('hex') === signature;
}
