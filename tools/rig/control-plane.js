import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { ensureCondaEnvironment } from './conda.js';

const download = () =>
  ensureCondaEnvironment({
    name: 'control-plane',
    label: 'etcd and Kubernetes',
    pins: ['kubernetes-server==1.34.3', 'etcd==3.4.16'],
    otherwise: 'Set KUBEBUILDER_ASSETS to a folder with etcd, kube-apiserver and kube-controller-manager.',
  });

/** The paths `{ etcd, apiServer }`, from KUBEBUILDER_ASSETS or else from conda-forge. */
export async function ensureControlPlane() {
  const assets = process.env.KUBEBUILDER_ASSETS;
  const dir = assets || (await download());
  const binaries = { etcd: resolve(dir, 'etcd'), apiServer: resolve(dir, 'kube-apiserver') };
  const missing = Object.values(binaries).find((path) => !existsSync(path));
  if (missing) {
    const cure = assets ? 'Correct KUBEBUILDER_ASSETS, or unset it' : `Delete ${resolve(dir, '..')}`;
    throw new Error(`${missing} does not exist. ${cure} to have it downloaded.`);
  }
  return binaries;
}

/** The path of kube-controller-manager, which envtest's binaries do not include. */
export async function ensureControllerManager() {
  const inFolder = (dir) => resolve(dir, 'kube-controller-manager');
  const assets = process.env.KUBEBUILDER_ASSETS;
  return inFolder(assets && existsSync(inFolder(assets)) ? assets : await download());
}
