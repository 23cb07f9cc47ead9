// `node tools/demo/install.js <part>`: one install in a process of its own, so that several can run at once.
import { ensureControlPlane } from '../rig/control-plane.js';
import { ensureMoto } from '../rig/moto.js';
import { ensureNodeModules } from '../rig/node-modules.js';

const PARTS = {
  packages: ensureNodeModules,
  moto: ensureMoto,
  'control-plane': ensureControlPlane,
};

try {
  await PARTS[process.argv[2]]();
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
