// What other tests rely on: the stand-in's counts, faults and own process.
import { startStandInProcess } from '../../../support/stand-in/index.js';
import { clientsFor, createTable, failsWith, partitions, pathsOf, useStandIn } from './clients.js';

const aws = useStandIn();
const object = { Bucket: 'data', Key: 'a' };
let table;

beforeEach(async () => {
  table = await createTable(aws.glue);
  aws.server.s3.put('data', 'a', '0123456789');
  aws.server.resetCounts();
});

const createFour = () => aws.glue.batchCreatePartition({ ...table, PartitionInputList: partitions(4) });
const stored = () => pathsOf(aws.server.glue.partitions(table.DatabaseName, table.TableName));

test('requests are counted and logged, and direct calls are not', async () => {
  await createFour();
  await aws.s3.headObject(object);
  expect(aws.server.glue.call('GetPartitions', table).Partitions).toHaveLength(4);
  expect(aws.server.counts()).toEqual({
    s3: 1,
    glue: 1,
    glueWrites: 1,
    HeadObject: 1,
    BatchCreatePartition: 1,
  });
  expect(aws.server.requests[1]).toEqual({ service: 's3', operation: 'HeadObject', input: object });
});

test('throttling lasts until the hook is removed', async () => {
  const remove = aws.server.intercept(() => ({ throttle: true }));
  await expect(createFour()).rejects.toMatchObject({
    name: 'ThrottlingException',
    $metadata: { httpStatusCode: 400 },
  });
  await failsWith(aws.s3.getObject(object), 'SlowDown');
  remove();
  expect((await createFour()).Errors).toEqual([]);
});

test.each([
  [{ error: 'AccessDeniedException', message: 'No grant' }, /No grant/, []],
  [{ error: 'InternalServiceException', apply: 'half' }, /InternalService/, ['0', '1']],
  [{ drop: true }, /socket hang up/, []],
  [{ drop: true, apply: 'all' }, /socket hang up/, ['0', '1', '2', '3']],
])('the fault %j', async (fault, message, written) => {
  aws.server.intercept(() => fault);
  await expect(createFour()).rejects.toMatchObject({ message: expect.stringMatching(message) });
  expect(stored()).toEqual(written);
});

test('single items of a batch fail or stay unprocessed', async () => {
  aws.server.intercept(() => ({
    itemError: ([day]) => day === '2' && 'InternalServiceException',
    unprocessed: 1,
  }));
  expect((await createFour()).Errors).toMatchObject([{ PartitionValues: ['2'] }]);
  const reply = await aws.glue.batchGetPartition({ ...table, PartitionsToGet: partitions(4) });
  expect([pathsOf(reply.Partitions), pathsOf(reply.UnprocessedKeys)]).toEqual([['0', '1'], ['3']]);
});

test('a reply can break off in its body', async () => {
  aws.server.intercept(() => ({ drop: 'mid-body' }));
  const read = aws.s3.getObject(object).then(({ Body }) => Body.transformToString());
  await expect(read).rejects.toMatchObject({ code: 'ECONNRESET' });
});

test('a request can hang until its client gives up', async () => {
  const patience = new AbortController();
  aws.server.intercept(() => {
    setTimeout(() => patience.abort(), 50);
    return { hang: true };
  });
  await failsWith(aws.s3.getObject(object, { abortSignal: patience.signal }), 'AbortError');
});

test('a hook can change state just before a request is applied', async () => {
  aws.server.intercept(() => aws.server.s3.delete('data', 'a'));
  await failsWith(aws.s3.getObject(object), 'NoSuchKey');
});

test('in its own process it is loaded, counted and reset from this one', async () => {
  const remote = await startStandInProcess();
  try {
    const { s3 } = clientsFor(remote.endpoint);
    await remote.s3.putMany('data', new Set(['a', 'b']), Buffer.from('abc'));
    expect((await s3.listObjectsV2({ Bucket: 'data' })).Contents).toMatchObject([{ Size: 3 }, { Key: 'b' }]);
    expect(await remote.counts()).toMatchObject({ s3: 1 });
    await failsWith(remote.glue.call('GetDatabase', { Name: 'absent' }), 'EntityNotFoundException');
    await remote.reset();
    await failsWith(s3.getObject(object), 'NoSuchBucket');
  } finally {
    await remote.stop();
  }
});
