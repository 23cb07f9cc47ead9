import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, ensureCached } from './cache.js';
import { probeCommand } from './command.js';

const UV = 'uv==0.13.15';
const PYTHON = '>=3.11';
const PRINT_IF_NEW_ENOUGH = 'import sys; sys.version_info >= (3, 11) and print(sys.executable)';

/** The pins in `requirements/<name>.txt`. */
export const lockedRequirements = (name) =>
  readFileSync(new URL(`requirements/${name}.txt`, import.meta.url), 'utf8')
    .split('\n')
    .filter((line) => /^\w/.test(line));

/** The `bin` folder of a Python environment that holds exactly `pins`: their dependencies are not added. */
export async function ensurePythonEnvironment({ name, label, pins }) {
  const environment = await ensureCached({ name, label, pins }, async (dir, run) => {
    const [uv, env] = await Promise.all([ensureUv(), uvVariables()]);
    const requirements = join(dir, 'requirements.txt');
    await run(uv, ['venv', '--no-project', '--python', await findPython(uv), dir], { env });
    writeFileSync(requirements, pins.join('\n'));
    await run(uv, ['pip', 'install', '--python', dir, '--no-deps', '-r', requirements], { env });
  });
  return join(environment, 'bin');
}

async function findPython(uv) {
  const python =
    (await probeCommand('python3', ['-c', PRINT_IF_NEW_ENOUGH])) ||
    (await probeCommand(uv, ['python', 'find', '--no-project', '--no-python-downloads', PYTHON]));
  if (!python) throw new Error(`The tools need Python ${PYTHON}, and none was found. Install one.`);
  return python.trim();
}

async function ensureUv() {
  const home = await ensureCached({ name: 'uv', pins: UV }, async (dir, run) => {
    if (await probeCommand('python3', ['-m', 'pip', '--version'])) {
      return run('python3', ['-m', 'pip', 'install', '--no-user', '--target', dir, UV]);
    }
    if (!(await probeCommand('python3', ['-m', 'ensurepip', '--version']))) {
      throw new Error('This Python has neither pip nor ensurepip. Install python3-pip or python3-venv.');
    }
    await run('python3', ['-m', 'venv', dir]);
    await run(join(dir, 'bin/python'), ['-m', 'pip', 'install', UV]);
  });
  return join(home, 'bin/uv');
}

/** uv reads none of pip's settings, so the mirror and the CA that pip uses are handed on. */
async function uvVariables() {
  const { PIP_INDEX_URL, PIP_CERT, UV_DEFAULT_INDEX, UV_INDEX_URL, SSL_CERT_FILE } = process.env;
  const config = (await probeCommand('python3', ['-m', 'pip', 'config', 'list'])) ?? '';
  const setting = (key) => config.match(new RegExp(`^(?:global|install)\\.${key}='(.*)'$`, 'm'))?.[1];
  return {
    UV_DEFAULT_INDEX: UV_DEFAULT_INDEX ?? UV_INDEX_URL ?? PIP_INDEX_URL ?? setting('index-url'),
    SSL_CERT_FILE: SSL_CERT_FILE ?? PIP_CERT ?? setting('cert'),
    UV_SYSTEM_CERTS: 'true',
    UV_CACHE_DIR: cachePath('uv-downloads'),
    UV_PYTHON_DOWNLOADS: 'never',
  };
}
