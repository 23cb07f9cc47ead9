import { setTimeout as sleep } from 'node:timers/promises';
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { catalog, database, holdRequests, useCluster } from '../../support/operator.js';
import { salesTable, useSales } from './sales.js';

const FINALIZER = 'gluecatalog.dev/finalizer';
const cluster = useCluster();
const aws = useSales();
const start = (...args) =>
  cluster.startOperator({ endpoint: aws.endpoint, args: ['--handover-wait=0s', ...args] });
const sales = salesTable('sales');
const doomed = salesTable('sales', { deletionPolicy: 'Delete' });

describe('deletion', () => {
  test('keeps the table by default, and a rebuilt cluster finds it with no write', async () => {
    const first = await start('--cluster-id=prod');
    await cluster.apply(sales);
    await cluster.settled(sales);
    await cluster.remove(sales);
    await cluster.gone(sales);
    await first.stop();

    aws.resetCounts();
    await cluster.apply(sales);
    await start('--cluster-id=prod');
    expect((await cluster.settled(sales)).status.owner).toBe('prod/default/sales');
    expect(aws.counts().glueWrites).toBe(0);
  });

  test('has its finalizer before the first write, and removes the table even in mid-pass', async () => {
    await start();
    let finalizers;
    aws.intercept(async ({ operation }) => {
      if (operation === 'CreateTable') finalizers = (await cluster.get(doomed)).metadata.finalizers;
    });
    const writing = holdRequests(aws, ({ operation }) => operation === 'BatchCreatePartition');
    await cluster.apply(doomed);
    await writing.reached;
    await cluster.remove(doomed);
    await cluster.gone(doomed);
    writing.release();
    expect(finalizers).toEqual([FINALIZER]);
    expect(aws.glue.table('shop', 'sales')).toBeUndefined();
  });

  test('gives up its own finalizer, and no other, when the policy goes back', async () => {
    await start();
    await cluster.apply(
      salesTable('sales', { deletionPolicy: 'Delete' }, { finalizers: ['example.com/other'] }),
    );
    expect((await cluster.settled(sales)).metadata.finalizers).toEqual(['example.com/other', FINALIZER]);
    await cluster.patch(sales, { spec: { deletionPolicy: 'Retain' } });
    expect((await cluster.settled(sales)).metadata.finalizers).toEqual(['example.com/other']);
  });

  test('says what blocks it, and Retain lets the resource go', async () => {
    await start();
    await cluster.apply(doomed);
    await cluster.settled(doomed);
    aws.intercept(({ operation }) => operation === 'DeleteTable' && { error: 'AccessDeniedException' });
    await cluster.remove(doomed);
    const blocked = await cluster.settled(doomed, 'AccessDenied');
    expect(condition(blocked, 'Ready').message).toMatch(/^Deletion is blocked: .*DeleteTable.*Retain/);
    await cluster.patch(doomed, { spec: { deletionPolicy: 'Retain' } });
    await cluster.gone(doomed);
    expect(aws.owner('sales')).toBe('default/default/sales');
  });

  test('of a suspended resource touches nothing in Glue, and says so', async () => {
    await start();
    await cluster.apply(doomed);
    const stored = await cluster.settled(doomed);
    await cluster.patch(doomed, { spec: { suspend: true } });
    await cluster.remove(doomed);
    await cluster.gone(doomed);
    expect(aws.owner('sales')).toBeDefined();
    await eventually(async () =>
      expect((await cluster.events(stored)).map(({ reason }) => reason)).toContain('DeletionSkipped'),
    );
  });

  test('of a database waits until its tables have gone', async () => {
    await start();
    const store = database('store', { deletionPolicy: 'Delete' });
    const inside = salesTable('sales', { database: 'store', deletionPolicy: 'Delete' });
    await cluster.apply(inside, store);
    await cluster.settled(inside);
    await cluster.remove(store);
    await cluster.settled(store, 'DatabaseNotEmpty');
    await cluster.remove(inside);
    await cluster.gone(store);
    expect(() => aws.glue.call('GetDatabase', { Name: 'store' })).toThrow();
  });
});

describe('two resources that name one table', () => {
  const first = salesTable('first', { name: 'sales' });
  const second = salesTable('second', { name: 'SALES', database: 'SHOP' });

  test('never fight: the older wins, and the other follows as soon as it goes', async () => {
    await cluster.apply(first, second);
    await start();
    await cluster.settled(first);
    await cluster.settled(second, 'OwnershipConflict');
    expect(aws.counts().CreateTable).toBe(1);
    await cluster.remove(first);
    await cluster.settled(second);
    expect(aws.owner('sales')).toBe('default/default/second');
  });

  test.each([
    { suspend: true },
    { enableUpdateCatalog: false },
    { columns: [{ name: 'a', type: 'array<' }] },
  ])('are no contest if the older has %j', async (spec) => {
    await cluster.apply(salesTable('first', { name: 'sales', ...spec }), second);
    await start();
    await cluster.settled(second);
    expect(aws.owner('sales')).toBe('default/default/second');
  });

  test('never fight through two catalogs of one account', async () => {
    const access = [{ namespaces: ['*'], databases: ['*'], locations: ['s3://data/'] }];
    await start();
    await cluster.apply(catalog('twin', { access }), first);
    await cluster.settled(first);
    await cluster.apply(salesTable('second', { name: 'sales', catalogRef: 'twin' }));
    await cluster.settled(second, 'OwnershipConflict');
    await cluster.remove(first);
    await cluster.settled(second);
  });

  test('never fight across shards, each of which has its own lease', async () => {
    const inShard = (resource, shard) => ({
      ...resource,
      metadata: { ...resource.metadata, labels: { shard } },
    });
    const [a, b] = await Promise.all(
      ['a', 'b'].map((shard) => start('--leader-elect', `--watch-label-selector=shard=${shard}`)),
    );
    await cluster.apply(inShard(first, 'a'));
    await cluster.settled(first);
    await cluster.apply(inShard(second, 'b'));
    await cluster.settled(second, 'OwnershipConflict');
    await cluster.remove(first);
    await cluster.settled(second);
    expect([a.passes(second), b.passes(first)]).toEqual([[], []]);
  });
});

test("another cluster's table is taken only when the annotation names its owner", async () => {
  const old = await start('--cluster-id=old');
  await cluster.apply(sales);
  await cluster.settled(sales);
  await old.stop();
  await start('--cluster-id=new');
  await cluster.settled(sales, 'OwnershipConflict');
  await cluster.patch(sales, {
    metadata: { annotations: { 'gluecatalog.dev/takeOverFrom': 'old/default/sales' } },
  });
  await cluster.settled(sales);
  expect(aws.owner('sales')).toBe('new/default/sales');
});

describe('a table without the marker', () => {
  const grant = catalog('default', {
    access: [{ namespaces: ['*'], databases: ['shop'], locations: ['s3://data/'] }],
  });

  function withoutMarker(Location) {
    const { Name, PartitionKeys, StorageDescriptor } = aws.glue.table('shop', 'sales');
    return {
      DatabaseName: 'shop',
      TableInput: { Name, PartitionKeys, StorageDescriptor: { ...StorageDescriptor, Location } },
    };
  }

  async function replaceTable(location) {
    const input = withoutMarker(location);
    // Glue gives times to the second.
    await sleep(1000);
    aws.glue.call('DeleteTable', { DatabaseName: 'shop', Name: 'sales' });
    aws.glue.call('CreateTable', input);
    aws.resetCounts();
  }

  const forgetCreateTime = () =>
    cluster.kubectl([
      'patch',
      'gluetable/sales',
      '--subresource=status',
      '--type=merge',
      '-p',
      '{"status":{"createTime":null}}',
    ]);

  beforeEach(async () => {
    await cluster.apply(grant, doomed);
    await start();
    await cluster.settled(doomed);
  });

  test("is someone else's if it was made later, even at the same location", async () => {
    await replaceTable('s3://data/sales/');
    const refused = await cluster.reconcile(doomed);
    expect([condition(refused, 'Ready').reason, refused.status.owner]).toEqual(['NotOwned', undefined]);
    expect(aws.counts().glueWrites).toBe(0);
  });

  test.each([
    ['this release', () => {}, 's3://data/sales/'],
    ['the first release', forgetCreateTime, 's3://data/theirs/'],
  ])('is not deleted in place of the one in a status of %s', async (_, prepare, location) => {
    await prepare();
    await replaceTable(location);
    await cluster.remove(doomed);
    await cluster.gone(doomed);
    expect(aws.counts().glueWrites).toBe(0);
  });

  test.each([
    ['this release', () => {}],
    ['the first release', forgetCreateTime],
  ])('gets it back under a status of %s', async (_, prepare) => {
    await prepare();
    aws.glue.call('UpdateTable', withoutMarker('s3://data/sales/'));
    const { status } = await cluster.reconcile(doomed);
    expect(aws.owner('sales')).toBe('default/default/sales');
    expect(Date.parse(status.createTime)).toBe(aws.glue.table('shop', 'sales').CreateTime * 1000);
  });

  test('is neither written nor deleted where the namespace has no grant', async () => {
    aws.glue.call('UpdateTable', withoutMarker('s3://payroll/'));
    aws.resetCounts();
    expect(condition(await cluster.reconcile(doomed), 'Ready').reason).toBe('NotAllowed');
    await cluster.remove(doomed);
    await cluster.settled(doomed, 'NotAllowed');
    expect(aws.counts().glueWrites).toBe(0);
  });
});

test('another namespace moves a retained table only with the annotation, and holds up nobody meanwhile', async () => {
  await cluster.call('POST', '/api/v1/namespaces', { metadata: { name: 'another' } });
  aws.s3.put('data', 'theirs/day=01/part.csv', 'city,quantity\nRome,1\n');
  const theirs = salesTable('sales', { location: 's3://data/theirs/' }, { namespace: 'another' });
  const renamed = salesTable('renamed', { name: 'sales' });
  await cluster.apply(sales);
  await start();
  await cluster.settled(sales);
  await cluster.remove(sales);
  await cluster.apply(theirs);
  expect(condition(await cluster.settled(theirs, 'OwnershipConflict'), 'Ready').message).toContain(
    'present location',
  );

  await cluster.apply(renamed);
  await cluster.settled(renamed);
  await cluster.remove(renamed);
  await cluster.patch(theirs, {
    metadata: { annotations: { 'gluecatalog.dev/takeOverFrom': 'default/default/renamed' } },
  });
  await cluster.settled(theirs);
  expect(aws.glue.table('shop', 'sales').StorageDescriptor.Location).toBe('s3://data/theirs/');
});
