import { setTimeout as sleep } from 'node:timers/promises';
import { OPERATOR_NAMESPACE } from '../../../test/support/cluster-client.js';
import { table } from '../../../test/support/operator.js';
import { isReady, secondsSince, waitUntil, withRig } from '../operator.js';
import { atMost } from '../targets.js';
import { textFile } from '../text-workload.js';
import { BUCKET, DATABASE, hourlyKeys, LOCATION, parquetFile } from '../workload.js';

const LEASE = `/apis/coordination.k8s.io/v1/namespaces/${OPERATOR_NAMESPACE}/leases/glue-catalog-operator`;
const SMALL_TABLES = 500;
const ALONE = 4;
const PAUSE_MS = 250;

export const title = 'Operator: beside 100,000 partitions, or a scan of 2 GiB';

/** Takes a measure again and again until `work` settles, and gives the results. */
async function during(work, measure) {
  let ended = false;
  const end = () => (ended = true);
  work.then(end, end);
  const results = [];
  do {
    results.push(await measure());
    await sleep(PAUSE_MS);
  } while (!ended);
  return results;
}

async function timed(work) {
  const start = performance.now();
  await work();
  return secondsSince(start);
}

async function slowerProbe(operator) {
  const probe = (path) =>
    timed(async () => {
      if ((await operator.probe(path)) !== 200) throw new Error(`${path} failed`);
    });
  return Math.max(await probe('/healthz'), await probe('/readyz'));
}

/** Measures the operator's other duties for as long as `work` takes. */
async function observe({ cluster }, operator, firstPass, work) {
  const renewal = async () => Date.parse((await cluster.call('GET', LEASE)).spec.renewTime);
  const [small, probes, leaseAges] = await Promise.all([
    during(work, firstPass),
    during(work, () => slowerProbe(operator)),
    during(work, () => renewal().then((time) => (Date.now() - time) / 1000)),
    work,
  ]);
  return { small, probes, leaseAges };
}

export const run = ({ scale }) =>
  withRig(async (rig) => {
    const { cluster, standIn } = rig;
    const partitions = Math.ceil(100_000 * scale);
    const big = table('events', { database: DATABASE, location: LOCATION });
    await standIn.s3.putMany(BUCKET, hourlyKeys({ hours: partitions, files: 2 }), parquetFile());
    const scanned = table('text', {
      database: DATABASE,
      location: `s3://${BUCKET}/text/`,
      readBudget: 'all',
    });
    const textKeys = Array.from(
      { length: Math.ceil(2048 * scale) },
      (_, index) => `text/day=${index >> 3}/${index}.csv`,
    );
    await standIn.s3.putMany(BUCKET, textKeys, textFile('csv').body);
    const unused = await rig.smallTables(SMALL_TABLES);
    const firstPass = (small = unused.pop()) =>
      timed(() => cluster.apply(small).then(() => cluster.settled(small)));
    const operator = await rig.startOperator(['--leader-elect']);

    const alone = [];
    await rig.measure(operator, 'small tables alone', async () => {
      while (alone.length < ALONE) alone.push(await firstPass());
    });

    const [runs, seen] = [[], []];
    for (const [pass, large] of Object.entries({ first: big, unchanged: big, scan: scanned })) {
      const metadata = { ...large.metadata, annotations: { 'reconcile.gluecatalog.dev/requestedAt': pass } };
      const hasEnded = (state) => isReady(state) && state.status.lastHandledReconcileAt === pass;
      const measured = await rig.measure(operator, pass, async () => {
        await cluster.apply({ ...large, metadata });
        const work = waitUntil('the large table', async () => hasEnded(await cluster.get(large)));
        seen.push(await observe(rig, operator, firstPass, work));
      });
      runs.push({ ...measured, partitions: (await cluster.get(large)).status.partitions.total });
    }
    const count = await standIn.glue.partitionCount(DATABASE, 'events');
    if (count !== partitions) throw new Error(`The operator left ${count} partitions, not ${partitions}`);

    const worst = (kind) => Math.max(...seen.flatMap((measures) => measures[kind]));
    const checks = [
      atMost(2, 's longest delay of a small table', worst('small') - Math.min(...alone)),
      // The time that Kubernetes gives a probe by default.
      atMost(1, 's slowest answer to a probe', worst('probes')),
      // It is renewed every 2 s, and given up after 10 s.
      atMost(4, 's greatest age of the lease', worst('leaseAges')),
    ];
    return { runs, checks };
  });
