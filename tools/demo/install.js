// `node tools/demo/install.js <part>`: one install in a process of its own, so that several can run at once.
import { setPriority } from 'node:os';
import { ensureControlPlane } from '../rig/control-plane.js';
import { ensureMoto } from '../rig/moto.js';
import { ensureNodeModules } from '../rig/node-modules.js';

const LOWEST_PRIORITY = 19;

const PARTS = {
  packages: ensureNodeModules,
  moto: ensureMoto,
  'control-plane'() {
    // The compilers inherit this, and so leave the cores to the first part of the story.
    setPriority(LOWEST_PRIORITY);
    return ensureControlPlane();
  },
};

try {
  await PARTS[process.argv[2]]();
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
