import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, ensureCached } from './cache.js';
import { probeCommand } from './command.js';

const UV = 'uv==0.13.15';
const PYTHON = '>=3.11';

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
    await run(uv, ['venv', '--no-project', '--python', PYTHON, dir], { env });
    writeFileSync(requirements, pins.join('\n'));
    await run(uv, ['pip', 'install', '--python', dir, '--no-deps', '-r', requirements], { env });
  });
  return join(environment, 'bin');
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
    UV_PYTHON_INSTALL_DIR: cachePath('pythons'),
  };
}
