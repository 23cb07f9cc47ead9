import fc from 'fast-check';
import { SessionQueue, AdaptiveLimiter } from '../../../src/aws/client/adaptive-limiter.ts';
import { partitions, TABLE, useStandIn } from './setup.js';

const rig = useStandIn();
const read = ({ store }, key = 'file') => store.read('bucket', { key, etag: '' }, 0, 4).then(String);
const times = (count, work) => Promise.all(Array.from({ length: count }, work));

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5));
}

beforeEach(() => rig.aws.s3.put('bucket', 'file', 'data'));

test('one request in five failing fails no call, and every attempt is counted and reported', async () => {
  const faults = [
    { throttle: true },
    { error: 'InternalError', status: 500 },
    { drop: true },
    { drop: 'mid-body' },
  ];
  const dice = fc.sample(fc.noBias(fc.nat(19)), { seed: 1, numRuns: 5000 });
  rig.aws.intercept(() => faults[dice.pop()]);
  const calls = [];
  const session = rig.connect({ onCall: (call) => calls.push(call) }).session();
  expect(new Set(await times(1000, () => read(session)))).toEqual(new Set(['data']));
  await session.catalog.createPartitions(TABLE, partitions(2000));
  expect(rig.aws.glue.partitionCount('db', 't')).toBe(2000);
  const { s3, glueWrites } = rig.aws.counts();
  expect(session.counts).toEqual({ s3Lists: 0, s3Reads: s3, glueReads: 0, glueWrites });
  expect(calls).toHaveLength(s3 + glueWrites);
  expect(new Set(calls.map(({ outcome }) => outcome))).toEqual(new Set(['ok', 'throttled', 'error']));
});

test.each([
  { throttle: true },
  { error: 'OperationTimeoutException' },
  { error: 'InternalServiceException' },
  { drop: true },
  { drop: 'mid-body' },
  { hang: true },
])('Glue calls outlast %j', async (fault) => {
  const { catalog } = rig.connect({ timeoutMs: 500 }).session();
  rig.failNext('GetTable', fault, fault);
  rig.failNext('BatchCreatePartition', fault, fault);
  expect((await catalog.getTable(TABLE)).Name).toBe('t');
  await catalog.createPartitions(TABLE, partitions(3));
  expect(rig.aws.glue.partitionCount('db', 't')).toBe(3);
});

test('a body that stalls times out, and its connection is closed', async () => {
  let stalled;
  const s3 = await rig.front((_, response) => {
    if (stalled) return false;
    stalled = response.socket;
    return response.writeHead(200, { 'content-length': 4 }).write('da');
  });
  expect(await read(rig.connect({ endpoints: { s3 }, timeoutMs: 500 }).session())).toBe('data');
  await until(() => stalled.destroyed);
});

test('connections are reused', async () => {
  const sockets = new Set();
  const s3 = await rig.front(({ socket }) => void sockets.add(socket));
  const account = rig.connect({ endpoints: { s3 } });
  for (let round = 0; round < 5; round++) await read(account.session());
  expect(sockets.size).toBe(1);
});

test('an aborted session throws its reason and sends nothing more', async () => {
  rig.failAll('GetObject', { hang: true });
  const controller = new AbortController();
  const session = rig.connect().session(controller.signal);
  const reads = times(300, () => read(session).catch((error) => error));
  await until(() => rig.aws.counts().s3 === 256);
  const reason = new Error('stop');
  controller.abort(reason);
  expect(new Set(await reads)).toEqual(new Set([reason]));
  await expect(session.catalog.ping()).rejects.toBe(reason);
  expect(session.counts).toMatchObject({ s3Reads: 256, glueReads: 0 });
});

test('a small pass does not wait for a large one', async () => {
  rig.aws.intercept(({ input }) => input.Key === 'slow' && { hang: true });
  const account = rig.connect();
  const controller = new AbortController();
  const large = account.session(controller.signal);
  const stuck = times(2000, () => read(large, 'slow').catch(() => {}));
  const small = account.session();
  expect(await times(3, () => read(small))).toEqual(['data', 'data', 'data']);
  expect(large.counts.s3Reads).toBe(256);
  controller.abort();
  await stuck;
});

describe('the limiter', () => {
  function admitted(limiter) {
    const session = new SessionQueue();
    while (limiter.enter(session) === undefined);
    const { running } = session;
    while (session.running > 0) limiter.leave(session);
    return running;
  }

  test('narrows once for requests that were throttled together, and recovers', () => {
    const limiter = new AdaptiveLimiter(2, 10);
    for (let request = 0; request < 10; request++) limiter.throttled(0);
    expect(admitted(limiter)).toBe(7);
    for (let round = 0; round < 10; round++) limiter.throttled(limiter.epoch);
    expect(admitted(limiter)).toBe(2);
    for (let request = 0; request < 100; request++) limiter.succeeded();
    expect(admitted(limiter)).toBe(10);
  });

  test('gives free places to the session that has the fewest', () => {
    const limiter = new AdaptiveLimiter(2, 10);
    const [large, small] = [new SessionQueue(), new SessionQueue()];
    for (const session of [large, small]) {
      for (let request = 0; request < 100; request++) limiter.enter(session);
    }
    for (let request = 0; request < 5; request++) limiter.leave(large);
    expect([large.running, small.running]).toEqual([5, 5]);
  });
});
