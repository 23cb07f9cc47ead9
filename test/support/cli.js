import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { isolatedEnvironment } from '../../tools/rig/environment.js';

export const cliPath = () => join(process.env.TEST_BUILD, 'cli/main.js');

/** Runs `glue-catalog` to its end. Resolves to `{ code, stdout, stderr }` whatever the exit code. */
export function runCli(
  args,
  { endpoint, kubeconfig, env, input = '', cwd, nodeFlags = [], cli = cliPath() } = {},
) {
  const child = spawn(process.execPath, [...nodeFlags, cli, ...args], {
    cwd,
    env: { ...isolatedEnvironment({ endpoint, kubeconfig }), ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  }
  // A command that fails early closes its input unread.
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
}
