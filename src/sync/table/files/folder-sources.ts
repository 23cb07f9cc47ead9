import { parentOf } from '../../../partitions/location.ts';
import type { Folder } from '../../../listing/folder.ts';
import { isCurrent, readRegistry, type Registry } from './registered-partitions.ts';
import { type Scan, scanLocation, type Scope } from '../../../listing/scan.ts';
import {
  declaredFolders,
  type Findings,
  listEach,
  type SurveyRequest,
} from '../../observe/survey-request.ts';
import { surveyTouched } from '../../observe/touched.ts';

export type Survey = Findings & Pick<SurveyRequest, 'scope' | 'rereadAll'>;

const OBJECTS_IN_A_PAGE = 1000;

/** A flat listing pays for every registered file, and one by levels for every folder above the partitions. */
function levelsAreCheaper(registry: Registry, root: string): boolean {
  const above = new Set<string>();
  let files = 0;
  for (const partition of registry.values()) {
    if (!partition.location.startsWith(root)) continue;
    // A flat listing jumps over the rest of a large partition.
    files += Math.min(partition.files, OBJECTS_IN_A_PAGE);
    let folder = parentOf(partition.location.slice(0, -1));
    for (; folder.length >= root.length && !above.has(folder); folder = parentOf(folder.slice(0, -1))) {
      above.add(folder);
    }
  }
  return above.size < files / OBJECTS_IN_A_PAGE;
}

/** Lists the location, and each declared partition by itself, but for what `narrowing` settles. */
async function listTable(
  request: SurveyRequest,
  narrowing: Pick<Scope, 'settled' | 'folderByFolder'>,
  onFolder: (folder: Folder) => void,
): Promise<Scan> {
  const declared = declaredFolders(request);
  const settled = (url: string, id: string): boolean =>
    (narrowing.settled?.(url, id) ?? false) || declared.some(({ location }) => url.startsWith(location));
  const [scan, listed] = await Promise.all([
    scanLocation(
      request.store,
      { ...request.scope, ...narrowing, settled },
      { firstPage: request.firstPage, onFolder },
    ),
    listEach(
      request,
      declared.filter(({ location, id }) => !narrowing.settled?.(location, id)),
    ),
  ]);
  return { ...scan, folders: scan.folders.concat(listed) };
}

async function surveyEverything(request: SurveyRequest): Promise<Findings> {
  let known: Registry | undefined;
  const [registry, scan] = await Promise.all([
    readRegistry(request.partitions).then((registry) => (known = registry)),
    listTable(request, {}, (folder) => known && request.onFolder(folder, known)),
  ]);
  return { scan, registry, complete: true };
}

async function surveyNewFolders(request: SurveyRequest): Promise<Findings> {
  const { inference, aliased, location: root } = request.intent;
  const registry = await readRegistry(request.partitions);
  const byLocation = new Map(
    aliased ? [...registry.values()].map((partition) => [partition.location, partition]) : [],
  );
  const settled = (location: string, id: string): boolean => {
    const partition = registry.get(id) ?? byLocation.get(location);
    return partition?.location === location && isCurrent(partition, inference);
  };
  const narrowing = { settled, folderByFolder: levelsAreCheaper(registry, root) };
  const scan = await listTable(request, narrowing, (folder) => request.onFolder(folder, registry));
  return { scan, registry, complete: false };
}

async function surveyPart(request: SurveyRequest): Promise<Findings | undefined> {
  if (request.mustBeComplete) return undefined;
  if (request.touchedObjects) return surveyTouched(request, request.touchedObjects);
  return request.intent.spec.recrawlBehavior === 'CRAWL_NEW_FOLDERS_ONLY'
    ? surveyNewFolders(request)
    : undefined;
}

/** Reads Glue and lists S3, as much of each as `recrawlBehavior` asks for. */
export async function takeSurvey(request: SurveyRequest): Promise<Survey> {
  const findings = (await surveyPart(request)) ?? (await surveyEverything(request));
  return { ...findings, scope: request.scope, rereadAll: request.rereadAll };
}
