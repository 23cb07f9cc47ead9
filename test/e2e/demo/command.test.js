import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { runCommand } from '../../../tools/rig/command.js';
import { ensureControlPlane } from '../../../tools/rig/control-plane.js';
import { PROJECT_ROOT } from '../../../tools/rig/node-modules.js';
import { createSandbox } from '../../../tools/rig/sandbox.js';
import { eventually } from '../../support/eventually.js';

const PATIENCE_MS = 400_000;

let sandbox, temporary, usersOwn, demo;

beforeAll(ensureControlPlane, 600_000);

beforeEach(async () => {
  sandbox = createSandbox('demo-test');
  temporary = join(sandbox.dir, 'tmp');
  mkdirSync(temporary);
  usersOwn = await startUsersOwn();
});

afterEach(async () => {
  if (demo && !demo.hasEnded()) await demo.signal('SIGKILL');
  usersOwn.stop();
  await sandbox.stop();
});

/** Stands for the user's own cluster and AWS account, and counts whoever connects. */
async function startUsersOwn() {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const kubeconfig = join(sandbox.dir, 'kubeconfig');
  const config = {
    clusters: [{ name: 'own', cluster: { server: url } }],
    contexts: [{ name: 'own', context: { cluster: 'own' } }],
    'current-context': 'own',
  };
  writeFileSync(kubeconfig, JSON.stringify(config));
  const endpoints = ['', '_GLUE', '_S3'].map((service) => [`AWS_ENDPOINT_URL${service}`, url]);
  return {
    env: { ...process.env, ...Object.fromEntries(endpoints), AWS_PROFILE: 'own', KUBECONFIG: kubeconfig },
    connections: () => connections,
    stop: () => server.close(),
  };
}

/** In a process group of its own, which gets signals as a terminal would send them. */
function startDemo(args, env) {
  const child = spawn('npm', ['run', '--silent', 'demo', '--', ...args], {
    cwd: PROJECT_ROOT,
    env: { ...usersOwn.env, TMPDIR: temporary, NODE_DISABLE_COMPILE_CACHE: '1', ...env },
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  let hasEnded = false;
  const ended = once(child, 'close').then(([code]) => ((hasEnded = true), { code, ...output }));
  return {
    pid: child.pid,
    ended,
    hasEnded: () => hasEnded,
    signal: (name) => (process.kill(-child.pid, name), ended),
    async shows(text) {
      await eventually(() => expect(hasEnded || output.stdout.includes(text)).toBe(true), PATIENCE_MS);
      expect(output.stdout + output.stderr).toContain(text);
      return output.stdout;
    },
  };
}

async function processes() {
  const lines = (await runCommand('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='])).trim().split('\n');
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith('Z'))
    .map(([pid, parent, , ...words]) => ({ pid, parent, command: words.join(' ') }));
}

async function descendantsOf(pid) {
  const all = await processes();
  const below = (id) => all.filter(({ parent }) => parent === id).flatMap((it) => [it, ...below(it.pid)]);
  return below(String(pid));
}

async function expectNothingLeft(started = []) {
  const pids = new Set(started.map(({ pid }) => pid));
  const isOurs = ({ pid, command }) => pids.has(pid) || command.includes(temporary);
  await eventually(async () => expect((await processes()).filter(isOurs)).toEqual([]));
  expect(readdirSync(temporary)).toEqual([]);
  expect(usersOwn.connections()).toBe(0);
}

test(
  'tells the whole story in plain text, and ends by itself',
  async () => {
    demo = startDemo([]);
    const { code, stdout, stderr } = await demo.ended;

    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.match(/^\d(?=\. )/gm).join('')).toBe('123456789');
    expect(stdout).toContain('Glue writes: 0. Files opened: 0.');
    expect(stdout).toMatch(/^[\n -~]*$/);
    await expectNothingLeft();
  },
  PATIENCE_MS,
);

test(
  '--keep says how to reach the cluster and the catalog, and keeps them until Ctrl-C',
  async () => {
    demo = startDemo(['--keep']);
    const invitation = (await demo.shows('Press Ctrl-C here')).split('Done in')[1];
    const [load, ...suggestions] = invitation.match(/(?<=^ {2})(\. |kubectl|glue-catalog).*/gm);
    const shell = (command) => runCommand('sh', ['-ec', `${load}\n${command}`], { env: usersOwn.env });

    expect(await shell('kubectl get gluetable sales')).toMatch(/^sales +sales +csv +8 +True /m);
    expect(await shell('glue-catalog reconcile sales')).toContain('8 partitions');
    expect(await shell(suggestions.join('\n'))).toContain('day=08');

    const started = await descendantsOf(demo.pid);
    for (const server of ['etcd', 'kube-apiserver', 'moto_server.py', 'main.js run']) {
      expect(started).toContainEqual(expect.objectContaining({ command: expect.stringContaining(server) }));
    }
    expect(await demo.signal('SIGINT')).toMatchObject({
      stdout: expect.stringMatching(/Stopped\.\n$/),
      stderr: '',
    });
    await expectNothingLeft(started);
  },
  PATIENCE_MS,
);

test.each(['Tools are kept in', '$ glue-catalog plan'])(
  'Ctrl-C at "%s" stops everything quietly',
  async (moment) => {
    demo = startDemo([]);
    await demo.shows(moment);
    const started = await descendantsOf(demo.pid);
    const { code, stdout, stderr } = await demo.signal('SIGINT');

    expect(code).not.toBe(0);
    expect(stdout).toMatch(/Stopped\.\n$/);
    expect(stderr).toBe('');
    await expectNothingLeft(started);
  },
  PATIENCE_MS,
);

test(
  'without a control plane, the first table is still shown, and then the cure',
  async () => {
    demo = startDemo([], { KUBEBUILDER_ASSETS: sandbox.dir });
    const { code, stdout, stderr } = await demo.ended;

    expect(code).toBe(1);
    expect(stdout).toContain('That made a real table');
    expect(stderr).toMatch(/could not install etcd.*\n.*Correct KUBEBUILDER_ASSETS.*\n$/);
    await expectNothingLeft();
  },
  PATIENCE_MS,
);

test('an unknown argument is refused in one line', async () => {
  demo = startDemo(['--kepe']);
  expect(await demo.ended).toEqual({
    code: 1,
    stdout: '',
    stderr: 'Unknown argument "--kepe". The only option is --keep.\n',
  });
});
