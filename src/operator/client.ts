import type { Kind } from '../api/kinds.ts';
import { ApiServer } from '../kube/api-server.ts';
import { ClusterError, hasStatus } from '../kube/errors.ts';
import { loadKubeConfig } from '../kube/kubeconfig.ts';
import { resourcePath, type StoredResource } from './resources.ts';
import { pause } from '../kube/signals.ts';

const POLL_MS = 250;

/** One resource in a cluster, for commands. Every method rejects with a ClusterError, whose message is one line. */
export interface ResourceClient {
  get(): Promise<StoredResource>;
  annotate(annotations: Record<string, string>): Promise<StoredResource>;
  /**
   * Shows `isDone` the resource again and again, and resolves to the first state that it accepts, or to undefined
   * once the signal aborts. It outlasts a restart of the API server.
   */
  waitFor(
    isDone: (resource: StoredResource) => boolean,
    signal: AbortSignal,
  ): Promise<StoredResource | undefined>;
  close(): void;
}

export interface ResourceAddress {
  kind: Kind;
  name: string;
  /** If unset, that of the context. */
  namespace?: string;
  /** A context of the kubeconfig. If unset, the current one. */
  context?: string;
}

export function openResource({ kind, name, namespace, context }: ResourceAddress): ResourceClient {
  const api = new ApiServer(loadKubeConfig(context));
  const metadata = { name, namespace: namespace ?? api.namespace };
  const path = resourcePath({ kind, metadata });

  function explain(error: unknown): never {
    if (!hasStatus(error, 404)) throw error;
    const place = kind === 'GlueCatalog' ? 'the cluster' : `the namespace ${metadata.namespace}`;
    throw new ClusterError(`There is no ${kind} ${name} in ${place}. Check the name and the context.`, 404);
  }

  const get = (signal?: AbortSignal): Promise<StoredResource> =>
    api.request<StoredResource>({ path, signal }).catch(explain);

  return {
    get: () => get(),
    annotate: (annotations) =>
      api
        .request<StoredResource>({ method: 'PATCH', path, body: { metadata: { annotations } } })
        .catch(explain),
    async waitFor(isDone, signal) {
      while (!signal.aborted) {
        const resource = await get(signal).catch((error: unknown) => {
          if (hasStatus(error, 401, 403, 404)) throw error;
        });
        if (resource && isDone(resource)) return resource;
        await pause(POLL_MS, signal);
      }
      return undefined;
    },
    close: () => api.close(),
  };
}
