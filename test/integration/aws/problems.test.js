import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { startStandIn } from '../../support/stand-in/index.js';
import { partitions, TABLE, useStandIn } from './setup.js';

const rig = useStandIn();
const ROLE = 'arn:aws:iam::123456789012:role/reader';
const list = ({ store }, bucket = 'bucket') => store.list({ bucket, prefix: 'p/' });

async function expectProblem(call, reason, ...parts) {
  const problem = await call.then(
    () => 'no problem',
    (error) => error,
  );
  expect(problem).toMatchObject({ reason, message: expect.stringMatching(/^.+\.$/) });
  for (const part of parts) expect(problem.message).toContain(part);
  return problem;
}

describe('a failure names the action, the target and the cure', () => {
  test.each([
    [{ error: 'AccessDeniedException', message: 'No' }, 'AccessDenied', 'Allow glue:BatchCreatePartition'],
    [
      { error: 'AccessDeniedException', message: 'x is not authorized to perform: kms:Decrypt on y' },
      'AccessDenied',
      'Allow kms:Decrypt',
    ],
    [
      { error: 'AccessDeniedException', message: 'Insufficient Lake Formation permission(s) on t' },
      'AccessDenied',
      'Grant the role ALTER',
    ],
    [
      { error: 'AccessDeniedException', message: 'Insufficient Lake Formation permission(s) on s3://b/' },
      'AccessDenied',
      'DATA_LOCATION_ACCESS',
    ],
    [{ error: 'ResourceNumberLimitExceededException' }, 'QuotaExceeded', 'Service Quotas'],
    [{ error: 'ExpiredTokenException' }, 'CredentialsUnavailable', 'Renew'],
    [{ error: 'UnrecognizedClientException' }, 'CredentialsUnavailable', 'Check the access key'],
    [{ throttle: true }, 'Throttled', 'Try again later'],
    [{ error: 'InternalServiceException' }, 'AwsUnavailable', 'Try again later'],
    [{ error: 'NewException', message: 'red \u001b[31m\nsecond line' }, 'AwsRejected', 'red \\u001b[31m'],
  ])('%j', async (fault, reason, cure) => {
    const { catalog } = rig.connect({ timeoutMs: 300 }).session();
    await catalog.ping();
    rig.failAll('BatchCreatePartition', fault);
    await expectProblem(
      catalog.createPartitions(TABLE, partitions(1)),
      reason,
      'glue:BatchCreatePartition on table db.t',
      cure,
    );
  });

  test('a missing bucket and a denied listing', async () => {
    const session = rig.connect().session();
    await expectProblem(list(session, 'absent'), 'BucketNotFound', 's3://absent/p/');
    rig.failAll('ListObjectsV2', { error: 'AccessDenied', status: 403 });
    await expectProblem(list(session), 'AccessDenied', 'Allow s3:ListBucket');
  });

  test('an endpoint that refuses connections, after few attempts', async () => {
    const stopped = await startStandIn();
    await stopped.stop();
    const session = rig.connect({ endpoints: { s3: stopped.endpoint, glue: stopped.endpoint } }).session();
    await expectProblem(list(session), 'AwsUnavailable', 'cannot be reached', new URL(stopped.endpoint).host);
    await expectProblem(session.catalog.ping(), 'AwsUnavailable', 'cannot be reached');
    expect(session.counts).toMatchObject({ s3Lists: 5, glueReads: 5 });
  });

  test('an endpoint that never answers', async () => {
    rig.failAll('GetDatabases', { hang: true });
    await expectProblem(
      rig.connect({ timeoutMs: 30 }).session().catalog.ping(),
      'AwsUnavailable',
      'timed out',
    );
  });

  test.each([
    ['AWS_ACCESS_KEY_ID', 'no AWS credentials were found. Set AWS_PROFILE'],
    ['AWS_REGION', 'no AWS region is set'],
  ])('no %s', async (variable, cause) => {
    delete process.env[variable];
    delete process.env.AWS_DEFAULT_REGION;
    const session = rig.connect().session();
    await expectProblem(list(session), 'CredentialsUnavailable', cause);
    await expectProblem(session.catalog.ping(), 'CredentialsUnavailable', cause);
    expect(rig.aws.requests).toEqual([]);
  });

  test.each(['InvalidSignatureException', 'OtherException'])(
    'but never a credential, even if %s quotes one',
    async (error) => {
      rig.failAll('GetDatabases', { error, message: 'x-amz-security-token:sesame for ASIAABCDEFGHIJKLMNOP' });
      const problem = await rig
        .connect()
        .session()
        .catalog.ping()
        .catch((thrown) => thrown);
      expect(problem.message).toContain(error);
      expect(inspect(problem, { depth: 9, showHidden: true })).not.toMatch(/sesame|ASIAABC/);
    },
  );
});

describe('credentials', () => {
  test('a role is assumed once, with its external id, for every service', async () => {
    const session = rig.connect({ roleArn: ROLE, externalId: 'outside' }).session();
    await Promise.all([list(session), session.catalog.ping()]);
    const [assumed, ...calls] = rig.aws.requests;
    expect(assumed).toMatchObject({
      operation: 'AssumeRole',
      input: { RoleArn: ROLE, ExternalId: 'outside' },
    });
    expect(calls.map(({ roleArn }) => roleArn)).toEqual([ROLE, ROLE]);
  });

  test("a role's credentials are renewed as they run out", async () => {
    rig.aws.settings.sessionSeconds = 1;
    rig.aws.latency.list = 50;
    const session = rig.connect({ roleArn: ROLE }).session();
    while (!(rig.aws.counts().AssumeRole >= 3)) await list(session);
    expect(rig.aws.requests.at(-1).roleArn).toBe(ROLE);
  });

  test('a token that AWS calls expired is renewed', async () => {
    rig.failNext('ListObjectsV2', { error: 'ExpiredToken', status: 400 });
    await list(rig.connect({ roleArn: ROLE }).session());
    expect(rig.aws.counts().AssumeRole).toBe(2);
  });

  test.each([{ throttle: true }, { drop: true }, { hang: true }])(
    'assuming a role outlasts %j',
    async (fault) => {
      rig.failNext('AssumeRole', fault);
      expect(await list(rig.connect({ roleArn: ROLE, timeoutMs: 500 }).session())).toEqual({
        objects: [],
        folders: [],
      });
    },
  );

  test('a denied role is no denied object, and is not remembered', async () => {
    const allow = rig.failAll('AssumeRole', { error: 'AccessDenied', status: 403 });
    const session = rig.connect({ roleArn: ROLE }).session();
    await expectProblem(
      session.store.read('bucket', { key: 'k', etag: '' }, 0, 1),
      'AccessDenied',
      ROLE,
      'trust policy',
    );
    allow();
    await list(session);
  });

  test('under Pod Identity, a role also has to allow tags', async () => {
    rig.aws.settings.podIdentity = { mayTag: [] };
    const session = rig.connect({ roleArn: ROLE }).session();
    await expectProblem(list(session), 'AccessDenied', 'Allow sts:TagSession in its trust policy');
    rig.aws.settings.podIdentity.mayTag.push(ROLE);
    await list(session);
  });

  test('a profile gives the keys and the region', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'profile-'));
    try {
      const seen = [];
      const endpoint = await rig.front(({ headers }) => void seen.push(headers.authorization));
      process.env.AWS_CONFIG_FILE = join(folder, 'config');
      writeFileSync(
        process.env.AWS_CONFIG_FILE,
        '[profile p]\naws_access_key_id=mine\naws_secret_access_key=testing\nregion=eu-north-1\n',
      );
      for (const name of ['AWS_REGION', 'AWS_DEFAULT_REGION']) delete process.env[name];
      await list(rig.connect({ profile: 'p', endpoints: { s3: endpoint } }).session());
      expect(seen).toEqual([expect.stringMatching(/Credential=mine\/\d+\/eu-north-1\/s3/)]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  test("a service's own endpoint variable is used, with the bucket in the path", async () => {
    process.env.AWS_ENDPOINT_URL_S3 = rig.aws.endpoint.replace('127.0.0.1', 'localhost');
    await list(rig.connect({ endpoints: undefined }).session());
    expect(rig.aws.counts().s3).toBe(1);
  });
});
