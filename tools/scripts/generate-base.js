import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { runCommand } from '../rig/command.js';
import { isolatedEnvironment } from '../rig/environment.js';
import { toolPath } from '../rig/tools.js';
import { customResourceDefinitions } from '../../src/api/crd.ts';
import { DEFAULT_CLUSTER_ID } from '../../src/api/names.ts';

const CHART = fileURLToPath(new URL('../../deploy/chart', import.meta.url));
const NAME = 'glue-catalog-operator';
const NAMESPACE = 'glue-catalog-system';
const HEADER = '# Generated from deploy/chart by `npm run generate`. Do not edit.\n';

const VALUES = {
  clusterId: DEFAULT_CLUSTER_ID,
  // A reserved domain: with no registry named, a node would pull whatever Docker Hub has under this name.
  image: { repository: `registry.invalid/${NAME}` },
  // kubectl cannot apply a resource in the same run as its CRD.
  defaultCatalog: { create: false },
};

const namespace = {
  apiVersion: 'v1',
  kind: 'Namespace',
  metadata: { name: NAMESPACE, labels: { 'pod-security.kubernetes.io/enforce': 'restricted' } },
};

/** The text of each file of the Kustomize base but its CRDs, by its path. */
export async function baseFiles() {
  const args = ['template', NAME, CHART, '--namespace', NAMESPACE, '--values', '-'];
  const options = { env: isolatedEnvironment(), input: JSON.stringify(VALUES) };
  const rendered = await runCommand(await toolPath('helm'), args, options);
  const crds = customResourceDefinitions().map(({ spec }) => `crds/${spec.names.plural}.yaml`);
  const kustomization = {
    apiVersion: 'kustomize.config.k8s.io/v1beta1',
    kind: 'Kustomization',
    resources: [...crds, 'namespace.yaml', 'operator.yaml'],
  };
  return {
    'deploy/base/kustomization.yaml': HEADER + stringify(kustomization),
    'deploy/base/namespace.yaml': HEADER + stringify(namespace),
    'deploy/base/operator.yaml': HEADER + rendered.replace(/^(# Source: .*|.*\/managed-by: Helm)?\n/gm, ''),
  };
}
