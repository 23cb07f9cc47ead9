import pLimit from 'p-limit';
import type { ListPage, ObjectStore, StoredObject } from '../aws/ports.ts';
import { isHiddenLevel } from '../partitions/hive-path.ts';
import { keyLayout } from '../partitions/layout.ts';
import { locationUrl, parentOf, parseLocation, segmentsOf } from '../partitions/location.ts';
import { addFile, emptyFolder, type Folder, newestFirst, noteSkipped } from './folder.ts';
import { latestDeliveries } from './latest-delivery.ts';
import { listTree, type Run, type Visit, type Visitor } from './list-tree.ts';
import { type Place, placeOf, type Scope, tableFormatAt, tableFormatProblem } from './scope.ts';
import { judgeName } from './side-files.ts';

const FOLDERS_AT_ONCE = 32;
/** Past this many files, only the newest folders keep all of theirs. They are the ones most likely to be read. */
const MAX_KEPT_OBJECTS = 40_000;

/** What a listing found. URLs are absolute. */
export interface Scan {
  folders: Folder[];
  /** Under `{:latest}`: deliveries that are newer than those in `folders`, and wait for their ready marker. */
  incomplete?: Folder[];
  /** Whether it skipped a folder that the scope calls known. */
  metKnown: boolean;
  /** Folders whose files lie above the partitions' depth, each with its first file. */
  strays: Map<string, string>;
  /** Folders with data under other keys than the table's. */
  mismatched: Set<string>;
  /** For an unpartitioned table: a `key=value` folder in it, and whether any file lies outside such folders. */
  keyedFolder?: string;
  hasPlainFiles: boolean;
}

export const emptyScan = (): Scan => ({
  folders: [],
  metKnown: false,
  strays: new Map(),
  mismatched: new Set(),
  hasPlainFiles: false,
});

/** A file that may hold rows comes before a read-me. */
const strayRank = (name: string): string => `${Number(judgeName(name) !== 'data')}${name}`;

class Scanner implements Visitor {
  readonly scan = emptyScan();
  readonly splitDepth: number;
  private readonly rootUrl: string;
  private readonly byPath = new Map<string, Folder>();
  private readonly withObjects = new Set<Folder>();
  private keptObjects = 0;

  constructor(
    private readonly scope: Scope,
    private readonly onFolder?: (folder: Folder) => void,
  ) {
    this.rootUrl = locationUrl(scope.root);
    this.splitDepth = scope.layout.depth || Infinity;
  }

  visit(path: string): Visit {
    const place = this.place(path);
    if (place.kind === 'above') return place.decided && !this.scope.folderByFolder ? 'all' : 'choose';
    return place.kind === 'skipped' ? 'skip' : 'all';
  }

  onQueued(folder: string): void {
    this.scope.meter?.addName(folder);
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
    if (place.kind === 'skipped' || !this.scope.known) return place;
    const location = this.rootUrl + (place.kind === 'partition' ? place.path : path);
    if (!this.scope.known(location, place.kind === 'partition' ? place.id : '')) return place;
    this.scan.metKnown = true;
    return { kind: 'skipped' };
  }

  private refuseTableFormat(path: string): void {
    const found = tableFormatAt(path);
    // Excluding only the metadata would not make the rest safe to read.
    if (!found || (found.folder !== '' && this.scope.excluded?.(found.folder.slice(0, -1)))) return;
    if (segmentsOf(found.folder).some(isHiddenLevel)) return;
    throw tableFormatProblem(found.format, this.rootUrl + found.folder);
  }

  private add(object: StoredObject, path: string, parent: string, place: Place): Folder | undefined {
    const name = path.slice(parent.length);
    const isMarker = name === this.scope.readyMarker;
    if (place.kind === 'skipped') return undefined;
    const kind = judgeName(name);
    if (kind === 'hidden' && !isMarker) return undefined;
    const excluded = !isMarker && this.scope.excluded?.(path);
    if (place.kind !== 'partition') {
      if (!isMarker && !excluded && object.size > 0) this.addOutsider(place.kind, parent, name);
      return undefined;
    }
    const folder = this.folderAt(place.path, place.id);
    if (isMarker) {
      folder.ready ||= parent === place.path;
      if (kind !== 'hidden') {
        folder.visibleMarker = object.size > 0 ? 'filled' : (folder.visibleMarker ?? 'empty');
      }
    } else if (excluded) noteSkipped(folder, 'excluded', object.key);
    else {
      const side =
        typeof kind === 'string' || (kind.mayBeData && this.scope.sideFilesAreData) ? undefined : kind;
      const { readable } = folder;
      addFile(folder, object, this.scope.sampleSize, side);
      if (side) return folder;
      if (object.size > 0 && !object.archived) this.scope.onFile?.(object);
      // A folder keeps its newest and oldest file, and up to twice a larger sample.
      const { sampleSize } = this.scope;
      if (folder.readable > readable && readable < (sampleSize > 2 ? 2 * sampleSize : 2)) {
        this.scope.meter?.addFile(object.key);
      }
      if (folder.objects) this.countKept(folder);
      if (place.keyed) this.scan.keyedFolder ??= this.rootUrl + parent;
      else this.scan.hasPlainFiles = true;
    }
    return folder;
  }

  private countKept(folder: Folder): void {
    this.keptObjects += this.withObjects.has(folder) ? 1 : folder.readable;
    this.withObjects.add(folder);
    if (this.keptObjects <= MAX_KEPT_OBJECTS) return;
    for (const oldest of [...this.withObjects].sort(newestFirst).reverse()) {
      if (this.keptObjects <= MAX_KEPT_OBJECTS / 2) break;
      this.keptObjects -= oldest.readable;
      oldest.objects = undefined;
      this.withObjects.delete(oldest);
    }
  }

  private addOutsider(kind: Place['kind'], parent: string, name: string): void {
    const url = this.rootUrl + parent;
    const first = this.scan.strays.get(url);
    if (first === undefined && !this.scan.mismatched.has(url)) this.scope.meter?.addName(url + name);
    if (kind === 'mismatched') this.scan.mismatched.add(url);
    else if (first === undefined || strayRank(name) < strayRank(first)) this.scan.strays.set(url, name);
  }

  private folderAt(path: string, id: string): Folder {
    let folder = this.byPath.get(path);
    if (!folder) {
      folder = emptyFolder(id, this.rootUrl + path, false);
      this.byPath.set(path, folder);
      this.scan.folders.push(folder);
      this.scope.meter?.addFolder(folder.location, this.scan.folders.length);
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
  const { scan } = scanner;
  return scope.layout.followsLatest
    ? { ...scan, ...latestDeliveries(scan.folders, scope.readyMarker) }
    : scan;
}

/** Lists one partition's folder, anywhere in S3, to the same result as a listing of the whole table. */
export async function scanFolder(
  store: ObjectStore,
  table: Scope,
  { id, location, declared }: Folder,
): Promise<Folder> {
  const root = parseLocation(location);
  const [url, tableUrl] = [locationUrl(root), locationUrl(table.root)];
  const base = url.startsWith(tableUrl) ? url.slice(tableUrl.length) : '';
  const { excluded, readyMarker, sampleSize, sideFilesAreData, onFile } = table;
  const fits = (inner: readonly string[]): boolean =>
    table.layout.match([...segmentsOf(base), ...inner]) !== 'mismatch';
  const scope: Scope = {
    root,
    layout: {
      ...table.layout,
      depth: 0,
      followsLatest: false,
      match: (inner) => (declared || fits(inner) ? [] : 'mismatch'),
    },
    readyMarker,
    sampleSize,
    sideFilesAreData,
    onFile,
    excluded: excluded && ((path) => excluded(base + path)),
  };
  const [found] = (await scanLocation(store, scope)).folders;
  return { ...(found ?? emptyFolder(id, url, declared)), id, declared };
}

export function scanFolders(store: ObjectStore, table: Scope, folders: readonly Folder[]): Promise<Folder[]> {
  return pLimit(FOLDERS_AT_ONCE).map(folders, (folder) => scanFolder(store, table, folder));
}

/** Those of these S3 folders in which a new listing finds a file, other than the ready marker. */
export async function foldersWithFiles(
  store: ObjectStore,
  locations: readonly string[],
  readyMarker?: string,
): Promise<string[]> {
  const scans = await pLimit(FOLDERS_AT_ONCE).map(locations, (location) =>
    scanLocation(store, { root: parseLocation(location), layout: keyLayout([]), readyMarker, sampleSize: 0 }),
  );
  return locations.filter((_, index) =>
    scans[index]!.folders.some(({ files, skipped }) => files > 0 || skipped),
  );
}
