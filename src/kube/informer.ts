import type { Logger } from 'pino';
import type { Kind } from '../api/kinds.ts';
import { messageOf } from '../api/problem.ts';
import { backoffMs, withJitter } from './backoff.ts';
import { pause } from './signals.ts';
import type { ApiServer } from './api-server.ts';
import { ClusterError, hasStatus } from './errors.ts';
import { collectionPath, keyOf, type StoredResource } from '../operator/resources.ts';

// Watches are short because only their end shows that they are alive. Bookmarks make the next one cheap.
const WATCH_SECONDS = 25;
const WATCH_GRACE_SECONDS = 5;
const RETRY_LIMIT_MS = 5000;
const PAGE_SIZE = 250;

export interface Scope {
  namespace?: string;
  labelSelector?: string;
}

/** No `before` is an arrival, no `after` a departure. A resource made again under its name departs, then arrives. */
export type OnChange = (before: StoredResource | undefined, after: StoredResource | undefined) => void;

interface Page {
  items: StoredResource[];
  metadata: { resourceVersion: string; continue?: string };
}

type WatchEvent =
  | { type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK'; object: StoredResource }
  | { type: 'ERROR'; object: { code: number; message: string } };

export function scopedPath(kind: Kind, scope: Scope, query: Record<string, string>): string {
  const selector = scope.labelSelector ? { labelSelector: scope.labelSelector } : undefined;
  return `${collectionPath(kind, scope.namespace)}?${new URLSearchParams({ ...selector, ...query }).toString()}`;
}

/** The resources of one kind, kept current by listing and watching until the signal aborts. */
export class Mirror {
  private readonly kind: Kind;
  private readonly scope: Scope;
  private readonly api: ApiServer;
  private readonly log: Logger;
  private readonly signal: AbortSignal;
  private readonly onChange: OnChange;
  private readonly resources = new Map<string, StoredResource>();
  /** Keys written since the last listing began, which that listing may show in an older state. */
  private readonly written = new Set<string>();

  constructor(
    kind: Kind,
    scope: Scope,
    { api, log, signal }: { api: ApiServer; log: Logger; signal: AbortSignal },
    onChange: OnChange,
  ) {
    this.kind = kind;
    this.scope = scope;
    this.api = api;
    this.log = log;
    this.signal = signal;
    this.onChange = onChange;
  }

  get(key: string): StoredResource | undefined {
    return this.resources.get(key);
  }

  /** Resolves once the first listing is in, or the signal aborts. */
  start(): Promise<void> {
    return new Promise((resolve) => void this.follow(resolve).finally(resolve));
  }

  /** Takes the reply to a request of our own, so that the next pass does not depend on the watch being prompt. */
  accept(resource: StoredResource): void {
    const key = keyOf(resource);
    if (this.resources.get(key)?.metadata.uid !== resource.metadata.uid) return;
    this.written.add(key);
    this.storeIfNewer(resource);
  }

  private async follow(onListed: () => void): Promise<void> {
    let failures = 0;
    while (!this.signal.aborted) {
      try {
        let version = await this.list();
        onListed();
        for (;;) {
          version = await this.watch(version);
          failures = 0;
        }
      } catch (error) {
        if (this.signal.aborted) return;
        const level = hasStatus(error, 410) ? 'debug' : 'warn';
        this.log[level]({ kind: this.kind, error: messageOf(error) }, 'The watch broke; listing again');
        await pause(backoffMs(failures++, RETRY_LIMIT_MS), this.signal);
      }
    }
  }

  private async list(): Promise<string> {
    this.written.clear();
    const unseen = new Set(this.resources.keys());
    let page: Page | undefined;
    do {
      const query = { limit: String(PAGE_SIZE), continue: page?.metadata.continue ?? '' };
      const path = scopedPath(this.kind, this.scope, query);
      page = await this.api.request<Page>({ path, signal: this.signal, timeoutMs: 60_000 });
      for (const resource of page.items) {
        const key = keyOf(resource);
        unseen.delete(key);
        // Otherwise the listing is believed even if its versions are lower, as after a restore of etcd.
        if (this.written.has(key)) this.storeIfNewer(resource);
        else this.store(resource);
      }
    } while (page.metadata.continue);
    for (const key of unseen) this.remove(key);
    return page.metadata.resourceVersion;
  }

  /** Resolves to the version from which to go on. */
  private async watch(from: string): Promise<string> {
    const seconds = Math.round(withJitter(WATCH_SECONDS));
    const query = {
      watch: 'true',
      allowWatchBookmarks: 'true',
      resourceVersion: from,
      timeoutSeconds: String(seconds),
    };
    const path = scopedPath(this.kind, this.scope, query);
    const timeoutMs = (seconds + WATCH_GRACE_SECONDS) * 1000;
    const earliestNext = performance.now() + 1000;
    let version = from;
    await this.api.stream<WatchEvent>({ path, signal: this.signal, timeoutMs }, ({ type, object }) => {
      if (type === 'ERROR') throw new ClusterError(object.message, object.code);
      version = object.metadata.resourceVersion;
      if (type === 'DELETED') this.remove(keyOf(object));
      else if (type !== 'BOOKMARK') this.storeIfNewer(object);
    });
    // A server that is shutting down ends each watch at once.
    await pause(Math.max(0, earliestNext - performance.now()), this.signal);
    return version;
  }

  private storeIfNewer(resource: StoredResource): void {
    const known = this.resources.get(keyOf(resource));
    if (!known || BigInt(resource.metadata.resourceVersion) > BigInt(known.metadata.resourceVersion)) {
      this.store(resource);
    }
  }

  private store(resource: StoredResource): void {
    const key = keyOf(resource);
    if (this.resources.get(key)?.metadata.uid !== resource.metadata.uid) this.remove(key);
    const before = this.resources.get(key);
    if (before?.metadata.resourceVersion === resource.metadata.resourceVersion) return;
    this.resources.set(key, withoutBulk(resource));
    this.onChange(before, resource);
  }

  private remove(key: string): void {
    const before = this.resources.get(key);
    this.written.delete(key);
    if (this.resources.delete(key)) this.onChange(before, undefined);
  }
}

/** These two are most of a resource's size, and nothing here reads them. */
function withoutBulk(resource: StoredResource): StoredResource {
  resource.metadata.managedFields = undefined;
  delete resource.metadata.annotations?.['kubectl.kubernetes.io/last-applied-configuration'];
  return resource;
}
