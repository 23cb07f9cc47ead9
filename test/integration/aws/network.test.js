import { join } from 'node:path';
import { runCli } from '../../support/cli.js';
import { createAuthority, startProxy, startTls } from '../../support/stand-in/network.js';
import { catalog, table, useFolders, yaml } from '../cli/setup.js';
import { isFromSdk, useStandIn } from './setup.js';

const rig = useStandIn();
const folderOf = useFolders();
const TEST_NAMES = new URL('../../support/stand-in/test-names.js', import.meta.url).href;
const REGIONS = { aws: 'us-east-1', 'aws-us-gov': 'us-gov-west-1', 'aws-cn': 'cn-north-1' };
const SALES = table('sales', { database: 'db', location: 's3://bucket/sales/' });
const NO_KEYS = { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '' };
const roleIn = (partition) => `arn:${partition}:iam::123456789012:role/r`;
const withCatalog = (spec) => [
  catalog('default', { ...spec, access: [{ namespaces: ['*'], databases: ['*'], locations: ['*'] }] }),
  SALES,
];
let authority, secure, proxy, requests;

beforeAll(() => {
  const domains = Object.entries(REGIONS).map(([partition, region]) => `${region}.${partition}.test`);
  const names = domains.flatMap((domain) => [`*.${domain}`, `*.s3.${domain}`]);
  authority = createAuthority(folderOf(), [...names, 'direct.aws.test', 'localhost']);
});
beforeEach(async () => {
  rig.aws.s3.put('bucket', 'sales/day=1/a b.json', '{"a":1}');
  requests = [];
  const { port } = new URL(await rig.front((request) => void requests.push(request)));
  secure = await startTls(authority, port);
  proxy = await startProxy({ 443: secure.port, 80: port });
});
afterEach(() => [secure, proxy].forEach((server) => server.stop()));

/** Runs `sync` with no endpoint set, behind the proxy, trusting the test's authority. */
async function sync(env, documents = [SALES]) {
  const { code, stdout, stderr } = await runCli(['sync', '-f', '-'], {
    input: yaml(...documents),
    nodeFlags: ['--import', TEST_NAMES],
    env: {
      ...Object.fromEntries(
        ['http_proxy', 'https_proxy', 'no_proxy', 'HTTP_PROXY', 'NO_PROXY'].map((name) => [name, '']),
      ),
      AWS_ENDPOINT_URL: '',
      HTTPS_PROXY: `http://127.0.0.1:${proxy.port}`,
      AWS_CA_BUNDLE: authority.path,
      ...env,
    },
  });
  return { code, output: stdout + stderr };
}

async function expectSynced(env, documents) {
  expect(await sync(env, documents)).toMatchObject({ code: 0 });
  expect(rig.aws.glue.partitionCount('db', 'sales')).toBe(1);
}

async function expectFailure(env, ...parts) {
  const { code, output } = await sync(env);
  expect(code).toBe(1);
  for (const part of parts) expect(output).toContain(part);
  return output;
}

const targets = () => [...new Set(proxy.tunnels.map(({ target }) => target))].sort();

test.each([
  ['direct', 'aws'],
  ['sdk', 'aws'],
  ['direct', 'aws-us-gov'],
  ['direct', 'aws-cn'],
])(
  '%s requests in %s go through the proxy, over TLS, with the bucket in the host',
  async (transport, partition) => {
    const region = REGIONS[partition];
    await expectSynced(
      { GLUE_CATALOG_AWS_TRANSPORT: transport },
      withCatalog({ region, roleArn: roleIn(partition) }),
    );
    expect(targets()).toEqual(
      ['bucket.s3', 'glue', 'sts'].map((name) => `${name}.${region}.${partition}.test:443`),
    );
    const read = requests.find(({ url }) => url.startsWith('/sales/day%3D1/a%20b.json'));
    const write = requests.find(({ headers }) => headers['x-amz-target']?.endsWith('BatchCreatePartition'));
    expect([read, write].map(isFromSdk)).toEqual(Array(2).fill(transport === 'sdk'));
    expect(proxy.tunnels.length).toBeLessThan(requests.length);
  },
);

test('so does the exchange of a web identity', async () => {
  const AWS_WEB_IDENTITY_TOKEN_FILE = join(folderOf({ token: 'testing' }), 'token');
  await expectSynced({ ...NO_KEYS, AWS_WEB_IDENTITY_TOKEN_FILE, AWS_ROLE_ARN: roleIn('aws') });
  expect(targets()).toContain('sts.us-east-1.aws.test:443');
  expect(rig.aws.requests.at(-1).roleArn).toBe(roleIn('aws'));
});

test('so do the calls to SQS', async () => {
  const sqs = await rig.front((_, response) => response.end('{}'));
  const front = await startTls(authority, new URL(sqs).port);
  const own = await startProxy({ 443: front.port });
  try {
    const endpoint = 'https://sqs.us-east-1.aws.test';
    const settings = { httpsProxy: `http://127.0.0.1:${own.port}`, trustedCertificates: authority.pem };
    const { queue } = rig.connect({ ...settings, endpoints: { sqs: endpoint } }).session();
    expect(await queue.receive(`${endpoint}/123456789012/q`, 30)).toEqual([]);
    expect(own.tunnels).toMatchObject([{ target: 'sqs.us-east-1.aws.test:443' }]);
  } finally {
    [front, own].forEach((server) => server.stop());
  }
});

test("a container's credentials and a loopback endpoint are never asked for through the proxy", async () => {
  const Expiration = new Date(Date.now() + 3_600_000).toISOString();
  const keys = JSON.stringify({
    AccessKeyId: 'pod',
    SecretAccessKey: 'testing',
    Token: 'testing',
    Expiration,
  });
  await expectSynced({
    ...NO_KEYS,
    AWS_CONTAINER_CREDENTIALS_FULL_URI: await rig.front((_, response) => response.end(keys)),
    AWS_ENDPOINT_URL_S3: rig.aws.endpoint,
    HTTP_PROXY: `http://127.0.0.1:${proxy.port}`,
  });
  expect(targets()).toEqual(['glue.us-east-1.aws.test:443']);
});

test('a host in NO_PROXY is reached directly, and http_proxy serves a plain endpoint', async () => {
  await expectSynced({
    AWS_ENDPOINT_URL_S3: `https://direct.aws.test:${secure.port}`,
    AWS_ENDPOINT_URL_GLUE: 'http://plain.aws.test',
    NO_PROXY: 'other.test,direct.aws.test',
    http_proxy: `127.0.0.1:${proxy.port}`,
  });
  expect(targets()).toEqual(['plain.aws.test:80']);
});

test('a proxy that cannot be used does no harm while no request needs it', async () => {
  await expectSynced({
    AWS_ENDPOINT_URL: `https://localhost:${secure.port}`,
    HTTPS_PROXY: 'socks5://127.0.0.1:1',
  });
  expect(targets()).toEqual([]);
});

test('the proxy itself may use TLS and a password', async () => {
  const front = await startTls(authority, proxy.port);
  await expectSynced({ HTTPS_PROXY: `https://me:p%40ss@localhost:${front.port}` }).finally(front.stop);
  expect(proxy.tunnels[0].authorization).toBe(`Basic ${btoa('me:p@ss')}`);
});

describe('a failure names its cure', () => {
  test('a certificate from an unknown authority, which gets no request', async () => {
    await expectFailure({ AWS_CA_BUNDLE: '' }, 'AWS_CA_BUNDLE');
    expect(requests).toEqual([]);
  });

  test('a certificate for another name, which gets no request', async () => {
    await expectFailure({ AWS_ENDPOINT_URL: 'https://other.test' }, 'ERR_TLS_CERT_ALTNAME_INVALID');
    expect(requests).toEqual([]);
  });

  test('a proxy that refuses, without its password', async () => {
    proxy.answer = 407;
    const HTTPS_PROXY = `http://me:sesame@127.0.0.1:${proxy.port}`;
    const output = await expectFailure({ HTTPS_PROXY }, `proxy 127.0.0.1:${proxy.port}`, '407', 'NO_PROXY');
    expect(output).not.toContain('sesame');
  });

  test('a proxy that never answers, after which the command still ends', async () => {
    proxy.answer = 'nothing';
    await expectFailure({ GLUE_CATALOG_AWS_TIMEOUT_MS: '50' }, 'AwsUnavailable');
  });

  test.each(['socks5://me:sesame@127.0.0.1:1', 'http://me:sesame%@127.0.0.1:1'])(
    'HTTPS_PROXY=%s',
    async (HTTPS_PROXY) => {
      expect(await expectFailure({ HTTPS_PROXY }, 'must be written as', 'HTTPS_PROXY')).not.toContain(
        'sesame',
      );
    },
  );

  test.each(['absent', 'text'])('a bundle that is %s', async (name) => {
    await expectFailure(
      { AWS_CA_BUNDLE: join(folderOf({ text: 'no certificate' }), name) },
      'AWS_CA_BUNDLE names',
    );
  });
});
