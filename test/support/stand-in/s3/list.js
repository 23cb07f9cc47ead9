import { AwsError } from '../aws-error.js';
import { elements, escapeXml, xmlReply } from '../xml.js';
import { RESTORED_UNTIL } from './objects.js';
import { fromBytes, toBytes } from './store.js';

const namespace = 'http://s3.amazonaws.com/doc/2006-03-01/';
// No UTF-8 text holds this byte, so it sorts after every key of a folder.
const PAST_FOLDER = '\xff';
const TOKEN_MARK = 'next:';
const RESTORE_STATUS = elements({
  RestoreStatus: { IsRestoreInProgress: false, RestoreExpiryDate: RESTORED_UNTIL.toISOString() },
});

/** S3's encoding: that of a form, except that slashes stay. */
function urlEncode(text) {
  return text.replace(/[^\w.*/-]/gu, (char) => {
    if (char === ' ') return '+';
    return char < '\x80'
      ? `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`
      : encodeURI(char);
  });
}

/** Yields [key, object] and [common prefix] for what sorts after `after`. */
function* entries(bucket, { prefix, delimiter, after }) {
  let cursor = bucket.from(after > prefix ? after : prefix);
  for (let step = cursor.next(); !step.done; step = cursor.next()) {
    const [key] = step.value;
    if (!key.startsWith(prefix)) return;
    const end = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
    const entry = end < 0 ? step.value : [key.slice(0, end + delimiter.length)];
    if (entry[0] > after) yield entry;
    if (end >= 0) cursor = bucket.from(entry[0] + PAST_FOLDER);
  }
}

function startOf({ ContinuationToken, StartAfter = '' }) {
  if (ContinuationToken === undefined) return toBytes(StartAfter);
  const text = Buffer.from(ContinuationToken, 'base64').toString('latin1');
  if (!text.startsWith(TOKEN_MARK)) {
    throw new AwsError('InvalidArgument', 'The continuation token provided is incorrect');
  }
  return text.slice(TOKEN_MARK.length);
}

function readPage(bucket, input, limit) {
  const scope = { prefix: toBytes(input.Prefix ?? ''), delimiter: toBytes(input.Delimiter ?? '') };
  const page = [];
  if (limit === 0) return { page };
  for (const entry of entries(bucket, { ...scope, after: startOf(input) })) {
    if (page.length === limit) {
      return { page, token: Buffer.from(TOKEN_MARK + page.at(-1)[0], 'latin1').toString('base64') };
    }
    page.push(entry);
  }
  return { page };
}

function objectXml(key, { content, modified, storageClass, restored }, withRestoreStatus) {
  return (
    `<Contents><Key>${key}</Key><LastModified>${new Date(modified).toISOString()}</LastModified>` +
    `<ETag>&quot;${content.md5}&quot;</ETag><Size>${content.bytes.length}</Size>` +
    `${restored && withRestoreStatus ? RESTORE_STATUS : ''}<StorageClass>${storageClass}</StorageClass></Contents>`
  );
}

function pageXml(page, input) {
  const encode = input.EncodingType ? urlEncode : escapeXml;
  const withRestoreStatus = input.OptionalObjectAttributes?.includes('RestoreStatus');
  let objects = '';
  let folders = '';
  for (const [bytes, object] of page) {
    const key = encode(fromBytes(bytes));
    if (object) objects += objectXml(key, object, withRestoreStatus);
    else folders += `<CommonPrefixes><Prefix>${key}</Prefix></CommonPrefixes>`;
  }
  return objects + folders;
}

export function ListObjectsV2(store, input, settings) {
  const { MaxKeys = 1000, EncodingType } = input;
  if (!Number.isInteger(MaxKeys) || MaxKeys < 0) throw new AwsError('InvalidArgument', 'Invalid max-keys');
  if ((EncodingType ?? 'url') !== 'url') throw new AwsError('InvalidArgument', 'Invalid Encoding Method');
  const limit = Math.min(MaxKeys, 1000, settings.shortPages || Infinity);
  const { page, token } = readPage(store.bucket(input.Bucket), input, limit);
  const echo = (text) => (text && EncodingType ? urlEncode(text) : text);
  const head = elements({
    Name: input.Bucket,
    Prefix: echo(input.Prefix ?? ''),
    StartAfter: echo(input.StartAfter),
    ContinuationToken: input.ContinuationToken,
    NextContinuationToken: token,
    KeyCount: page.length,
    MaxKeys,
    Delimiter: echo(input.Delimiter),
    EncodingType,
    IsTruncated: token !== undefined,
  });
  return xmlReply('ListBucketResult', head + pageXml(page, input), { namespace });
}
