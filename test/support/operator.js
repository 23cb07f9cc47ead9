/**
 * Real operator processes against a real API server and garbage collector, under the ServiceAccount and RBAC of deploy/.
 *
 *   const cluster = useCluster();                       // at the top of a test file
 *   const operator = await cluster.startOperator({ endpoint, args });
 *   await cluster.apply(table('sales', { database, location }));
 *   await cluster.settled(table('sales'));              // resolves to the resource
 *
 * After each case, `useCluster` stops the operators, checks every status that was written against the conventions,
 * and removes all resources. Outside Jest, use `startCluster`.
 */
import { fileURLToPath } from 'node:url';
import { startKubernetes } from '../../tools/rig/kubernetes.js';
import { API_VERSION, OPERATOR_NAMESPACE, connectAs, resourceHelpers } from './cluster-client.js';
import { spawnOperator } from './operator-process.js';
import { expectStatusConventions } from './status-conventions.js';

const DEPLOY = fileURLToPath(new URL('../../deploy', import.meta.url));

const manifest =
  (kind, defaults) =>
  (name, spec = {}, metadata = {}) => ({
    apiVersion: API_VERSION,
    kind,
    metadata: { name, ...defaults, ...metadata },
    spec,
  });
export const table = manifest('GlueTable', { namespace: 'default' });
export const database = manifest('GlueDatabase', { namespace: 'default' });
export const catalog = manifest('GlueCatalog');

/** Holds the stand-in's matching requests until `release()`. `reached` resolves at the first. */
export function holdRequests(aws, matches) {
  let reach, open;
  const reached = new Promise((resolve) => (reach = resolve));
  const opened = new Promise((resolve) => (open = resolve));
  const remove = aws.intercept(async (request) => {
    if (!matches(request)) return;
    reach();
    await opened;
  });
  return { reached, release: () => (remove(), open()) };
}

export function useCluster() {
  const cluster = {};
  let recording;
  beforeAll(async () => void Object.assign(cluster, await startCluster()), 600_000);
  beforeEach(async () => {
    recording = await cluster.record();
    cluster.history = ({ kind, metadata }) =>
      recording.states.filter((state) => state.kind === kind && state.metadata.name === metadata.name);
  });
  afterEach(async () => {
    await cluster.killOperators();
    recording.stop();
    const last = await cluster.removeAll();
    expect(recording.errors).toEqual([]);
    expectStatusConventions([...recording.states, ...last]);
  });
  afterAll(() => cluster.stop?.());
  return cluster;
}

export async function startCluster() {
  const kubernetes = await startKubernetes();
  await kubernetes.kubectl(['apply', '--server-side', '--kustomize', DEPLOY]);
  await kubernetes.kubectl(['wait', '--for=condition=Established', '--timeout=60s', 'crd', '--all']);
  await kubernetes.startControllers();
  const operatorKubeconfig = await kubernetes.serviceAccountKubeconfig(
    OPERATOR_NAMESPACE,
    'glue-catalog-operator',
  );
  const admin = connectAs(kubernetes.kubeconfig);
  const operators = [];
  const killOperators = () => Promise.all(operators.splice(0).map((operator) => operator.dispose()));
  return {
    ...kubernetes,
    ...resourceHelpers(admin),
    call: admin.call,
    operatorKubeconfig,
    killOperators,
    /** Resolves once it serves its probes. */
    async startOperator(options = {}) {
      const operator = spawnOperator({ kubeconfig: operatorKubeconfig, ...options });
      operators.push(operator);
      await operator.logged('Serving probes');
      return operator;
    },
    async stop() {
      await killOperators();
      admin.close();
      await kubernetes.stop();
    },
  };
}
