import type { TableStatus } from '../api/status.ts';
import type { ApiServer } from './api-server.ts';
import { hasStatus, unlessMissing } from './errors.ts';
import { FINALIZER, hasFinalizer, resourcePath, type StoredResource } from '../operator/resources.ts';

const FINALIZER_TRIES = 4;

/** The only two things that the operator writes on a resource: its status and its finalizer. */
export class ResourceWriter {
  private readonly api: ApiServer;
  private readonly signal: AbortSignal;
  private readonly onReply: (resource: StoredResource) => void;

  constructor(api: ApiServer, signal: AbortSignal, onReply: (resource: StoredResource) => void) {
    this.api = api;
    this.signal = signal;
    this.onReply = onReply;
  }

  /** Replaces the whole status. Does nothing if the resource is gone, or another now has its name. */
  async setStatus(resource: StoredResource, status: TableStatus): Promise<void> {
    const patch = [
      { op: 'test', path: '/metadata/uid', value: resource.metadata.uid },
      { op: 'add', path: '/status', value: status },
    ];
    try {
      await this.patch(`${resourcePath(resource)}/status`, patch);
    } catch (error) {
      if (!hasStatus(error, 404, 422) || (await this.reread(resource))) throw error;
    }
  }

  /** Resolves to false, having written nothing, if the resource was edited or is gone. */
  async setFinalizer(
    resource: StoredResource,
    wanted: boolean,
    triesLeft = FINALIZER_TRIES,
  ): Promise<boolean> {
    if (hasFinalizer(resource) === wanted) return true;
    const { finalizers = [], resourceVersion, generation } = resource.metadata;
    const others = finalizers.filter((name) => name !== FINALIZER);
    // The version makes this fail rather than undo another controller's change to the list.
    const metadata = { resourceVersion, finalizers: wanted ? [...others, FINALIZER] : others };
    try {
      await this.patch(resourcePath(resource), { metadata });
      return true;
    } catch (error) {
      if (!hasStatus(error, 404, 409) || triesLeft === 1) throw error;
      const current = await this.reread(resource);
      return current?.metadata.generation === generation && this.setFinalizer(current, wanted, triesLeft - 1);
    }
  }

  private async patch(path: string, body: object): Promise<void> {
    this.onReply(await this.api.request({ method: 'PATCH', path, body, signal: this.signal }));
  }

  private async reread(resource: StoredResource): Promise<StoredResource | undefined> {
    const call = { path: resourcePath(resource), signal: this.signal };
    const current = await this.api.request<StoredResource>(call).catch(unlessMissing);
    if (current?.metadata.uid !== resource.metadata.uid) return undefined;
    this.onReply(current);
    return current;
  }
}
