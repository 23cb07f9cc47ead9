import type { ListObjectsV2CommandOutput } from '@aws-sdk/client-s3';
import { AttemptError } from '../client/attempt-error.ts';
import type { ListPage, StoredObject } from '../ports.ts';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

const needsRestore = (storageClass?: string): boolean =>
  storageClass === 'GLACIER' || storageClass === 'DEEP_ARCHIVE';

const archiveState = (restored: boolean): Partial<StoredObject> =>
  restored ? { restored } : { archived: true };

/** S3 encodes keys as a form does. */
export function formDecode(text: string): string {
  return decodeURIComponent(text.includes('+') ? text.replaceAll('+', ' ') : text);
}

function unescapeXml(text: string): string {
  if (!text.includes('&')) return text;
  // Every ETag is in quotes, and most pages hold no other entity.
  if (/^&quot;[^&]*&quot;$/.test(text)) return `"${text.slice(6, -6)}"`;
  return text.replace(
    /&(?:#x([\da-f]+)|#(\d+)|(\w+));/gi,
    (whole, hex?: string, decimal?: string, name?: string) =>
      name ? (ENTITIES[name] ?? whole) : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)),
  );
}

/** The text of the first such element, which must hold no others. */
export function elementText(xml: string, name: string): string | undefined {
  const open = xml.indexOf(`<${name}>`);
  if (open < 0) return undefined;
  const start = open + name.length + 2;
  return unescapeXml(xml.slice(start, xml.indexOf('<', start)));
}

/** A copy: V8 keeps a whole page alive for as long as any slice of it. */
const detached = (text: string): string => Buffer.from(text).toString();

function parseObject(xml: string, decode: (key: string) => string): StoredObject | undefined {
  const key = elementText(xml, 'Key');
  const size = Number(elementText(xml, 'Size'));
  const modified = Date.parse(elementText(xml, 'LastModified') ?? '');
  if (!key || Number.isNaN(size + modified)) return undefined;
  const object = {
    key: decode(key),
    size,
    etag: detached(elementText(xml, 'ETag') ?? ''),
    modified,
    archived: false,
  };
  if (!needsRestore(elementText(xml, 'StorageClass'))) return object;
  return { ...object, ...archiveState(xml.includes('<RestoreExpiryDate>')) };
}

/** Undefined if one of the elements is not as expected. */
function parseEach<T>(xml: string, name: string, parse: (inner: string) => T | undefined): T[] | undefined {
  const [open, close] = [`<${name}`, `</${name}>`];
  const items: T[] = [];
  for (let start = xml.indexOf(open); start >= 0;) {
    const end = xml.indexOf(close, start);
    const item = end < 0 ? undefined : parse(xml.slice(start, end));
    if (item === undefined) return undefined;
    items.push(item);
    start = xml.indexOf(open, end);
  }
  return items;
}

/** A page that is cut short must never pass for the last one. */
function pageOf(
  objects: StoredObject[],
  folders: string[],
  truncated: boolean | undefined,
  token?: string,
): ListPage {
  if (truncated === false) return { objects, folders };
  if (token) return { objects, folders, token };
  const message = 'the listing neither ends nor says where it goes on';
  throw new AttemptError('transient', 'IncompleteListing', message);
}

/** Reads a ListObjectsV2 reply as S3 writes it. Undefined for any other XML, which the SDK can read. */
export function parseListing(xml: string): ListPage | undefined {
  const truncated = elementText(xml, 'IsTruncated');
  const whole = xml.trimEnd().endsWith('</ListBucketResult>');
  if (!whole || xml.includes('<!') || (truncated !== 'true' && truncated !== 'false')) return undefined;
  const decode = elementText(xml, 'EncodingType') === 'url' ? formDecode : detached;
  const objects = parseEach(xml, 'Contents', (inner) => parseObject(inner, decode));
  const prefixes = parseEach(xml, 'CommonPrefixes', (inner) => elementText(inner, 'Prefix'));
  const token = elementText(xml, 'NextContinuationToken');
  return (
    objects &&
    prefixes &&
    pageOf(objects, prefixes.map(decode), truncated === 'true', token && detached(token))
  );
}

export function listingFromSdk(output: ListObjectsV2CommandOutput): ListPage {
  const decode = (text = ''): string => (output.EncodingType === 'url' ? formDecode(text) : text);
  const objects = (output.Contents ?? []).map((object) => ({
    key: decode(object.Key),
    size: object.Size ?? 0,
    etag: object.ETag ?? '',
    modified: object.LastModified?.getTime() ?? 0,
    archived: false,
    ...(needsRestore(object.StorageClass) && archiveState(!!object.RestoreStatus?.RestoreExpiryDate)),
  }));
  const folders = (output.CommonPrefixes ?? []).map(({ Prefix }) => decode(Prefix));
  return pageOf(objects, folders, output.IsTruncated, output.NextContinuationToken);
}
