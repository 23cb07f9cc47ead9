import type { ApiServer } from './api-server.ts';
import { hasStatus, unlessMissing } from './errors.ts';
import type { KubeResource } from './resource.ts';

const FINALIZER_TRIES = 4;

interface WriterOptions<T> {
  api: ApiServer;
  signal: AbortSignal;
  finalizer: string;
  pathOf: (resource: T) => string;
  /** Gets each newer state of a resource that the API server returns. */
  onReply: (resource: T) => void;
}

/** Writes the two parts of a resource that belong to its controller: the status and one finalizer. */
export class ResourceWriter<T extends KubeResource> {
  constructor(private readonly options: WriterOptions<T>) {}

  /** Replaces the whole status. Does nothing if the resource is gone, or another now has its name. */
  async setStatus(resource: T, status: object): Promise<void> {
    const patch = [
      { op: 'test', path: '/metadata/uid', value: resource.metadata.uid },
      { op: 'add', path: '/status', value: status },
    ];
    try {
      await this.patch(`${this.options.pathOf(resource)}/status`, patch);
    } catch (error) {
      if (!hasStatus(error, 404, 422) || (await this.reread(resource))) throw error;
    }
  }

  /** Resolves to false, having written nothing, if the resource was edited or is gone. */
  async setFinalizer(resource: T, wanted: boolean, triesLeft = FINALIZER_TRIES): Promise<boolean> {
    const { finalizer } = this.options;
    const { finalizers = [], resourceVersion, generation } = resource.metadata;
    if (finalizers.includes(finalizer) === wanted) return true;
    const others = finalizers.filter((name) => name !== finalizer);
    // The version makes this fail rather than undo another controller's change to the list.
    const metadata = { resourceVersion, finalizers: wanted ? [...others, finalizer] : others };
    try {
      await this.patch(this.options.pathOf(resource), { metadata });
      return true;
    } catch (error) {
      if (!hasStatus(error, 404, 409) || triesLeft === 1) throw error;
      const current = await this.reread(resource);
      return current?.metadata.generation === generation && this.setFinalizer(current, wanted, triesLeft - 1);
    }
  }

  private async patch(path: string, body: object): Promise<void> {
    this.options.onReply(
      await this.options.api.request({ method: 'PATCH', path, body, signal: this.options.signal }),
    );
  }

  /** Reads the resource anew, and tells `onReply`. Undefined if it is gone, or another now has its name. */
  async reread(resource: T): Promise<T | undefined> {
    const call = { path: this.options.pathOf(resource), signal: this.options.signal };
    const current = await this.options.api.request<T>(call).catch(unlessMissing);
    if (current?.metadata.uid !== resource.metadata.uid) return undefined;
    this.options.onReply(current);
    return current;
  }
}
