import pLimit from 'p-limit';
import { Problem } from '../../api/problem.ts';
import type { TableSpec } from '../../api/table.ts';
import type { AwsSession, ListPage, Partition, TableName } from '../../aws/ports.ts';
import { folderUrl, locationUrl, parentOf, parseLocation } from '../../partitions/location.ts';
import { compareNaturally } from '../../partitions/order.ts';
import { partitionId, valuesOf } from '../../partitions/values.ts';
import type { Share } from '../descriptor.ts';
import { emptyFolder, type Folder } from './folder.ts';
import { isCurrent, type Registry, toRegistered } from './registered.ts';
import { emptyScan, placeOf, type Scan, scanFolder, scanLocation, type Scope } from './scan.ts';

/** What Glue and S3 hold, as far as this pass looked. */
export interface Survey {
  scope: Scope;
  scan: Scan;
  registry: Registry;
  /** Whether every folder in scope was listed. */
  complete: boolean;
  /** Set if only these folders, and only their partitions, were looked at. */
  touched?: string[];
  /** Whether unchanged folders must be read too. */
  rereadAll: boolean;
  formerLocations: readonly string[];
}

export interface SurveyRequest extends Pick<Survey, 'scope' | 'rereadAll' | 'formerLocations'> {
  spec: TableSpec;
  session: AwsSession;
  /** Undefined if the table has no partitions to read. */
  table?: TableName;
  inference: string;
  expectedPartitions?: number;
  /** Set while the table's keys are changing, when Glue knows them by other names or types. */
  rekeying: boolean;
  touchedObjects?: readonly string[];
  firstPage?: ListPage;
  share: Share;
  /** Told of folders as the listing leaves them, once the registry is known. */
  onFolder: (folder: Folder, registry: Registry) => void;
}

const FOLDERS_AT_ONCE = 32;
const OBJECTS_IN_A_PAGE = 1000;

function declaredFolders({ spec, scope }: SurveyRequest): Folder[] {
  const { keys } = scope.layout;
  const declared = spec.partitions ?? [];
  if (declared.some(({ values }) => values.length !== keys.length)) {
    throw new Problem(
      'InvalidSpec',
      `Each of partitions needs one value for each of the keys [${keys.join(', ')}].`,
    );
  }
  return declared
    .filter(({ values }) => scope.filter?.outcome(values) !== 'none')
    .map(({ values, location }) => emptyFolder(partitionId(values), folderUrl(location), true));
}

function listEach({ session, scope }: SurveyRequest, folders: readonly Folder[]): Promise<Folder[]> {
  return pLimit(FOLDERS_AT_ONCE).map(folders, (folder) =>
    scanFolder(session.store, scope, parseLocation(folder.location), folder),
  );
}

function register({ scope, share }: SurveyRequest, registry: Registry, page: readonly Partition[]): void {
  for (const partition of page) {
    if (scope.filter?.outcome(partition.Values ?? []) === 'none') continue;
    const registered = toRegistered(partition, share);
    registry.set(registered.id, registered);
  }
}

/** All partitions in scope. */
export async function readRegistry(
  request: SurveyRequest,
  registry: Registry = new Map(),
): Promise<Registry> {
  const { session, table, scope, rekeying, expectedPartitions: expected } = request;
  const expression = rekeying ? undefined : scope.filter?.glueExpression;
  if (table)
    await session.catalog.scanPartitions(table, { expression, expected }, (page) =>
      register(request, registry, page),
    );
  return registry;
}

/** A flat listing pays for every registered file, and one by levels for every folder above the partitions. */
function levelsAreCheaper(registry: Registry, root: string): boolean {
  const above = new Set<string>();
  let files = 0;
  for (const partition of registry.values()) {
    if (!partition.location.startsWith(root)) continue;
    // A flat listing jumps over the rest of a large partition.
    files += Math.min(partition.files, OBJECTS_IN_A_PAGE);
    let folder = parentOf(partition.location.slice(0, -1));
    for (; folder.length >= root.length && !above.has(folder); folder = parentOf(folder.slice(0, -1)))
      above.add(folder);
  }
  return above.size < files / OBJECTS_IN_A_PAGE;
}

async function listTable(
  request: SurveyRequest,
  scope: Scope,
  declared: readonly Folder[],
  onFolder: (folder: Folder) => void,
): Promise<Scan> {
  const [scan, listed] = await Promise.all([
    scanLocation(request.session.store, scope, { firstPage: request.firstPage, onFolder }),
    listEach(request, declared),
  ]);
  return { ...scan, folders: scan.folders.concat(listed) };
}

type Findings = Pick<Survey, 'scan' | 'registry' | 'complete' | 'touched'>;

async function surveyEverything(
  request: SurveyRequest,
  declared: Folder[],
  settled: Scope['settled'],
): Promise<Findings> {
  let known: Registry | undefined;
  const [registry, scan] = await Promise.all([
    readRegistry(request).then((registry) => (known = registry)),
    listTable(
      request,
      { ...request.scope, settled },
      declared,
      (folder) => known && request.onFolder(folder, known),
    ),
  ]);
  return { scan, registry, complete: true };
}

async function surveyNewFolders(
  request: SurveyRequest,
  declared: Folder[],
  isDeclared: Scope['settled'],
): Promise<Findings> {
  const registry = await readRegistry(request);
  const isRegistered = (location: string, id: string): boolean =>
    registry.get(id)?.location === location && isCurrent(registry.get(id), request.inference);
  const scope: Scope = {
    ...request.scope,
    settled: (location, id) => isRegistered(location, id) || (isDeclared?.(location, id) ?? false),
    folderByFolder: levelsAreCheaper(registry, locationUrl(request.scope.root)),
  };
  const unregistered = declared.filter(({ location, id }) => !isRegistered(location, id));
  const scan = await listTable(request, scope, unregistered, (folder) => request.onFolder(folder, registry));
  return { scan, registry, complete: false };
}

function folderHolding(url: string, declared: readonly Folder[], scope: Scope): Folder | undefined {
  const root = locationUrl(scope.root);
  const holder = declared.find(({ location }) => url.startsWith(location));
  if (holder || !url.startsWith(root)) return holder;
  const place = placeOf(parentOf(url.slice(root.length)), scope);
  return place.kind === 'partition' ? emptyFolder(place.id, root + place.path, false) : undefined;
}

/** For Overwrite: if the last partition has lost its data, only a listing of all shows which is the last now. */
async function leadIsInDoubt(
  request: SurveyRequest,
  listed: readonly Folder[],
  registry: Registry,
): Promise<boolean> {
  if (request.spec.schemaEvolution !== 'Overwrite' || registry.size === 0) return false;
  const { id, location, declared } = [...registry.values()].reduce((a, b) =>
    compareNaturally(a.id, b.id) < 0 ? b : a,
  );
  if (!listed.some((folder) => folder.files > 0 && compareNaturally(folder.id, id) < 0)) return false;
  const [last] = await listEach(request, [emptyFolder(id, location, declared)]);
  return last?.files === 0;
}

/** Undefined if these objects cannot be judged by themselves. */
async function surveyTouched(
  request: SurveyRequest,
  declared: Folder[],
  table: TableName,
  objects: readonly string[],
): Promise<Findings | undefined> {
  const holders = objects.flatMap((url) => folderHolding(url, declared, request.scope) ?? []);
  const folders = [...new Map(holders.map((folder) => [folder.location, folder])).values()];
  const registry: Registry = new Map();
  const values = [...new Set(folders.map(({ id }) => id))].map(valuesOf);
  // Overwrite must know whether a folder is the last of all.
  const reading =
    request.spec.schemaEvolution === 'Overwrite'
      ? readRegistry(request, registry)
      : request.session.catalog
          .getPartitions(table, values)
          .then((found) => register(request, registry, found));
  const [listed] = await Promise.all([listEach(request, folders), reading]);
  if (await leadIsInDoubt(request, listed, registry)) return undefined;
  return {
    scan: { ...emptyScan(), folders: listed },
    registry,
    complete: false,
    touched: folders.map(({ location }) => location),
  };
}

/** Reads Glue and lists S3, as much of each as `recrawlBehavior` asks for. */
export async function takeSurvey(request: SurveyRequest): Promise<Survey> {
  const { spec, scope, table, rereadAll, rekeying, formerLocations, touchedObjects } = request;
  const declared = declaredFolders(request);
  const locations = declared.map(({ location }) => location);
  const isDeclared =
    declared.length > 0
      ? (url: string): boolean => locations.some((location) => url.startsWith(location))
      : undefined;
  const findings =
    !table || rereadAll || rekeying
      ? surveyEverything(request, declared, isDeclared)
      : touchedObjects
        ? surveyTouched(request, declared, table, touchedObjects)
        : (spec.recrawlBehavior === 'CRAWL_NEW_FOLDERS_ONLY' ? surveyNewFolders : surveyEverything)(
            request,
            declared,
            isDeclared,
          );
  return {
    scope,
    rereadAll,
    formerLocations,
    ...((await findings) ?? (await surveyEverything(request, declared, isDeclared))),
  };
}
