import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { runCli } from '../../support/cli.js';
import { OPERATOR_NAMESPACE } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { holdRequests, useCluster } from '../../support/operator.js';
import { salesTable, useSales } from './sales.js';

const LEASE = `/apis/coordination.k8s.io/v1/namespaces/${OPERATOR_NAMESPACE}/leases/glue-catalog-operator`;
const cluster = useCluster();
const aws = useSales();
const sales = salesTable('sales');
const startReplica = (options) =>
  cluster.startOperator({ endpoint: aws.endpoint, args: ['--leader-elect'], ...options });

/** A relay in front of the API server, which can stop passing bytes without closing anything. */
async function startRelay() {
  const config = JSON.parse(readFileSync(cluster.operatorKubeconfig, 'utf8'));
  const { port } = new URL(config.clusters[0].cluster.server);
  const sockets = [];
  let isCut = false;
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    sockets.push(...[near, far].map((socket) => socket.on('error', () => {})));
    if (!isCut) near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  config.clusters[0].cluster.server = `https://127.0.0.1:${server.address().port}`;
  const kubeconfig = `${cluster.operatorKubeconfig}-${server.address().port}`;
  writeFileSync(kubeconfig, JSON.stringify(config));
  return {
    kubeconfig,
    connections: () => sockets.length / 2,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.unpipe();
    },
    /** New connections work again. The old ones stay silent. */
    mend: () => (isCut = false),
    stop: () => (server.close(), sockets.forEach((socket) => socket.destroy())),
  };
}

test('a standby is ready and idle, and finishes the pass that a clean stop cut short', async () => {
  const leader = await startReplica();
  await leader.logged('Reconciling');
  const standby = await startReplica();
  const reading = holdRequests(aws, ({ operation }) => operation === 'GetObject');
  await cluster.apply(sales);
  await reading.reached;
  expect(await standby.probe('/readyz')).toBe(200);
  expect((await standby.metrics()).gluecatalog_leader).toBe(0);

  const { holderIdentity } = (await cluster.call('GET', LEASE)).spec;
  expect(await leader.stop()).toBe(0);
  expect((await cluster.call('GET', LEASE)).spec.holderIdentity).not.toBe(holderIdentity);
  reading.release();
  await cluster.settled(sales);
  expect(standby.passes(sales)).toHaveLength(1);
  expect(aws.days('sales')).toEqual(['01', '02']);
});

test('a standby takes over from a killed leader', async () => {
  const leader = await startReplica();
  await leader.logged('Reconciling');
  const standby = await startReplica();
  await leader.kill();
  await cluster.apply(sales);
  await cluster.settled(sales);
  expect((await standby.metrics()).gluecatalog_leader).toBe(1);
  expect((await cluster.call('GET', LEASE)).spec).toMatchObject({
    leaseTransitions: 1,
    leaseDurationSeconds: 15,
  });
});

test('a leader that is cut off stops its pass before the standby starts, and then stands by', async () => {
  const relay = await startRelay();
  const leader = await startReplica({ kubeconfig: relay.kubeconfig });
  await leader.logged('Reconciling');
  const standby = await startReplica();
  const reading = holdRequests(aws, ({ operation }) => operation === 'GetObject');
  await cluster.apply(sales);
  await reading.reached;
  relay.cut();

  const lost = await leader.logged('Lost the lease; all passes are stopped');
  reading.release();
  const won = await standby.logged('Became the leader');
  await cluster.settled(sales);
  expect(lost.time < won.time).toBe(true);
  expect(Object.keys(await leader.metrics()).join()).not.toMatch(/CreateTable|resource_ready/);

  relay.mend();
  await standby.stop();
  await cluster.reconcile(sales);
  expect(leader.passes(sales)).not.toHaveLength(0);
  relay.stop();
});

test('connections are reused, and a watch that goes silent is replaced', async () => {
  const relay = await startRelay();
  const operator = await startReplica({ kubeconfig: relay.kubeconfig, args: [] });
  const removed = salesTable('removed');
  await cluster.apply(removed);
  for (let pass = 0; pass < 10; pass++) await cluster.reconcile(removed);
  expect(relay.connections()).toBeLessThan(10);

  relay.cut();
  relay.mend();
  await cluster.remove(removed);
  await cluster.apply(sales);
  await cluster.settled(sales);
  expect(Object.keys(await operator.metrics()).join()).not.toContain('removed');
  relay.stop();
});

test('a restart of the API server in mid-pass loses nothing', async () => {
  await startReplica();
  const reading = holdRequests(aws, ({ operation }) => operation === 'GetObject');
  await cluster.apply(sales);
  await reading.reached;
  const restarted = cluster.restartApiServer();
  reading.release();
  await restarted;
  expect((await cluster.settled(sales)).status.partitions.total).toBe(2);
  aws.addDay('03');
  expect((await cluster.reconcile(sales)).status.partitions.total).toBe(3);
});

describe('a replica that cannot start says why in one line', () => {
  async function refusal(kubeconfig, ...args) {
    const { code, stderr } = await runCli(
      ['run', '--metrics-bind-address=0', '--health-probe-bind-address=0', ...args],
      { kubeconfig },
    );
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/^.+\n$/) });
    return stderr;
  }

  test('without permission', async () => {
    await cluster.kubectl(['create', 'serviceaccount', 'nobody']);
    const kubeconfig = await cluster.serviceAccountKubeconfig('default', 'nobody');
    expect(await refusal(kubeconfig)).toMatch(/may not list gluetables.*deploy/);
  });

  test('with a wrong selector', async () => {
    expect(await refusal(cluster.operatorKubeconfig, '--watch-label-selector=a in b')).toContain(
      'Correct --watch-label-selector',
    );
  });

  test('with its port taken', async () => {
    const taken = `--metrics-bind-address=${new URL(aws.endpoint).host}`;
    expect(await refusal(cluster.operatorKubeconfig, taken)).toMatch(/Cannot serve metrics: .*EADDRINUSE/);
  });

  test('without a CRD', async () => {
    await cluster.kubectl(['delete', 'crd', 'gluedatabases.gluecatalog.dev']);
    const said = await refusal(cluster.operatorKubeconfig);
    await cluster.kubectl(['apply', '--server-side', '--filename', 'crds/gluedatabases.yaml']);
    await eventually(() => cluster.kubectl(['get', 'gluedatabases']));
    expect(said).toContain('The CRD gluedatabases.gluecatalog.dev is not installed');
  });
});
