import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureCached } from './cache.js';
import { runGo } from './go.js';

const MODULE = fileURLToPath(new URL('control-plane/', import.meta.url));

/** The paths `{ etcd, apiServer }`, from KUBEBUILDER_ASSETS or else built once, which takes minutes. */
export async function ensureControlPlane() {
  const assets = process.env.KUBEBUILDER_ASSETS;
  const dir = assets || (await build());
  const binaries = { etcd: resolve(dir, 'etcd'), apiServer: resolve(dir, 'kube-apiserver') };
  const missing = Object.values(binaries).find((path) => !existsSync(path));
  if (missing) {
    const cure = assets ? 'Correct KUBEBUILDER_ASSETS, or unset it' : `Delete ${dir}`;
    throw new Error(`${missing} does not exist. ${cure} to have it built.`);
  }
  return binaries;
}

function build() {
  const pins = readFileSync(join(MODULE, 'go.mod'), 'utf8');
  const version = pins.match(/k8s\.io\/kubernetes (v\S+)/)[1];
  const label = `etcd and kube-apiserver ${version} (compiled from source)`;
  return ensureCached({ name: 'control-plane', label, pins }, async (dir, run) => {
    const ldflags = `-X k8s.io/component-base/version.gitVersion=${version}`;
    await runGo(run, 'build', ['-o', `${dir}/`, 'tool'], { cwd: MODULE, ldflags });
    renameSync(join(dir, 'server'), join(dir, 'etcd'));
  });
}
