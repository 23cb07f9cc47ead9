import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { PROJECT_ROOT } from '../../../../tools/rig/node-modules.js';

/** Runs a script of this folder in a process of its own with a 256 MB heap, and resolves to what it prints. */
export async function runWithSmallHeap(name) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(name, import.meta.url))],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
  });
  const flags = ['--max-old-space-size=256', '--input-type=module'];
  const running = promisify(execFile)(process.execPath, flags, { cwd: PROJECT_ROOT });
  running.child.stdin.end(outputFiles[0].text);
  return (await running).stdout;
}
