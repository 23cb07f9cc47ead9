import { condition } from '../../support/cluster-client.js';
import { useCluster } from '../../support/operator.js';
import { CSV, salesTable, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const DECLARED = { inferSchema: false, format: 'csv', columns: [{ name: 'city', type: 'string' }] };

test('in a small heap, tables that are too large stall alone, and narrowing cures them', async () => {
  for (let index = 0; index < 100_000; index++) aws.s3.put('data', `huge/n=${1e6 + index}/part.csv`, CSV);
  const huge = [1, 2, 3].map((n) =>
    salesTable(`huge${n}`, { ...DECLARED, location: 's3://data/huge/', interval: '1s' }),
  );
  const sales = salesTable('sales', { interval: '1s' });
  await cluster.apply(...huge, sales);
  const operator = await cluster.startOperator({
    endpoint: aws.endpoint,
    env: { NODE_OPTIONS: '--max-old-space-size=96' },
  });
  for (const each of huge) {
    expect(condition(await cluster.settled(each, 'TableTooLarge'), 'Stalled').message).toContain(
      'heap of 96 MB. Narrow it',
    );
  }
  await cluster.patch(huge[0], { spec: { pushDownPredicate: "n >= '1099990'", interval: '1h' } });
  expect((await cluster.settled(huge[0])).status.partitions.total).toBe(10);
  await cluster.reconcile(sales);
  expect(new Set(operator.passes(sales).map(({ reason }) => reason))).toEqual(new Set(['Synced']));
  expect(huge.slice(1).map((each) => operator.passes(each).length)).toEqual([1, 1]);
  expect(aws.glue.table('shop', 'huge2')).toBeUndefined();
}, 180_000);
