import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { catalog, holdRequests, useCluster } from '../../support/operator.js';
import { salesTable, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const start = (...args) => cluster.startOperator({ endpoint: aws.endpoint, args });
const grant = (...namespaces) => ({
  access: [{ namespaces, databases: ['shop'], locations: ['s3://data/'] }],
});
const sales = salesTable('sales');

beforeAll(() => cluster.call('POST', '/api/v1/namespaces', { metadata: { name: 'team' } }));

test('with --require-catalog, a table waits for its catalog and then for a grant, touching no data', async () => {
  await start('--require-catalog');
  await cluster.apply(salesTable('sales', { deletionPolicy: 'Delete' }));
  await cluster.settled(sales, 'CatalogNotFound');
  await cluster.apply(catalog('default'));
  const refused = await cluster.settled(sales, 'NotAllowed');
  expect(condition(await cluster.settled(catalog('default')), 'Ready').message).toContain(
    'Nobody may use it',
  );
  expect(refused.metadata.finalizers).toBeUndefined();
  expect(aws.requests.map(({ operation }) => operation)).toEqual(['GetDatabases']);

  await cluster.apply(catalog('default', grant('default')));
  expect((await cluster.settled(sales)).metadata.finalizers).toHaveLength(1);
});

test('a catalog that exists at the start closes `default` from the first pass', async () => {
  await cluster.apply(sales, catalog('default', grant('team')));
  await start();
  await cluster.settled(sales, 'NotAllowed');
  expect(aws.counts().s3).toBe(0);
});

test.each([
  ['removing a catalog', () => cluster.remove(catalog('default')), 'CatalogNotFound'],
  ['taking back a grant', () => cluster.apply(catalog('default', grant('team'))), 'NotAllowed'],
])('%s stops the passes under it', async (_, change, reason) => {
  await start('--require-catalog');
  const reading = holdRequests(aws, ({ operation }) => operation === 'GetObject');
  await cluster.apply(catalog('default', grant('default')), sales);
  await reading.reached;
  await change();
  await cluster.settled(sales, reason);
  reading.release();
  await cluster.reconcile(sales);
  expect(aws.counts().glueWrites).toBe(0);
});

test('each catalog has its own account and role, so the same name in both is no conflict', async () => {
  const [catalogId, roleArn] = ['210987654321', 'arn:aws:iam::210987654321:role/glue'];
  aws.glue.call('CreateDatabase', { CatalogId: catalogId, DatabaseInput: { Name: 'shop' } });
  const operator = await start();
  const remote = salesTable('remote', { name: 'sales', catalogRef: 'partner' });
  await cluster.apply(
    catalog('partner', { catalogId, roleArn, externalId: 'shared-word', ...grant('default') }),
    sales,
    remote,
  );
  await cluster.settled(sales);
  await cluster.settled(remote);

  expect(aws.glue.table('shop', 'sales', catalogId).Parameters['gluecatalog.dev/owner']).toBe(
    'default/default/remote',
  );
  const creations = aws.requests.filter(({ operation }) => operation === 'CreateTable');
  expect(creations.map((request) => request.roleArn).sort()).toEqual([roleArn, undefined]);
  expect(aws.counts().AssumeRole).toBe(1);
  expect(JSON.stringify(operator.logs())).not.toContain('shared-word');
});

test("a catalog's status says that it cannot be reached, and recovers alone", async () => {
  await start();
  const allow = aws.intercept(() => ({ error: 'AccessDeniedException' }));
  await cluster.apply(catalog('main', grant('default')));
  expect(condition(await cluster.settled(catalog('main'), 'AccessDenied'), 'Ready').message).toContain(
    'GetDatabases',
  );
  allow();
  await cluster.settled(catalog('main'));
});

test('an older resource that is not allowed holds up nobody', async () => {
  const granted = salesTable('sales', {}, { namespace: 'team' });
  await cluster.apply(catalog('default', grant('team')), sales, granted);
  await start();
  await cluster.settled(granted);
  await cluster.settled(sales, 'NotAllowed');
});

test('--namespace leaves other namespaces alone, and still obeys catalogs', async () => {
  const inside = salesTable('inside', { catalogRef: 'main' }, { namespace: 'team' });
  await cluster.apply(catalog('main', grant('team')), sales, inside);
  const operator = await start('--namespace=team');
  await cluster.settled(inside);
  await cluster.settled(catalog('main'));
  expect(condition(await cluster.get(sales), 'Ready')).toBeUndefined();
  expect(operator.logs().filter(({ level }) => level === 'warn' || level === 'error')).toEqual([]);
});

test('fields from a newer CRD are ignored and named, but a grant with one grants nothing', async () => {
  const loosen = (plural, field, value) =>
    cluster.call(
      'PATCH',
      `/apis/apiextensions.k8s.io/v1/customresourcedefinitions/${plural}.gluecatalog.dev`,
      [
        {
          op: 'add',
          path: `/spec/versions/0/schema/openAPIV3Schema/properties/spec/properties/${field}`,
          value: { type: 'string', ...value },
        },
      ],
      'application/json-patch+json',
    );
  await loosen('gluetables', 'colour', { default: 'red' });
  await loosen('gluecatalogs', 'colour', { default: 'red' });
  await loosen('gluecatalogs', 'access/items/properties/onlyIf');
  const access = [...grant('default').access, { ...grant('team').access[0], onlyIf: 'never' }];
  const narrowed = salesTable('narrowed', {}, { namespace: 'team' });
  await eventually(async () => {
    await cluster.apply(catalog('default', { access }), sales, narrowed);
    expect((await cluster.get(sales)).spec.colour).toBe('red');
  });
  await start();
  expect((await cluster.settled(sales)).status.warnings).toEqual([
    { code: 'UnknownFields', message: expect.stringContaining('ignores spec.colour.') },
  ]);
  expect(condition(await cluster.settled(catalog('default')), 'Ready').message).toMatch(
    /spec.access.1.onlyIf.*grants nothing/,
  );
  await cluster.settled(narrowed, 'NotAllowed');
});
