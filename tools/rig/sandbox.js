import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const REAPER = fileURLToPath(new URL('reaper.js', import.meta.url));
const LOG_TAIL_LINES = 25;

/**
 * A temporary directory and the processes that work in it. Both go on `stop()`, or just after this process ends.
 * A separate reaper sees to that, because signal handlers run neither on SIGKILL nor inside a Jest test file.
 * Nothing here keeps Node alive, except a `wait()` in progress.
 */
export function createSandbox(name) {
  const dir = join(tmpdir(), `glue-catalog-${name}-${randomBytes(6).toString('hex')}`);
  const reaper = spawn(process.execPath, [REAPER, dir], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const reaped = waiterFor(reaper);
  reaper.stdin.on('error', () => {}).unref();
  // Only now, so that the directory never exists without its reaper.
  mkdirSync(dir, { mode: 0o700 });
  const live = new Set();
  const tellReaper = () => reaper.stdin.write(`${JSON.stringify([...live].map(({ pid }) => pid))}\n`);

  return {
    dir,
    /** Starts a process whose output goes to a log. Gives `{ pid, hasEnded(), wait(), kill(), logTail() }`. */
    start(command, args, { env, cwd = dir }) {
      const options = { env: { ...env, TMPDIR: dir }, cwd };
      const job = startJob(command, args, options, join(dir, `${basename(command)}.log`), () => {
        if (live.delete(job)) tellReaper();
      });
      if (job.pid !== undefined) live.add(job);
      tellReaper();
      return job;
    },
    async stop() {
      reaper.stdin.end();
      await Promise.all([reaped(), ...[...live].map((job) => job.wait())]);
    },
  };
}

function startJob(command, args, options, logPath, onEnd) {
  const log = openSync(logPath, 'w');
  const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', log, log] });
  closeSync(log);
  let ended = false;
  let spawnFailure;
  child.on('error', (error) => (spawnFailure = error.message));
  child.on('close', () => {
    ended = true;
    onEnd();
  });
  const wait = waiterFor(child);
  return {
    pid: child.pid,
    hasEnded: () => ended,
    wait,
    kill() {
      child.kill('SIGKILL');
      return wait();
    },
    logTail: () =>
      spawnFailure ?? readFileSync(logPath, 'utf8').trimEnd().split('\n').slice(-LOG_TAIL_LINES).join('\n'),
  };
}

/** Gives a function that resolves to the child's exit code. The child holds Node open only once that is called. */
function waiterFor(child) {
  const closed = new Promise((resolve) => child.on('close', resolve));
  child.unref();
  return () => {
    child.ref();
    return closed;
  };
}
