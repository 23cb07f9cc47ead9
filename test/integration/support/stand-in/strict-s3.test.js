// Behaviour of S3 and STS that moto lacks, or gets wrong.
import { paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import fc from 'fast-check';
import { clientsFor, failsWith, useStandIn } from './clients.js';

const aws = useStandIn();
const Bucket = 'data';
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

async function listAll(input) {
  const names = [];
  for await (const page of paginateListObjectsV2({ client: aws.s3 }, { Bucket, ...input })) {
    const entries = [...(page.Contents ?? []), ...(page.CommonPrefixes ?? [])];
    names.push(...entries.map(({ Key, Prefix }) => Key ?? Prefix).sort(byBytes));
  }
  return names;
}

test('any listing equals filtering and sorting all the keys', async () => {
  const text = (constraints) =>
    fc.string({ unit: fc.constantFrom('a', '/', '-', '～', '😀'), ...constraints });
  const request = fc.record({
    Prefix: text({ maxLength: 1 }),
    StartAfter: text({ maxLength: 3 }),
    Delimiter: fc.constantFrom('/', undefined),
  });
  const property = fc.asyncProperty(
    fc.array(text({ minLength: 1 }), { minLength: 8 }),
    request,
    async (keys, input) => {
      aws.server.reset();
      aws.server.settings.shortPages = 3;
      for (const key of keys) aws.server.s3.put(Bucket, key, '');
      const fold = (key) =>
        (input.Delimiter && key.slice(0, key.indexOf('/', input.Prefix.length) + 1)) || key;
      const names = new Set(keys.filter((key) => key.startsWith(input.Prefix)).map(fold));
      const expected = [...names].filter((name) => byBytes(name, input.StartAfter) > 0).sort(byBytes);
      expect(await listAll(input)).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('thousands of keys, put and deleted out of order, come in pages of 1,000', async () => {
  const keys = Array.from({ length: 5000 }, (_, index) => String((index * 7919) % 5000));
  const isKept = (key) => !/^[23]/.test(key);
  for (const key of keys) aws.server.s3.put(Bucket, key, '');
  for (const key of keys) if (!isKept(key)) aws.server.s3.delete(Bucket, key);
  expect(await listAll({ MaxKeys: 5000 })).toEqual(keys.filter(isKept).sort());
  expect(aws.server.counts().ListObjectsV2).toBe(3);
});

test('EncodingType=url encodes as a form does, but keeps slashes', async () => {
  aws.server.s3.put(Bucket, 'a b/k=é+%\n', '');
  expect(await listAll({ EncodingType: 'url' })).toEqual(['a+b/k%3D%C3%A9%2B%25%0A']);
});

test('a restored object can be read, and a listing says so when asked', async () => {
  aws.server.s3.put(Bucket, 'cold', 'abc', { storageClass: 'GLACIER', restored: true });
  const restoreStatus = async (input) =>
    (await aws.s3.listObjectsV2({ Bucket, ...input })).Contents[0].RestoreStatus;
  expect(await restoreStatus()).toBeUndefined();
  expect(await restoreStatus({ OptionalObjectAttributes: ['RestoreStatus'] })).toMatchObject({
    IsRestoreInProgress: false,
  });
  expect(await (await aws.s3.getObject({ Bucket, Key: 'cold' })).Body.transformToString()).toBe('abc');
});

test('a wrong secret is refused', async () => {
  const credentials = { accessKeyId: 'testing', secretAccessKey: 'wrong' };
  const { s3, glue } = clientsFor(aws.server.endpoint, { credentials });
  await failsWith(s3.listObjectsV2({ Bucket }), 'SignatureDoesNotMatch');
  await failsWith(glue.getDatabases({}), 'InvalidSignatureException');
});

test('an assumed role is recorded, and its credentials expire', async () => {
  const { endpoint, requests, settings } = aws.server;
  const params = { RoleArn: 'arn:aws:iam::111122223333:role/catalog', ExternalId: 'team' };
  async function callAsRole() {
    const credentials = await fromTemporaryCredentials({ params, clientConfig: { endpoint } })();
    return clientsFor(endpoint, { credentials }).glue.getDatabases({});
  }
  await callAsRole();
  expect(requests).toMatchObject([{ operation: 'AssumeRole', input: params }, { roleArn: params.RoleArn }]);
  settings.sessionSeconds = 0;
  await failsWith(callAsRole(), 'ExpiredTokenException');
});
