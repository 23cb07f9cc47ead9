import { isolatedEnvironment } from '../../../tools/rig/environment.js';
import { freePorts, startServer, waitUntilReady } from '../../../tools/rig/server.js';

/**
 * Does a kubelet's part for one pod of a Deployment: runs `command` with the container's arguments and variables
 * under its ServiceAccount, until its probes pass. Only the ports differ. Resolves to `{ metrics(), stop() }`.
 */
export async function startPod(cluster, deployment, { command, endpoint }) {
  const { containers, serviceAccountName } = deployment.spec.template.spec;
  const [container] = containers;
  const kubeconfig = await cluster.serviceAccountKubeconfig(deployment.metadata.namespace, serviceAccountName);
  const variables = Object.fromEntries(container.env.map(({ name, value }) => [name, value]));
  // The tests may run on an older Node than the image's, which would refuse to start with a flag that it lacks.
  if (!process.allowedNodeEnvironmentFlags.has(variables.NODE_OPTIONS)) delete variables.NODE_OPTIONS;

  return startServer('pod', async (sandbox) => {
    const free = await freePorts(container.ports.length);
    const addressOf = (port) =>
      `127.0.0.1:${free[container.ports.findIndex(({ name, containerPort }) => [name, containerPort].includes(port))]}`;
    const args = container.args.map((arg) =>
      arg
        .replace(/\$\((\w+)\)/g, (_, name) => variables[name])
        .replace(/(?<==):(\d+)$/, (_, port) => addressOf(Number(port))),
    );
    const env = { ...variables, ...isolatedEnvironment({ endpoint, kubeconfig }) };
    const job = sandbox.start(command[0], [...command.slice(1), ...args], { env });
    const get = ({ port, path }) => fetch(`http://${addressOf(port)}${path}`);
    for (const { httpGet } of [container.startupProbe, container.livenessProbe, container.readinessProbe]) {
      await waitUntilReady('The operator', job, async () => (await get(httpGet)).ok);
    }
    return { metrics: async () => (await get({ port: 'metrics', path: '/metrics' })).text() };
  });
}
