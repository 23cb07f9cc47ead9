import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServer, waitUntilReady } from '../../../../tools/rig/server.js';

const OWNER = `
  import { createSandbox } from '${new URL('../../../../tools/rig/sandbox.js', import.meta.url)}';
  const sandbox = createSandbox('cleanup-test');
  const { pid } = sandbox.start(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], {});
  console.log(JSON.stringify({ pid, dir: sandbox.dir }));
  process.stdin.resume();
`;

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test.each([
  ['ends without calling stop()', (owner) => owner.stdin.end()],
  ['gets Ctrl-C', (owner) => process.kill(-owner.pid, 'SIGINT')],
  ['gets SIGTERM', (owner) => owner.kill('SIGTERM')],
  ['gets SIGKILL', (owner) => owner.kill('SIGKILL')],
])('a server and its folder go when their owner %s', async (_, end) => {
  const owner = spawn(process.execPath, ['--input-type=module', '-e', OWNER], { detached: true });
  const { pid, dir } = JSON.parse(await once(owner.stdout, 'data'));
  const state = () => ({ running: isRunning(pid), folder: existsSync(dir) });
  expect(state()).toEqual({ running: true, folder: true });

  end(owner);
  const deadline = Date.now() + 60_000;
  while (Object.values(state()).includes(true) && Date.now() < deadline) await sleep(50);
  expect(state()).toEqual({ running: false, folder: false });
});

test('stop() resolves once both are gone, and may be called twice', async () => {
  const server = await startServer('cleanup-test', async (sandbox) => ({
    dir: sandbox.dir,
    pid: sandbox.start(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], {}).pid,
  }));
  await server.stop();
  expect([isRunning(server.pid), existsSync(server.dir)]).toEqual([false, false]);
  await server.stop();
});

test.each([
  ['exits', [process.execPath, ['-e', 'console.error("bad flag"); process.exit(2)']], /log ends:\nbad flag/],
  ['does not exist', ['/no/such/server', []], /ENOENT/],
])('a server that %s says why and leaves nothing', async (_, command, message) => {
  let dir;
  const starting = startServer('cleanup-test', (sandbox) => {
    dir = sandbox.dir;
    return waitUntilReady('server', sandbox.start(...command, {}), async () => false);
  });
  await expect(starting).rejects.toThrow(message);
  expect(existsSync(dir)).toBe(false);
});
