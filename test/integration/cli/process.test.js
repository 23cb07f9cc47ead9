import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { isolatedEnvironment } from '../../../tools/rig/environment.js';
import { runPython } from '../../../tools/rig/python.js';
import { cliPath, runCli } from '../../support/cli.js';
import { catalog, database, table, useFolders, useSalesLake, yaml } from './setup.js';

const lake = useSalesLake();
const folderOf = useFolders();
const fileOf = (...documents) => join(folderOf({ 'all.yaml': yaml(...documents) }), 'all.yaml');

function start(args, stdout = 'pipe') {
  const env = isolatedEnvironment({ endpoint: lake.aws.endpoint });
  const child = spawn(process.execPath, [cliPath(), ...args], { env, stdio: ['ignore', stdout, 'pipe'] });
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]);
  return { child, ended: ended.then(([[code], stderr]) => ({ code, stderr })) };
}

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s ends a pass that is waiting for AWS, and the next run finishes it', async (signal, code) => {
  const args = ['sync', '-f', fileOf(database(), ...['a', 'b', 'c', 'd', 'e'].map((name) => table(name)))];
  const { child, ended } = start(args);
  const removeHook = lake.aws.intercept(({ operation }) => {
    if (operation !== 'BatchCreatePartition') return undefined;
    if (!child.killed) child.kill(signal);
    return { hang: true };
  });
  expect(await ended).toEqual({ code, stderr: 'error: Interrupted. Run sync again to finish.\n' });
  expect(lake.aws.glue.table('shop', 'e')).toBeUndefined();
  removeHook();
  expect((await lake.run(args)).code).toBe(0);
  expect(lake.aws.glue.partitionCount('shop', 'a')).toBe(1);
});

test('a closed pipe is quiet, and changes neither the work nor the exit code', async () => {
  const { child, ended } = start([
    'sync',
    '-f',
    fileOf(database(), table(), table('lost', { database: 'none' })),
  ]);
  child.stdout.destroy();
  expect(await ended).toEqual({ code: 1, stderr: '' });
  expect(lake.aws.glue.partitionCount('shop', 'sales')).toBe(1);
});

(existsSync('/dev/full') ? test : test.skip)('output lost to a full disk is an error', async () => {
  const full = openSync('/dev/full', 'w');
  const result = await start(['crds'], full).ended.finally(() => closeSync(full));
  expect(result).toEqual({
    code: 1,
    stderr: expect.stringMatching(/^error: Cannot write the output: ENOSPC.*\n$/),
  });
});

test('output far larger than a pipe arrives whole', async () => {
  const large = database('shop', {
    suspend: true,
    parameters: { a: 'x'.repeat(500_000), b: 'y'.repeat(500_000) },
  });
  expect(JSON.parse((await lake.pass('sync -o json', large)).stdout).items).toMatchObject([large]);
});

describe('on a terminal', () => {
  const IN_TERMINAL = 'import pty, sys; pty.spawn(sys.argv[1:])';
  const onTerminal = (command, env) =>
    runPython(['-c', IN_TERMINAL, process.execPath, cliPath(), command, '-f', fileOf(database(), table())], {
      env: { AWS_ENDPOINT_URL: lake.aws.endpoint, TERM: 'xterm', NO_COLOR: '', FORCE_COLOR: '', ...env },
    });

  test('the diff is coloured, unless NO_COLOR is set', async () => {
    expect(await onTerminal('plan')).toContain('\x1b[32m+ create table');
    expect(await onTerminal('plan', { NO_COLOR: '1' })).toContain('\n+ create table');
  });

  test('a bar shows progress, and is erased before the result', async () => {
    const screen = await onTerminal('sync', { NO_COLOR: '1' });
    expect(screen).toMatch(/\[[#-]{20}\] \d+\/1 folders {2}GlueTable default\/sales/);
    expect(screen).toContain('\r\x1b[KGlueTable default/sales: ready');
  });
});

describe('AWS settings', () => {
  /** The key and region that a command signs its first request with. */
  async function signatureOf(args, { input = yaml(database()), env } = {}) {
    let authorization;
    const server = createServer((request, response) => {
      authorization ??= request.headers.authorization;
      response.writeHead(400).end('{"__type":"AccessDeniedException"}');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await runCli(args, { endpoint: `http://127.0.0.1:${server.address().port}`, input, env });
    server.close();
    return /Credential=(\w+)\/\d+\/([\w-]+)/.exec(authorization).slice(1);
  }

  test.each(['sync -f -', 'partitions shop.sales'])('%s uses --region and --profile', async (call) => {
    const folder = folderOf({ keys: '[other]\naws_access_key_id=other\naws_secret_access_key=testing\n' });
    const args = [...call.split(' '), '--region', 'eu-west-3', '--profile', 'other'];
    const env = { AWS_SHARED_CREDENTIALS_FILE: join(folder, 'keys') };
    expect(await signatureOf(args, { env })).toEqual(['other', 'eu-west-3']);
  });

  test("a GlueCatalog's region beats --region", async () => {
    const access = [{ namespaces: ['*'], databases: ['*'], locations: ['*'] }];
    const input = yaml(database(), catalog('default', { region: 'ap-south-1', access }));
    expect(await signatureOf(['plan', '-f', '-', '--region', 'eu-west-3'], { input })).toEqual([
      'testing',
      'ap-south-1',
    ]);
  });
});
