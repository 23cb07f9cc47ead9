import fc from 'fast-check';
import { objectsInMessage } from '../../../src/aws/sqs/s3-events.ts';

const subject = (key) => ({ bucket: { name: 'b' }, object: { key } });
const record = (key, eventName = 'ObjectCreated:Put') => ({ eventName, s3: subject(key) });
const direct = (...Records) => ({ Records });
const sns = (message) => ({ Type: 'Notification', Message: JSON.stringify(message) });
const bridge = (key, type = 'Object Created') => ({
  source: 'aws.s3',
  'detail-type': type,
  detail: subject(key),
});

test.each([
  [direct(record('k%3Da+b/x%2By'), record('k%3D%253A%2Fz')), ['k=a b/x+y', 'k=%3A/z']],
  [
    direct(record('a', 'LifecycleExpiration:Delete'), record('b', 'ObjectRestore:Completed'), record('a')),
    ['a', 'b'],
  ],
  [direct(record('100%')), ['100%']],
  [direct(null, record('a')), ['a']],
  [sns(direct(record('a+b'))), ['a b']],
  [bridge('k=1/x', 'Object Deleted'), ['k=1/x']],
  [bridge('k=a+b%3A/x'), ['k=a+b%3A/x', 'k=a b:/x']],
  [sns(bridge('100%', 'Object Restore Completed')), ['100%']],
  [bridge('a', 'Object Tags Added'), []],
  [direct(record('a', 'ObjectAcl:Put')), []],
  [{ Event: 's3:TestEvent', Bucket: 'b' }, []],
  [sns({ Event: 's3:TestEvent' }), []],
])('%j is about %j', (message, keys) => {
  expect(objectsInMessage(JSON.stringify(message))).toEqual(keys.map((key) => `s3://b/${key}`));
});

test.each([
  '',
  '{',
  'null',
  '7',
  '[]',
  '{}',
  '{"Records":[{}]}',
  '{"Type":"Notification","Message":"hello"}',
  '{"source":"aws.s3"}',
])('%j is malformed', (body) => expect(objectsInMessage(body)).toBeUndefined());

test('any key survives form encoding', () => {
  const survives = (key) => {
    const encoded = new URLSearchParams({ '': key }).toString().slice(1);
    expect(objectsInMessage(JSON.stringify(direct(record(encoded))))).toEqual([`s3://b/${key}`]);
  };
  fc.assert(fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), survives), { seed: 1 });
});
