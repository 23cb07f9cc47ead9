import { formDecode } from '../s3/listing.ts';

// Events that cannot change what a listing shows. Any other, a future kind too, is worth a look.
const IRRELEVANT = /^(s3:)?(ObjectTagging|ObjectAcl|Object Tags|Object ACL)/;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function field(value: unknown, ...path: string[]): unknown {
  return path.reduce((parent, name) => (parent as Record<string, unknown> | null | undefined)?.[name], value);
}

function decoded(key: string): string | undefined {
  try {
    return formDecode(key);
  } catch {
    return undefined;
  }
}

/** `subject` holds the bucket and the object. `spellings` gives what the key may stand for. */
function objectsOfEvent(
  kind: unknown,
  subject: unknown,
  spellings: (key: string) => string[],
): string[] | undefined {
  const bucket = field(subject, 'bucket', 'name');
  const key = field(subject, 'object', 'key');
  if (typeof bucket !== 'string' || typeof key !== 'string' || !bucket || !key) return undefined;
  if (typeof kind === 'string' && IRRELEVANT.test(kind)) return [];
  return spellings(key).map((spelling) => `s3://${bucket}/${spelling}`);
}

function objectsOfRecords(records: unknown[]): string[] | undefined {
  const lists = records.map((record) =>
    objectsOfEvent(field(record, 'eventName'), field(record, 's3'), (key) => [decoded(key) ?? key]),
  );
  // One broken record must not cost the others their objects.
  const readable = lists.filter((list) => list !== undefined);
  return readable.length === 0 && records.length > 0 ? undefined : readable.flat();
}

function objectsOf(event: unknown): string[] | undefined {
  if (field(event, 'Event') === 's3:TestEvent') return [];
  const records = field(event, 'Records');
  if (Array.isArray(records)) return objectsOfRecords(records);
  if (field(event, 'source') !== 'aws.s3') return undefined;
  // AWS does not say whether EventBridge keys are encoded, so both readings are candidates.
  return objectsOfEvent(field(event, 'detail-type'), field(event, 'detail'), (key) => [
    key,
    decoded(key) ?? key,
  ]);
}

/**
 * The s3:// URLs that a queue message may be about, whether it came directly, through SNS or through EventBridge.
 * They are candidates, to be confirmed by listing. Empty for a test event; undefined if it is no S3 event.
 */
export function objectsInMessage(body: string): string[] | undefined {
  const message = parseJson(body);
  const wrapped = field(message, 'Type') === 'Notification' ? field(message, 'Message') : undefined;
  const urls = objectsOf(typeof wrapped === 'string' ? parseJson(wrapped) : message);
  return urls && [...new Set(urls)];
}
