import { setTimeout as sleep } from 'node:timers/promises';
import { render } from '../../e2e/deploy/chart.js';
import { runCli } from '../../support/cli.js';
import { condition } from '../../support/cluster-client.js';
import { catalog, useCluster } from '../../support/operator.js';
import { yaml } from '../cli/setup.js';
import { CSV, salesTable, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const start = (options) => cluster.startOperator({ endpoint: aws.endpoint, ...options });
const label = (name, labels) =>
  cluster.call(
    'PATCH',
    `/api/v1/namespaces/${name}`,
    { metadata: { labels } },
    'application/merge-patch+json',
  );
const namespaceSelector = {
  matchLabels: { lake: 'member' },
  matchExpressions: [{ key: 'banned', operator: 'DoesNotExist' }],
};
const byLabel = catalog('default', {
  access: [{ namespaceSelector, databases: ['shop'], locations: ['s3://data/${namespace}'] }],
});
const tableOf = (namespace) => salesTable(namespace, { location: `s3://data/${namespace}/` }, { namespace });
const [one, two] = ['one', 'two'].map(tableOf);
const limited = (limits) =>
  catalog('default', { access: [{ namespaces: ['*'], databases: ['*'], locations: ['*'] }], limits });

beforeAll(async () => {
  for (const name of ['one', 'two']) await cluster.call('POST', '/api/v1/namespaces', { metadata: { name } });
});
beforeEach(async () => {
  for (const name of ['one', 'two']) aws.s3.put('data', `${name}/day=01/part.csv`, CSV);
  await label('one', { lake: 'member', banned: null });
  await label('two', { lake: null });
});

test('a label grants and revokes, and wakes only the tables whose verdict changes', async () => {
  const stray = salesTable('stray', { location: 's3://data/two/' }, { namespace: 'one' });
  await cluster.apply(byLabel, one, two, stray);
  const operator = await start();
  await Promise.all([cluster.settled(one), cluster.settled(two, 'NotAllowed')]);
  expect(condition(await cluster.settled(stray, 'NotAllowed'), 'Ready').message).toContain(
    'the locations [s3://data/one]',
  );
  await label('one', { colour: 'red' });
  await label('two', { lake: 'member' });
  await cluster.settled(two);
  expect([one, stray].map((each) => operator.passes(each).length)).toEqual([1, 1]);
  await label('one', { banned: 'yes' });
  await cluster.settled(one, 'NotAllowed');
});

test('an operator for one namespace follows its labels, and grants nothing by label if it may not see them', async () => {
  const objects = await render({ watchNamespace: 'two' });
  const { rules } = objects.find(
    ({ kind, metadata }) => kind === 'ClusterRole' && metadata.name.endsWith('-catalogs'),
  );
  const path = '/apis/rbac.authorization.k8s.io/v1/clusterroles/glue-catalog-operator-catalogs';
  const setRules = (rules) => cluster.call('PATCH', path, { rules }, 'application/merge-patch+json');
  const shipped = await cluster.call('GET', path);
  try {
    await setRules(rules);
    await cluster.apply(byLabel, two);
    const operator = await start({ args: ['--namespace=two'] });
    await cluster.settled(two, 'NotAllowed');
    await label('two', { lake: 'member' });
    await cluster.settled(two);
    await operator.stop();
    await setRules(rules.filter(({ resources }) => !resources.includes('namespaces')));
    await start({ args: ['--namespace=two'] });
    expect(condition(await cluster.settled(two, 'NotAllowed'), 'Ready').message).toContain(
      'labels are not known',
    );
  } finally {
    await setRules(shipped.rules);
  }
});

test('plan takes labels from a Namespace among its files', async () => {
  const plan = (...more) =>
    runCli(['plan', '-f', '-'], { endpoint: aws.endpoint, input: yaml(byLabel, one, ...more) });
  expect((await plan()).stdout).toContain('labels are not known');
  const namespace = {
    apiVersion: 'v1',
    kind: 'Namespace',
    metadata: { name: 'one', labels: { lake: 'member' } },
  };
  expect((await plan(namespace)).stdout).toContain('shop.one');
});

test.each([{}, { namespaceSelector: { matchExpressions: [{ key: 'a', operator: 'NotIn' }] } }])(
  'the API server refuses a grant that would be for everyone by mistake: %j',
  (who) =>
    expect(
      cluster.apply(catalog('bad', { access: [{ ...who, databases: [], locations: [] }] })),
    ).rejects.toThrow(/is required|must have values/),
);

test('allowDelete: false lets an existing resource go, and keeps its table', async () => {
  const sales = salesTable('sales', { deletionPolicy: 'Delete' });
  await cluster.apply(limited({}), sales);
  await start({ args: ['--handover-wait=1s'] });
  await cluster.settled(sales);
  await cluster.apply(limited({ allowDelete: false }));
  await cluster.settled(sales, 'NotAllowed');
  await cluster.remove(sales);
  await cluster.gone(sales);
  expect(aws.days('sales')).toEqual(['01', '02']);
});

test('a refused interval does not set the pace, and neither does that of a table with too many partitions', async () => {
  const [hasty, large] = [
    salesTable('hasty', { interval: '1s' }),
    salesTable('large', { interval: '1s', catalogRef: 'small' }),
  ];
  await cluster.apply(
    limited({ minInterval: '1h' }),
    catalog('small', limited({ maxPartitions: 1 }).spec),
    hasty,
    large,
  );
  const operator = await start();
  await Promise.all([cluster.settled(hasty, 'NotAllowed'), cluster.settled(large, 'TableTooLarge')]);
  await sleep(2500);
  expect([hasty, large].map((each) => operator.passes(each).length)).toEqual([1, 1]);
});
