import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isolatedEnvironment } from './environment.js';
import { ensurePythonEnvironment, lockedRequirements } from './pypi.js';
import { startServer, waitUntilReady } from './server.js';

const SERVER = fileURLToPath(new URL('moto_server.py', import.meta.url));

/** The `bin` folder of the environment with moto and kubectl. */
export const ensureMoto = () =>
  ensurePythonEnvironment({ name: 'moto', label: 'moto and kubectl', pins: lockedRequirements('moto') });

/** Starts an empty mock of AWS. Resolves to `{ endpoint, stop() }`. */
export async function startMoto() {
  const python = join(await ensureMoto(), 'python');
  return startServer('moto', async (sandbox) => {
    const job = sandbox.start(python, [SERVER, '--host', '127.0.0.1', '--port', '0'], {
      env: isolatedEnvironment(),
    });
    const announcedEndpoint = async () =>
      job.logTail().match(/Running on (http:\/\/127\.0\.0\.1:\d+)\s/)?.[1];
    return { endpoint: await waitUntilReady('moto', job, announcedEndpoint) };
  });
}
