import { parquet } from '../../support/samples/parquet.js';
import { database, reasons, table, useFolders, useSalesLake, yaml } from './setup.js';

const lake = useSalesLake();
const folderOf = useFolders();
const DROPPING = { template: { deletionPolicy: 'Delete' } };

const set = (spec) => ({ ...table('lake', { location: 's3://lake/', ...spec }), kind: 'GlueTableSet' });
const inGlue = () =>
  lake.aws.glue
    .call('GetTables', { DatabaseName: 'shop' })
    .TableList.map(({ Name }) => Name)
    .sort();

beforeEach(() => lake.aws.s3.put('lake', 'stock/a.parquet', parquet({ sku: 'STRING' })));

test('validate checks the template too', async () => {
  const { code, stderr, stdout } = await lake.pass(
    'validate',
    set({ template: { pushDownPredicate: 'a >' } }),
  );
  expect([code, stdout + stderr]).toEqual([
    1,
    expect.stringMatching(/:\d+: spec.template.pushDownPredicate: /),
  ]);
});

test('plan shows each table and what is skipped, and sync makes them', async () => {
  lake.aws.s3.put('lake', 'readme.txt', 'hello');
  const plan = await lake.pass('plan --detailed-exitcode', database(), set());
  expect(plan.code).toBe(2);
  expect(plan.stdout).toContain('@@ GlueTable default/lake.stock @@\n+ create table shop.stock\n');
  expect(plan.stdout).toContain(
    '@@ GlueTableSet default/lake @@\n# 2 of 2 tables ready; 1 skipped.\n# skipped: NotATable: s3://lake/readme.txt: ',
  );
  expect(lake.aws.counts().glueWrites).toBe(0);

  const { items } = JSON.parse((await lake.pass('sync -o json', database(), set())).stdout);
  expect(items.map(({ metadata }) => metadata.name)).toEqual(['shop', 'lake.sales', 'lake.stock', 'lake']);
  expect(items[3].status.tables).toMatchObject({ total: 2, ready: 2 });
  expect(inGlue()).toEqual(['sales', 'stock']);

  lake.aws.s3.put('lake', 'returns/a.json', '{"id":1}\n');
  const { stdout } = await lake.pass('sync', set());
  expect(stdout.match(/^Glue\S+ \S+/gm)).toEqual([
    'GlueTable default/lake.returns:',
    'GlueTableSet default/lake:',
  ]);
  expect(stdout).toContain('Sync: created 1 table.\n');
});

test('a table in trouble is counted once, and decides the exit code', async () => {
  lake.putDay(1, 'id,price\n1,2.5\n\n2,3.5\n');
  const { code, stdout } = await lake.pass('sync --strict', database(), set());
  expect(code).toBe(3);
  expect(stdout).toContain('\nnot queryable: GlueTable default/lake.sales (BlankRows)\n');
  expect(stdout).toMatch(/Exit code 3: 1 table is not queryable, and --strict is set\.\n$/);
});

test('a hand-written GlueTable keeps its folder while it is invalid, and takes over from the set', async () => {
  await lake.pass('sync', database(), set(), table('sales', { format: 'cvs' }));
  expect(inGlue()).toEqual(['stock']);
  const stock = table('stock', { location: 's3://lake/stock/', adopt: true });
  expect(reasons((await lake.pass('sync -o json', set(), stock)).stdout)).toEqual([
    ['lake.sales', 'Synced'],
    ['lake', 'Synced'],
    ['stock', 'Synced'],
  ]);
});

test('a set without its catalog fails by itself', async () => {
  const { stdout } = await lake.pass('plan -o json', database(), set({ catalogRef: 'other' }), table());
  expect(reasons(stdout).map(([, reason]) => reason)).toEqual(['Synced', 'CatalogNotFound', 'Synced']);
});

test('sync gives the cure for a table that has become one of Delta', async () => {
  await lake.pass('sync', database(), set());
  lake.aws.s3.put('lake', 'stock/_delta_log/00000000000000000000.json', '{}');
  const { items } = JSON.parse((await lake.pass('sync -o json', set())).stdout);
  expect(items.at(-1).status.skipped).toMatchObject([
    { reason: 'TableFormatAppeared', message: expect.stringContaining('Drop that table in Glue') },
  ]);
});

test('only sync drops a pruned table, and only if the template says Delete', async () => {
  await lake.pass('sync', database(), set());
  lake.aws.s3.delete('lake', 'stock/a.parquet');
  const pruning = set({ prune: true, ...DROPPING });
  expect((await lake.pass('plan', pruning)).stdout).toContain('- delete table shop.stock\n');
  await lake.pass('sync', set({ prune: true }));
  expect(inGlue()).toEqual(['sales', 'stock']);
  expect((await lake.pass('sync', pruning)).stdout).toContain('Sync: deleted 1 table.');
  expect(inGlue()).toEqual(['sales']);
});

test('plan --base shows what goes with a removed set', async () => {
  await lake.pass('sync', database(), set());
  const effectsOf = async (spec, ...head) => {
    const cwd = folderOf({
      'base.yaml': yaml(database(), set(spec)),
      'head.yaml': yaml(database(), ...head),
    });
    const { stdout } = await lake.run(['plan', 'head.yaml', '--base', 'base.yaml', '-o', 'json'], { cwd });
    return JSON.parse(stdout).removed.map(({ metadata, effect }) => `${metadata.name} ${effect}`);
  };
  expect(await effectsOf()).toEqual(['lake keep']);
  expect(await effectsOf(DROPPING)).toEqual(['lake delete', 'lake.sales delete', 'lake.stock delete']);
  expect(await effectsOf(DROPPING, { ...set(), metadata: { name: 'next' } })).toEqual(['lake handOver']);
  expect(inGlue()).toEqual(['sales', 'stock']);
});

test('plan --base hands tables to a set, as the operator does', async () => {
  const mine = table('sales', { deletionPolicy: 'Delete' });
  await lake.pass('sync', database(), set(DROPPING), mine);
  const plan = async (base, ...head) => {
    const cwd = folderOf({ 'base.yaml': yaml(database(), ...base), 'head.yaml': yaml(database(), ...head) });
    const { stdout } = await lake.run(['plan', 'head.yaml', '--base', 'base.yaml', '-o', 'json'], { cwd });
    const { removed } = JSON.parse(stdout);
    return [
      ...removed.map(({ metadata, effect }) => `${metadata.name} ${effect}`),
      ...reasons(stdout)
        .slice(1)
        .map((each) => each.join(' ')),
    ];
  };
  const before = [set(DROPPING), mine];
  expect(await plan(before, set({ template: { adopt: true } }))).toEqual([
    'sales handOver',
    'lake.sales Synced',
    'lake.stock Synced',
    'lake Synced',
  ]);
  const next = { ...set({ location: 's3://lake/stock/' }), metadata: { name: 'next', namespace: 'team' } };
  expect(await plan(before, next, mine)).toEqual([
    'lake handOver',
    'next.stock Synced',
    'next Synced',
    'sales Synced',
  ]);
});

test("a manifest under the name of a set's table changes nothing, and the plan says where its settings go", async () => {
  await lake.pass('sync', database(), set());
  const edited = table('lake.sales', { name: 'sales', description: 'mine' });
  const { code, stdout } = await lake.pass('plan --detailed-exitcode', set(), edited);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/note: .*does not reach Glue.*overrides with match: 'sales'/),
  ]);
});

test('a set that is renamed is degraded until its annotation takes the tables over', async () => {
  await lake.pass('sync', database(), set());
  lake.aws.s3.put('lake', 'returns/a.json', '{"id":1}\n');
  const renamed = (annotations) => ({ ...set(), metadata: { name: 'next', annotations } });
  const { code, stdout } = await lake.pass('sync', renamed());
  expect([code, stdout]).toEqual([3, expect.stringContaining('takeOverFrom: default/default/lake.')]);
  expect(
    (await lake.pass('sync', renamed({ 'gluecatalog.dev/takeOverFrom': 'default/default/lake' }))).code,
  ).toBe(0);
  expect((await lake.pass('sync', renamed())).stdout).toContain('3 of 3 tables ready.');
});

test("an invalid manifest under the name of a set's table fails the command", async () => {
  await lake.pass('sync', database(), set());
  expect((await lake.pass('sync', set(), table('lake.sales', { name: 'sales', format: 'cvs' }))).code).toBe(
    1,
  );
});
