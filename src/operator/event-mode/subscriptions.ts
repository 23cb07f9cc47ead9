import type { Warning } from '../../api/status.ts';
import { folderUrl } from '../../partitions/location.ts';
import { catalogName, locationsOf, type Catalogs } from '../catalogs.ts';
import { keyOf, type StoredResource } from '../resources.ts';
import type { Batch } from './held-messages.ts';
import { QueueReader, type ReaderHooks } from './queue-reader.ts';
import { missingQueue, unreadableQueue } from './warnings.ts';

interface Reading {
  url: string;
  /** The catalog whose account reads the queue. Others may name the same queue. */
  catalog: string;
  reader: QueueReader;
}

export function isInEventMode(resource: StoredResource): boolean {
  return resource.spec.recrawlBehavior === 'CRAWL_EVENT_MODE';
}

/** Which table follows which queue. A queue is read while it has a table, and by one reader. */
export class Subscriptions {
  private readonly catalogs: Catalogs;
  private readonly hooks: ReaderHooks;
  private readonly byUrl = new Map<string, Reading>();
  private readonly byTable = new Map<string, Reading>();
  private started = false;

  constructor(catalogs: Catalogs, hooks: ReaderHooks) {
    this.catalogs = catalogs;
    this.hooks = hooks;
  }

  /** Call it once all tables are known: until then, a message could be taken for nobody's. */
  start(): void {
    this.started = true;
    for (const { reader } of this.byUrl.values()) reader.start();
  }

  stop(): void {
    this.started = false;
    for (const { reader } of this.byUrl.values()) reader.stop();
  }

  update(key: string, table: StoredResource | undefined): void {
    const before = this.byTable.get(key);
    const folders = table ? this.foldersToFollow(table) : [];
    const reading = table && folders.length > 0 ? this.readingFor(catalogName(table)) : undefined;
    if (before && before !== reading) this.leave(key, before);
    if (!reading) return;
    reading.reader.tables.file(key, folders);
    this.byTable.set(key, reading);
  }

  /** Stops reading with this catalog's account. Returns the tables that are left without a reader. */
  dropCatalog(name: string): string[] {
    const readings = [...this.byUrl.values()].filter(({ catalog }) => catalog === name);
    const tables = readings.flatMap(({ reader }) => [...reader.tables.keys()]);
    for (const reading of readings) this.close(reading);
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
  warningFor(table: StoredResource): Warning | undefined {
    if (!isInEventMode(table)) return undefined;
    const reading = this.byTable.get(keyOf(table));
    if (!reading) return missingQueue(catalogName(table));
    return reading.reader.problem && unreadableQueue(reading.reader.problem);
  }

  private foldersToFollow(table: StoredResource): string[] {
    const isActive = isInEventMode(table) && !table.spec.suspend && !table.metadata.deletionTimestamp;
    return isActive && this.catalogs.allows(table) ? locationsOf(table).map(folderUrl) : [];
  }

  private readingFor(catalog: string): Reading | undefined {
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

  private leave(key: string, reading: Reading): void {
    const { reader } = reading;
    this.byTable.delete(key);
    reader.tables.file(key, []);
    if (reader.tables.isEmpty) this.close(reading);
    // If the table comes back, it begins with a full pass.
    else reader.held.batchFor(key).settle();
  }

  private close({ url, reader }: Reading): void {
    reader.stop();
    this.byUrl.delete(url);
  }
}
