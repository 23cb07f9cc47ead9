import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { freePorts } from '../../../tools/rig/server.js';
import { runCli } from '../../support/cli.js';

const dir = mkdtempSync(join(tmpdir(), 'glue-catalog-startup-'));
afterAll(() => rmSync(dir, { recursive: true }));

function file(name, content) {
  writeFileSync(join(dir, name), content);
  return join(dir, name);
}

async function refusal(args, options) {
  const { code, stderr } = await runCli(
    ['run', '--metrics-bind-address=0', '--health-probe-bind-address=0', ...args],
    options,
  );
  expect(code).toBe(1);
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

test('with no kubeconfig anywhere, it guesses no address', async () => {
  const said = await refusal([], { kubeconfig: '', env: { HOME: dir } });
  expect(said).toBe(
    `error: There is no kubeconfig at ${dir}/.kube/config. Set KUBECONFIG to a kubeconfig file with a current context.\n`,
  );
});

test('a broken kubeconfig is not quoted', async () => {
  const said = await refusal([], {
    kubeconfig: file('broken', 'users:\n- user:\n    token: very-secret\n  {'),
  });
  expect(said).toMatch(/^error: Cannot read the kubeconfig .*\n$/);
  expect(said).not.toContain('very-secret');
});

test('of several kubeconfigs the first wins, and a server that is away is named', async () => {
  const ports = await freePorts(2);
  const configs = ports.map((port) =>
    file(
      `config-${port}`,
      JSON.stringify({
        clusters: [{ name: 'c', cluster: { server: `https://127.0.0.1:${port}` } }],
        contexts: [{ name: 'c', context: { cluster: 'c', user: 'u' } }],
        'current-context': 'c',
      }),
    ),
  );
  const said = await refusal([], { kubeconfig: [join(dir, 'absent'), ...configs].join(delimiter) });
  expect(said).toMatch(
    new RegExp(`^error: Cannot reach the Kubernetes API server at https://127.0.0.1:${ports[0]}: .*\n$`),
  );
});

test.each([
  ['--concurrent=0', 'whole number'],
  ['--metrics-bind-address=8080', 'HOST:PORT'],
  ['--cluster-id=a/b', 'without slashes'],
  ['--namespace=Team', 'lower-case'],
  ['--log-level=loud', 'debug'],
])('%s is refused', async (flag, cure) => {
  expect(await refusal([flag])).toContain(cure);
});

test("flags take Go's spelling, and kubectl's choice of cluster", async () => {
  const said = await refusal([
    '--leader-elect=true',
    '-o',
    'json',
    '--region=eu-west-1',
    `--kubeconfig=${dir}/none`,
  ]);
  expect(said).toContain(`There is no kubeconfig at ${dir}/none.`);
  expect(await refusal(['--leader-elect=maybe'])).toContain('Give true or false.');
});
