import { join } from 'node:path';
import { cachePath } from '../rig/cache.js';
import { PROJECT_ROOT } from '../rig/node-modules.js';
import { createSandbox } from '../rig/sandbox.js';

export const BUILT_CLI = join(PROJECT_ROOT, 'dist/cli/main.js');

/** Starts every install at once. Each ends straight away if an earlier run has done it. */
export function startSetup(scope) {
  async function node(what, args) {
    const sandbox = scope.add(createSandbox('setup'));
    const job = sandbox.start(process.execPath, args, { env: process.env, cwd: PROJECT_ROOT });
    if ((await job.wait()) !== 0) throw new Error(`could not ${what}.\n${job.logTail()}`);
  }
  const install = (what, part) => node(`install ${what}`, ['tools/demo/install.js', part]);

  const controlPlane = install('etcd and kube-apiserver', 'control-plane');
  const moto = install('moto and kubectl', 'moto');
  const packages = install('the npm packages', 'packages');
  // Checking the types would take several times as long.
  const build = packages.then(() => node('build dist/', ['node_modules/typescript/bin/tsc', '--noCheck']));

  // Each failure is reported when the story waits for that install.
  for (const each of [controlPlane, moto, build]) each.catch(() => {});

  return {
    controlPlane,
    /** Waits for all but the control plane. */
    async awaitTools(terminal) {
      terminal.say(`Tools are kept in ${cachePath()}`);
      await terminal.during('Installing the npm packages', packages);
      await terminal.during('Building glue-catalog', build);
      await terminal.during('Installing moto and kubectl', moto);
    },
    awaitControlPlane: (terminal) => terminal.during('Installing etcd and kube-apiserver', controlPlane),
  };
}
