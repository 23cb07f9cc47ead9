import { catalog, database, reasons, table, useFolders, useSalesLake, yaml } from './setup.js';

const lake = useSalesLake();
const folderOf = useFolders();

const DELETE = { deletionPolicy: 'Delete' };
const doomed = table('sales', {
  ...DELETE,
  columns: [{ name: 'id', type: 'bigint', comment: 'The order.' }],
});
const renamed = (spec, metadata) => table('orders', { ...doomed.spec, name: 'sales', ...spec }, metadata);
const granting = (...namespaces) =>
  catalog('default', { access: [{ namespaces, databases: ['*'], locations: ['*'] }] });

/** Plans a change from the documents `before` to those `after`. As in Git, no documents means no folder. */
async function plan(before, after, ...flags) {
  const sides = Object.entries({ base: before, head: after }).filter(([, documents]) => documents.length > 0);
  const textOf = (documents) => (typeof documents === 'string' ? documents : yaml(...documents));
  const cwd = folderOf(
    Object.fromEntries(sides.map(([side, documents]) => [`${side}/a.yaml`, textOf(documents)])),
  );
  const { glueWrites } = lake.aws.counts();
  const result = await lake.run(['plan', '-f', 'head', '--base', 'base', '--detailed-exitcode', ...flags], {
    cwd,
  });
  expect(lake.aws.counts().glueWrites).toBe(glueWrites);
  return result;
}

async function planAfterSync(before, ...rest) {
  await lake.pass('sync', ...before);
  return plan(before, ...rest);
}

const effects = (stdout) =>
  JSON.parse(stdout).removed.map(({ metadata, effect, reason }) => [metadata.name, effect, reason]);

describe('a removed manifest', () => {
  test('with Delete shows the table and what goes with it', async () => {
    lake.putDay(2);
    const before = [database(), doomed];
    const { code, stdout } = await planAfterSync(before, [database()]);
    expect(stdout).toContain(
      '@@ GlueTable default/sales (removed) @@\n- delete table shop.sales\n-   with 2 columns, 1 comment and 2 partitions\n',
    );
    expect(stdout).toMatch(/\nPlan: delete 1 table\.\n$/);
    expect(code).toBe(2);
    expect(JSON.parse((await plan(before, [database()], '-o', 'json')).stdout).removed).toEqual([
      {
        apiVersion: 'gluecatalog.dev/v1alpha1',
        kind: 'GlueTable',
        metadata: { namespace: 'default', name: 'sales' },
        effect: 'delete',
        lost: { columns: 2, comments: 1, partitions: 2 },
        changes: [{ kind: 'table', action: 'delete', name: 'shop.sales', differences: [] }],
      },
    ]);
  });

  test('with Retain is a note', async () => {
    const { code, stdout } = await planAfterSync([database(), table()], [database()]);
    expect(stdout).toMatch(/\(removed\) @@\n# its entry stays in Glue .* Retain\n/);
    expect(stdout).toMatch(/\nPlan: no changes\. 1 resource removed without a deletion\.\n$/);
    expect(code).toBe(0);
  });

  test('deletes nothing if it is suspended, does not write, or does not own the table', async () => {
    await lake.pass('sync', database(), doomed);
    const before = [
      table('sales', { ...DELETE, suspend: true }),
      table('held', { ...DELETE, enableUpdateCatalog: false }),
      renamed(),
    ];
    const { code, stdout } = await plan(before, [], '-o', 'json');
    expect(effects(stdout)).toEqual([
      ['sales', 'keep', 'Suspended'],
      ['held', 'keep', 'NotWritten'],
      ['orders', 'keep', 'NotOwned'],
    ]);
    expect(code).toBe(0);
  });

  test('deletes nothing if the catalog does not allow deleting', async () => {
    await lake.pass('sync', database(), doomed);
    const limited = catalog('default', { ...granting('default').spec, limits: { allowDelete: false } });
    const { code, stdout } = await plan([limited, doomed], [limited], '-o', 'json');
    expect([code, effects(stdout)]).toEqual([0, [['sales', 'keep', 'NotAllowed']]]);
  });

  test('of a database is blocked by a table that stays, and not by one that goes', async () => {
    const before = [database('shop', DELETE), doomed];
    const blocked = await planAfterSync(before, [doomed]);
    expect(blocked).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('! error: DatabaseNotEmpty: '),
    });
    const last = await plan(before, []);
    expect(last.stdout).toMatch(/\nPlan: delete 1 table, delete 1 database\.\n$/);
    expect(last).toMatchObject({ code: 2, stderr: 'warning: head does not exist, so it counts as empty.\n' });
  });

  test.each([
    ['its grant', [granting('other')], 'NotAllowed'],
    ['its catalog', [], 'CatalogNotFound'],
  ])('is blocked if %s goes with it', async (_, after, reason) => {
    const { code, stdout } = await planAfterSync(
      [granting('default'), database(), doomed],
      after,
      '-o',
      'json',
    );
    expect(effects(stdout)[0]).toEqual(['sales', 'error', reason]);
    expect(code).toBe(1);
  });
});

describe('a move', () => {
  test.each([
    ['to another name', renamed(), 'default/orders'],
    ['to another namespace', { ...doomed, metadata: { name: 'sales', namespace: 'team' } }, 'team/sales'],
  ])('%s hands the table over', async (_, moved, successor) => {
    const { code, stdout } = await planAfterSync([database(), doomed], [database(), moved]);
    expect(stdout).toContain(`+   parameter gluecatalog.dev/owner: default/${successor}\n`);
    expect(stdout).toContain(`# its entry stays in Glue, and is handed over to ${successor}\n`);
    expect(stdout).toMatch(/\nPlan: update 1 table\. 1 resource moved\.\n$/);
    expect(code).toBe(2);
  });

  test('of a database, or to another catalog of the same account, is a hand-over too', async () => {
    const second = { ...granting('default'), metadata: { name: 'second' } };
    const after = [second, database('store', { name: 'shop' }), renamed({ catalogRef: 'second' })];
    const { stdout } = await planAfterSync([database('shop', DELETE), doomed], after, '-o', 'json');
    expect(reasons(stdout).map(([, reason]) => reason)).toEqual(['Synced', 'Synced']);
    expect(JSON.parse(stdout).removed).toMatchObject([
      { effect: 'handOver', successor: { namespace: 'default', name: 'orders' }, changes: [] },
      { effect: 'handOver', successor: { namespace: 'default', name: 'store' }, changes: [] },
    ]);
  });

  test('to a namespace without a grant deletes the table', async () => {
    const kept = [granting('default'), database()];
    const { stdout } = await planAfterSync(
      [...kept, doomed],
      [...kept, renamed({ suspend: true }, { namespace: 'team' })],
    );
    expect(stdout).toContain('- delete table shop.sales\n');
  });

  test('within a namespace keeps the table for a successor whose catalog is missing', async () => {
    const after = [database(), renamed({ catalogRef: 'next' })];
    const { stdout } = await planAfterSync([database(), doomed], after, '-o', 'json');
    expect(effects(stdout)).toEqual([['sales', 'handOver', undefined]]);
  });

  test.each([
    ['shop', 'handOver'],
    ['other', 'delete'],
  ])('to a namespace of unknown labels, whose selector would grant %s, is a %s', async (name, effect) => {
    const selected = {
      namespaceSelector: { matchLabels: { lake: 'member' } },
      databases: [name],
      locations: ['*'],
    };
    const kept = [catalog('default', { access: [...granting('default').spec.access, selected] }), database()];
    const after = [...kept, renamed({ suspend: true }, { namespace: 'team' })];
    const { stdout } = await planAfterSync([...kept, doomed], after, '-o', 'json');
    expect(effects(stdout)).toEqual([['sales', effect, undefined]]);
  });

  test('that also changes the name in Glue deletes one table and creates another', async () => {
    const { stdout } = await planAfterSync([database(), doomed], [database(), table('orders', DELETE)]);
    expect(stdout).toMatch(/\nPlan: create 1 table, delete 1 table, create 1 partition\.\n$/);
  });
});

test('an edit to an immutable field is an error, and nothing is planned for it', async () => {
  const before = [database(), table('a'), table('b'), table('c'), table('d')];
  const after = [
    database('shop', { name: 'shop' }),
    table('a', { database: 'other' }),
    table('b', { name: 'b' }),
    table('c', { catalogRef: 'other' }),
    table('d', { catalogRef: 'default' }),
  ];
  const { code, stdout, stderr } = await planAfterSync(before, after, '-o', 'json');
  expect(reasons(stdout).map(([, reason]) => reason)).toEqual([...Array(4).fill('InvalidSpec'), 'Synced']);
  expect(JSON.parse(stdout).items.flatMap(({ changes }) => changes)).toEqual([]);
  expect(stderr).toMatch(/head\/a\.yaml:\d+: spec\.database: is "shop" in the base, and cannot be changed/);
  expect(stderr).toContain('spec.name: is unset in the base');
  expect(code).toBe(1);
});

describe('unusual files', () => {
  const BROKEN = 'kind: GlueTable\nmetadata: [\n';

  test('a base that does not exist yet is empty', async () => {
    const { code, stdout, stderr } = await plan([], [database()]);
    expect(stdout).toMatch(/\nPlan: create 1 database\.\n$/);
    expect({ code, stderr }).toEqual({
      code: 2,
      stderr: 'warning: base does not exist, so it counts as empty.\n',
    });
  });

  test('a manifest that cannot be read does not pass for a removed one', async () => {
    await lake.pass('sync', database(), doomed);
    const { code, stdout } = await plan([doomed], BROKEN);
    expect(stdout).toContain(
      '! cannot tell whether anything is deleted, because the manifest at head/a.yaml:',
    );
    expect(stdout).not.toContain('- delete');
    expect(code).toBe(1);
  });

  test('a broken base does not fail the change that mends it', async () => {
    await lake.pass('sync', database(), doomed);
    const { code, stdout } = await plan(BROKEN, [doomed]);
    expect(stdout).toMatch(/\nPlan: no changes\. 1 removal not checked\.\n$/);
    expect(code).toBe(0);
  });

  test('--base may be repeated, and may be standard input', async () => {
    const cwd = folderOf({ 'a.yaml': yaml(database()) });
    const args = ['plan', '-f', 'a.yaml', '--base', 'a.yaml', '--base', '-', '-o', 'json'];
    const { stdout } = await lake.run(args, { cwd, input: yaml(table()) });
    expect(effects(stdout)).toEqual([['sales', 'keep', 'Retain']]);
  });

  test('no manifest on either side is an error, and so is standard input on both', async () => {
    expect(await plan([], [])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Check the paths.'),
    });
    expect(await lake.pass('plan --base -', database())).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('only once'),
    });
  });
});
