import { join } from 'node:path';
import { runCli } from '../../support/cli.js';
import { table, useFolders, yaml } from '../cli/setup.js';
import { useStandIn } from './setup.js';

const rig = useStandIn();
const folderOf = useFolders();
const TEST_NAMES = new URL('../../support/stand-in/test-names.js', import.meta.url).href;
const KEYS = 'aws_access_key_id=mine\naws_secret_access_key=testing';
const SYNC = ['sync', '-f', '-'];
let wrong, misdirected;

beforeEach(async () => {
  rig.aws.s3.put('bucket', 'sales/day=1/a.json', '{"a":1}');
  misdirected = [];
  wrong = await rig.front(({ url }) => void misdirected.push(url));
});

/** Runs a command with `--profile p`. The default profile has an endpoint too, which must never be used. */
async function run(args, profile, env) {
  const config = `[default]\nendpoint_url=${wrong}\n[profile keys]\n${KEYS}\n[profile p]\n${profile}\n`;
  const result = await runCli([...args, '--profile', 'p'], {
    input: yaml(table('sales', { database: 'db', location: 's3://bucket/sales/' })),
    nodeFlags: ['--import', TEST_NAMES],
    env: {
      AWS_ENDPOINT_URL: '',
      https_proxy: '',
      HTTPS_PROXY: '',
      AWS_CONFIG_FILE: join(folderOf({ config }), 'config'),
      ...env,
    },
  });
  expect(misdirected).toEqual([]);
  return result;
}

test.each([
  [SYNC],
  [['plan', '-f', '-']],
  [['discover', 's3://bucket/sales/', '--database', 'db']],
  [['partitions', 'db.t']],
])("%j uses the profile's endpoint_url", async (args) => {
  expect(await run(args, `${KEYS}\nendpoint_url=${rig.aws.endpoint}`)).toMatchObject({ code: 0 });
  expect(rig.aws.counts().glue).toBeGreaterThan(0);
});

test("a service's own endpoint comes first, also for the role that the profile assumes", async () => {
  const role = 'arn:aws:iam::123456789012:role/r';
  const services = ['glue', 's3', 'sts'].map((name) => `${name} =\n  endpoint_url = ${rig.aws.endpoint}`);
  const profile = [
    `role_arn=${role}`,
    'source_profile=keys',
    `endpoint_url=${wrong}`,
    'services=s',
    '[services s]',
    ...services,
  ];
  expect(await run(SYNC, profile.join('\n'))).toMatchObject({ code: 0 });
  expect(rig.aws.requests.at(-1).roleArn).toBe(role);
});

test('the environment comes before the profile', async () => {
  const env = { AWS_ENDPOINT_URL: rig.aws.endpoint };
  expect(await run(SYNC, `${KEYS}\nendpoint_url=${wrong}`, env)).toMatchObject({ code: 0 });
});

test.each([
  ['no endpoint', () => ''],
  ['an ignored endpoint', () => `endpoint_url=${wrong}\nignore_configured_endpoint_urls=true`],
])("a profile with %s uses the region's", async (_, lines) => {
  const { stdout, stderr } = await run(SYNC, `${KEYS}\n${lines()}`);
  expect(stdout + stderr).toContain('glue.us-east-1.aws.test is not looked up');
});
