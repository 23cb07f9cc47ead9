import type { Finding } from '../../findings/finding.ts';
import { keyOf } from '../../kube/resource.ts';
import { folderUrl } from '../../partitions/location.ts';
import { catalogName, locationsOf } from '../../reconcile/declared.ts';
import type { Catalogs } from '../catalogs.ts';
import type { StoredResource } from '../resources.ts';
import { type AuditedPass, EventAudit } from './event-audit.ts';
import type { Batch } from './held-messages.ts';
import { QueueReader, type ReaderHooks } from './queue-reader.ts';
import { missingQueue, sharedQueue, unreadableQueue } from './warnings.ts';

interface Subscription {
  url: string;
  /** The catalog whose account reads the queue. Others may name the same queue. */
  catalog: string;
  reader: QueueReader;
}

export function isInEventMode({ spec }: StoredResource): boolean {
  return (spec.template ?? spec).recrawlBehavior === 'CRAWL_EVENT_MODE';
}

/** Which table follows which queue. A queue is read while it has a table, and by one reader. */
export class Subscriptions {
  private readonly byUrl = new Map<string, Subscription>();
  private readonly byTable = new Map<string, Subscription>();
  private readonly audits = new Map<string, EventAudit>();
  private readonly hooks: ReaderHooks;
  private readonly requestPass: (key: string) => void;
  private started = false;

  constructor(
    private readonly catalogs: Catalogs,
    private readonly eventWaitMs: number,
    hooks: ReaderHooks,
  ) {
    this.hooks = {
      ...hooks,
      onMessage: (key, objects) => {
        this.audits.get(key)?.onMessage(objects);
        hooks.onMessage(key, objects);
      },
      onHealthChange: (key) => {
        this.audits.get(key)?.startOver();
        hooks.onHealthChange(key);
      },
    };
    this.requestPass = hooks.onHealthChange;
  }

  /** Call it once all tables are known: until then, a message could be taken for nobody's. */
  start(): void {
    this.started = true;
    for (const { reader } of this.byUrl.values()) reader.start();
  }

  stop(): void {
    this.started = false;
    for (const { reader } of this.byUrl.values()) reader.stop();
    for (const audit of this.audits.values()) audit.stop();
  }

  update(key: string, table: StoredResource | undefined): void {
    const before = this.byTable.get(key);
    const folders = table ? this.foldersToFollow(table) : [];
    const subscription = table && folders.length > 0 ? this.subscriptionFor(catalogName(table)) : undefined;
    if (before && before !== subscription) this.leave(key, before);
    this.audits.get(key)?.stop();
    this.audits.delete(key);
    if (!table || !subscription) return;
    const { reader } = subscription;
    reader.tables.set(key, folders);
    this.byTable.set(key, subscription);
    // Neither a restart nor an edit mends the bucket's notifications.
    const standing = table.status?.warnings?.find(({ code }) => code === 'EventsMissed');
    const parts = { waitMs: this.eventWaitMs, reader, onChange: () => this.requestPass(key) };
    this.audits.set(key, new EventAudit(parts, folders[0]!, standing as Finding | undefined));
  }

  /** Undefined unless the table follows a queue that works. */
  auditFullPass(key: string): AuditedPass | undefined {
    const reader = this.byTable.get(key)?.reader;
    return reader?.problem || reader?.otherReader ? undefined : this.audits.get(key)?.beginFullPass();
  }

  /** Stops reading with this catalog's account. Returns the tables that are left without a reader. */
  dropCatalog(name: string): string[] {
    const subscriptions = [...this.byUrl.values()].filter(({ catalog }) => catalog === name);
    const tables = subscriptions.flatMap(({ reader }) => [...reader.tables.keys()]);
    for (const subscription of subscriptions) this.close(subscription);
    for (const key of tables) this.byTable.delete(key);
    return tables;
  }

  hasMessages(key: string): boolean {
    return this.byTable.get(key)?.reader.held.has(key) ?? false;
  }

  batchFor(key: string): Batch | undefined {
    return this.byTable.get(key)?.reader.held.batchFor(key);
  }

  /** Why a table in event mode gets no events, if it does not. */
  warningFor(table: StoredResource): Finding | undefined {
    if (!isInEventMode(table)) return undefined;
    const subscription = this.byTable.get(keyOf(table));
    if (!subscription) return missingQueue(catalogName(table));
    const { otherReader, problem } = subscription.reader;
    if (otherReader !== undefined) return sharedQueue(catalogName(table), otherReader);
    return problem ? unreadableQueue(problem) : this.audits.get(keyOf(table))?.warning;
  }

  private foldersToFollow(table: StoredResource): string[] {
    const isActive = isInEventMode(table) && !table.spec.suspend && !table.metadata.deletionTimestamp;
    return isActive && this.catalogs.allows(table) ? locationsOf(table).map(folderUrl) : [];
  }

  private subscriptionFor(catalog: string): Subscription | undefined {
    const { spec, account } = this.catalogs.resolve(catalog);
    const url = spec?.eventQueueUrl;
    if (url === undefined) return undefined;
    if (!this.byUrl.has(url)) {
      const reader = new QueueReader(url, account, this.hooks);
      this.byUrl.set(url, { url, catalog, reader });
      if (this.started) reader.start();
    }
    return this.byUrl.get(url);
  }

  private leave(key: string, subscription: Subscription): void {
    const { reader } = subscription;
    this.byTable.delete(key);
    reader.tables.set(key, []);
    if (reader.tables.isEmpty) this.close(subscription);
    // If the table comes back, it begins with a full pass.
    else reader.held.batchFor(key).settle();
  }

  private close({ url, reader }: Subscription): void {
    reader.stop();
    this.byUrl.delete(url);
  }
}
