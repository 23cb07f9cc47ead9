import { catalogSnapshot } from '../../support/catalog-snapshot.js';
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { table, useCluster } from '../../support/operator.js';
import { startStandIn } from '../../support/stand-in/index.js';
import { isWrite } from '../../support/stand-in/traffic.js';

// More than one batch of Glue's.
const DAYS = 120;

export const sales = table('sales', {
  database: 'shop',
  location: 's3://data/sales/',
  deleteBehavior: 'DELETE_FROM_DATABASE',
});
export const keyOf = (day) => `sales/day=${day}/part.csv`;

/**
 * One table's life in two acts: its first pass, and then a change that widens a column, and so rewrites every
 * partition, while one day comes and one goes. `calm` holds the catalog and the writes of each act without faults.
 */
export function useStory() {
  const cluster = useCluster();
  const aws = {};
  const calm = {};
  const snapshot = () => catalogSnapshot(aws, 'shop', 'sales');
  const start = (options) => cluster.startOperator({ endpoint: aws.endpoint, ...options });

  const data = {
    first() {
      aws.reset();
      aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'shop' } });
      for (let day = 1; day <= DAYS; day++) aws.s3.put('data', keyOf(day), 'city,amount\nOslo,1\nLima,2\n');
    },
    change() {
      aws.s3.put('data', keyOf(DAYS + 1), 'city,amount,rank\nOslo,1.5,1\nLima,2.5,2\n');
      aws.s3.delete('data', keyOf(1));
    },
  };

  let requests = 0;
  const askForPass = () =>
    cluster.patch(sales, {
      metadata: { annotations: { 'reconcile.gluecatalog.dev/requestedAt': `story-${++requests}` } },
    });

  /** Each starts its act and does not wait. The first needs no resource to exist, the change a first act that ended. */
  const begin = {
    first: () => cluster.apply(sales),
    change: () => (data.change(), askForPass()),
  };

  /** Waits for the operator to finish by itself, with no request that would hide a lost retry. */
  const finished = () =>
    eventually(async () => {
      const resource = await cluster.get(sales);
      const asked = resource.metadata.annotations?.['reconcile.gluecatalog.dev/requestedAt'];
      expect(condition(resource, 'Ready')).toMatchObject({
        reason: 'Synced',
        observedGeneration: resource.metadata.generation,
      });
      expect(resource.status.lastHandledReconcileAt).toBe(asked);
    });

  /** The operator gets to this catalog unasked, and its next pass is idle. */
  async function expectEnding(catalog) {
    await finished();
    await eventually(() => expect(snapshot()).toEqual(catalog));
    aws.resetCounts();
    const { status } = await cluster.reconcile(sales);
    expect([aws.counts().glueWrites, aws.counts().GetObject]).toEqual([0, undefined]);
    expect(status.conditions).toMatchObject([
      { type: 'Ready', status: 'True' },
      { type: 'Queryable', status: 'True', reason: 'Checked' },
    ]);
    expect(status.partitions).toMatchObject({ total: catalog.partitions.length, rejected: 0 });
    expect([status.warnings, status.pending, status.progress]).toEqual([undefined, undefined, undefined]);
  }

  /** Goes back to just before an act. An operator must be running. */
  async function rewindTo(act) {
    await cluster.remove(sales);
    data.first();
    if (act === 'first') return;
    await begin.first();
    await finished();
  }

  beforeAll(async () => {
    Object.assign(aws, await startStandIn());
    data.first();
    await start();
    for (const act of ['first', 'change']) {
      aws.resetCounts();
      await begin[act]();
      await finished();
      calm[act] = {
        catalog: snapshot(),
        writes: aws.requests.filter(isWrite).map(({ operation }) => operation),
      };
    }
    await cluster.killOperators();
    await cluster.removeAll();
  });
  beforeEach(data.first);
  afterAll(() => aws.stop());

  /** Calls `hook` at the first request that matches, and gives its fault. Resolves once the hook has ended. */
  const once = (matches, hook) =>
    new Promise((resolve, reject) => {
      const remove = aws.intercept((request) => {
        if (!matches(request)) return undefined;
        remove();
        const fault = (async () => hook(request))();
        fault.then(resolve, reject);
        return fault;
      });
    });

  return { cluster, aws, calm, start, begin, once, rewindTo, expectEnding };
}
