import { isProblem, Problem } from '../../api/problem.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../../aws/ports.ts';
import { FileRefused } from '../../formats/format.ts';
import { type Location, locationUrl } from '../../partitions/location.ts';
import { openObject } from '../../reading/open-object.ts';
import { type FileContent, identifyFile, type ReadSettings } from './identify-file.ts';
import { emptyListing, fileCount, listFolder, type Listing } from './listing.ts';
import type { Note } from './proposal.ts';

const DEFAULT_MAX_TABLES = 1000;

export interface SearchOptions {
  /** The depth of the tables' folders, where the bucket is 1. If unset, each folder is judged by itself. */
  tableLevel?: number;
  maxTables?: number;
  /** Ways to read a file, tried in order before its format is detected. */
  toTry?: readonly ReadSettings[];
  /** Takes a path relative to the root. */
  excluded?: (path: string) => boolean;
}

export interface FoundTable {
  location: Location;
  content: FileContent;
  /** The bucket and the folders that the table may be named after, outermost first. */
  labels: string[];
  partitionKeys?: string[];
  pathTemplate?: string;
  exclusions?: string[];
  /** What its manifest should say about it. */
  notes?: string[];
}

/** Why a file shows nothing. That is `lasting` if the cause is its content, and not a permission or an archive. */
export interface Unreadable {
  reason: string;
  lasting: boolean;
}

/** One search under a prefix: it makes each request once, and collects what is found. */
export class TableSearch {
  readonly tables: FoundTable[] = [];
  readonly skipped = new Map<string, Note>();
  readonly notes = new Map<string, Note>();
  private readonly listings = new Map<string, Promise<Listing>>();
  private readonly contents = new Map<string, Promise<FileContent | Unreadable>>();

  constructor(
    private readonly store: ObjectStore,
    readonly root: Location,
    readonly options: SearchOptions,
  ) {}

  /** A folder below the root that is denied counts as empty, and is listed as skipped. */
  list(prefix: string): Promise<Listing> {
    if (!this.listings.has(prefix)) this.listings.set(prefix, this.listUncached(prefix));
    return this.listings.get(prefix)!;
  }

  /** The file's content, or why it has none. */
  open(object: StoredObject): Promise<FileContent | Unreadable> {
    if (!this.contents.has(object.key)) this.contents.set(object.key, this.openUncached(object));
    return this.contents.get(object.key)!;
  }

  add(prefix: string, table: Omit<FoundTable, 'location'>): void {
    const { maxTables = DEFAULT_MAX_TABLES } = this.options;
    if (this.tables.push({ ...table, location: { ...this.root, prefix } }) <= maxTables) return;
    const cause = `${locationUrl(this.root)} holds more tables than the limit of ${maxTables}.`;
    throw new Problem('QuotaExceeded', `${cause} Raise --max-tables, or search a longer prefix.`);
  }

  skip(key: string, message: string): void {
    this.skipped.set(key, { subject: locationUrl({ ...this.root, prefix: key }), message });
  }

  /** Skips a folder, in place of whatever has been said about the things in it. */
  skipWhole(prefix: string, message: string): void {
    const url = locationUrl({ ...this.root, prefix });
    for (const [id, { subject }] of this.skipped) if (subject.startsWith(url)) this.skipped.delete(id);
    this.skip(prefix, message);
  }

  /** Names a few of the folder's own files, and counts the rest. */
  skipFiles(listing: Listing, message: string): void {
    const examples = listing.files.flatMap((group) => group.examples);
    for (const { key } of examples) this.skip(key, message);
    const rest = fileCount(listing) - examples.length;
    const count = listing.complete ? rest : `At least ${rest}`;
    if (rest === 0) return;
    const subject = locationUrl({ ...this.root, prefix: `${listing.prefix}*` });
    this.skipped.set(subject + message, { subject, message: `${count} more like this: ${message}` });
  }

  note(key: string, message: string): void {
    this.notes.set(key + message, { subject: locationUrl({ ...this.root, prefix: key }), message });
  }

  private async listUncached(prefix: string): Promise<Listing> {
    const excluded = (key: string): boolean =>
      this.options.excluded?.(key.slice(this.root.prefix.length)) ?? false;
    try {
      const listing = await listFolder(this.store, { ...this.root, prefix }, excluded);
      if (listing.refusal) this.skip(prefix, listing.refusal);
      for (const { kind, ...group } of listing.sideFiles) {
        const message = kind.refusal
          ? `It ${kind.refusal}`
          : `By its name, it is ${kind.what}, and not data.`;
        this.skipFiles({ ...listing, files: [group] }, message);
      }
      return listing;
    } catch (error) {
      if (prefix === this.root.prefix || !isProblem(error, 'AccessDenied')) throw error;
      this.skip(prefix, error.message);
      return emptyListing(prefix);
    }
  }

  private async openUncached(object: StoredObject): Promise<FileContent | Unreadable> {
    try {
      return await identifyFile(openObject(this.store, this.root.bucket, object), this.options.toTry ?? []);
    } catch (error) {
      if (error instanceof FileRefused || error instanceof ObjectUnavailable) {
        return { reason: error.message, lasting: error instanceof FileRefused };
      }
      throw error;
    }
  }
}
