import { join } from 'node:path';
import { table, useCluster } from '../../support/operator.js';
import { hasSdkUserAgent, useStandIn } from '../aws/setup.js';
import { useFolders } from '../cli/setup.js';
import { CSV } from './sales.js';

const cluster = useCluster();
const rig = useStandIn();
const folderOf = useFolders();

test('every request follows --region, --profile and GLUE_CATALOG_AWS_TRANSPORT', async () => {
  rig.aws.s3.put('bucket', 'sales/day=1/a.csv', CSV);
  const folder = folderOf({ keys: '[other]\naws_access_key_id=other\naws_secret_access_key=testing\n' });
  const requests = [];
  await cluster.startOperator({
    endpoint: await rig.front((request) => void requests.push(request)),
    args: ['--region=eu-west-3', '--profile=other'],
    env: { GLUE_CATALOG_AWS_TRANSPORT: 'sdk', AWS_SHARED_CREDENTIALS_FILE: join(folder, 'keys') },
  });
  const sales = table('sales', { database: 'db', location: 's3://bucket/sales/' });
  await cluster.apply(sales);
  await cluster.settled(sales);

  expect(rig.aws.glue.partitionCount('db', 'sales')).toBe(1);
  expect(requests.every(hasSdkUserAgent)).toBe(true);
  for (const { headers } of requests) expect(headers.authorization).toMatch(/=other\/\d+\/eu-west-3\//);
});
