import { KubeConfig, type User } from '@kubernetes/client-node';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { messageOf } from '../api/problem.ts';
import { ClusterError } from './errors.ts';

const CURE = 'Set KUBECONFIG to a kubeconfig file with a current context.';

export interface KubeConfigSource {
  /** One or more paths, separated as in KUBECONFIG. */
  kubeconfig?: string;
  context?: string;
  inPod?: boolean;
  /** Variables to add for credential plugins such as `aws eks get-token`. A kubeconfig's own `env` wins. */
  pluginEnv?: Record<string, string | undefined>;
}

/** Uses the given files, else the pod's ServiceAccount, else ~/.kube/config. It never guesses an address. */
export function loadKubeConfig({ kubeconfig, context, inPod, pluginEnv }: KubeConfigSource): KubeConfig {
  if (!kubeconfig && inPod && !context) {
    const config = new KubeConfig();
    config.loadFromCluster();
    return config;
  }
  const paths = kubeconfig ? kubeconfig.split(delimiter) : [join(homedir(), '.kube', 'config')];
  const files = paths.filter((path) => existsSync(path)).map(readKubeConfig);
  if (files.length === 0) throw new ClusterError(`There is no kubeconfig at ${paths.join(' or ')}. ${CURE}`);
  const config = merged(files, context);
  addPluginEnv(config.getCurrentUser(), pluginEnv);
  if (config.getCurrentCluster()) return config;
  throw new ClusterError(
    context
      ? `The kubeconfig has no context ${context} with a cluster. See kubectl config get-contexts.`
      : `The kubeconfig ${paths.join(delimiter)} names no current cluster. ${CURE}`,
  );
}

function addPluginEnv(user: User | null, variables: KubeConfigSource['pluginEnv'] = {}): void {
  type Plugin = { env?: object[] | null } | undefined;
  const plugin = (user?.exec ??
    (user?.authProvider as { config?: { exec?: Plugin } })?.config?.exec) as Plugin;
  const added = Object.entries(variables).flatMap(([name, value]) => (value ? { name, value } : []));
  if (plugin) plugin.env = [...added, ...(plugin.env ?? [])];
}

function readKubeConfig(path: string): KubeConfig {
  const config = new KubeConfig();
  try {
    config.loadFromFile(path);
    return config;
  } catch (error) {
    // After its first line, a YAML error quotes the file, tokens and all.
    const why = error instanceof TypeError ? 'it is empty or incomplete' : messageOf(error).split('\n')[0];
    throw new ClusterError(`Cannot read the kubeconfig ${path}: ${why}. ${CURE}`);
  }
}

/** As with kubectl, the first file to define a name wins. The library's own merge refuses repeated names. */
function merged(files: KubeConfig[], context: string | undefined): KubeConfig {
  const config = new KubeConfig();
  config.loadFromOptions({
    clusters: files.flatMap((file) => file.clusters),
    users: files.flatMap((file) => file.users),
    contexts: files.flatMap((file) => file.contexts),
    currentContext: context ?? files.map((file) => file.currentContext).find(Boolean) ?? '',
  });
  return config;
}
