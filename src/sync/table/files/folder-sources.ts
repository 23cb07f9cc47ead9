import { Problem } from '../../../api/problem.ts';
import { affectsQueries, type Finding } from '../../../findings/finding.ts';
import { dataFiles, emptyFolder, type Folder } from '../../../listing/folder.ts';
import { emptyScan, type Scan, scanFolders, scanLocation } from '../../../listing/scan.ts';
import { placeOf, type Scope } from '../../../listing/scope.ts';
import { folderUrl, locationUrl, parentOf } from '../../../partitions/location.ts';
import { partitionId } from '../../../partitions/values.ts';
import { isReady } from '../../report/status.ts';
import {
  isCurrent,
  type RegisteredPartition,
  RegisteredPartitions,
} from '../../state/registered-partitions.ts';
import { withoutViewFindings } from '../view/earlier-findings.ts';
import { partitionCheck } from './checks.ts';
import { withoutCompacted } from './compacted.ts';
import type { FilePass, Observation, OnFolder } from './file-pass.ts';
import { isBehind } from './folder-history.ts';
import { followsLastPartition, lastPartitionIsInDoubt } from './last-partition.ts';
import { isOverwrittenType } from './overwritten-types.ts';
import { wasRejected } from './rejections.ts';

/** Gives a table's folders and partitions, or undefined if it cannot serve this pass. */
type FolderSource = (
  pass: FilePass,
  partitions: RegisteredPartitions,
  onFolder: OnFolder,
) => Promise<Observation | undefined>;

const OBJECTS_IN_A_PAGE = 1000;

function declaredFolders({ settings, scope }: FilePass): Folder[] {
  const { keys } = scope.layout;
  const declared = settings.spec.partitions ?? [];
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

/** Lists the location, and each declared partition by itself, but for the folders that `narrowing` knows. */
export async function listTable(
  pass: FilePass,
  narrowing: Pick<Scope, 'known' | 'folderByFolder'>,
  onFolder: (folder: Folder) => void,
): Promise<Scan> {
  const { session, scope, firstPage } = pass;
  const declared = declaredFolders(pass);
  const known = (url: string, id: string): boolean =>
    (narrowing.known?.(url, id) ?? false) || declared.some(({ location }) => url.startsWith(location));
  const [scan, listed] = await Promise.all([
    scanLocation(session.store, { ...scope, ...narrowing, known }, { firstPage, onFolder }),
    scanFolders(
      session.store,
      scope,
      declared.filter(({ location, id }) => !narrowing.known?.(location, id)),
    ),
  ]);
  return { ...scan, folders: scan.folders.concat(listed) };
}

/** Whether it holds only files such as manifests. Those are the table's rows if no folder holds anything else. */
const mayHoldSideData = (folder: Folder): boolean =>
  dataFiles(folder) === 0 && folder.sideFiles?.kind.mayBeData === true;

/** Reads all partitions while it lists all folders. */
export async function everyFolder(
  pass: FilePass,
  partitions: RegisteredPartitions,
  onFolder?: OnFolder,
): Promise<Observation> {
  let hasPartitions = false;
  const [scan] = await Promise.all([
    listTable(pass, {}, (folder) => hasPartitions && onFolder?.(folder, partitions)),
    partitions.readAll().then(() => (hasPartitions = true)),
  ]);
  const sideFiles = scan.folders.filter(mayHoldSideData).reduce((count, { files }) => count + files, 0);
  // A manifest or two may only have landed before the data, and must not make the table.
  const onlySideFiles =
    sideFiles > (pass.table ? 0 : 2) && scan.folders.every((folder) => dataFiles(folder) === 0);
  pass.scope.sideFilesAreData = onlySideFiles;
  return {
    scan: onlySideFiles ? await listTable(pass, {}, () => {}) : scan,
    partitions,
    partitionCount: partitions.size,
    complete: true,
  };
}

/** A flat listing pays for every registered file, and one by levels for every folder above the partitions. */
function levelsAreCheaper(partitions: RegisteredPartitions, root: string): boolean {
  const above = new Set<string>();
  let files = 0;
  for (const partition of partitions.values()) {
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

/** `CRAWL_NEW_FOLDERS_ONLY`: skips the folders that are registered. */
const newFolders: FolderSource = async (pass, partitions, onFolder) => {
  const { spec, inference, location: root } = pass.settings;
  if (spec.recrawlBehavior !== 'CRAWL_NEW_FOLDERS_ONLY') return undefined;
  await partitions.readAll();
  const aliased = pass.existing?.state?.aliased ? [...partitions.values()] : [];
  const byLocation = new Map(aliased.map((partition) => [partition.location, partition]));
  const known = (location: string, id: string): boolean => {
    const partition = partitions.get(id) ?? byLocation.get(location);
    if (partition?.location !== location || !isCurrent(partition, inference)) return false;
    return !wasRejected(pass.rejections, location) && !isBehind(partition, pass);
  };
  const narrowing = { known, folderByFolder: levelsAreCheaper(partitions, root) };
  const scan = await listTable(pass, narrowing, (folder) => onFolder(folder, partitions));
  return { scan, partitions, partitionCount: partitions.size, complete: false };
};

function folderHolding(url: string, declared: readonly Folder[], scope: Scope): Folder | undefined {
  const root = locationUrl(scope.root);
  const holder = declared.find(({ location }) => url.startsWith(location));
  if (holder || !url.startsWith(root)) return holder;
  const place = placeOf(parentOf(url.slice(root.length)), scope);
  return place.kind === 'partition' ? emptyFolder(place.id, root + place.path, false) : undefined;
}

/** Event mode: lists only the folders that hold the objects which S3 events have named. */
const namedFolders: FolderSource = async (pass, partitions) => {
  const { resource, context, session, scope, existing } = pass;
  const { touched, previous } = context;
  // A pass that failed, or that wrote nothing, may have left work undone in any folder.
  if (!touched || !previous || pass.catchUp || !isReady(resource) || !resource.spec.enableUpdateCatalog) {
    return undefined;
  }
  const declared = declaredFolders(pass);
  const holders = touched.flatMap((url) => folderHolding(url, declared, scope) ?? []);
  const named = [...new Map(holders.map((folder) => [folder.location, folder])).values()];
  // Warnings that were cut off the list may be what is left once these folders are mended.
  const mayBeMended = (warning: Finding): boolean =>
    affectsQueries(warning) && named.some(({ location }) => warning.object?.startsWith(location));
  if (previous.warningsOmitted > 0 && previous.warnings.some(mayBeMended)) return undefined;
  // Only all partitions show whether a folder is the last, or is registered under other values.
  const needsAll = followsLastPartition(resource.spec) || existing?.state?.aliased;
  const [folders] = await Promise.all([
    scanFolders(session.store, scope, named),
    needsAll ? partitions.readAll() : partitions.read(named.map(({ id }) => id)),
  ]);
  if (await lastPartitionIsInDoubt(pass, folders, partitions)) return undefined;
  const partitionCount = resource.status?.partitions?.total ?? 0;
  return {
    scan: { ...emptyScan(), folders },
    partitions,
    partitionCount,
    complete: false,
    elsewhere: withoutViewFindings({
      ...previous,
      warnings: previous.warnings.filter((warning) => !isOverwrittenType(warning)),
    }),
  };
};

/** Queries read a partition whether or not it is excluded, so one that was rejected is judged for as long as it is there. */
async function withExcludedFaults(
  { session, scope, rejections, settings }: FilePass,
  observation: Observation,
): Promise<Observation> {
  const { scan, partitions, elsewhere } = observation;
  if (!scope.excluded || rejections.size === 0 || elsewhere) return observation;
  const hidden = [...partitions.values()]
    .filter(({ location }) => location.startsWith(settings.location) && wasRejected(rejections, location))
    .filter(({ location }) => scope.excluded!(location.slice(settings.location.length, -1)))
    .map(({ id, location }) => emptyFolder(id, location, false));
  const folders = await scanFolders(session.store, { ...scope, excluded: undefined }, hidden);
  return { ...observation, scan: { ...scan, folders: scan.folders.concat(folders) } };
}

/** Reads a partitioned table's partitions and lists its folders, with the cheapest source that can serve the pass. */
export async function observePartitions(pass: FilePass, onFolder: OnFolder): Promise<Observation> {
  const { resource, session, name, table, existing, keyPlan, scope, rereadAll } = pass;
  const check = partitionCheck(pass);
  // Glue would filter changing keys by their old names and types, and a check must see every partition.
  const needsAll = check !== undefined || keyPlan.renamed.length > 0;
  const source = table && {
    catalog: session.catalog,
    table: name,
    filter: scope.filter,
    unfiltered: needsAll || followsLastPartition(resource.spec),
    expected: resource.status?.partitions?.total,
    check,
    onKept: (partition: RegisteredPartition) => pass.size.addPartition(partition),
  };
  // Only the whole listing shows which delivery is the latest, and that an aliased folder is not a new one.
  const { followsLatest } = scope.layout;
  const early: OnFolder = (followsLatest ?? false) || existing?.state?.aliased ? () => {} : onFolder;
  const adjusted = async (observation: Observation): Promise<Observation> =>
    withExcludedFaults(pass, await withoutCompacted(pass, observation));
  for (const folders of table && !rereadAll && !needsAll && !followsLatest
    ? [namedFolders, newFolders]
    : []) {
    const observation = await folders(pass, new RegisteredPartitions(source), early);
    if (observation && !observation.scan.folders.some(mayHoldSideData)) return adjusted(observation);
    pass.size.reset();
  }
  return adjusted(await everyFolder(pass, new RegisteredPartitions(source), early));
}
