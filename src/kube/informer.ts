import type { Logger } from 'pino';
import { messageOf } from '../api/problem.ts';
import type { ApiServer } from './api-server.ts';
import { ClusterError, hasStatus } from './errors.ts';
import { collectionPath, keyOf, type KubeResource, type ResourceType } from './resource.ts';
import { backoffMs, pause, withJitter } from './waiting.ts';

// A dead connection looks like a quiet watch, so each is short and must end on time. Bookmarks make the next one cheap.
const WATCH_SECONDS = 25;
const WATCH_GRACE_SECONDS = 5;
const RETRY_LIMIT_MS = 5000;
const PAGE_SIZE = 250;

export interface WatchScope {
  namespace?: string;
  labelSelector?: string;
  fieldSelector?: string;
}

interface InformerOptions<T> {
  type: ResourceType;
  scope: WatchScope;
  api: ApiServer;
  log: Logger;
  signal: AbortSignal;
  /**
   * `before` is undefined for a new resource, and `after` for a deleted one. A recreated one gives both calls.
   * `isNext` says that `after` came by the watch, which skips no state.
   */
  onChange: (before: T | undefined, after: T | undefined, isNext: boolean) => void;
}

interface Page<T> {
  items: T[];
  metadata: { resourceVersion: string; continue?: string };
}

type WatchEvent<T> =
  | { type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK'; object: T }
  | { type: 'ERROR'; object: { code: number; message: string } };

export function scopedPath(type: ResourceType, scope: WatchScope, query: Record<string, string>): string {
  const { labelSelector, fieldSelector } = scope;
  const selector = { ...(labelSelector && { labelSelector }), ...(fieldSelector && { fieldSelector }) };
  return `${collectionPath(type, scope.namespace)}?${new URLSearchParams({ ...selector, ...query }).toString()}`;
}

/** Lists page by page, and resolves to the version of the listing. */
export async function listResources<T>(
  api: ApiServer,
  type: ResourceType,
  scope: WatchScope,
  signal: AbortSignal,
  onResource: (resource: T) => void,
): Promise<string> {
  let page: Page<T> | undefined;
  do {
    const query = { limit: String(PAGE_SIZE), continue: page?.metadata.continue ?? '' };
    page = await api.request<Page<T>>({ path: scopedPath(type, scope, query), signal, timeoutMs: 60_000 });
    // The items of a built-in kind do not name it.
    for (const resource of page.items) onResource({ kind: type.kind, ...resource });
  } while (page.metadata.continue);
  return page.metadata.resourceVersion;
}

/** A cache of the resources of one kind, kept current by listing and watching until the signal aborts. */
export class Informer<T extends KubeResource> {
  private readonly resources = new Map<string, T>();
  /** Keys written since the last listing began, which that listing may show in an older state. */
  private readonly written = new Set<string>();

  constructor(private readonly options: InformerOptions<T>) {}

  get(key: string): T | undefined {
    return this.resources.get(key);
  }

  /** Resolves once the first listing is in, or the signal aborts. */
  start(): Promise<void> {
    return new Promise((resolve) => void this.listAndWatch(resolve).finally(resolve));
  }

  /** Caches the reply to a write of our own, so that the next reconcile sees it even if the watch is late. */
  accept(resource: T): void {
    const key = keyOf(resource);
    if (this.resources.get(key)?.metadata.uid !== resource.metadata.uid) return;
    this.written.add(key);
    this.storeIfNewer(resource);
  }

  private async listAndWatch(onListed: () => void): Promise<void> {
    const { type, log, signal } = this.options;
    let failures = 0;
    while (!signal.aborted) {
      try {
        let version = await this.list();
        onListed();
        for (;;) {
          version = await this.watch(version);
          failures = 0;
        }
      } catch (error) {
        if (signal.aborted) return;
        const level = hasStatus(error, 410) ? 'debug' : 'warn';
        log[level]({ kind: type.kind, error: messageOf(error) }, 'The watch broke; listing again');
        await pause(backoffMs(failures++, RETRY_LIMIT_MS), signal);
      }
    }
  }

  private async list(): Promise<string> {
    const { type, scope, api, signal } = this.options;
    this.written.clear();
    const unseen = new Set(this.resources.keys());
    const version = await listResources<T>(api, type, scope, signal, (resource) => {
      const key = keyOf(resource);
      unseen.delete(key);
      // Otherwise the listing is believed even if its versions are lower, as after a restore of etcd.
      if (this.written.has(key)) this.storeIfNewer(resource);
      else this.store(resource);
    });
    for (const key of unseen) this.remove(key);
    return version;
  }

  /** Resolves to the version from which to go on. */
  private async watch(from: string): Promise<string> {
    const { type, scope, api, signal } = this.options;
    const seconds = Math.round(withJitter(WATCH_SECONDS));
    const query = { watch: 'true', allowWatchBookmarks: 'true', resourceVersion: from };
    const path = scopedPath(type, scope, { ...query, timeoutSeconds: String(seconds) });
    const timeoutMs = (seconds + WATCH_GRACE_SECONDS) * 1000;
    const earliestNext = performance.now() + 1000;
    let version = from;
    await api.stream<WatchEvent<T>>({ path, signal, timeoutMs }, ({ type, object }) => {
      if (type === 'ERROR') throw new ClusterError(object.message, object.code);
      version = object.metadata.resourceVersion;
      if (type === 'DELETED') this.remove(keyOf(object));
      else if (type !== 'BOOKMARK') this.storeIfNewer(object, true);
    });
    // A server that is shutting down ends each watch at once.
    await pause(Math.max(0, earliestNext - performance.now()), signal);
    return version;
  }

  private storeIfNewer(resource: T, isNext = false): void {
    const known = this.resources.get(keyOf(resource));
    if (!known || BigInt(resource.metadata.resourceVersion) > BigInt(known.metadata.resourceVersion)) {
      this.store(resource, isNext);
    } else if (hasMoreFields(resource, known)) this.store({ ...known, spec: resource.spec });
  }

  private store(resource: T, isNext = false): void {
    const key = keyOf(resource);
    if (this.resources.get(key)?.metadata.uid !== resource.metadata.uid) this.remove(key);
    const before = this.resources.get(key);
    const isKnown = before?.metadata.resourceVersion === resource.metadata.resourceVersion;
    if (isKnown && !hasMoreFields(resource, before)) return;
    if (before && hasMoreFields(before, resource)) resource.spec = before.spec;
    this.resources.set(key, withoutBulk(resource));
    this.options.onChange(before, resource, isNext);
  }

  private remove(key: string): void {
    const before = this.resources.get(key);
    this.written.delete(key);
    if (this.resources.delete(key)) this.options.onChange(before, undefined, false);
  }
}

/**
 * One generation has one spec. But a watch that began before a CRD was upgraded serves the old schema for some seconds,
 * and leaves out the new fields.
 */
function hasMoreFields(a: KubeResource, b: KubeResource): boolean {
  const isSame = a.metadata.uid === b.metadata.uid && a.metadata.generation === b.metadata.generation;
  return isSame && JSON.stringify(a.spec ?? {}).length > JSON.stringify(b.spec ?? {}).length;
}

/** These two are most of a resource's size, and nothing here reads them. */
function withoutBulk<T extends KubeResource>(resource: T): T {
  resource.metadata.managedFields = undefined;
  delete resource.metadata.annotations?.['kubectl.kubernetes.io/last-applied-configuration'];
  return resource;
}
