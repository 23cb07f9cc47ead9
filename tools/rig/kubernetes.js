import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { runCommand } from './command.js';
import { ensureControllerManager, ensureControlPlane } from './control-plane.js';
import { isolatedEnvironment } from './environment.js';
import { freePorts, startServer, waitUntilReady } from './server.js';
import { toolPath } from './tools.js';

const PROBE_TIMEOUT_MS = 5000;
const COLLECTING = /Proceeding to collect garbage/;

/**
 * Starts etcd and kube-apiserver with RBAC. There is no kubelet, so pods never run. Resolves to:
 * - `kubeconfig`: the path of an administrator's kubeconfig
 * - `kubectl(args, { input, kubeconfig })`: resolves to stdout, rejects with stderr in the message
 * - `serviceAccountKubeconfig(namespace, name)`: resolves to a kubeconfig's path, for an account that exists
 * - `startControllers()`: starts the garbage collector and the namespace controller, or starts them afresh. Call it
 *   after installing CRDs, since a running collector takes up to 30 s to notice one.
 * - `stopControllers()`
 * - `restartApiServer()`: kills it and resolves when it is back, with the same address and objects
 * - `stop()`
 */
export async function startKubernetes() {
  const [binaries, kubectlPath] = await Promise.all([ensureControlPlane(), toolPath('kubectl')]);
  return startServer('kubernetes', async (sandbox) => {
    const { dir } = sandbox;
    const [port, ...etcdPorts] = await freePorts(3);
    const etcd = await startEtcd(sandbox, binaries.etcd, etcdPorts);
    const cluster = { dir, port, etcd, ca: join(dir, 'apiserver.crt'), ...writeCredentials(dir) };
    let apiServer = await startApiServer(sandbox, binaries.apiServer, cluster);
    const admin = writeKubeconfig(cluster, cluster.adminToken);
    let controllers;

    function kubectl(args, { input, kubeconfig = admin } = {}) {
      const env = { ...isolatedEnvironment({ kubeconfig }), KUBECACHEDIR: join(dir, 'cache'), KUBERC: 'off' };
      return runCommand(kubectlPath, args, { env, input });
    }

    return {
      kubeconfig: admin,
      kubectl,
      async serviceAccountKubeconfig(namespace, name) {
        const token = await kubectl(['create', 'token', name, '--namespace', namespace, '--duration=720h']);
        return writeKubeconfig(cluster, token.trim(), namespace);
      },
      async startControllers() {
        await controllers?.kill();
        controllers = await startControllers(sandbox, admin);
      },
      stopControllers: async () => controllers?.kill(),
      async restartApiServer() {
        await apiServer.kill();
        apiServer = await startApiServer(sandbox, binaries.apiServer, cluster);
      },
    };
  });
}

const asFlags = (values) => Object.entries(values).map(([name, value]) => `--${name}=${value}`);

async function startEtcd(sandbox, binary, ports) {
  const [clientUrl, peerUrl] = ports.map((port) => `http://127.0.0.1:${port}`);
  const flags = asFlags({
    'data-dir': join(sandbox.dir, 'etcd'),
    'listen-client-urls': clientUrl,
    'advertise-client-urls': clientUrl,
    'listen-peer-urls': peerUrl,
    'initial-advertise-peer-urls': peerUrl,
    'initial-cluster': `default=${peerUrl}`,
    'unsafe-no-fsync': true,
  });
  const job = sandbox.start(binary, flags, { env: isolatedEnvironment() });
  await waitUntilReady('etcd', job, async () => job.logTail().includes('ready to serve client requests'));
  return clientUrl;
}

async function startApiServer(sandbox, binary, cluster) {
  const flags = asFlags({
    'etcd-servers': cluster.etcd,
    'cert-dir': cluster.dir,
    'secure-port': cluster.port,
    'bind-address': '127.0.0.1',
    'advertise-address': '127.0.0.1',
    'endpoint-reconciler-type': 'none',
    'service-cluster-ip-range': '127.1.0.0/24',
    'service-account-issuer': `https://127.0.0.1:${cluster.port}`,
    'service-account-key-file': cluster.signingKey,
    'service-account-signing-key-file': cluster.signingKey,
    'token-auth-file': cluster.tokenFile,
    'authorization-mode': 'RBAC',
    'disable-admission-plugins': 'ServiceAccount',
    // It needs a newer etcd than conda-forge has. With this one, a watch that states no version would time out.
    'feature-gates': 'WatchList=false',
  });
  const job = sandbox.start(binary, flags, { env: isolatedEnvironment() });
  // The default namespace can appear after the server says that it is ready.
  const isReady = async () =>
    (await answers(cluster, '/readyz')) && answers(cluster, '/api/v1/namespaces/default');
  await waitUntilReady('kube-apiserver', job, isReady);
  return job;
}

async function startControllers(sandbox, kubeconfig) {
  const flags = asFlags({
    kubeconfig,
    'bind-address': '127.0.0.1',
    'secure-port': 0,
    'leader-elect': false,
    controllers: 'garbagecollector,namespace',
  });
  const job = sandbox.start(await ensureControllerManager(), flags, { env: isolatedEnvironment() });
  await waitUntilReady('kube-controller-manager', job, async () => COLLECTING.test(job.logTail()));
  return job;
}

function answers({ port, ca, adminToken }, path) {
  return new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${adminToken}` };
    const options = { host: '127.0.0.1', port, path, headers, ca: readFileSync(ca), agent: false };
    const request = get(options, (response) => resolve(response.resume().statusCode === 200));
    request.on('error', reject).setTimeout(PROBE_TIMEOUT_MS, () => request.destroy());
  });
}

function writeCredentials(dir) {
  const adminToken = randomUUID();
  const tokenFile = join(dir, 'tokens.csv');
  const signingKey = join(dir, 'service-account.key');
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  writeFileSync(tokenFile, `${adminToken},admin,admin,system:masters\n`);
  writeFileSync(signingKey, privateKey.export({ type: 'pkcs1', format: 'pem' }));
  return { adminToken, tokenFile, signingKey };
}

function writeKubeconfig({ dir, port, ca }, token, namespace = 'default') {
  const path = join(dir, `kubeconfig-${randomUUID().slice(0, 8)}`);
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [
      { name: 'rig', cluster: { server: `https://127.0.0.1:${port}`, 'certificate-authority': ca } },
    ],
    users: [{ name: 'rig', user: { token } }],
    contexts: [{ name: 'rig', context: { cluster: 'rig', user: 'rig', namespace } }],
    'current-context': 'rig',
  };
  writeFileSync(path, JSON.stringify(config), { mode: 0o600 });
  return path;
}
