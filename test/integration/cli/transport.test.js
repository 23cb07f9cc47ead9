import { catalogSnapshot } from '../../support/catalog-snapshot.js';
import { runCli } from '../../support/cli.js';
import { hasSdkUserAgent, useStandIn } from '../aws/setup.js';
import { table, yaml } from './setup.js';

const rig = useStandIn();
const input = yaml(table('sales', { database: 'db', location: 's3://bucket/sales/' }));

beforeEach(() => {
  for (const day of [1, 2, 3]) rig.aws.s3.put('bucket', `sales/day=${day}/a b.csv`, 'id,price\n1,2.5\n');
});

async function run(call, transport) {
  const requests = [];
  const endpoint = await rig.front((request) => void requests.push(request));
  const env = { GLUE_CATALOG_AWS_TRANSPORT: transport };
  return { ...(await runCli(call.split(' '), { endpoint, input, env })), requests };
}

test('both transports write the same catalog, and only sdk sends everything through the SDK', async () => {
  const direct = await run('sync -f -', undefined);
  const expected = catalogSnapshot(rig.aws, 'db', 'sales');
  expect(expected.partitions).toHaveLength(3);
  expect(direct.requests.every(hasSdkUserAgent)).toBe(false);

  rig.aws.glue.call('DeleteTable', { DatabaseName: 'db', Name: 'sales' });
  const sdk = await run('sync -f -', 'sdk');
  expect(sdk.code).toBe(0);
  expect(catalogSnapshot(rig.aws, 'db', 'sales')).toEqual(expected);
  expect(sdk.requests).toHaveLength(direct.requests.length);
  expect(sdk.requests.every(hasSdkUserAgent)).toBe(true);
});

const CALLS = [
  'plan -f -',
  'partitions db.sales',
  'discover s3://bucket/ --database db',
  'import table db.sales',
];

test.each(CALLS)('%s obeys the switch', async (call) => {
  await run('sync -f -', 'direct');
  const { code, requests } = await run(call, 'sdk');
  expect(code).toBe(0);
  expect(new Set(requests.map(hasSdkUserAgent))).toEqual(new Set([true]));
});

test.each([...CALLS, 'sync -f -', 'run'])('%s refuses another value', async (call) => {
  expect(await run(call, 'off')).toEqual({
    code: 1,
    stdout: '',
    stderr: 'error: GLUE_CATALOG_AWS_TRANSPORT is "off". Set it to direct or sdk.\n',
    requests: [],
  });
});
