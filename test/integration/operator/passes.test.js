import { resourceType } from '../../../src/api/kinds.ts';
import { ResourceClient } from '../../../src/kube/resource-client.ts';
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { database, holdRequests, useCluster } from '../../support/operator.js';
import { salesTable, useSales } from './sales.js';

const REQUESTED_AT = 'reconcile.gluecatalog.dev/requestedAt';
const cluster = useCluster();
const aws = useSales();
const sales = salesTable('sales');
const isListing = ({ operation }) => operation === 'ListObjectsV2';
let operator;

beforeEach(async () => {
  operator = await cluster.startOperator({ endpoint: aws.endpoint });
});

test('a table follows S3 at its interval, and Ready never flaps', async () => {
  await cluster.apply(salesTable('sales', { interval: '1s' }));
  await cluster.kubectl(['wait', '--for=condition=Ready', '--timeout=60s', 'gluetable/sales']);
  expect(aws.days('sales')).toEqual(['01', '02']);

  aws.latency.list = 1200;
  aws.addDay('03');
  await eventually(async () => expect((await cluster.get(sales)).status.partitions.total).toBe(3));
  const verdicts = cluster.history(sales).map((state) => condition(state, 'Ready'));
  const sinceReady = verdicts.slice(verdicts.findIndex((ready) => ready?.status === 'True'));
  expect(new Set(sinceReady.map((ready) => `${ready.status} ${ready.lastTransitionTime}`)).size).toBe(1);
});

test('only status is written, and neither that nor a label starts a pass', async () => {
  await cluster.apply(sales);
  await cluster.settled(sales);
  await cluster.patch(sales, { metadata: { labels: { team: 'a' }, annotations: { note: 'b' } } });
  await cluster.apply(sales);
  aws.resetCounts();
  await cluster.reconcile(sales);

  expect(operator.passes(sales)).toHaveLength(2);
  expect(aws.counts().glueWrites).toBe(0);
  expect(aws.counts().GetObject).toBeUndefined();
  const { metadata } = await cluster.get(sales);
  expect(metadata.generation).toBe(1);
  expect(metadata.finalizers).toBeUndefined();
  const ours = metadata.managedFields.filter(({ manager }) => manager === 'glue-catalog');
  expect(ours.map(({ subresource }) => subresource)).toEqual(['status']);
});

test('a request made during a pass is echoed only by the next', async () => {
  const listing = holdRequests(aws, isListing);
  await cluster.apply(sales);
  await listing.reached;
  await eventually(async () => expect(condition(await cluster.get(sales), 'Reconciling')).toBeDefined());
  await cluster.patch(sales, { metadata: { annotations: { [REQUESTED_AT]: 'late' } } });
  listing.release();

  await eventually(() => expect(cluster.history(sales).at(-1).status.lastHandledReconcileAt).toBe('late'));
  const first = cluster.history(sales).find((state) => condition(state, 'Ready')?.status === 'True');
  expect(first.status.lastHandledReconcileAt).toBeUndefined();
  expect(operator.passes(sales)).toHaveLength(2);
});

test('a table that waits for its database goes on as soon as that is ready', async () => {
  const waiting = salesTable('sales', { database: 'Late_Shop' });
  await cluster.apply(waiting);
  await cluster.settled(waiting, 'DatabaseNotFound');
  // The next retry is then eight seconds away.
  await eventually(() => expect(operator.passes(waiting).length).toBeGreaterThan(3));
  await cluster.apply(database('late-shop'));
  const ready = await cluster.settled(waiting);

  expect(operator.passes(waiting).at(-1).causes).toContain('change');
  expect(condition(ready, 'Reconciling')).toBeUndefined();
  const warnings = (await cluster.events(waiting)).filter(({ type }) => type === 'Warning');
  expect(warnings).toMatchObject([
    {
      reason: 'DatabaseNotFound',
      count: operator.passes(waiting).filter(({ reason }) => reason !== 'Synced').length,
    },
  ]);
});

test('a denied call is retried alone, while a stalled table waits for an edit', async () => {
  const wrong = salesTable('wrong', { partitionKeys: ['month'] });
  await cluster.apply(wrong);
  await cluster.settled(wrong, 'PartitionKeysMismatch');
  const allow = aws.intercept(
    ({ operation }) => operation === 'CreateTable' && { error: 'AccessDeniedException' },
  );
  await cluster.apply(sales);
  await cluster.settled(sales, 'AccessDenied');
  await eventually(() => expect(operator.passes(sales).length).toBeGreaterThan(1));
  allow();
  await cluster.settled(sales);

  expect(operator.passes(wrong)).toHaveLength(1);
  await cluster.apply(salesTable('wrong', { partitionKeys: ['day'] }));
  expect(condition(await cluster.settled(wrong), 'Stalled')).toBeUndefined();
});

test('a spec that only the operator can fault is InvalidSpec', async () => {
  await cluster.apply(salesTable('sales', { columns: [{ name: 'city', type: 'array<' }] }));
  const { status } = await cluster.settled(sales, 'InvalidSpec');
  expect(status.conditions).toContainEqual(
    expect.objectContaining({ type: 'Stalled', message: expect.stringContaining('columns') }),
  );
  expect(aws.counts().glueWrites).toBe(0);
});

test('planned changes are not reported as made, and leave status once they are', async () => {
  await cluster.apply(salesTable('sales', { enableUpdateCatalog: false }));
  expect((await cluster.settled(sales)).status.pending).not.toHaveLength(0);
  expect(operator.logs().filter(({ reason }) => reason === 'TableCreated')).toEqual([]);
  await cluster.apply(sales);
  expect((await cluster.settled(sales)).status).not.toHaveProperty('pending');
});

test('suspending stops a pass under way, and resuming catches up', async () => {
  const listing = holdRequests(aws, isListing);
  await cluster.apply(sales);
  await listing.reached;
  await cluster.apply(salesTable('sales', { suspend: true }));
  const suspended = await cluster.settled(sales, 'Suspended');
  listing.release();
  expect(condition(suspended, 'Reconciling')).toBeUndefined();
  expect(operator.passes(sales)).toEqual([]);
  expect(aws.counts().glueWrites).toBe(0);

  await cluster.apply(sales);
  await cluster.settled(sales);
  expect(aws.days('sales')).toEqual(['01', '02']);
});

test('a resource made again in mid-pass gets nothing from the old one', async () => {
  aws.s3.put('data', 'other/region=eu/part.csv', 'a,b\nx,1\n');
  const listing = holdRequests(
    aws,
    (request) => isListing(request) && request.input.Prefix.startsWith('sales'),
  );
  await cluster.apply(sales);
  await listing.reached;
  await cluster.remove(sales);
  await cluster.apply(salesTable('sales', { location: 's3://data/other/' }));
  const { status } = await cluster.settled(sales);
  listing.release();
  expect(status.partitionKeys).toEqual(['region']);
  expect(operator.passes(sales)).toHaveLength(1);
});

test('a long pass shows its progress, and delays no other table', async () => {
  for (let day = 100; day < 400; day++) aws.s3.put('data', `big/day=${day}/part.csv`, 'a,b\nx,1\n');
  const big = salesTable('big', { location: 's3://data/big/' });
  const reading = holdRequests(aws, ({ input }) => input.Key === 'big/day=390/part.csv');
  await cluster.apply(big);
  await eventually(async () => expect((await cluster.get(big)).status.progress.total).toBe(300));
  await cluster.apply(sales);
  await cluster.settled(sales);
  reading.release();

  expect((await cluster.settled(big)).status).not.toHaveProperty('progress');
  await eventually(async () => {
    const events = await cluster.events(big);
    expect(events.map(({ reason }) => reason).sort()).toEqual(['PartitionsCreated', 'TableCreated']);
    expect(events.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/^create 300 partitions: .* and 297 more$/),
    );
  });
});

test('metrics count the work, and a series goes with its resource', async () => {
  await cluster.apply(sales);
  await cluster.settled(sales);
  const labels = '{kind="GlueTable",resource_namespace="default",name="sales"}';
  await eventually(async () =>
    expect(await operator.metrics()).toMatchObject({
      'gluecatalog_passes_total{kind="GlueTable",result="success",reason="Synced"}': 1,
      'gluecatalog_pass_duration_seconds_count{kind="GlueTable"}': 1,
      'gluecatalog_partition_changes_total{action="create"}': 2,
      'gluecatalog_aws_calls_total{service="glue",operation="CreateTable",outcome="ok"}': 1,
      'gluecatalog_aws_throttles_total{service="glue"}': 0,
      [`gluecatalog_resource_ready${labels}`]: 1,
      [`gluecatalog_resource_degraded${labels}`]: 0,
      [`gluecatalog_resource_suspended${labels}`]: 0,
      [`gluecatalog_last_success_timestamp_seconds${labels}`]: expect.any(Number),
      gluecatalog_queue_depth: 0,
      gluecatalog_leader: 1,
      process_resident_memory_bytes: expect.any(Number),
    }),
  );
  await cluster.remove(sales);
  await eventually(async () => expect(Object.keys(await operator.metrics()).join()).not.toContain(labels));
  expect([
    await operator.probe('/healthz'),
    await operator.probe('/readyz'),
    await operator.probe('/x'),
  ]).toEqual([200, 200, 404]);
});

test("the commands' client asks for a pass and waits for it", async () => {
  await cluster.apply(sales);
  const settings = { kubeconfig: cluster.kubeconfig, context: 'rig', userAgent: 'test' };
  const [client, missing] = ['sales', 'nothing'].map(
    (name) => new ResourceClient(settings, resourceType('GlueTable'), name),
  );

  await client.annotate({ [REQUESTED_AT]: 'now' });
  const done = await client.waitFor(
    ({ status }) => status?.lastHandledReconcileAt === 'now',
    AbortSignal.timeout(60_000),
  );
  expect(done.status.partitions.total).toBe(2);
  expect(await client.waitFor(() => false, AbortSignal.timeout(50))).toBeUndefined();
  await expect(missing.get()).rejects.toThrow('There is no GlueTable nothing in the namespace default.');
  client.close();
  missing.close();
});
