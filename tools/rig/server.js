import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSandbox } from './sandbox.js';

const START_TIMEOUT_MS = 300_000;
const POLL_MS = 100;
const PORT_TAKEN = /address already in use/i;
const ATTEMPTS = 3;

/** Distinct loopback ports that were free a moment ago. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Polls `probe` until it gives a truthy value. Rejects with the job's log if the job ends or takes too long. */
export async function waitUntilReady(name, job, probe) {
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!job.hasEnded() && Date.now() < deadline) {
    const result = await probe().catch(() => false);
    if (result) return result;
    await sleep(POLL_MS);
  }
  const cause = job.hasEnded() ? 'exited while starting' : `was not ready in ${START_TIMEOUT_MS / 1000} s`;
  throw new Error(`${name} ${cause}. Its log ends:\n${job.logTail()}`);
}

/** Runs `start(sandbox)` and adds `stop()` to its result. Tries again if another process took a port first. */
export async function startServer(name, start) {
  for (let attempt = 1; ; attempt++) {
    const sandbox = createSandbox(name);
    try {
      return { ...(await start(sandbox)), stop: sandbox.stop };
    } catch (error) {
      await sandbox.stop();
      if (attempt === ATTEMPTS || !PORT_TAKEN.test(error.message)) throw error;
    }
  }
}
