import { readFileSync } from 'node:fs';
import { withQueue } from '../../../tools/bench/queue.js';
import { BUCKET } from '../../../tools/bench/workload.js';
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { catalog, database, holdRequests, table, useCluster } from '../../support/operator.js';
import { CSV, salesTable, setOf, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const DROPPING = { template: { deletionPolicy: 'Delete' } };
const SHARD = 'sharding.gluecatalog.dev/key';

const set = setOf();
const child = (name) => table(`data.${name}`);
const start = (...args) =>
  cluster.startOperator({ endpoint: aws.endpoint, args: ['--handover-wait=1s', ...args] });
const addTable = (name) => aws.s3.put('data', `${name}/a.csv`, CSV);
const until = (resource, expected) =>
  eventually(async () => expect(await cluster.get(resource)).toMatchObject(expected));

test('a set is Ready only when its tables are, and answers a request only when they have', async () => {
  addTable('stock');
  aws.s3.put('data', 'readme.txt', 'hello');
  const held = holdRequests(aws, ({ operation }) => operation === 'CreateTable');
  const operator = await start();
  await cluster.apply(
    setOf(
      {},
      { labels: { team: 'a', 'app.kubernetes.io/instance': 'x', 'kustomize.toolkit.fluxcd.io/name': 'x' } },
    ),
  );
  await until(set, { status: { tables: { total: 2, progressing: 2 } } });
  expect(condition(await cluster.get(set), 'Ready').status).toBe('Unknown');
  held.release();
  const { status, metadata } = await cluster.settled(set);
  expect(status).toMatchObject({
    tables: { total: 2, ready: 2 },
    skipped: [{ location: 's3://data/readme.txt', reason: 'NotATable' }],
  });
  const { labels, ownerReferences } = (await cluster.get(child('sales'))).metadata;
  expect(labels).toEqual({ team: 'a', 'gluecatalog.dev/set': 'data' });
  expect(ownerReferences).toMatchObject([{ kind: 'GlueTableSet', uid: metadata.uid, controller: true }]);
  expect(operator.passes(set)).toHaveLength(1);
  expect(
    (await operator.metrics())[
      'gluecatalog_set_tables{resource_namespace="default",name="data",state="ready"}'
    ],
  ).toBe(2);

  aws.addDay('03');
  addTable('returns');
  expect((await cluster.reconcile(set)).status.tables).toMatchObject({ total: 3, ready: 3 });
  expect(aws.days('sales')).toEqual(['01', '02', '03']);
});

test('its tables follow the template, and come back as they were after an edit or a deletion by hand', async () => {
  await start();
  await cluster.apply(setOf({ template: { ...DROPPING.template, description: 'one' } }));
  await cluster.settled(set);
  aws.addByHand('sales');
  await cluster.apply(setOf({ template: { ...DROPPING.template, description: 'two' } }));
  await cluster.settled(set);
  expect(aws.glue.table('shop', 'sales').Description).toBe('two');

  await cluster.patch(child('sales'), {
    spec: { description: 'mine', sampleSize: 7 },
    metadata: { annotations: null },
  });
  await until(child('sales'), {
    spec: { description: 'two', sampleSize: 2 },
    metadata: { annotations: { 'gluecatalog.dev/member': expect.any(String) } },
  });
  await cluster.remove(child('sales'));
  await cluster.settled(child('sales'));
  expect(aws.days('sales')).toContain('by-hand');
});

test('a hand-written table takes its folder and its entry from the set', async () => {
  addTable('stock');
  await start();
  await cluster.apply(setOf(DROPPING));
  await cluster.settled(set);
  aws.addByHand('sales');
  await cluster.apply(salesTable('sales'));
  await cluster.gone(child('sales'));
  await cluster.settled(table('sales'));
  await until(set, { status: { tables: { total: 1 }, skipped: [{ reason: 'HandWritten' }] } });
  await cluster.remove(set);
  await cluster.gone(set);
  expect([aws.owner('stock'), aws.owner('sales')]).toEqual([undefined, 'default/default/sales']);
  expect(aws.days('sales')).toContain('by-hand');
});

test('a failing table degrades the set, and prune removes it once its folder is empty', async () => {
  addTable('stock');
  await start();
  await cluster.apply(set);
  await cluster.settled(set);
  aws.s3.delete('data', 'stock/a.csv');
  const remove = aws.intercept(({ operation, input }) =>
    operation === 'GetTable' && input.Name === 'stock' ? { error: 'AccessDeniedException' } : undefined,
  );
  await cluster.reconcile(child('stock'));
  await until(set, { status: { tables: { ready: 1, failed: 1 } } });
  expect(condition(await cluster.get(set), 'Degraded')).toMatchObject({
    reason: 'TablesNotReady',
    message: expect.stringContaining('data.stock'),
  });
  remove();
  await cluster.apply(setOf({ prune: true, ...DROPPING }));
  expect(condition(await cluster.settled(set), 'Degraded')).toBeUndefined();
  expect([await cluster.get(child('stock')), aws.owner('stock')]).toEqual([undefined, undefined]);
});

test('a table that Glue will not drop costs only itself, and goes when that is allowed', async () => {
  addTable('stock');
  await start();
  await cluster.apply(setOf({ prune: true, ...DROPPING }));
  await cluster.settled(set);
  aws.s3.delete('data', 'stock/a.csv');
  addTable('returns');
  const allow = aws.intercept(({ operation }) =>
    operation === 'DeleteTable' ? { error: 'AccessDeniedException' } : undefined,
  );
  const held = await cluster.reconcile(set);
  expect(held.status.tables).toMatchObject({ total: 2, ready: 2 });
  expect(condition(held, 'Degraded')).toMatchObject({
    reason: 'NotDeleted',
    message: expect.stringContaining('DeleteTable'),
  });
  allow();
  await eventually(() => expect(aws.owner('stock')).toBeUndefined());
});

test('two sets that choose one name at the same time both end up with their tables', async () => {
  const sets = ['eu', 'us'].map((region) => setOf({ location: `s3://data/${region}/` }, {}, region));
  for (const region of ['eu', 'us']) addTable(`${region}/stock`);
  let searches = 0;
  const held = holdRequests(aws, ({ operation }) => operation === 'GetTables' && ++searches);
  await start();
  await cluster.apply(...sets);
  await eventually(() => expect(searches).toBe(2));
  held.release();
  for (const each of sets) await until(each, { status: { tables: { total: 1, ready: 1 } } });
  const { TableList } = aws.glue.call('GetTables', { DatabaseName: 'shop' });
  expect(TableList.map(({ StorageDescriptor }) => StorageDescriptor.Location).sort()).toEqual([
    's3://data/eu/stock/',
    's3://data/us/stock/',
  ]);
});

describe('a change to one of its tables', () => {
  const MEMBER = 'gluecatalog.dev/member';
  const ELSEWHERE = { location: 's3://data/other/', description: 'mine', deletionPolicy: 'Delete' };
  const written = () => aws.counts().glueWrites;
  const CHANGES = {
    'an edit of its spec': () => cluster.patch(child('sales'), { spec: ELSEWHERE }),
    'an edit that also takes its annotations': () =>
      cluster.patch(child('sales'), { spec: ELSEWHERE, metadata: { annotations: null } }),
    'an edit of its record': ({ metadata: { annotations } }) =>
      cluster.patch(child('sales'), {
        metadata: { annotations: { [MEMBER]: annotations[MEMBER].replace('data/sales/', 'data/other/') } },
      }),
    'a GlueTable that is applied under its name': () =>
      cluster.apply(salesTable('data.sales', { name: 'sales', ...ELSEWHERE })),
    'kubectl replace': ({ metadata: { resourceVersion } }) =>
      cluster.replace(salesTable('data.sales', { name: 'sales', ...ELSEWHERE }, { resourceVersion })),
  };

  test.each(Object.entries(CHANGES))(
    'by %s never reaches Glue, and an Event says why',
    async (_how, change) => {
      addTable('other');
      await start();
      await cluster.apply(setOf({ exclusions: ['other'] }));
      await cluster.settled(set);
      const before = await cluster.settled(child('sales'));
      aws.resetCounts();
      // The table's own pass would otherwise race the set's search.
      const held = holdRequests(aws, ({ operation }) => operation === 'GetTables');
      await change(before);
      await cluster.settled(child('sales'), 'MemberEdited');
      held.release();
      const { spec, metadata } = await cluster.settled(child('sales'));
      expect([spec, metadata.annotations, metadata.finalizers]).toEqual([
        before.spec,
        before.metadata.annotations,
        undefined,
      ]);
      expect(written()).toBe(0);
      await eventually(async () =>
        expect(await cluster.events(before)).toContainEqual(
          expect.objectContaining({
            reason: 'EditUndone',
            message: expect.stringContaining("overrides with match: 'sales'"),
          }),
        ),
      );
    },
  );

  test('by admission is no edit', async () => {
    const crd = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions/gluetables.gluecatalog.dev';
    const path = '/spec/versions/0/schema/openAPIV3Schema/properties/spec/properties/description/default';
    const edit = (op) =>
      cluster.call('PATCH', crd, [{ op, path, value: 'by policy' }], 'application/json-patch+json');
    await edit('add');
    try {
      await start();
      await cluster.apply(set);
      await eventually(() => expect(aws.glue.table('shop', 'sales').Description).toBe('by policy'));
      const { metadata } = await cluster.settled(child('sales'));
      await cluster.reconcile(set);
      expect((await cluster.get(child('sales'))).metadata).toMatchObject({
        generation: metadata.generation,
        annotations: metadata.annotations,
      });
    } finally {
      await edit('remove');
    }
  });
});

test('an override cures one table, whose messages say where it goes', async () => {
  aws.s3.put('data', 'stock/a.csv', 'n,m\n1,2\n\n3,4\n');
  await start();
  await cluster.apply(set);
  expect(condition(await cluster.settled(set), 'Queryable').message).toMatch(
    /data.stock: .* GlueTableSet data, under overrides with match: 'stock'\.$/,
  );
  await cluster.apply(setOf({ overrides: [{ match: 'stock', template: { description: 'one' } }] }));
  await cluster.settled(set);
  expect(['stock', 'sales'].map((name) => aws.glue.table('shop', name).Description)).toEqual([
    'one',
    undefined,
  ]);
});

test('a pin of the template reaches a table as soon as its pass has found the column', async () => {
  await start();
  await cluster.apply(setOf({ template: { columns: [{ name: 'zip', type: 'string' }] } }));
  await cluster.settled(set);
  aws.s3.put('data', 'sales/day=03/a.csv', 'city,quantity,zip\nOslo,1,150\n');
  await cluster.reconcile(child('sales'));
  await eventually(() =>
    expect(aws.glue.table('shop', 'sales').StorageDescriptor.Columns[2]).toMatchObject({
      Name: 'zip',
      Type: 'string',
    }),
  );
});

test('two sets over the same folders settle by themselves, with each table in one of them', async () => {
  const sets = ['a', 'b'].map((name, index) => setOf({}, { namespace: ['default', 'team'][index] }, name));
  const names = Array.from({ length: 8 }, (_, index) => `t${index}`);
  names.forEach(addTable);
  await cluster.call('POST', '/api/v1/namespaces', { metadata: { name: 'team' } });
  await cluster.apply(...sets, setOf({}, {}, 'c'));
  let searches = 0;
  const held = holdRequests(aws, ({ operation }) => operation === 'GetTables' && ++searches);
  await start();
  await eventually(() => expect(searches).toBe(3));
  held.release();
  await eventually(async () => {
    const { items } = await cluster.call('GET', '/apis/gluecatalog.dev/v1alpha1/gluetables');
    expect(items.map((each) => `${each.spec.name} ${condition(each, 'Ready')?.reason}`).sort()).toEqual(
      ['sales', ...names].map((name) => `${name} Synced`),
    );
  });
});

test('an operator that is killed after four tables gives the others the names of an undisturbed run', async () => {
  const numbers = Array.from({ length: 10 }, (_, index) => index);
  for (const region of ['eu', 'us']) for (const n of numbers) addTable(`x/${region}/t${n}`);
  const first = await start();
  await cluster.apply(setOf({ location: 's3://data/x/' }));
  await cluster.settled(set);
  await first.kill();
  // What a kill at that moment leaves, whatever the timing.
  for (const name of numbers
    .flatMap((n) => [`eu-t${n}`, `us-t${n}`])
    .filter((name) => !/^eu-t[0-3]/.test(name))) {
    await cluster.remove(child(name));
    aws.glue.call('DeleteTable', { DatabaseName: 'shop', Name: name.replace('-', '_') });
  }
  await cluster.call('DELETE', '/apis/coordination.k8s.io/v1/namespaces/glue-catalog-system/leases');
  await start();
  await eventually(() =>
    expect(numbers.map((n) => aws.owner(`us_t${n}`))).toEqual(
      numbers.map((n) => `default/default/data.us-t${n}`),
    ),
  );
});

test('a set waits for its database, and takes its tables along to another shard', async () => {
  const [, big] = await Promise.all([
    start(`--watch-label-selector=!${SHARD}`),
    start(`--watch-label-selector=${SHARD}=big`),
  ]);
  await cluster.apply(setOf({ database: 'late' }));
  await cluster.settled(set, 'DatabaseNotFound');
  await cluster.apply(database('late'));
  await cluster.settled(set);
  await cluster.patch(set, { metadata: { labels: { [SHARD]: 'big' } } });
  await eventually(() => expect(big.passes(child('sales'))).not.toEqual([]));
  await until(set, { status: { tables: { ready: 1 } } });
});

test('with events a new folder becomes a table, and data for a known one starts no search', () =>
  withQueue(async (queue) => {
    const access = [{ namespaces: ['*'], databases: ['*'], locations: ['s3://*/'] }];
    const upload = (key) => (aws.s3.put(BUCKET, key, CSV), queue.announce([key]));
    aws.s3.createBucket(BUCKET);
    await cluster.apply(
      catalog('default', { access, endpoints: { sqs: queue.endpoint }, eventQueueUrl: queue.url }),
    );
    const operator = await start();
    await cluster.apply(
      setOf({ location: `s3://${BUCKET}/`, template: { recrawlBehavior: 'CRAWL_EVENT_MODE' } }),
    );
    await cluster.settled(set, 'NoData');
    await upload('clicks/day=1/a.csv');
    await cluster.settled(set);
    await eventually(async () => expect(await queue.isEmpty()).toBe(true));

    const searches = operator.passes(set).length;
    await upload('clicks/day=2/a.csv');
    await eventually(async () =>
      expect([aws.days('clicks'), await queue.isEmpty()]).toEqual([['1', '2'], true]),
    );
    expect(operator.passes(set)).toHaveLength(searches);

    // A folder that gives no table backs off, and holds up no other.
    await upload('images/0.png');
    await eventually(() => expect(operator.passes(set)).toHaveLength(searches + 1));
    await upload('images/1.png');
    await eventually(async () => expect(await queue.isEmpty()).toBe(true));
    await upload('views/day=1/a.csv');
    await cluster.settled(child('views'));
    await cluster.killOperators();
  }));

describe('on a cluster that was set up for the release before', () => {
  const CRD = new URL('../../../crds/gluetablesets.yaml', import.meta.url);
  const apply = (input) =>
    cluster.kubectl(['apply', '--server-side', '--force-conflicts', '--filename=-'], { input });

  async function expectTablesThenSets(cause, upgrade) {
    const operator = await start();
    expect((await operator.logged('GlueTableSets are not handled')).error).toMatch(cause);
    await cluster.apply(salesTable('mine'));
    await cluster.settled(table('mine'));
    await upgrade();
    addTable('stock');
    await eventually(() => cluster.apply(set));
    await cluster.settled(set);
    await cluster.settled(child('stock'));
  }

  test('tables work without the rights to sets, and sets start when those come', async () => {
    const path = '/apis/rbac.authorization.k8s.io/v1/clusterroles/glue-catalog-operator';
    const { rules } = await cluster.call('GET', path);
    const setRules = (value) => cluster.call('PATCH', path, { rules: value }, 'application/merge-patch+json');
    await setRules(rules.filter(({ verbs }) => !verbs.includes('delete')));
    await expectTablesThenSets(/may not create gluetables/, () => setRules(rules));
  });

  test('a field that the CRD of tables lacks is not dropped in silence', async () => {
    const crd = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions/gluetables.gluecatalog.dev';
    const path = '/spec/versions/0/schema/openAPIV3Schema/properties/spec/properties';
    const edit = (...edits) => cluster.call('PATCH', crd, edits, 'application/json-patch+json');
    const { versions } = (await cluster.call('GET', crd)).spec;
    const spec = path.replace(/\/properties$/, '');
    await edit(
      { op: 'remove', path: `${path}/typedView` },
      { op: 'add', path: `${spec}/x-kubernetes-validations`, value: [] },
    );
    try {
      await start();
      await cluster.apply(setOf({ template: { typedView: {} } }));
      expect(condition(await cluster.settled(set, 'NotAllowed'), 'Ready').message).toMatch(
        /Upgrade the CRD.*spec.typedView/,
      );
    } finally {
      await edit({ op: 'replace', path: '/spec/versions', value: versions });
    }
    await until(set, { status: { tables: { ready: 1 } } });
    expect((await cluster.get(child('sales'))).spec.typedView).toEqual({});
    expect(aws.glue.table('shop', 'sales_typed')).toBeDefined();
  });

  test('removing the CRD of sets drops no table, and the operator works without it', async () => {
    await start();
    await cluster.apply(setOf(DROPPING));
    await cluster.settled(set);
    await cluster.kubectl(['delete', 'crd', 'gluetablesets.gluecatalog.dev']);
    await cluster.remove(child('sales'));
    await cluster.killOperators();
    await cluster.call('DELETE', '/apis/coordination.k8s.io/v1/namespaces/glue-catalog-system/leases');
    await expectTablesThenSets(/CRD gluetablesets.* is not installed/, () =>
      apply(readFileSync(CRD, 'utf8')),
    );
    expect(aws.owner('sales')).toBe('default/default/data.sales');
  });
});
