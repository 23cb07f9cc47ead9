import { parseAllDocuments } from 'yaml';
import { runCommand } from '../../rig/command.js';
import { isolatedEnvironment } from '../../rig/environment.js';
import { toolPath } from '../../rig/tools.js';

export const REQUIRED_VALUES = { clusterId: 'test', image: { repository: 'registry.example.com/operator' } };

export const documentsIn = (text) => parseAllDocuments(text).flatMap((document) => document.toJS() ?? []);

/** Runs Helm. `values` go on top of the chart's own. */
export async function helm(args, { values, kubeconfig } = {}) {
  const options = { env: isolatedEnvironment({ kubeconfig }), input: JSON.stringify(values) };
  return runCommand(await toolPath('helm'), values ? [...args, '--values', '-'] : args, options);
}

export async function render(values) {
  const args = ['template', 'glue-catalog-operator', 'deploy/chart', '--namespace', 'system'];
  return documentsIn(await helm(args, { values: { ...REQUIRED_VALUES, ...values } }));
}
