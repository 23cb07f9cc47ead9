import { MEMBER_KEY } from '../../../src/api/table-set.ts';
import { tablesLeftBy } from '../../../src/table-set/index.ts';
import {
  csvIn,
  foldersOf,
  handWritten,
  reasonsOf,
  setOf,
  skippedOf,
  surroundingsOf,
  useSets,
} from './setup.js';

const lake = useSets();
const opened = () =>
  lake.aws.requests.filter(({ operation }) => operation === 'GetObject').map(({ input }) => input.Key);

describe('a hand-written GlueTable', () => {
  beforeEach(() => lake.put(csvIn('orders/d=1', 'returns/d=1')));

  test('keeps its folder, and none of its files is opened', async () => {
    const others = [handWritten('mine', { location: 's3://lake/orders' })];
    const plan = await lake.plan({}, { others });
    expect([foldersOf(plan), skippedOf(plan)]).toEqual([
      { returns: 'returns/' },
      { 'orders/': 'HandWritten' },
    ]);
    expect(opened().filter((key) => key.startsWith('orders'))).toEqual([]);
  });

  test('in another database takes no folder from the set, before or after it', async () => {
    const others = [handWritten('mine', { database: 'other', location: 's3://lake/orders' })];
    const first = await lake.sync({}, { others });
    const second = await lake.plan({}, { others: [...others, ...first.tables] });
    for (const plan of [first, second]) {
      expect([Object.keys(foldersOf(plan)), plan.removed, plan.skipped]).toEqual([
        ['orders', 'returns'],
        [],
        [],
      ]);
    }
  });

  test('keeps its name before it has made its table', async () => {
    const others = [handWritten('orders', { location: 's3://elsewhere/' })];
    expect(foldersOf(await lake.plan({}, { others }))).toEqual({
      lake_orders: 'orders/',
      returns: 'returns/',
    });
  });

  test('of another namespace has no say', async () => {
    const others = [handWritten('orders', { location: 's3://lake/' }, { namespace: 'rivals' })];
    expect((await lake.plan({}, { others })).tables).toHaveLength(2);
  });

  test('wins when it comes later, costs no Glue table, and gives the folder back when it goes', async () => {
    const spec = { prune: true, template: { deletionPolicy: 'Delete' } };
    const first = await lake.sync(spec);
    const others = [handWritten('mine', { location: 's3://lake/orders/' })];
    const second = await lake.sync(spec, { others });
    expect(foldersOf(second)).toEqual({ returns: 'returns/' });
    expect(second.status.skipped[0].message).toMatch(/mine covers it. The table orders stays in Glue/);
    expect(reasonsOf(second).Degraded).toBe('OwnerGone');
    expect(lake.inGlue()).toEqual(['orders', 'returns']);
    const left = await tablesLeftBy(setOf(spec), lake.contextOf(), surroundingsOf(others));
    expect(left.map((table) => table.spec.deletionPolicy)).toEqual(['Retain', 'Delete']);
    expect(foldersOf(await lake.plan(spec))).toEqual(foldersOf(first));
  });

  test('of the same name takes the entry over, and once it is gone the set is not green until it adopts', async () => {
    await lake.sync();
    const mine = await lake.syncTable(handWritten('orders', { location: 's3://lake/orders/' }));
    expect(lake.aws.glue.table('shop', 'orders').Parameters[MEMBER_KEY]).toBeUndefined();
    expect(reasonsOf(await lake.sync({}, { others: [mine] })).Degraded).toBeUndefined();
    const left = await lake.sync();
    expect([skippedOf(left), reasonsOf(left).Degraded]).toEqual([{ 'orders/': 'OwnerGone' }, 'OwnerGone']);
    const cured = await lake.sync({ overrides: [{ match: 'orders', template: { adopt: true } }] });
    expect([cured.status.tables.ready, cured.skipped]).toEqual([2, []]);
  });
});

describe('a table that Glue has', () => {
  beforeEach(async () => {
    lake.put(csvIn('orders/2024', 'returns/d=1'));
    await lake.syncTable(handWritten('crawled', { location: 's3://lake/orders/' }));
    const { Name, StorageDescriptor, PartitionKeys, TableType, Parameters } = lake.aws.glue.table(
      'shop',
      'crawled',
    );
    const foreign = Object.entries(Parameters).filter(([key]) => !key.startsWith('gluecatalog.dev/'));
    const TableInput = {
      Name,
      StorageDescriptor,
      PartitionKeys,
      TableType,
      Parameters: Object.fromEntries(foreign),
    };
    lake.aws.glue.call('UpdateTable', { DatabaseName: 'shop', TableInput });
  });

  test('is left alone and unread', async () => {
    const plan = await lake.plan();
    expect([foldersOf(plan), skippedOf(plan)]).toEqual([
      { returns: 'returns/' },
      { 'orders/': 'ExistsInGlue' },
    ]);
    expect(opened().filter((key) => key.startsWith('orders'))).toEqual([]);
  });

  test('is not adopted if a hand-written GlueTable covers its folder', async () => {
    const others = [handWritten('mine', { location: 's3://lake/orders/' })];
    const plan = await lake.plan({ template: { adopt: true } }, { others });
    expect([foldersOf(plan), skippedOf(plan)]).toEqual([
      { returns: 'returns/' },
      { 'orders/': 'HandWritten' },
    ]);
  });

  test('is adopted under its own name and keys, and stays when adopt goes', async () => {
    const result = await lake.sync({ tablePrefix: 'raw_', template: { adopt: true } });
    expect(foldersOf(result)).toEqual({ crawled: 'orders/', raw_returns: 'returns/' });
    expect(result.tables[0].spec.partitionKeys).toEqual(['partition_0']);
    expect(result.status.tables.ready).toBe(2);
    const later = await lake.plan();
    expect(later.tables.map(({ spec }) => [spec.name, spec.adopt])).toEqual([
      ['crawled', false],
      ['raw_returns', false],
    ]);
  });
});

test.each([
  [
    'Iceberg',
    { Parameters: { table_type: 'ICEBERG', metadata_location: 's3a://lake/t/metadata/1-a.metadata.json' } },
  ],
  [
    'Delta',
    {
      Parameters: { 'spark.sql.sources.provider': 'delta' },
      StorageDescriptor: { SerdeInfo: { Parameters: { path: 's3://lake/t' } } },
    },
  ],
])('an entry of %s without a location keeps its folder from getting a second', async (format, entry) => {
  lake.put({ [format === 'Delta' ? 't/_delta_log/0.json' : 't/metadata/1-a.metadata.json']: '{}' });
  lake.aws.glue.call('CreateTable', { DatabaseName: 'shop', TableInput: { Name: 't', ...entry } });
  const plan = await lake.plan();
  expect([plan.tables, skippedOf(plan)]).toEqual([[], { 't/': 'ExistsInGlue' }]);
});

describe('the tables of another set', () => {
  const old = setOf({}, { name: 'old' });
  let tables;
  beforeEach(async () => {
    lake.put(csvIn('eu/orders/d=1', 'us/orders/d=1'));
    ({ tables } = await lake.sync({}, { name: 'old' }));
  });

  test.each([{ name: 'next' }, { name: 'old', namespace: 'team' }])(
    'are handed to %j once that set is gone, under their names',
    async (next) => {
      lake.aws.resetCounts();
      const result = await lake.sync({ tablePrefix: 'x_' }, next);
      expect(foldersOf(result)).toEqual({ eu_orders: 'eu/orders/', us_orders: 'us/orders/' });
      expect([result.status.tables.ready, result.skipped]).toEqual([2, []]);
      expect(Object.keys(lake.aws.counts())).not.toContain('CreateTable');
    },
  );

  test.each([{}, { template: { adopt: true } }])(
    'are left alone by %j while that set or its table is there',
    async (spec) => {
      for (const there of [{ others: tables }, { sets: [old] }, { others: tables, namespace: 'team' }]) {
        const plan = await lake.plan(spec, there);
        expect([plan.tables, plan.removed]).toEqual([[], []]);
      }
    },
  );

  test('are handed over one by one as that set excludes them', async () => {
    const sets = [setOf({ exclusions: ['us/**'] }, { name: 'old' })];
    const plan = await lake.plan({}, { sets, others: tables.slice(0, 1) });
    expect(foldersOf(plan)).toEqual({ us_orders: 'us/orders/' });
  });

  test('keep a set that has no others from being green, if it cannot see that set', async () => {
    const blind = async () => undefined;
    const result = await lake.sync({}, { surroundings: { findTable: blind, findSet: blind } });
    expect([result.tables, reasonsOf(result).Degraded]).toEqual([[], 'OwnerUnknown']);
  });

  test('bring no settings along from another namespace that no search would give', async () => {
    const record = JSON.parse(tables[0].metadata.annotations[MEMBER_KEY]);
    record.spec.partitions = [{ values: ['9'], location: 's3://lake/secret/' }];
    const annotations = { [MEMBER_KEY]: JSON.stringify(record) };
    await lake.syncTable({ ...tables[0], metadata: { ...tables[0].metadata, annotations } });
    const plan = await lake.plan({}, { namespace: 'team' });
    expect(plan.tables.map(({ spec }) => [spec.name, spec.partitions])).toEqual([
      ['eu_orders', undefined],
      ['us_orders', undefined],
    ]);
  });

  test('do not keep a set of another database from making its own', async () => {
    lake.aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'other' } });
    const result = await lake.sync({ database: 'other' }, { others: tables, sets: [old] });
    expect(result.status.tables).toMatchObject({ total: 2, ready: 2 });
  });
});

test.each([
  ['another folder, the later finds another name', 'us/', { us_orders: 'us/orders/' }],
  ['the same folder, the later leaves it', 'eu/', {}],
])('when two sets at once give one name to %s', async (_what, prefix, expected) => {
  lake.put(csvIn('eu/orders', 'us/orders'));
  const spec = { location: `s3://lake/${prefix}` };
  const late = await lake.plan(spec);
  const first = await lake.sync({ location: 's3://lake/eu/' }, { name: 'first' });
  const rivals = { stillClaims: async () => true };
  const others = [...first.tables, await lake.syncTable(late.tables[0], { rivals })];
  const plan = await lake.plan(spec, { others });
  expect(foldersOf(plan)).toEqual(expected);
  expect(plan.removed).toMatchObject([
    { metadata: { name: 'lake.orders' }, spec: { deletionPolicy: 'Retain' } },
  ]);
});

test('a table stays in its set when a pass runs while its annotation is gone', async () => {
  lake.put(csvIn('orders'));
  const [table] = (await lake.sync()).tables;
  const bare = await lake.syncTable({ ...table, metadata: { ...table.metadata, annotations: undefined } });
  for (const others of [[bare], []]) {
    expect((await lake.plan({}, { others })).tables).toMatchObject([{ metadata: table.metadata }]);
  }
});

test('an excluded table leaves the set, and stays in Glue', async () => {
  lake.put(csvIn('orders', 'tmp/x'));
  const spec = { prune: true, template: { deletionPolicy: 'Delete' } };
  await lake.sync(spec);
  const result = await lake.sync({ ...spec, exclusions: ['tmp/**'] });
  expect([foldersOf(result), skippedOf(result)]).toEqual([{ orders: 'orders/' }, { 'tmp/x/': 'Excluded' }]);
  expect(lake.inGlue()).toEqual(['orders', 'x']);
});

describe('the GlueCatalog', () => {
  const access = [{ namespaces: ['default'], databases: ['shop'], locations: ['s3://lake/raw/'] }];

  test.each([
    ['a location that is not granted', { location: 's3://lake/' }, {}],
    ['a database that is not granted', { database: 'other' }, {}],
    [
      'a parameter that points elsewhere',
      { template: { parameters: { 'avro.schema.url': 's3://secret/a' } } },
      {},
    ],
    ['searches that are too frequent', { interval: '1s' }, { minInterval: '1m' }],
    ['deletion', { template: { deletionPolicy: 'Delete' } }, { allowDelete: false }],
  ])('refuses %s before any request', async (_what, spec, limits) => {
    const result = await lake.sync({ location: 's3://lake/raw/', ...spec }, { catalog: { access, limits } });
    expect(reasonsOf(result)).toEqual({ Ready: 'NotAllowed', Stalled: 'NotAllowed' });
    expect(lake.aws.requests).toEqual([]);
  });
});
