import { AwsError } from '../aws-error.js';
import { SECRET } from '../signature.js';
import { elements, xmlReply } from '../xml.js';

const SESSION_TOKEN = 'directory-session';
const denied = () => new AwsError('AccessDenied', 'Access Denied');

export function CreateSession(store, { Bucket }) {
  store.bucket(Bucket);
  const Expiration = new Date(Date.now() + 300_000).toISOString();
  const Credentials = {
    SessionToken: SESSION_TOKEN,
    SecretAccessKey: SECRET,
    AccessKeyId: 'directory',
    Expiration,
  };
  return xmlReply('CreateSessionResult', elements({ Credentials }));
}

function checkDirectoryBucket(operation, { Prefix, StartAfter, OptionalObjectAttributes, SessionToken }) {
  if (operation !== 'CreateSession' && SessionToken !== SESSION_TOKEN) throw denied();
  if (Prefix && !Prefix.endsWith('/')) {
    throw new AwsError(
      'InvalidRequest',
      'This bucket does not support a prefix that does not end in a delimiter.',
    );
  }
  if (StartAfter || OptionalObjectAttributes) {
    throw new AwsError('NotImplemented', 'This bucket does not support that parameter.');
  }
}

/** Throws what a bucket's kind, payer or policy would answer. */
export function checkBucketRules({ requesterPays, listablePrefix = '' } = {}, operation, input) {
  if (input.Bucket.endsWith('--x-s3')) checkDirectoryBucket(operation, input);
  if (requesterPays && input.RequestPayer !== 'requester') throw denied();
  if (operation === 'ListObjectsV2' && !(input.Prefix ?? '').startsWith(listablePrefix)) throw denied();
}
