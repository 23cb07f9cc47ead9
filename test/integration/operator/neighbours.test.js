import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { catalog, database, holdRequests, useCluster } from '../../support/operator.js';
import { CSV, salesTable, useSales } from './sales.js';

const cluster = useCluster();
const aws = useSales();
const start = (...args) => cluster.startOperator({ endpoint: aws.endpoint, args });
const grant = (...namespaces) => ({
  access: [{ namespaces, databases: ['shop'], locations: ['s3://data/'] }],
});
const TEAMS = ['one', 'two', 'three', 'four', 'five'];
const sales = salesTable('sales');
const slowIn = (namespace, index) =>
  salesTable(`slow${index}`, { location: 's3://data/slow/' }, { namespace });
const holdSlow = () => {
  aws.s3.put('data', 'slow/day=01/part.csv', CSV);
  return holdRequests(aws, ({ input }) => input.Prefix?.startsWith('slow'));
};

beforeAll(async () => {
  for (const name of TEAMS) await cluster.call('POST', '/api/v1/namespaces', { metadata: { name } });
});

test.each([
  ['one team', TEAMS.map(() => 'one')],
  ['more teams than there are slots', TEAMS],
])('passes of %s that never end do not hold up a new table, and all end later', async (_, namespaces) => {
  const listing = holdSlow();
  const slow = namespaces.map(slowIn);
  await cluster.apply(...slow);
  await start('--concurrent=2');
  await listing.reached;
  await cluster.apply(sales);
  await cluster.settled(sales);
  // No call has timed out to free a slot.
  expect(aws.requests.filter(({ input }) => input.Prefix?.startsWith('slow')).length).toBeLessThan(12);
  listing.release();
  for (const resource of slow) await cluster.settled(resource);
});

test('a catalog that is down is tried by itself alone, and its tables recover with it', async () => {
  await cluster.apply(catalog('default', grant('*')), sales);
  await start();
  await Promise.all([cluster.settled(sales), cluster.settled(catalog('default'))]);
  const mend = aws.intercept(() => ({ error: 'UnrecognizedClientException', status: 400 }));
  await cluster.reconcile(sales);
  await cluster.settled(catalog('default'), 'CredentialsUnavailable');

  aws.resetCounts();
  const late = salesTable('late');
  await cluster.apply(late);
  expect(condition(await cluster.settled(late, 'CredentialsUnavailable'), 'Ready').message).toContain(
    'The GlueCatalog default cannot be reached',
  );
  expect(aws.requests.filter(({ operation }) => operation !== 'GetDatabases')).toEqual([]);
  mend();
  await Promise.all([cluster.settled(sales), cluster.settled(late)]);
  await eventually(async () =>
    expect((await cluster.events(sales)).filter(({ reason }) => reason === 'Recovered')).toMatchObject([
      { type: 'Normal', count: 1 },
    ]),
  );
});

test('a catalog whose S3 never answers is backed off as a whole, but not for one bucket', async () => {
  aws.s3.put('other', 'sales/day=01/part.csv', CSV);
  const other = salesTable('other', { location: 's3://other/sales/' });
  let isSilent = (bucket) => bucket === 'other';
  aws.intercept(({ input }) => (input.Bucket && isSilent(input.Bucket) ? new Promise(() => {}) : undefined));
  const open = catalog('default', { access: [{ namespaces: ['*'], databases: ['*'], locations: ['*'] }] });
  await cluster.apply(open, sales, other);
  const operator = await cluster.startOperator({
    endpoint: aws.endpoint,
    env: { GLUE_CATALOG_AWS_TIMEOUT_MS: '300' },
  });
  await Promise.all([cluster.settled(sales), cluster.settled(other, 'AwsUnavailable')]);
  await eventually(() =>
    expect(
      operator
        .passes(open)
        .map(({ reason }) => reason)
        .slice(0, 2),
    ).toEqual(['Synced', 'Synced']),
  );

  isSilent = () => true;
  await cluster.settled(open, 'AwsUnavailable');
  const late = salesTable('late');
  await cluster.apply(late, database('new'));
  expect(condition(await cluster.settled(late, 'AwsUnavailable'), 'Ready').message).toContain(
    'cannot be reached: S3 does not answer',
  );
  await cluster.settled(database('new'));
  isSilent = () => false;
  await Promise.all([open, other, late].map((each) => cluster.settled(each)));
}, 120_000);

test('a change of grants wakes only the tables whose verdict changes', async () => {
  const [gains, loses, refused] = ['one', 'two', 'three'].map((namespace) =>
    salesTable(namespace, {}, { namespace }),
  );
  await cluster.apply(catalog('default', grant('default', 'two')), sales, gains, loses, refused);
  const operator = await start();
  await Promise.all([sales, loses].map((each) => cluster.settled(each)));
  await Promise.all([gains, refused].map((each) => cluster.settled(each, 'NotAllowed')));

  await cluster.apply(catalog('default', grant('default', 'one')));
  await Promise.all([cluster.settled(gains), cluster.settled(loses, 'NotAllowed')]);
  expect([sales, refused].map((each) => operator.passes(each).length)).toEqual([1, 1]);
});

test('a grant for the place where an adopted table lies wakes it', async () => {
  const TableInput = {
    Name: 'sales',
    PartitionKeys: [{ Name: 'day', Type: 'string' }],
    StorageDescriptor: { Location: 's3://former/' },
  };
  aws.glue.call('CreateTable', { DatabaseName: 'shop', TableInput });
  await cluster.apply(catalog('default', grant('*')), salesTable('sales', { adopt: true, format: 'csv' }));
  await start();
  await cluster.settled(sales, 'NotAllowed');
  await cluster.apply(catalog('default', { access: [{ ...grant('*').access[0], locations: ['*'] }] }));
  await cluster.settled(sales);
});

test('a long pass is named in the log while it runs, and when it ends', async () => {
  const listing = holdSlow();
  const slow = slowIn('one', 0);
  await cluster.apply(slow);
  const operator = await start('--log-level=info');
  expect(await operator.logged('A pass is still running')).toMatchObject({
    resource: 'GlueTable/one/slow0',
    heapMb: expect.any(Number),
  });
  listing.release();
  await cluster.settled(slow);
  expect(operator.passes(slow)).toMatchObject([{ level: 'info' }]);
});
