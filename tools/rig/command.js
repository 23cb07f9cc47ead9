import { spawn } from 'node:child_process';
import { basename } from 'node:path';

/** Runs a short command. Resolves to its stdout, or rejects with its stderr in the message. */
export async function runCommand(command, args, { env = process.env, input = '' } = {}) {
  const child = spawn(command, args, { env });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  }
  // A command that fails early closes its input unread.
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      if (code === 0) return resolve(output.stdout);
      const message = `${basename(command)} failed (${signal ?? `exit ${code}`}): ${output.stderr.trim()}`;
      reject(Object.assign(new Error(message), { code, ...output }));
    });
  });
}

/** The command's stdout, or undefined if it is missing or fails. */
export const probeCommand = (command, args) => runCommand(command, args).catch(() => undefined);
