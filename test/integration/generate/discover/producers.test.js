import { readFileSync } from 'node:fs';
import { glueName } from '../../../../src/api/names.ts';
import { producerOf } from '../../../../src/generate/discover/match-producer.ts';
import { PRODUCERS } from '../../../../src/generate/discover/producers.ts';
import { parquet } from '../../../support/samples/parquet.js';
import { ALL_FILES, ALL_TABLES, PRODUCER_SAMPLES } from '../../../support/samples/producers.js';
import { skippedOf, specsOf, useBucket } from './setup.js';

const lake = useBucket();
const filesOf = (...names) => Object.assign({}, ...names.map((name) => PRODUCER_SAMPLES[name].files));
const moved = (files, from, to) =>
  Object.fromEntries(Object.entries(files).map(([key, body]) => [key.replace(from, to), body]));
const locationsOf = (name) =>
  lake.aws.glue.partitions('shop', name).map(({ StorageDescriptor }) => StorageDescriptor.Location);

/** Syncs every table. Resolves to what became of each, by name. */
async function outcomesOf({ manifests }) {
  const outcomes = {};
  for (const manifest of manifests) {
    const { status } = await lake.engine.sync(manifest.spec, { name: manifest.metadata.name });
    const [ready, queryable] = ['Ready', 'Queryable'].map((name) =>
      status.conditions.find(({ type }) => type === name),
    );
    expect(ready).toMatchObject({ status: 'True' });
    const name = glueName(manifest);
    const { PartitionKeys, StorageDescriptor } = lake.aws.glue.table('shop', name);
    outcomes[name] = {
      keys: PartitionKeys.map(({ Name }) => Name),
      partitions: lake.aws.glue
        .partitions('shop', name)
        .map(({ Values }) => Values.join('/'))
        .sort(),
      warning: queryable.status === 'True' ? undefined : queryable.reason,
      columns: StorageDescriptor.Columns.map(({ Name }) => Name),
    };
  }
  return outcomes;
}

test.each(PRODUCERS)('$name has a sample that its entry matches, and a row in the manual', (producer) => {
  const keys = Object.keys(PRODUCER_SAMPLES[producer.name].files);
  expect(keys.map(producerOf).includes(producer)).toBe(producer.key !== undefined);
  const page = readFileSync(new URL('../../../../docs/producers.md', import.meta.url), 'utf8');
  expect(page).toContain(`\n| ${producer.name} |`);
});

test('one bucket of all producers gives the right tables, with no manifest edited', async () => {
  lake.put(ALL_FILES);
  const expected = Object.entries(ALL_TABLES).map(
    ([name, { keys = [], partitions = [], warning, column }]) => [
      name,
      { keys, partitions, warning, columns: expect.arrayContaining(column ? [column] : []) },
    ],
  );
  expect(await outcomesOf(await lake.discover())).toEqual(Object.fromEntries(expected));
});

test.each(Object.entries(PRODUCER_SAMPLES).filter(([, { skipped }]) => skipped))(
  '%s is skipped by name',
  async (_name, { files, skipped }) => {
    lake.put(files);
    const found = await lake.discover();
    expect(found.tableCount).toBe(0);
    expect([...new Set(found.skipped.map(({ message }) => message))]).toEqual([
      expect.stringContaining(skipped),
    ]);
  },
);

test("a search that starts at an inventory's lists of paths makes no table of them", async () => {
  lake.put(filesOf('S3 Inventory'));
  const found = await lake.discover('inventory/sales/all/hive');
  expect([found.tableCount, found.skipped[0].message]).toEqual([0, expect.stringContaining('S3 Inventory')]);
});

test('the manifest of a cost report says what its manifest files do to queries', async () => {
  lake.put(filesOf('Cost and Usage Report'));
  const { stdout } = await lake.run(['discover', 's3://lake', '--database', 'shop']);
  expect(stdout).toMatch(/^# Cost and Usage Report: AWS puts a manifest beside the data/);
  expect(stdout).toContain('#   20240301-20240401/daily-Manifest.json\n');
  expect(stdout).toContain('pathTemplate: "{billing_period}/{:latest}"');
  expect((await lake.run(['sync', '-f', '-'], { input: stdout })).code).toBe(0);
});

test('a month of Data Exports moves to each new delivery', async () => {
  const files = filesOf('Data Exports');
  lake.put(files);
  const found = await lake.discover();
  await lake.sync(found);
  expect(locationsOf('costs')[1]).toContain('/2024-03-03T');
  const delivery = 'exports/costs/data/BILLING_PERIOD=2024-03/20240304T010000Z-0a1b2c3d/';
  lake.put({ [`${delivery}costs-00001.snappy.parquet`]: Object.values(files)[0] });
  await lake.sync(found);
  expect(locationsOf('costs')[1]).toBe(`s3://lake/${delivery}`);
});

test.each([
  ['Data Exports', /\/2024-03-0[^/]+/, 'costs'],
  ['Cost and Usage Report', /\/\w{8}-0000[^/]+/, 'daily'],
])('%s that overwrites its files has no delivery to follow', async (producer, delivery, name) => {
  lake.put(moved(filesOf(producer), delivery, ''));
  const found = await lake.discover();
  expect(specsOf(found)).toEqual({ [name]: expect.objectContaining({ partitionKeys: ['billing_period'] }) });
  expect((await outcomesOf(found))[name].partitions).toEqual(ALL_TABLES[name].partitions);
});

test('balancers that log to the same folders get a table each, and each says that it reads the others', async () => {
  const kinds = ['Application', 'Network', 'Classic'];
  lake.put(moved(filesOf(...kinds.map((kind) => `${kind} Load Balancer`)), /^\w+\//, ''));
  const outcomes = await outcomesOf(await lake.discover());
  expect(Object.keys(outcomes)).toHaveLength(3);
  for (const kind of kinds.map((name) => name.toLowerCase())) {
    expect(outcomes[`elasticloadbalancing_${kind}`]).toMatchObject({
      warning: 'ExcludedFileStillRead',
      columns: expect.arrayContaining([ALL_TABLES[`${kind}_awslogs_elasticloadbalancing`].column]),
    });
  }
});

test.each([
  ['Firehose', /^clicks\//, 'clicks'],
  ['CloudFront', /^cdn\//, 'e2example1'],
  ['Kafka Connect', /^topics\/payments\//, 'payments'],
  ['Redshift UNLOAD', /^unload\/venue\//, 'venue'],
])('what %s writes at the top of a bucket is named after its files', async (producer, folder, name) => {
  const files = Object.entries(filesOf(producer)).filter(([key]) => folder.test(key));
  lake.put(moved(Object.fromEntries(files), folder, ''));
  expect(Object.keys(await lake.sync(await lake.discover()))).toEqual([name]);
});

test('a CloudWatch export has a time and a message, also without a stated format', async () => {
  lake.put(filesOf('CloudWatch Logs export'));
  const location = `s3://lake/${Object.keys(filesOf('CloudWatch Logs export'))[1].replace('000000.gz', '')}`;
  await lake.engine.sync({ database: 'shop', location });
  expect(lake.aws.glue.table('shop', 't').StorageDescriptor.Columns.map(({ Name }) => Name)).toEqual([
    'time',
    'message',
  ]);
});

describe('snapshots', () => {
  const ROW = parquet({ id: 'INT64' });

  test.each([
    [['import_date=1/a.parquet', 'import_date=2/1/a.parquet']],
    [['import_date=1/1/a.parquet', 'import_date=2/1/a.parquet', 'import_date=2/2/a.parquet']],
    [['import_date=1/a.parquet', 'import_date=2/late/a.parquet', 'import_date=2/later/a.parquet']],
  ])('batches in %j make no key', async (keys) => {
    for (const key of keys) lake.put({ [`t/${key}`]: ROW });
    const found = await lake.discover();
    expect([skippedOf(found), await lake.sync(found)]).toEqual([[], { t: ['1', '2'] }]);
  });

  test('daily exports of two tables are two tables, however many days there are', async () => {
    const days = Array.from({ length: 20 }, (_, index) => `2024-03-${10 + index}`);
    for (const day of days) {
      for (const table of ['orders', 'users']) {
        lake.put({ [`snap-${day}/shop/public.${table}/1/a.parquet`]: ROW });
      }
    }
    const found = await lake.discover();
    expect(specsOf(found).public_orders.pathTemplate).toBe('snap-{snapshot}/shop/public.orders');
    expect(await lake.sync(found)).toEqual({ public_orders: days, public_users: days });
  });

  test('the first RDS export gives tables that take the next', async () => {
    lake.put({ 'export-1001/shop/public.orders/1/a.parquet': ROW });
    const found = await lake.discover();
    lake.put({ 'export-1002/shop/public.orders/a/a.parquet': ROW });
    expect(await lake.sync(found)).toEqual({ public_orders: ['1001', '1002'] });
  });

  test('an RDS export whose name has no number gives unpartitioned tables', async () => {
    for (const batch of ['1', 'a']) lake.put({ [`once/shop/public.orders/${batch}/part-0.gz.parquet`]: ROW });
    expect(await lake.sync(await lake.discover())).toEqual({ public_orders: [] });
  });

  test("any writer's dated folders are one table, which says how to follow the newest", async () => {
    for (const name of ['stock-2024-03-01', 'stock-2024-03-02', 'stock-notes']) {
      lake.put({ [`x/${name}/a.parquet`]: ROW });
    }
    const found = await lake.discover();
    expect(found.notes).toEqual([{ subject: 's3://lake/x/', message: expect.stringContaining('{:latest}') }]);
    expect(await lake.sync(found)).toEqual({ stock: ['2024-03-01', '2024-03-02'], stock_notes: [] });
  });
});
