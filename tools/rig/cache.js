import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { createSandbox } from './sandbox.js';

const PROGRESS_MS = 30_000;
const MARKER = '.complete';
const underway = new Map();

// Node has no flock. The kernel drops this one when its holder's input closes, so it cannot go stale.
const HOLD_LOCK = `
import fcntl, os, sys
lock = open(sys.argv[1], "w")
fcntl.flock(lock, fcntl.LOCK_EX)
os.write(1, b"locked")
sys.stdin.read()
`;

export function cachePath(...names) {
  const { GLUE_CATALOG_CACHE, XDG_CACHE_HOME } = process.env;
  const root =
    GLUE_CATALOG_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'glue-catalog-operator');
  return resolve(root, ...names);
}

/**
 * The cache directory for `name` at these `pins`, filled by `install(dir, run)` if no earlier call completed it.
 * `run(command, args, { env, cwd })` runs one step, which ends if this process does.
 * Installs happen in place, since a Python environment cannot be moved; a marker, written last, completes one.
 */
export async function ensureCached({ name, pins, label = name }, install) {
  const key = createHash('sha256').update(JSON.stringify([process.platform, process.arch, pins]));
  const dir = cachePath(`${name}-${key.digest('hex').slice(0, 12)}`);
  if (isComplete(dir)) return dir;

  if (!underway.has(dir)) {
    mkdirSync(cachePath(), { recursive: true });
    const installing = withProgress(label, () => withLock(`${dir}.lock`, () => fill(dir, install)));
    underway.set(
      dir,
      installing.finally(() => underway.delete(dir)),
    );
  }
  await underway.get(dir);
  return dir;
}

const isComplete = (dir) => existsSync(join(dir, MARKER));

async function fill(dir, install) {
  if (isComplete(dir)) return;
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir);
  await install(dir, runStep);
  writeFileSync(join(dir, MARKER), '');
}

async function runStep(command, args, { env, cwd } = {}) {
  const sandbox = createSandbox('install');
  try {
    const job = sandbox.start(command, args, { env: { ...process.env, ...env }, cwd });
    if ((await job.wait()) !== 0) throw new Error(`${basename(command)} failed:\n${job.logTail()}`);
  } finally {
    await sandbox.stop();
  }
}

async function withLock(path, action) {
  const holder = spawn('python3', ['-c', HOLD_LOCK, path], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  await new Promise((locked, reject) => {
    holder.stdout.once('data', locked);
    holder.on('error', () => reject(new Error('python3 is not on PATH. Install Python 3.')));
    holder.on('close', () =>
      reject(new Error(`Cannot lock ${path}. Set GLUE_CATALOG_CACHE to a writable folder.`)),
    );
  });
  try {
    await action();
  } finally {
    holder.stdin.end();
  }
}

async function withProgress(label, action) {
  const started = Date.now();
  const elapsed = () => `${Math.round((Date.now() - started) / 1000)} s`;
  const say = (text) => process.stderr.write(`[setup] ${text}\n`);
  say(`Installing ${label} into ${cachePath()}`);
  const timer = setInterval(() => say(`Still installing ${label}: ${elapsed()}`), PROGRESS_MS);
  try {
    await action();
    say(`Installed ${label} in ${elapsed()}`);
  } finally {
    clearInterval(timer);
  }
}
