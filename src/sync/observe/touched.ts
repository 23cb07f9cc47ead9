import { locationUrl, parentOf } from '../../partitions/location.ts';
import { compareNaturally } from '../../partitions/order.ts';
import { lastOf } from '../../partitions/values.ts';
import { emptyFolder, type Folder } from '../../listing/folder.ts';
import { readPartitions, readRegistry, type Registry } from '../table/files/registered-partitions.ts';
import { emptyScan, placeOf, type Scope } from '../../listing/scan.ts';
import { declaredFolders, type Findings, listEach, type SurveyRequest } from './survey-request.ts';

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
  const last = registry.get(lastOf(registry.keys()) ?? '');
  if (!last || !listed.some(({ files, id }) => files > 0 && compareNaturally(id, last.id) < 0)) return false;
  if (!last.location.startsWith(request.intent.location)) return true;
  const [folder] = await listEach(request, [emptyFolder(last.id, last.location, last.declared)]);
  return folder?.files === 0;
}

/** Looks only at the folders that hold these objects. Undefined if they cannot be judged by themselves. */
export async function surveyTouched(
  request: SurveyRequest,
  objects: readonly string[],
): Promise<Findings | undefined> {
  const { intent, scope, partitions } = request;
  const declared = declaredFolders(request);
  const holders = objects.flatMap((url) => folderHolding(url, declared, scope) ?? []);
  const folders = [...new Map(holders.map((folder) => [folder.location, folder])).values()];
  const overwrites = intent.spec.schemaEvolution === 'Overwrite';
  // Only all partitions show whether a folder is the last, or is registered under other values.
  const reading =
    overwrites || intent.aliased
      ? readRegistry(partitions)
      : readPartitions(
          partitions,
          folders.map(({ id }) => id),
        );
  const [listed, registry] = await Promise.all([listEach(request, folders), reading]);
  if (overwrites && (await leadIsInDoubt(request, listed, registry))) return undefined;
  const touched = folders.map(({ location }) => location);
  return { scan: { ...emptyScan(), folders: listed }, registry, complete: false, touched };
}
