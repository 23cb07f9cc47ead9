import fc from 'fast-check';
import { startMoto } from '../../../tools/rig/moto.js';
import { connect } from '../../../src/aws/account.ts';
import { objectsInMessage } from '../../../src/aws/sqs/s3-events.ts';
import { loadSdk } from '../../../src/aws/client/sdk.ts';
import { filter, PARTITIONS, predicates } from '../../unit/partitions/predicate/filter.js';
import { partition, TABLE } from './setup.js';

let moto, account, session, s3, sqs;

beforeAll(async () => {
  moto = await startMoto();
  const { endpoint } = moto;
  account = connect({ endpoints: { glue: endpoint, s3: endpoint, sqs: endpoint } });
  session = account.session();
  s3 = new (loadSdk('client-s3').S3)({ endpoint, forcePathStyle: true });
  sqs = new (loadSdk('client-sqs').SQS)({ endpoint, useQueueUrlAsEndpoint: false });
  await session.catalog.createDatabase({ Name: 'db' });
  const PartitionKeys = ['year', 'month', 'day'].map((Name) => ({ Name, Type: 'string' }));
  await session.catalog.createTable('db', { Name: 't', PartitionKeys }, []);
  await session.catalog.createPartitions(
    TABLE,
    PARTITIONS.map((values) => partition(...values)),
  );
});

afterAll(async () => {
  account?.close();
  s3?.destroy();
  sqs?.destroy();
  await moto?.stop();
});

test('awkward keys are listed and read, with one request each', async () => {
  const keys = ['a b+c/%3A&<é>', 'k=v/100%'];
  await s3.createBucket({ Bucket: 'keys' });
  for (const Key of keys) await s3.putObject({ Bucket: 'keys', Key, Body: 'abcdef' });
  const { store, counts } = account.session();
  const { objects } = await store.list({ bucket: 'keys', prefix: '' });
  expect(objects.map(({ key }) => key)).toEqual(keys);
  expect((await store.list({ bucket: 'keys', prefix: '', delimited: true })).folders).toEqual([
    'a b+c/',
    'k=v/',
  ]);
  for (const object of objects) expect(String(await store.read('keys', object, 4, 99))).toBe('ef');
  await expect(store.read('keys', { ...objects[0], etag: '"old"' }, 0, 1)).rejects.toMatchObject({
    why: 'changed',
  });
  expect(counts).toMatchObject({ s3Lists: 2, s3Reads: 3 });
});

test('S3 notifications are received, shown again and deleted', async () => {
  const { QueueUrl } = await sqs.createQueue({ QueueName: 'events' });
  const QueueConfigurations = [
    { QueueArn: 'arn:aws:sqs:us-east-1:123456789012:events', Events: ['s3:ObjectCreated:*'] },
  ];
  await s3.createBucket({ Bucket: 'events' });
  await s3.putBucketNotificationConfiguration({
    Bucket: 'events',
    NotificationConfiguration: { QueueConfigurations },
  });
  const keys = Array.from({ length: 12 }, (_, index) => `k=a b+${index}/x`);
  for (const Key of keys) await s3.putObject({ Bucket: 'events', Key, Body: 'x' });

  const { queue } = session;
  const receiveAll = async () => [
    ...(await queue.receive(QueueUrl, 60)),
    ...(await queue.receive(QueueUrl, 60)),
  ];
  const receipts = (messages) => messages.map(({ receipt }) => receipt);
  await queue.hide(QueueUrl, receipts(await receiveAll()), 0);
  const messages = await receiveAll();
  expect(messages.flatMap(({ body }) => objectsInMessage(body)).sort()).toEqual(
    keys.map((key) => `s3://events/${key}`).sort(),
  );
  await queue.delete(QueueUrl, [...receipts(messages), 'stale']);
  const { Attributes } = await sqs.getQueueAttributes({ QueueUrl, AttributeNames: ['All'] });
  expect(Attributes).toMatchObject({
    ApproximateNumberOfMessages: '0',
    ApproximateNumberOfMessagesNotVisible: '0',
  });
  await expect(queue.receive(`${QueueUrl}-absent`, 1)).rejects.toMatchObject({ reason: 'QueueNotFound' });
});

test('a call that moto lacks says so', async () => {
  await expect(session.catalog.createIndex(TABLE, { name: 'i', keys: ['year'] })).rejects.toMatchObject({
    reason: 'AwsRejected',
    message: expect.stringMatching(/^glue:CreatePartitionIndex on table db.t .*moto/),
  });
});

test('moto accepts the expressions of predicates, and selects enough', async () => {
  const filters = fc.sample(predicates, { seed: 5, numRuns: 150 }).map((text) => filter(text));
  for (const { outcome, glueExpression: expression } of filters.filter(
    ({ glueExpression }) => glueExpression,
  )) {
    const { catalog, counts } = account.session();
    const selected = new Set();
    await catalog.scanPartitions(TABLE, { expression }, (page) =>
      page.forEach(({ Values }) => selected.add(Values.join())),
    );
    const missed = PARTITIONS.filter((values) => outcome(values) === 'all' && !selected.has(values.join()));
    expect({ expression, missed, requests: counts.glueReads }).toEqual({
      expression,
      missed: [],
      requests: 1,
    });
  }
});
