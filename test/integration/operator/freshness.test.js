import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { useCluster } from '../../support/operator.js';
import { CSV, salesTable, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const LABELS = '{kind="GlueTable",resource_namespace="default",name="sales"}';

test('a table turns stale long before its interval, and is fresh again when data comes', async () => {
  const sales = salesTable('sales', { interval: '24h', staleAfter: '5s' });
  const operator = await cluster.startOperator({ endpoint: aws.endpoint });
  await operator.logged('Reconciling');
  const stale = (status) =>
    eventually(async () => {
      const resource = await cluster.get(sales);
      expect(condition(resource, 'Stale').status).toBe(status);
      expect(await operator.metrics()).toMatchObject({
        [`gluecatalog_resource_stale${LABELS}`]: Number(status === 'True'),
        [`gluecatalog_last_data_timestamp_seconds${LABELS}`]: Date.parse(resource.status.lastDataTime) / 1000,
      });
    });
  aws.s3.put('data', 'sales/day=02/new.csv', CSV, { modified: Date.now() });
  await cluster.apply(sales);
  await stale('False');
  await stale('True');
  aws.s3.put('data', 'sales/day=02/newer.csv', CSV, { modified: Date.now() + 60_000 });
  await stale('False');
  expect(operator.passes(sales).length).toBeLessThanOrEqual(4);
});

test('kubectl get glue shows a tenant which tables are degraded, stale or suspended', async () => {
  aws.s3.put('data', 'mixed/day=01/part.csv', CSV);
  aws.s3.put('data', 'mixed/other=02/part.csv', CSV);
  const tables = [
    salesTable('healthy'),
    salesTable('mixed', { location: 's3://data/mixed/', partitionKeys: ['day'] }),
    salesTable('old', { staleAfter: '1h' }),
  ];
  await cluster.apply(...tables);
  await cluster.startOperator({ endpoint: aws.endpoint });
  for (const each of tables) await cluster.settled(each);
  await cluster.apply(salesTable('paused', { suspend: true }));
  await cluster.kubectl([
    'create',
    'rolebinding',
    'tenant',
    '--clusterrole=glue-catalog-operator-viewer',
    '--user=tenant',
  ]);
  const shown = await eventually(() => cluster.kubectl(['get', 'glue', '--as=tenant']));
  expect(shown).toMatch(/READY +REASON +DEGRADED +STALE +SUSPENDED/);
  expect(shown).toMatch(/healthy .* Synced +false/);
  expect(shown).toMatch(/mixed .* Synced +PartitionsRejected +false/);
  expect(shown).toMatch(/old .* Synced +True +false/);
  expect(shown).toMatch(/paused .* true/);
});
