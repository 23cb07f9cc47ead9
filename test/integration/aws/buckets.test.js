import { createEngine } from '../../support/engine.js';
import { reasonOf } from '../../support/status.js';
import { useStandIn } from './setup.js';

const rig = useStandIn();
const DIRECTORY = 'fast--use1-az4--x-s3';
const ROW = '{"a":1}';
const DECLARED = {
  format: 'json',
  inferSchema: false,
  partitionKeys: [],
  columns: [{ name: 'a', type: 'int' }],
};

describe.each(['direct', 'sdk'])('with the transport %s', (transport) => {
  async function sync(bucket, spec, settings) {
    const account = rig.connect({ transport, ...settings });
    const table = { database: 'db', name: 'new', location: `s3://${bucket}/data/`, ...spec };
    const { status, report } = await createEngine(rig.aws.endpoint).sync(table, { account });
    return { status, problem: report.problem };
  }
  const registered = () => rig.aws.glue.partitions('db', 'new').map(({ Values }) => Values.join());

  test.each([
    ['disabled-kms-key', 'KMS.DisabledException'],
    ['sse-c', 'SSE-C'],
  ])('an object under %s costs one partition', async (encryption, cause) => {
    rig.aws.s3.put('bucket', 'data/day=1/a.json', ROW, { encryption });
    rig.aws.s3.put('bucket', 'data/day=2/a.json', ROW);
    const { status } = await sync('bucket');
    expect(registered()).toEqual(['2']);
    expect(status.warnings).toMatchObject([
      {
        code: 'AccessDenied',
        object: 's3://bucket/data/day=1/a.json',
        message: expect.stringContaining(cause),
      },
    ]);
  });

  test('a throttled KMS key is tried again, and costs nothing', async () => {
    rig.aws.s3.put('bucket', 'data/day=1/a.json', ROW);
    rig.failNext('GetObject', { error: 'KMS.ThrottlingException' });
    await sync('bucket');
    expect(registered()).toEqual(['1']);
  });

  test.each([
    [DIRECTORY, {}],
    ['guarded', { listablePrefix: 'data/' }],
  ])('an empty location in %s, which takes only whole folders as prefixes', async (bucket, rules) => {
    rig.aws.s3.createBucket(bucket, rules);
    expect((await sync(bucket)).problem).toMatchObject({ reason: 'NoData' });
    expect(reasonOf((await sync(bucket, DECLARED)).status)).toBe('Synced');
  });

  test('a directory bucket is read in a session, and a denial names that action', async () => {
    rig.aws.s3.put(DIRECTORY, 'data/day=1/a.json', ROW);
    const allow = rig.failAll('CreateSession', { error: 'AccessDenied', message: 'Access Denied' });
    const { message } = (await sync(DIRECTORY)).problem;
    expect(message).toContain('Allow s3express:CreateSession');
    expect(message).not.toContain('s3:ListBucket');
    allow();
    await sync(DIRECTORY);
    expect(registered()).toEqual(['1']);
  });

  test('a Requester Pays bucket is read only once the charges are accepted', async () => {
    rig.aws.s3.createBucket('paid', { requesterPays: true });
    rig.aws.s3.put('paid', 'data/day=1/a.json', ROW);
    expect((await sync('paid')).problem.message).toContain('requesterPays');
    await sync('paid', {}, { requesterPays: true });
    expect(registered()).toEqual(['1']);
  });
});
