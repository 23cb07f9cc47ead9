import { ApiServer, type Call, type ClusterSettings } from './api-server.ts';
import { ClusterError, hasStatus } from './errors.ts';
import { resourcePath, type ResourceType } from './resource.ts';
import { pause } from './waiting.ts';

const POLL_MS = 250;

/** One resource in a cluster, for commands. Every method rejects with a ClusterError, whose message is one line. */
export class ResourceClient<T> {
  private readonly api: ApiServer;
  private readonly path: string;
  private readonly notFound: string;

  /** Without a namespace, it uses that of the kubeconfig's context. */
  constructor(cluster: ClusterSettings, type: ResourceType, name: string, namespace?: string) {
    this.api = new ApiServer(cluster);
    namespace ??= this.api.namespace;
    this.path = resourcePath(type, { name, namespace });
    const place = type.namespaced ? `the namespace ${namespace}` : 'the cluster';
    this.notFound = `There is no ${type.kind} ${name} in ${place}. Check the name and the context.`;
  }

  get(): Promise<T> {
    return this.request({});
  }

  annotate(annotations: Record<string, string>): Promise<T> {
    return this.request({ method: 'PATCH', body: { metadata: { annotations } } });
  }

  /** Polls until `isDone` accepts the resource, or gives undefined on abort. It outlasts an API server restart. */
  async waitFor(isDone: (resource: T) => boolean, signal: AbortSignal): Promise<T | undefined> {
    while (!signal.aborted) {
      const resource = await this.request({ signal }).catch((error: unknown) => {
        if (hasStatus(error, 401, 403, 404)) throw error;
      });
      if (resource && isDone(resource)) return resource;
      await pause(POLL_MS, signal);
    }
    return undefined;
  }

  close(): void {
    this.api.close();
  }

  private request(call: Omit<Call, 'path'>): Promise<T> {
    return this.api.request<T>({ ...call, path: this.path }).catch((error: unknown) => {
      throw hasStatus(error, 404) ? new ClusterError(this.notFound, 404) : error;
    });
  }
}
