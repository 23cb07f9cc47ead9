import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { holdRequests, table, useCluster } from '../../support/operator.js';
import { CSV, salesTable, setOf, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const DROPPING = { template: { deletionPolicy: 'Delete' } };
const LEASES = '/apis/coordination.k8s.io/v1/namespaces/glue-catalog-system/leases';

const start = (wait = '1s') =>
  cluster.startOperator({ endpoint: aws.endpoint, args: [`--handover-wait=${wait}`] });
const kill = () => cluster.killOperators().then(() => cluster.call('DELETE', LEASES));
const reasonsOf = async (resource) => (await cluster.events(resource)).map(({ reason }) => reason);
const removeNamespace = () => cluster.call('DELETE', `/api/v1/namespaces/${namespace}`);

let namespaces = 0;
let namespace, set, child;
beforeEach(async () => {
  namespace = `team-${++namespaces}`;
  await cluster.call('POST', '/api/v1/namespaces', { metadata: { name: namespace } });
  set = setOf(DROPPING, { namespace });
  child = table('data.sales', {}, { namespace });
});

async function create(resource = set) {
  await cluster.apply(resource);
  const stored = await cluster.settled(resource);
  aws.addByHand('sales');
  return stored;
}

async function expectKept(resource = set) {
  await cluster.gone(resource);
  expect(aws.counts().DeleteTable).toBeUndefined();
  expect(aws.days('sales')).toContain('by-hand');
}

async function expectDropped() {
  await Promise.all([cluster.gone(set), cluster.gone(child)]);
  expect(aws.owner('sales')).toBeUndefined();
}

test('with Retain the Glue tables stay, and a new set of its name finds them again', async () => {
  const retaining = setOf({}, { namespace });
  await start();
  await create(retaining);
  await cluster.remove(retaining);
  await cluster.gone(child);
  aws.s3.put('data', 'eu/sales/a.csv', CSV);
  await cluster.apply(retaining);
  await cluster.settled(retaining);
  expect(['sales', 'eu_sales'].map(aws.owner)).toEqual([
    `default/${namespace}/data.sales`,
    `default/${namespace}/data.eu-sales`,
  ]);
});

describe('with Delete the tables are dropped', () => {
  test.each([
    ['in the background', () => cluster.remove(set)],
    ['in the foreground', () => cluster.remove(set, 'Foreground')],
    ['with its namespace', removeNamespace],
  ])('if the set is deleted %s', async (_how, remove) => {
    await start();
    await create();
    await remove();
    await expectDropped();
  });

  test('if the operator restarts within the wait, when no GlueTable is left', async () => {
    await start('1h');
    await create();
    await cluster.remove(set, 'Foreground');
    await Promise.all([cluster.gone(child), cluster.settled(set, 'Progressing')]);
    await kill();
    await start();
    await expectDropped();
  });

  test('if no operator ran, and its GlueTables still show their owner', async () => {
    await start();
    await create();
    await kill();
    // Kubernetes keeps times to the second.
    const { creationTimestamp } = (await cluster.get(child)).metadata;
    await eventually(() => expect(Date.now() - Date.parse(creationTimestamp)).toBeGreaterThan(1000));
    await cluster.remove(set);
    await start();
    await expectDropped();
  });
});

describe('with Delete and --cascade=orphan nothing is dropped', () => {
  const isOrphan = () =>
    eventually(async () => expect((await cluster.get(child)).metadata.ownerReferences).toBeUndefined());

  test('and the orphans go on as GlueTables that can be edited', async () => {
    await start('1h');
    const stored = await create();
    await cluster.remove(set, 'Orphan');
    await expectKept();
    await eventually(async () => expect(await reasonsOf(stored)).toContain('DeletionSkipped'));
    await cluster.patch(child, { spec: { description: 'mine' } });
    expect((await cluster.settled(child)).status.set).toBeUndefined();
    expect(aws.glue.table('shop', 'sales').Description).toBe('mine');
  });

  describe.each([
    ['the orphans go', () => cluster.remove(child)],
    ['the namespace goes', removeNamespace],
  ])('if then %s', (_what, remove) => {
    test.each(['runs', 'is down'])('while the operator %s', async (state) => {
      await start('3s');
      await create();
      if (state === 'is down') await kill();
      await cluster.remove(set, 'Orphan');
      await isOrphan();
      await remove();
      await cluster.gone(child);
      if (state === 'is down') await start();
      await expectKept();
    });
  });

  test('if the set was still making its tables', async () => {
    for (let n = 0; n < 60; n++) aws.s3.put('data', `t${n}/a.csv`, CSV);
    await start();
    await cluster.apply(set);
    const held = holdRequests(aws, ({ operation }) => operation === 'BatchCreatePartition');
    await held.reached;
    await cluster.remove(set, 'Orphan');
    held.release();
    await cluster.gone(set);
    expect([aws.counts().DeleteTable, aws.owner('sales')]).toEqual([
      undefined,
      `default/${namespace}/data.sales`,
    ]);
  });
});

describe.each([
  [
    'the apply comes first',
    async (from, to) => (await cluster.apply(to), await cluster.reconcile(to), await cluster.remove(from)),
  ],
  ['the delete comes first', async (from, to) => (await cluster.remove(from), await cluster.apply(to))],
])('when %s', (_order, move) => {
  async function expectHandedOver(from, to, owner) {
    await move(from, to);
    await eventually(async () => {
      const stored = await cluster.get(to);
      expect([aws.owner('sales'), condition(stored, 'Ready')?.status, condition(stored, 'Degraded')]).toEqual(
        [owner, 'True', undefined],
      );
    });
    await expectKept(from);
  }

  test('a set that adopts takes over the hand-written table that it replaces', async () => {
    const mine = salesTable('sales', { deletionPolicy: 'Delete' }, { namespace });
    await start('1h');
    await create(mine);
    await expectHandedOver(
      mine,
      setOf({ template: { adopt: true } }, { namespace }),
      `default/${namespace}/data.sales`,
    );
  });

  test.each([
    ['renamed', () => setOf({}, { namespace }, 'next'), () => `default/${namespace}/next.sales`],
    ['moved to another namespace', () => setOf(), () => 'default/default/data.sales'],
    ['split', () => setOf({ location: 's3://data/sales/' }, {}, 'next'), () => 'default/default/next.sales'],
  ])('a set that is %s is handed its tables, without adopt', async (_how, next, owner) => {
    await start('3s');
    await create();
    await expectHandedOver(set, next(), owner());
  });
});

test('a set drops the tables that its successor excludes', async () => {
  aws.s3.put('data', 'eu/stock/a.csv', CSV);
  aws.s3.put('data', 'eu/returns/a.csv', CSV);
  await start();
  await create();
  await cluster.apply(setOf({ location: 's3://data/eu/', exclusions: ['returns'] }, {}, 'next'));
  await cluster.remove(set);
  await cluster.gone(set);
  await eventually(() =>
    expect(['sales', 'returns', 'stock'].map(aws.owner)).toEqual([
      undefined,
      undefined,
      'default/default/next.stock',
    ]),
  );
});

test('a set is not green while a table that lost its GlueTable lies under it', async () => {
  const mine = salesTable('sales', {}, { namespace });
  await start();
  await create(mine);
  await cluster.apply(setOf());
  expect(condition(await cluster.settled(setOf()), 'Degraded')).toBeUndefined();
  await cluster.remove(mine);
  await eventually(async () =>
    expect(condition(await cluster.get(setOf()), 'Degraded')?.reason).toBe('OwnerGone'),
  );
});

test('a GlueTable that has the label of the set that adopts it is handed over', async () => {
  const mine = salesTable(
    'sales',
    { deletionPolicy: 'Delete' },
    { namespace, labels: { 'gluecatalog.dev/set': 'data' } },
  );
  await start();
  await create(mine);
  await cluster.apply(setOf({ template: { adopt: true } }, { namespace }));
  await cluster.remove(mine);
  await expectKept(mine);
  await cluster.settled(child);
});

test.each([
  ['as it was', (spec) => spec],
  ['with other settings', (spec) => ({ ...spec, description: 'mine' })],
])('a table stays if its GlueTable is applied by hand %s while the set goes', async (_how, edit) => {
  await start('3s');
  await create();
  const { spec } = await cluster.get(child);
  await cluster.remove(set);
  await cluster.apply({ ...child, spec: edit(spec) });
  await expectKept();
});
