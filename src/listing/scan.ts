import type { ListPage, ObjectStore, StoredObject } from '../aws/ports.ts';
import { isHidden, isKeyed } from '../partitions/hive-path.ts';
import type { Layout } from '../partitions/layout.ts';
import { type Location, locationUrl, parentOf, segmentsOf } from '../partitions/location.ts';
import type { PartitionFilter } from '../partitions/predicate/index.ts';
import { partitionId } from '../partitions/values.ts';
import { tableFormatAt, tableFormatProblem } from '../sync/unsupported.ts';
import { addFile, addSuspect, emptyFolder, type Folder, noteOddity } from './folder.ts';
import { listTree, type Run, type Visit, type Visitor } from './list-tree.ts';

/** Which folders under a table's location are its partitions, and what to keep of their files. */
export interface Scope {
  root: Location;
  layout: Layout;
  filter?: PartitionFilter;
  /** Takes a path relative to the root. */
  excluded?: (path: string) => boolean;
  /** Folders that are accounted for without this listing. */
  settled?: (location: string, id: string) => boolean;
  /** List level by level, to find a few new folders among large settled ones. */
  folderByFolder?: boolean;
  readyMarker?: string;
  /** Files to keep for opening, in each folder. */
  sampleSize: number;
  /** URLs of files to open as well: a newer file must not push a known bad one out of the sample. */
  suspects?: ReadonlySet<string>;
}

/** What a listing found. URLs are absolute. */
export interface Scan {
  folders: Folder[];
  /** Whether it met any settled folder. */
  metSettled: boolean;
  /** Folders whose files lie above the partitions' depth, each with its first file. */
  strays: Map<string, string>;
  /** Folders with data under other keys than the table's. */
  mismatched: Set<string>;
  /** For an unpartitioned table: a `key=value` folder in it, and whether any file lies outside such folders. */
  keyedFolder?: string;
  hasPlainFiles: boolean;
}

type Place =
  | { kind: 'skipped' | 'mismatched' }
  | { kind: 'above'; decided: boolean }
  | { kind: 'partition'; path: string; id: string; keyed: boolean };

export const emptyScan = (): Scan => ({
  folders: [],
  metSettled: false,
  strays: new Map(),
  mismatched: new Set(),
  hasPlainFiles: false,
});

/** What a folder, relative to the root, is to the table. */
export function placeOf(path: string, { layout, filter, excluded }: Scope): Place {
  const segments = segmentsOf(path);
  const levels = segments.slice(0, layout.depth);
  const inner = segments.slice(layout.depth);
  if (inner.some((name) => name !== '' && isHidden(name))) return { kind: 'skipped' };
  if (levels.length > 0 && excluded?.(levels.join('/'))) return { kind: 'skipped' };
  const values = layout.match(segments);
  if (values === 'outside') return { kind: 'skipped' };
  if (values === 'mismatch') return { kind: excluded?.(path.slice(0, -1)) ? 'skipped' : 'mismatched' };
  const outcome = filter?.outcome(values) ?? 'all';
  if (outcome === 'none') return { kind: 'skipped' };
  if (levels.length < layout.depth) return { kind: 'above', decided: outcome === 'all' };
  const keyed = inner[0] !== undefined && isKeyed(inner[0]);
  return {
    kind: 'partition',
    path: levels.map((name) => `${name}/`).join(''),
    id: partitionId(values),
    keyed,
  };
}

class Scanner implements Visitor {
  readonly scan = emptyScan();
  readonly splitDepth: number;
  private readonly scope: Scope;
  private readonly rootUrl: string;
  private readonly byPath = new Map<string, Folder>();
  private readonly onFolder: ((folder: Folder) => void) | undefined;

  constructor(scope: Scope, onFolder?: (folder: Folder) => void) {
    this.scope = scope;
    this.rootUrl = locationUrl(scope.root);
    this.splitDepth = scope.layout.depth || Infinity;
    this.onFolder = onFolder;
  }

  visit(path: string): Visit {
    const place = this.place(path);
    if (place.kind === 'above') return place.decided && !this.scope.folderByFolder ? 'all' : 'choose';
    return place.kind === 'skipped' ? 'skip' : 'all';
  }

  run(): Run {
    // Neighbouring keys mostly share their folder, which is then judged once.
    let directory: string | undefined;
    let place: Place;
    let open: Folder | undefined;
    const moveTo = (next?: Folder): void => {
      if (open && next !== open) this.onFolder?.(open);
      open = next;
    };
    const add = (object: StoredObject): void => {
      const path = object.key.slice(this.scope.root.prefix.length);
      const parent = parentOf(path);
      if (parent !== directory) [directory, place] = [parent, this.place(parent)];
      if (parent.endsWith('metadata/')) this.refuseTableFormat(path);
      const folder = this.add(object, path, parent, place);
      if (folder) moveTo(folder);
    };
    return { add, end: () => moveTo() };
  }

  private place(path: string): Place {
    this.refuseTableFormat(path);
    const place = placeOf(path, this.scope);
    if (place.kind === 'skipped' || !this.scope.settled) return place;
    const location = this.rootUrl + (place.kind === 'partition' ? place.path : path);
    if (!this.scope.settled(location, place.kind === 'partition' ? place.id : '')) return place;
    this.scan.metSettled = true;
    return { kind: 'skipped' };
  }

  private refuseTableFormat(path: string): void {
    const found = tableFormatAt(path);
    // Excluding only the metadata would not make the rest safe to read.
    if (!found || (found.folder !== '' && this.scope.excluded?.(found.folder.slice(0, -1)))) return;
    throw tableFormatProblem(found.format, this.rootUrl + found.folder);
  }

  private add(object: StoredObject, path: string, parent: string, place: Place): Folder | undefined {
    const name = path.slice(parent.length);
    const isMarker = name === this.scope.readyMarker;
    if (place.kind === 'skipped' || (isHidden(name) && !isMarker)) return undefined;
    const excluded = !isMarker && this.scope.excluded?.(path);
    if (place.kind !== 'partition') {
      if (!isMarker && !excluded && object.size > 0) this.addOutsider(place.kind, parent, name);
      return undefined;
    }
    const folder = this.folderAt(place.path, place.id);
    if (isMarker) folder.ready ||= parent === place.path;
    else if (excluded) noteOddity(folder, 'excluded', object.key);
    else {
      addFile(folder, object, this.scope.sampleSize);
      if (this.scope.suspects?.has(this.rootUrl + path)) addSuspect(folder, object);
      if (place.keyed) this.scan.keyedFolder ??= this.rootUrl + parent;
      else this.scan.hasPlainFiles = true;
    }
    return folder;
  }

  private addOutsider(kind: Place['kind'], parent: string, name: string): void {
    const url = this.rootUrl + parent;
    const first = this.scan.strays.get(url);
    if (kind === 'mismatched') this.scan.mismatched.add(url);
    else if (first === undefined || name < first) this.scan.strays.set(url, name);
  }

  private folderAt(path: string, id: string): Folder {
    let folder = this.byPath.get(path);
    if (!folder) {
      folder = emptyFolder(id, this.rootUrl + path, false);
      this.byPath.set(path, folder);
      this.scan.folders.push(folder);
    }
    return folder;
  }
}

/** Lists a location. `onFolder` hears of each folder as the listing leaves it, so that its files can be opened early. */
export async function scanLocation(
  store: ObjectStore,
  scope: Scope,
  early: { firstPage?: ListPage; onFolder?: (folder: Folder) => void } = {},
): Promise<Scan> {
  const scanner = new Scanner(scope, early.onFolder);
  await listTree(store, scope.root, scanner, early.firstPage);
  return scanner.scan;
}

/** Lists one partition's folder, anywhere in S3, to the same result as a listing of the whole table. */
export async function scanFolder(
  store: ObjectStore,
  table: Scope,
  root: Location,
  { id, declared }: Pick<Folder, 'id' | 'declared'>,
): Promise<Folder> {
  const [url, tableUrl] = [locationUrl(root), locationUrl(table.root)];
  const base = url.startsWith(tableUrl) ? url.slice(tableUrl.length) : '';
  const { excluded, readyMarker, sampleSize, suspects } = table;
  const fits = (inner: readonly string[]): boolean =>
    table.layout.match([...segmentsOf(base), ...inner]) !== 'mismatch';
  const scope: Scope = {
    root,
    layout: { ...table.layout, depth: 0, match: (inner) => (declared || fits(inner) ? [] : 'mismatch') },
    readyMarker,
    sampleSize,
    suspects,
    excluded: excluded && ((path) => excluded(base + path)),
  };
  const [found] = (await scanLocation(store, scope)).folders;
  return { ...(found ?? emptyFolder(id, url, declared)), id, declared };
}
