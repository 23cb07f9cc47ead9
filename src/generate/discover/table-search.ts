import { isProblem, Problem } from '../../api/problem.ts';
import type { TableFormat } from '../../api/table-formats.ts';
import { DEFAULT_MAX_TABLES } from '../../api/table-set.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../../aws/ports.ts';
import { FileRefused } from '../../formats/format.ts';
import { type Location, locationUrl } from '../../partitions/location.ts';
import { compareKeys } from '../../partitions/order.ts';
import { openObject } from '../../reading/open-object.ts';
import { type FileContent, identifyFile, type ReadSettings } from './identify-file.ts';
import { type Extent, KnownTables } from './known-tables.ts';
import { emptyListing, fileCount, listFolder, type Listing } from './listing.ts';
import type { Note } from './proposal.ts';
import { whyUncommitted } from './uncommitted.ts';

export interface SearchOptions {
  /** The depth of the tables' folders, where the bucket is 1. If unset, each folder is judged by itself. */
  tableLevel?: number;
  maxTables?: number;
  /** Past `maxTables`, gives the first tables in the order of their folders, and does not fail. */
  stopsAtLimit?: boolean;
  known?: KnownTables;
  /** Takes the URL of a folder that could be a table, and says whether to pass over it. */
  passesOver?: (url: string) => boolean;
  /** Ways to read the file at this URL, tried in order before its format is detected. */
  toTry?: (url: string) => readonly ReadSettings[];
  /** Leaves it to a table's passes to judge its files. No person checks what a set would exclude on a sample. */
  excludesNoData?: boolean;
  /** Whether to find the columns that a typed view would help. Reading is then slower. */
  findsViews?: boolean;
  /** Takes a path relative to the root. */
  excluded?: (path: string) => boolean;
}

export interface FoundTable {
  location: Location;
  /** A table has either files of one kind, or the metadata of a table format. */
  content?: FileContent;
  tableFormat?: TableFormat;
  /** The columns of all the files that were sampled. */
  columnNames?: string[];
  /** The text columns to which a view would give a type. Empty without `findsViews`. */
  typedInView?: string[];
  /** The bucket and the folders that the table may be named after, outermost first. */
  labels: string[];
  partitionKeys?: string[];
  pathTemplate?: string;
  exclusions?: string[];
  /** What its manifest should say about it. */
  notes?: string[];
  /** The lines above its manifest: the notes, and what was skipped inside it. */
  comments?: string[];
}

/** Why a file shows nothing. That is `lasting` if the cause is its content, and not a permission, an archive or a commit that is still to come. */
export interface Unreadable {
  reason: string;
  lasting: boolean;
}

/** One search under a prefix: it makes each request once, and collects what is found. */
export class TableSearch {
  readonly tables: FoundTable[] = [];
  readonly skipped = new Map<string, Note>();
  readonly notes = new Map<string, Note>();
  /** The URLs of the folders that may not be listed, and of the files that may not be read. */
  readonly denied = new Set<string>();
  /** The URLs that were skipped because their names show that they hold no rows. */
  readonly noData = new Set<string>();
  /** The known tables of which a folder was seen. */
  readonly seen = new Set<Extent>();
  readonly known: KnownTables;
  private readonly listings = new Map<string, Promise<Listing>>();
  private readonly contents = new Map<string, Promise<FileContent | Unreadable>>();

  constructor(
    private readonly store: ObjectStore,
    readonly root: Location,
    readonly options: SearchOptions,
  ) {
    this.known = options.known ?? new KnownTables();
  }

  urlOf(prefix: string): string {
    return locationUrl({ ...this.root, prefix });
  }

  /** Whether all of this folder belongs to a known table. */
  isTaken(prefix: string): boolean {
    const owners = this.known.ownersOf(this.urlOf(prefix));
    for (const table of owners) this.seen.add(table);
    return owners.length > 0;
  }

  /** Whether the limit is passed before this folder. Later folders do not count, so the order of replies does not matter. */
  isPastLimit(prefix: string): boolean {
    const { maxTables = DEFAULT_MAX_TABLES } = this.options;
    const isEarlier = ({ location }: FoundTable): boolean => compareKeys(location.prefix, prefix) < 0;
    return this.tables.length > maxTables && this.tables.filter(isEarlier).length > maxTables;
  }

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
    const { maxTables = DEFAULT_MAX_TABLES, stopsAtLimit } = this.options;
    if (this.tables.push({ ...table, location: { ...this.root, prefix } }) <= maxTables || stopsAtLimit) {
      return;
    }
    const cause = `${locationUrl(this.root)} holds more tables than the limit of ${maxTables}.`;
    throw new Problem('QuotaExceeded', `${cause} Raise --max-tables, or search a longer prefix.`);
  }

  skip(key: string, message: string): void {
    this.skipped.set(key, { subject: this.urlOf(key), message });
  }

  skipNoData(key: string, message: string): void {
    this.skip(key, message);
    this.noData.add(this.urlOf(key));
  }

  /** Takes back whatever has been said about the things in a folder. */
  forget(prefix: string): void {
    const url = this.urlOf(prefix);
    for (const [id, { subject }] of this.skipped) if (subject.startsWith(url)) this.skipped.delete(id);
  }

  /** Names a few of the folder's own files, and counts the rest. */
  skipFiles(listing: Listing, message: string): void {
    const examples = listing.files.flatMap((group) => group.examples);
    for (const { key } of examples) this.skip(key, message);
    const rest = fileCount(listing) - examples.length;
    const count = listing.complete ? rest : `At least ${rest}`;
    if (rest === 0) return;
    const subject = this.urlOf(`${listing.prefix}*`);
    this.skipped.set(subject + message, { subject, message: `${count} more like this: ${message}` });
  }

  note(key: string, message: string): void {
    this.notes.set(key + message, { subject: this.urlOf(key), message });
  }

  private async listUncached(prefix: string): Promise<Listing> {
    const excluded = (key: string): boolean =>
      this.options.excluded?.(key.slice(this.root.prefix.length)) ?? false;
    try {
      const listing = await listFolder(this.store, { ...this.root, prefix }, excluded);
      if (listing.refusal) this.skipNoData(prefix, listing.refusal);
      for (const { kind, ...group } of listing.sideFiles) {
        const message = kind.refusal
          ? `It ${kind.refusal}`
          : `By its name, it is ${kind.what}, and not data.`;
        this.skipFiles({ ...listing, files: [group] }, message);
        for (const key of [`${prefix}*`, ...group.examples.map(({ key }) => key)]) {
          this.noData.add(this.urlOf(key));
        }
      }
      const taken = new Set(listing.folders.filter((name) => this.isTaken(`${prefix}${name}/`)));
      return { ...listing, folders: listing.folders.filter((name) => !taken.has(name)), taken: [...taken] };
    } catch (error) {
      if (prefix === this.root.prefix || !isProblem(error, 'AccessDenied')) throw error;
      this.skip(prefix, error.message);
      this.denied.add(this.urlOf(prefix));
      return emptyListing(prefix);
    }
  }

  private async openUncached(object: StoredObject): Promise<FileContent | Unreadable> {
    try {
      const { toTry, findsViews } = this.options;
      const file = openObject(this.store, this.root.bucket, object);
      const reason = await whyUncommitted(file);
      if (reason) return { reason, lasting: false };
      return await identifyFile(file, toTry?.(this.urlOf(object.key)) ?? [], findsViews);
    } catch (error) {
      if (error instanceof ObjectUnavailable && error.why === 'denied') {
        this.denied.add(this.urlOf(object.key));
      }
      if (error instanceof FileRefused || error instanceof ObjectUnavailable) {
        return { reason: error.message, lasting: error instanceof FileRefused };
      }
      throw error;
    }
  }
}
