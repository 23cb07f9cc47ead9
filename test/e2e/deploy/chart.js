import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { runCommand } from '../../../tools/rig/command.js';
import { isolatedEnvironment } from '../../../tools/rig/environment.js';
import { createSandbox } from '../../../tools/rig/sandbox.js';
import { toolPath } from '../../../tools/rig/tools.js';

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

/** Builds an overlay of these files, for which `../base` is a copy of the folder `base`. */
export async function kustomize(base, files) {
  const kubectl = await toolPath('kubectl');
  const { dir, stop } = createSandbox('kustomize');
  const overlay = join(dir, 'overlay');
  cpSync(base, join(dir, 'base'), { recursive: true });
  mkdirSync(overlay);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(overlay, name), text);
  const built = runCommand(kubectl, ['kustomize', overlay], { env: isolatedEnvironment() });
  return documentsIn(await built.finally(stop));
}
