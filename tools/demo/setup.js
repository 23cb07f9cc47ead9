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
  const tools = Promise.all([moto, build]);

  let isCompiling = true;
  const compiled = () => (isCompiling = false);
  controlPlane.then(compiled, compiled);
  tools.catch(() => {});

  return {
    controlPlane,
    /** Waits for all but the control plane. */
    async awaitTools(terminal) {
      terminal.say(`Tools are kept in ${cachePath()}`);
      await terminal.during('Installing the npm packages', packages);
      await terminal.during('Building glue-catalog', build);
      await terminal.during('Installing moto and kubectl', moto);
    },
    async awaitControlPlane(terminal) {
      if (isCompiling) {
        terminal.say(`The rest needs Kubernetes, which has been compiling in the background. That takes
          several minutes, on the first run only.`);
      }
      await terminal.during('Compiling etcd and kube-apiserver', controlPlane);
    },
  };
}
