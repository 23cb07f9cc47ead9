// `npm run test:image`: builds what the Dockerfile builds, with no container engine, and runs it under Node 24.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { ensureCached } from '../../../tools/rig/cache.js';
import { runCommand } from '../../../tools/rig/command.js';
import { isolatedEnvironment } from '../../../tools/rig/environment.js';
import { startKubernetes } from '../../../tools/rig/kubernetes.js';
import { PROJECT_ROOT } from '../../../tools/rig/node-modules.js';
import { createSandbox } from '../../../tools/rig/sandbox.js';
import { startStandIn } from '../../support/stand-in/index.js';
import { startPod } from './pod.js';
import { replayDockerfile } from './replay-dockerfile.js';

const NODE_VERSION = '24.24.0';

async function installNode() {
  const { platform, arch } = process;
  const name = `node-${platform === 'darwin' && arch === 'arm64' ? 'bin-' : ''}${platform}-${arch}`;
  const dir = await ensureCached({ name: 'node', pins: NODE_VERSION }, (prefix, run) =>
    run('npm', ['install', '--prefix', prefix, '--no-audit', '--no-fund', `${name}@${NODE_VERSION}`]),
  );
  return join(dir, 'node_modules', name, 'bin');
}

const sandbox = createSandbox('image');
after(sandbox.stop);
const nodeFolder = await installNode();
const image = await replayDockerfile({
  context: PROJECT_ROOT,
  into: sandbox.dir,
  nodeFolder,
  nodeMajor: parseInt(NODE_VERSION),
});
const app = join(image.root, image.workdir);
const [program, script] = image.entrypoint;
// Node's permission model stands in for a read-only root: no file may be written.
const node = [join(nodeFolder, program), '--permission', '--allow-fs-read=*'];
const command = [...node, join(image.root, script)];
const run = ([file, ...args]) => runCommand(file, args, { env: { ...isolatedEnvironment(), ...image.env } });

test('it runs as a numbered user that is not root', () => {
  assert.match(image.user, /^[1-9]\d*:[1-9]\d*$/);
});

test('it holds no sources and no development packages', () => {
  assert.deepEqual(readdirSync(app).sort(), ['LICENSE', 'dist', 'node_modules', 'package.json']);
  const { packages } = JSON.parse(readFileSync(join(PROJECT_ROOT, 'package-lock.json'), 'utf8'));
  const strays = Object.keys(packages).filter((path) => packages[path].dev && existsSync(join(app, path)));
  assert.deepEqual(strays, []);
});

test('every module loads under Node 24, those that are loaded on demand included', async () => {
  const modules = readdirSync(join(app, 'dist'), { recursive: true })
    .map((name) => join(app, 'dist', name))
    .filter((path) => path.endsWith('.js') && path !== command.at(-1));
  const code = `for (const path of ${JSON.stringify(modules)}) await import(path); console.log(process.version)`;
  assert.equal(await run([...node, '--input-type=module', '--eval', code]), `v${NODE_VERSION}\n`);
});

test('it prints its CRDs', async () => {
  assert.match(await run([...command, 'crds']), /name: gluetables\.gluecatalog\.dev/);
});

test('as the pod of deploy/base, it makes a table', async (context) => {
  const [cluster, aws] = await Promise.all([startKubernetes(), startStandIn()]);
  context.after(() => Promise.all([cluster.stop(), aws.stop()]));
  const kubectl = (line) => cluster.kubectl(line.split(' '));
  await kubectl('apply -k deploy');
  await kubectl('wait --for=condition=Established -f crds');
  await kubectl('create namespace sales');
  await kubectl('apply -f examples/gitops/catalogs -f examples/gitops/sales');
  aws.s3.put('sales-data', 'orders/day=1/a.csv', 'id,city\n1,Oslo\n');

  const [deployment] = JSON.parse(await kubectl('get deployments -A -o json')).items;
  const pod = await startPod(cluster, deployment, { command, endpoint: aws.endpoint });
  await kubectl('wait -n sales --for=condition=Ready --timeout=100s gluetable/orders').finally(pod.stop);
  assert.equal(aws.glue.partitionCount('sales', 'orders'), 1);
});
