/**
 * Real operator processes against a real API server, under the ServiceAccount and RBAC of deploy/.
 *
 *   const cluster = useCluster();                       // at the top of a test file
 *   const operator = await cluster.startOperator({ endpoint, args });
 *   await cluster.apply(table('sales', { database, location }));
 *   await cluster.settled(table('sales'));              // resolves to the resource
 *
 * After each case, `useCluster` stops the operators, checks every status that was written against the conventions,
 * and removes all resources. Outside Jest, use `startCluster`.
 */
import { readFileSync } from 'node:fs';
import { Agent, request } from 'node:https';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { isolatedEnvironment } from '../../rig/environment.js';
import { startKubernetes } from '../../rig/kubernetes.js';
import { createSandbox } from '../../rig/sandbox.js';
import { cliPath } from './cli.js';
import { expectStatusConventions } from './status-conventions.js';

export const OPERATOR_NAMESPACE = 'glue-catalog-system';
const API_VERSION = 'gluecatalog.dev/v1alpha1';
const KINDS = ['GlueTable', 'GlueDatabase', 'GlueCatalog'];
const DEPLOY = fileURLToPath(new URL('../../deploy', import.meta.url));
const PATIENCE_MS = 60_000;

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

export const condition = (resource, type) => resource?.status?.conditions?.find((c) => c.type === type);

/** Repeats `check` until it no longer throws, and resolves to its result. */
export async function eventually(check, patienceMs = PATIENCE_MS) {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(100);
  }
}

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
  // The first run builds the API server.
  beforeAll(async () => void Object.assign(cluster, await startCluster()), 1_200_000);
  beforeEach(async () => {
    recording = await cluster.record();
    cluster.history = ({ kind, metadata }) =>
      recording.states.filter((state) => state.kind === kind && state.metadata.name === metadata.name);
  });
  afterEach(async () => {
    await cluster.killOperators();
    recording.stop();
    const last = await cluster.removeAll();
    expectStatusConventions([...recording.states, ...last]);
  });
  afterAll(() => cluster.stop?.());
  return cluster;
}

export async function startCluster() {
  const kubernetes = await startKubernetes();
  await kubernetes.kubectl(['apply', '--server-side', '--kustomize', DEPLOY]);
  await kubernetes.kubectl(['wait', '--for=condition=Established', '--timeout=60s', 'crd', '--all']);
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

function spawnOperator({ endpoint, kubeconfig, args = [], env, cli = cliPath() }) {
  const sandbox = createSandbox('operator');
  const addresses = ['--metrics-bind-address=127.0.0.1:0', '--health-probe-bind-address=127.0.0.1:0'];
  const job = sandbox.start(process.execPath, [cli, 'run', '--log-level=debug', ...addresses, ...args], {
    env: { ...isolatedEnvironment({ endpoint, kubeconfig }), ...env },
  });
  const logPath = join(sandbox.dir, `${process.execPath.split('/').at(-1)}.log`);
  /** Throws if a line is not JSON. */
  const logs = () =>
    readFileSync(logPath, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));

  async function logged(message) {
    const line = await eventually(() => {
      const found = job.hasEnded() || logs().find(({ msg }) => msg === message);
      if (!found) throw new Error(`The operator has not logged "${message}":\n${job.logTail()}`);
      return found;
    });
    if (line === true) throw new Error(`The operator has ended:\n${job.logTail()}`);
    return line;
  }

  const fetchFrom = async (server, path) =>
    fetch(`http://127.0.0.1:${(await logged(`Serving ${server}`)).port}${path}`);

  return {
    pid: job.pid,
    logs,
    logged,
    kill: job.kill,
    dispose: sandbox.stop,
    /** The passes of a resource that ran to their end, as `{ reason, causes, partial }`. */
    passes: ({ kind, metadata: { namespace, name } }) =>
      logs().filter(
        ({ msg, resource }) =>
          msg === 'Pass ended' && resource === [kind, namespace, name].filter(Boolean).join('/'),
      ),
    probe: async (path) => (await fetchFrom('probes', path)).status,
    /** Values by series, such as `gluecatalog_partition_changes_total{action="create"}`. */
    async metrics() {
      const lines = (await (await fetchFrom('metrics', '/metrics')).text()).matchAll(/^([a-z].*) (\S+)$/gm);
      return Object.fromEntries([...lines].map(([, series, value]) => [series, Number(value)]));
    },
    /** Sends SIGTERM, and resolves to the exit code. */
    stop() {
      process.kill(job.pid, 'SIGTERM');
      return job.wait();
    },
  };
}

/** Plain HTTP, because each run of kubectl costs a tenth of a second. */
function connectAs(kubeconfig) {
  const { clusters, users } = JSON.parse(readFileSync(kubeconfig, 'utf8'));
  const { server, 'certificate-authority': ca } = clusters[0].cluster;
  const agent = new Agent({ keepAlive: true, ca: readFileSync(ca) });
  const open = (method, path, body, type = 'application/json') =>
    new Promise((resolve, reject) => {
      const headers = { authorization: `Bearer ${users[0].user.token}`, 'content-type': type };
      request(server + path, { method, headers, agent }, resolve)
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
  return {
    open,
    close: () => agent.destroy(),
    /** Resolves to undefined for what does not exist. */
    async call(...args) {
      const response = await open(...args);
      const reply = await json(response);
      if (response.statusCode === 404) return undefined;
      if (response.statusCode >= 300) throw new Error(reply.message);
      return reply;
    },
  };
}

const collectionOf = (kind, namespace) =>
  `/apis/${API_VERSION}${namespace ? `/namespaces/${namespace}` : ''}/${kind.toLowerCase()}s`;
const pathOf = ({ kind, metadata }) => `${collectionOf(kind, metadata.namespace)}/${metadata.name}`;

function resourceHelpers({ call, open }) {
  const get = (resource) => call('GET', pathOf(resource));
  const patch = (resource, body) => call('PATCH', pathOf(resource), body, 'application/merge-patch+json');
  const remove = (resource) => call('DELETE', pathOf(resource));
  const until = (resource, what, holds) =>
    eventually(async () => {
      const current = await get(resource);
      if (holds(current)) return current;
      throw new Error(
        `${resource.metadata.name} is not ${what}: ${JSON.stringify(current?.status, null, 2)}`,
      );
    });
  let requests = 0;

  return {
    get,
    patch,
    remove,
    async apply(...resources) {
      for (const resource of resources) {
        await call(
          'PATCH',
          `${pathOf(resource)}?fieldManager=test&force=true`,
          resource,
          'application/apply-patch+yaml',
        );
      }
    },
    /** Waits for this reason in Ready, at the current generation. */
    settled: (resource, reason = 'Synced') =>
      until(resource, reason, (current) => {
        const ready = condition(current, 'Ready');
        return ready?.reason === reason && ready.observedGeneration === current.metadata.generation;
      }),
    gone: (resource) => until(resource, 'gone', (current) => current === undefined),
    /** Asks for a pass, and resolves to the resource after it. */
    async reconcile(resource) {
      const value = `request-${++requests}`;
      await patch(resource, {
        metadata: { annotations: { 'reconcile.gluecatalog.dev/requestedAt': value } },
      });
      return until(resource, 'reconciled', (current) => current.status?.lastHandledReconcileAt === value);
    },
    async events(resource) {
      const { uid } = resource.metadata.uid ? resource.metadata : (await get(resource)).metadata;
      return (await call('GET', `/api/v1/events?fieldSelector=involvedObject.uid=${uid}`)).items;
    },
    /** Collects every state of every resource, until `stop()` or a restart of the API server. */
    async record() {
      const states = [];
      // The API server answers 429 while it fills its cache of a new CRD.
      const watch = async (kind) => {
        const response = await open('GET', `${collectionOf(kind)}?watch=true`);
        if (response.statusCode !== 200) throw new Error((await json(response)).message);
        return response;
      };
      const watches = await Promise.all(KINDS.map((kind) => eventually(() => watch(kind))));
      for (const input of watches) {
        createInterface({ input })
          .on('line', (line) => states.push(...[JSON.parse(line).object].filter(({ spec }) => spec)))
          .on('error', () => {});
      }
      return { states, stop: () => watches.forEach((response) => response.destroy()) };
    },
    /** Resolves to the resources as they last were. Leases go too. */
    async removeAll() {
      const lists = await Promise.all(KINDS.map((kind) => call('GET', collectionOf(kind))));
      const resources = lists.flatMap(({ items }) => items);
      for (const resource of resources) {
        if (resource.metadata.finalizers) await patch(resource, { metadata: { finalizers: null } });
        await remove(resource);
      }
      await call('DELETE', `/apis/coordination.k8s.io/v1/namespaces/${OPERATOR_NAMESPACE}/leases`);
      return resources;
    },
  };
}
