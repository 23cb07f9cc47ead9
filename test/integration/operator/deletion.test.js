import { setTimeout as sleep } from 'node:timers/promises';
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { catalog, database, holdRequests, useCluster } from '../../support/operator.js';
import { CSV, salesTable, useSales } from './sales.js';

const CRD = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions/gluetables.gluecatalog.dev';
const cluster = useCluster();
const aws = useSales();
const start = (wait, ...args) =>
  cluster.startOperator({ endpoint: aws.endpoint, args: [`--handover-wait=${wait}`, ...args] });
const doomed = (name, spec, metadata) =>
  salesTable(name, { name: 'sales', deletionPolicy: 'Delete', ...spec }, metadata);
const grant = (...namespaces) => ({ access: [{ namespaces, databases: ['*'], locations: ['s3://data/'] }] });
const inShard = (shard) => ({ labels: { shard } });
const old = doomed('old', {}, inShard('a'));

async function createOld() {
  await cluster.apply(old);
  const stored = await cluster.settled(old);
  aws.addByHand('sales');
  return stored;
}

async function expectKept() {
  await cluster.gone(old);
  expect(aws.counts().DeleteTable).toBeUndefined();
  expect(aws.days('sales')).toContain('by-hand');
}

const ORDERS = {
  async 'the apply comes first'(from, to) {
    await cluster.apply(to);
    await cluster.remove(from);
  },
  async 'the delete comes first'(from, to) {
    await cluster.remove(from);
    const waiting = await cluster.settled(from, 'Progressing');
    expect(condition(waiting, 'Ready').message).toContain('unless another resource names it');
    await cluster.apply(to);
  },
};

beforeAll(() => cluster.call('POST', '/api/v1/namespaces', { metadata: { name: 'team' } }));

describe.each(Object.entries(ORDERS))('when %s', (_, move) => {
  test('a table that moves to another namespace is handed over, without the wait', async () => {
    await start('1h');
    const stored = await createOld();
    const moved = doomed('new', {}, { namespace: 'team' });
    await move(old, moved);
    await cluster.settled(moved);
    await expectKept();
    expect(aws.owner('sales')).toBe('default/team/new');
    await eventually(async () =>
      expect((await cluster.events(stored)).map(({ reason }) => reason)).toContain('HandedOver'),
    );
  });

  test('a table that moves to another shard is handed over', async () => {
    await Promise.all(['a', 'b'].map((shard) => start('3s', `--watch-label-selector=shard=${shard}`)));
    await createOld();
    const moved = doomed('new', {}, inShard('b'));
    await move(old, moved);
    await cluster.settled(moved);
    await expectKept();
  });

  test('a database that holds tables is handed over', async () => {
    await start('1h');
    const spec = { name: 'shop', adopt: true, deletionPolicy: 'Delete' };
    const [from, to] = [database('old', spec), database('new', spec, { namespace: 'team' })];
    await cluster.apply(from, salesTable('sales'));
    await Promise.all([cluster.settled(from), cluster.settled(salesTable('sales'))]);
    await move(from, to);
    expect((await cluster.settled(to)).status.owner).toBe('default/team/new');
    await cluster.gone(from);
  });
});

test.each([
  ['is suspended', { suspend: true }],
  ['has a mistake', { columns: [{ name: 'a', type: 'array<' }] }],
  ['uses another catalog of the same account', { catalogRef: 'twin' }],
  ['waits for its catalog', { catalogRef: 'next' }],
  ['waits for its grant', { catalogRef: 'twin', location: 's3://elsewhere/' }],
])('the table stays for a successor that %s', async (_, spec) => {
  await start('0s');
  await createOld();
  await cluster.apply(catalog('twin', grant('*')), doomed('new', spec));
  await cluster.settled(catalog('twin'));
  await cluster.remove(old);
  await expectKept();
});

test('the table stays when the grant moves with it', async () => {
  await cluster.apply(catalog('default', grant('default')));
  await start('1h');
  await createOld();
  const moved = doomed('new', {}, { namespace: 'team' });
  await cluster.remove(old);
  await cluster.apply(moved, catalog('default', grant('team')));
  await cluster.settled(moved);
  await expectKept();
});

test.each([
  ['a label', { labels: { application: 'another' } }],
  ['an annotation', { ...inShard('a'), annotations: { application: 'another' } }],
])('the table stays when its manifest is applied again at once, with %s changed', async (_, metadata) => {
  await start('1h');
  await createOld();
  await cluster.remove(old);
  await cluster.apply(doomed('old', {}, metadata));
  await expectKept();
});

test('the table stays when its manifest was applied again while no operator ran', async () => {
  const first = await start('0s');
  await createOld();
  await first.stop();
  await cluster.remove(old);
  // This rests on managedFields, whose times are cut to the second.
  await sleep(1000);
  await cluster.apply(doomed('old', {}, { labels: { application: 'another' } }));
  await start('0s');
  await expectKept();
});

test("another team's broken catalog is named, and is not asked once it is known to be another account", async () => {
  const catalogId = '210987654321';
  await cluster.apply(catalog('default', grant('*')), catalog('partner', { catalogId, ...grant('*') }));
  aws.intercept(({ input }) => input?.CatalogId === catalogId && { error: 'AccessDeniedException' });
  await start('0s');
  await createOld();
  await cluster.apply(doomed('far', { catalogRef: 'partner' }, { namespace: 'team' }));
  await cluster.remove(old);
  expect(condition(await cluster.settled(old, 'AccessDenied'), 'Ready').message).toMatch(
    /^Deletion is blocked: team\/far .* GlueCatalog partner .* state catalogId/,
  );
  // A request for a pass is no new apply.
  await cluster.patch(old, { metadata: { annotations: { 'reconcile.gluecatalog.dev/requestedAt': 'now' } } });
  await cluster.apply(catalog('default', { catalogId: '123456789012', ...grant('*') }));
  await cluster.gone(old);
  expect(aws.glue.table('shop', 'sales')).toBeUndefined();
});

test("another team's stuck passes hold up neither a deletion, nor its retry, nor that of a failed pass", async () => {
  await start('1s', '--concurrent=2');
  await createOld();
  const isSlow = ({ operation, input }) => operation === 'GetTable' && input.Name.startsWith('slow');
  const held = holdRequests(aws, isSlow);
  await cluster.apply(...[1, 2, 3, 4].map((index) => salesTable(`slow${index}`, {}, { namespace: 'team' })));
  await held.reached;
  const allow = aws.intercept(
    ({ operation }) => operation === 'DeleteTable' && { error: 'AccessDeniedException' },
  );
  const fresh = salesTable('fresh', { location: 's3://data/fresh/' });
  await cluster.apply(fresh);
  await cluster.remove(old);
  await Promise.all([cluster.settled(old, 'AccessDenied'), cluster.settled(fresh, 'NoData')]);
  allow();
  aws.s3.put('data', 'fresh/a.csv', CSV);
  await Promise.all([cluster.gone(old), cluster.settled(fresh)]);
  expect(aws.glue.table('shop', 'sales')).toBeUndefined();
  // No held pass has ended to free a slot.
  expect(aws.requests.filter(isSlow).length).toBeLessThanOrEqual(3);
  held.release();
});

test('neither a resource without a grant nor one in another account keeps the table', async () => {
  await cluster.apply(
    catalog('default', grant('default')),
    catalog('partner', { catalogId: '210987654321', ...grant('*') }),
  );
  const operator = await start('1s');
  expect(operator.logs().filter(({ msg }) => msg.includes('may not get'))).toEqual([]);
  await createOld();
  await cluster.apply(doomed('new', {}, { namespace: 'team' }), doomed('far', { catalogRef: 'partner' }));
  await cluster.remove(old);
  await cluster.gone(old);
  expect(aws.glue.table('shop', 'sales')).toBeUndefined();
});

test.each([
  ['its catalog is gone', () => cluster.remove(catalog('default'))],
  ['Glue refuses', () => {}],
  ['Glue never answers', () => (aws.reset(), aws.intercept(() => ({ hang: true })))],
])('a resource that never wrote anything goes although %s', async (_, worsen) => {
  aws.intercept(({ operation }) => operation === 'GetTable' && { error: 'AccessDeniedException' });
  await cluster.apply(catalog('default', grant('default')), old);
  await start('1h', '--require-catalog');
  expect((await cluster.settled(old, 'AccessDenied')).metadata.finalizers).toHaveLength(1);
  await worsen();
  await cluster.remove(old);
  await cluster.gone(old);
});

test('an operator with rights in one namespace deletes, but not while it may not read the CRD', async () => {
  const create = (line) => cluster.kubectl(`create ${line}`.split(' '));
  const account = '--serviceaccount=default:confined';
  await create('serviceaccount confined');
  await create(`rolebinding confined --clusterrole=glue-catalog-operator ${account}`);
  await create('clusterrole former --verb=get,list,watch,patch --resource=gluecatalogs,gluecatalogs/status');
  await create(`clusterrolebinding former --clusterrole=former ${account}`);
  const kubeconfig = await cluster.serviceAccountKubeconfig('default', 'confined');
  const operator = await cluster.startOperator({
    endpoint: aws.endpoint,
    kubeconfig,
    args: ['--handover-wait=0s', '--namespace=default'],
  });
  expect(operator.logs().filter(({ msg }) => msg.includes('may not get the CRDs'))).toMatchObject([
    { level: 'warn' },
  ]);
  await createOld();
  await cluster.remove(old);
  expect(condition(await cluster.settled(old, 'AccessDenied'), 'Ready').message).toContain(
    'may not get the CRD',
  );
  await create(`clusterrolebinding confined --clusterrole=glue-catalog-operator-catalogs ${account}`);
  await cluster.gone(old);
  expect(aws.glue.table('shop', 'sales')).toBeUndefined();
});

describe('a resource that goes with its CRD keeps its table', () => {
  const crdIsGone = () => eventually(async () => expect(await cluster.call('GET', CRD)).toBeUndefined());
  const resourceIsDeleted = () =>
    eventually(async () => expect((await cluster.get(old)).metadata.deletionTimestamp).toBeDefined());
  async function installCrds() {
    await cluster.kubectl(['apply', '--server-side', '-f', 'crds']);
    await cluster.kubectl(['wait', '--for=condition=Established', '--timeout=60s', 'crd', '--all']);
  }

  test('while the operator runs', async () => {
    await start('0s');
    await createOld();
    await cluster.call('DELETE', CRD);
    await crdIsGone();
    await installCrds();
    await expectKept();
  });

  test('when the operator is installed again, and then the manifest finds it', async () => {
    const first = await start('0s');
    await createOld();
    await first.stop();
    await cluster.call('DELETE', CRD);
    await resourceIsDeleted();
    await start('0s');
    await crdIsGone();
    await installCrds();
    await expectKept();
    await cluster.apply(old);
    expect((await cluster.settled(old)).status.owner).toBe('default/default/old');
  });

  test('when the CRD was removed by force, and the resource comes back with the next', async () => {
    const first = await start('0s');
    await createOld();
    await first.stop();
    await cluster.call('DELETE', CRD);
    await resourceIsDeleted();
    await cluster.call('PATCH', CRD, { metadata: { finalizers: null } }, 'application/merge-patch+json');
    await crdIsGone();
    await installCrds();
    await resourceIsDeleted();
    await start('0s');
    await expectKept();
  });
});

test('the CRDs tell Flux and Argo CD never to prune them', async () => {
  expect((await cluster.call('GET', CRD)).metadata.annotations).toMatchObject({
    'kustomize.toolkit.fluxcd.io/prune': 'disabled',
    'argocd.argoproj.io/sync-options': 'Prune=false,Delete=false',
  });
});
