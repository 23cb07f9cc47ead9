// `node tools/rig/run-tests.js <unit|main|engine|package> [jest arguments]`: installs what the suite needs, then runs it.
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { availableParallelism, constants } from 'node:os';
import { join } from 'node:path';
import { ensureControllerManager, ensureControlPlane } from './control-plane.js';
import { ensureMoto } from './moto.js';
import { ensureNodeModules, PROJECT_ROOT } from './node-modules.js';
import { ensureDataTools } from './python.js';
import { toolPath, TOOLS } from './tools.js';
import { ensureTrino } from './trino.js';

const CHOOSES_WORKERS = /^(-i$|-w|--runInBand|--maxWorkers)/;

/** Done up front, so that no install counts against a test's time limit. */
async function install(suite) {
  ensureNodeModules();
  if (suite === 'unit') return;
  if (suite === 'engine') for (const catalog of ['hive', 'delta']) await ensureTrino(catalog);
  await ensureMoto();
  await ensureDataTools();
  await ensureControlPlane();
  await ensureControllerManager();
  if (suite === 'main') for (const tool of TOOLS) await toolPath(tool);
}

function runJest(suite, args) {
  const workers = suite === 'engine' ? '--runInBand' : `--maxWorkers=${Math.min(2, availableParallelism())}`;
  const jest = spawn(
    process.execPath,
    [
      '--experimental-vm-modules',
      '--disable-warning=ExperimentalWarning',
      'node_modules/jest/bin/jest.js',
      ...(args.some((arg) => CHOOSES_WORKERS.test(arg)) ? [] : [workers]),
      ...args,
      // Last, or the list would swallow a test path.
      ...['--reporters', 'default', './tools/rig/summary-reporter.js'],
    ],
    { cwd: PROJECT_ROOT, stdio: 'inherit', env: { ...process.env, TEST_SUITE: suite } },
  );
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => jest.kill(signal));
  jest.on('exit', (code, signal) => {
    // A Jest that a signal ended has not removed its build of the CLI.
    rmSync(join(PROJECT_ROOT, `.test-build-${jest.pid}`), { recursive: true, force: true });
    process.exit(code ?? 128 + constants.signals[signal]);
  });
}

const [suite, ...args] = process.argv.slice(2);
try {
  await install(suite);
  runJest(suite, args);
} catch (error) {
  console.error(`[setup] ${error.message}`);
  process.exit(1);
}
