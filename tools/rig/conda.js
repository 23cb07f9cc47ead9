import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachePath, ensureCached } from './cache.js';
import { ensurePythonEnvironment } from './pypi.js';

/** The conda project's own library, so that nobody needs conda itself. */
const RATTLER = 'py-rattler==0.28.0';
const INSTALLER = fileURLToPath(new URL('conda_install.py', import.meta.url));

/** The `bin` folder of an environment with these packages of conda-forge. `otherwise` is what to do if it has no build. */
export async function ensureCondaEnvironment({ name, label, pins, otherwise = '' }) {
  const environment = await ensureCached({ name, label, pins }, async (dir, run) => {
    const bin = await ensurePythonEnvironment({ name: 'rattler', pins: [RATTLER] });
    await run(join(bin, 'python'), [INSTALLER, dir, cachePath('conda-downloads'), ...pins]).catch((error) => {
      const platform = `${process.platform}-${process.arch}`;
      const cause = error.message.includes('SolverError')
        ? `conda-forge has no build of ${pins.join(' and ')} for ${platform}.`
        : `${label} could not be installed from conda-forge.`;
      throw new Error(`${error.message}\n${cause} ${otherwise}`.trim());
    });
  });
  return join(environment, 'bin');
}
