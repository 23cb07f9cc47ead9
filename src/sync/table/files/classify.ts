import { eachInTurns } from '../../../api/turns.ts';
import type { Finding } from '../../../findings/finding.ts';
import { dataFiles, fingerprint, type Folder } from '../../../listing/folder.ts';
import { placeOf, type Scope } from '../../../listing/scope.ts';
import { compareKeys, compareNaturally } from '../../../partitions/order.ts';
import { valuesOf, whyInvalid } from '../../../partitions/values.ts';
import { decodeWarnings } from '../../state/entry-state.ts';
import {
  isCurrent,
  type RegisteredPartition,
  type RegisteredPartitions,
} from '../../state/registered-partitions.ts';
import type { FilePass, FolderWork, Observation } from './file-pass.ts';
import { isBehind } from './folder-history.ts';
import { lastPartitions } from './last-partition.ts';
import { wasRejected } from './rejections.ts';
import type { TableSettings } from './settings.ts';
import { unregisteredFolderWarnings } from './warnings.ts';

const hasContent = (folder: Folder): boolean =>
  folder.files > 0 || folder.skipped !== undefined || folder.declared;

const byValue = (a: { id: string }, b: { id: string }): number => compareNaturally(a.id, b.id);

export const isWaiting = (folder: Folder, { spec }: TableSettings): boolean =>
  spec.readyMarker !== undefined && !folder.ready;

function isChanged(folder: Folder, registered: RegisteredPartition | undefined, inference: string): boolean {
  return (
    registered?.seen !== fingerprint(folder, inference) ||
    registered.location !== folder.location ||
    registered.declared !== folder.declared ||
    // An earlier release took more names for those of side files.
    (!folder.sideFiles && !!registered.warnings?.includes('"code":"SideFile"'))
  );
}

/** A folder that is registered under other values, such as month=01 as 1, is that partition. Undefined if none is. */
function underRegisteredValues(
  folders: readonly Folder[],
  partitions: RegisteredPartitions,
): Folder[] | undefined {
  if (partitions.size === 0) return undefined;
  const unknown = new Set(
    folders.filter(({ id, declared }) => !declared && !partitions.has(id)).map(({ location }) => location),
  );
  if (unknown.size === 0) return undefined;
  const aliases = new Map<string, string>();
  for (const { id, location, declared } of partitions.values()) {
    if (!declared && unknown.has(location)) aliases.set(location, id);
  }
  if (aliases.size === 0) return undefined;
  return folders.map((folder) =>
    aliases.has(folder.location) && !folder.declared
      ? { ...folder, id: aliases.get(folder.location)! }
      : folder,
  );
}

/** By value. Of folders with the same values the first wins: the declared one, else the one that is registered. */
function inOrder(folders: readonly Folder[], partitions: RegisteredPartitions): Folder[] {
  const rank = ({ id, location, declared }: Folder): number =>
    declared ? 0 : partitions.get(id)?.location === location ? 1 : 2;
  return folders.toSorted(
    (a, b) => byValue(a, b) || rank(a) - rank(b) || compareKeys(a.location, b.location),
  );
}

/** Whether a partition's location is one that this table looks after, and the listing found nothing there. */
function hasLostItsData(
  { id, location, declared }: RegisteredPartition,
  { scan, complete, compacted }: Observation,
  scope: Scope,
  { location: root, formerLocations }: TableSettings,
): boolean {
  if (declared) return true;
  if (compacted?.has(id)) return false;
  if (!location.startsWith(root)) return formerLocations.some((former) => location.startsWith(former));
  if (!complete || scan.strays.has(location) || scan.mismatched.has(location)) return false;
  return placeOf(location.slice(root.length), scope).kind !== 'skipped';
}

function duplicate(folder: Folder, other: string): Finding {
  const message = `The folder gives the same partition values as ${other}, which the partition points at. Merge the two, or exclude one.`;
  return { code: 'DuplicatePartition', message, object: folder.location };
}

function whyRejected(
  folder: Folder,
  previous: Folder | undefined,
  registered: RegisteredPartition | undefined,
  settings: TableSettings,
  mayMove: (partition: RegisteredPartition) => boolean,
): Finding | undefined {
  const invalid = whyInvalid(settings.keys, valuesOf(folder.id));
  if (invalid) {
    return {
      code: 'InvalidPartitionValue',
      message: `The folder cannot be a partition: ${invalid}`,
      object: folder.location,
    };
  }
  if (previous?.id === folder.id) {
    return duplicate(folder, registered && !previous.declared ? registered.location : previous.location);
  }
  if (!registered || registered.location === folder.location || folder.declared) return undefined;
  // Someone may have chosen that location, such as a subfolder for the newest version of the data.
  const movable = !registered.location.startsWith(folder.location) && mayMove(registered);
  return movable ? undefined : duplicate(folder, registered.location);
}

/** The partitions that match none of the listed folders. */
function unlisted(folders: readonly Folder[], partitions: RegisteredPartitions): RegisteredPartition[] {
  const unmatched = new Set(partitions.values());
  for (const { id } of folders) unmatched.delete(partitions.get(id)!);
  return [...unmatched];
}

/** Outside the location no listing has looked, so only what was registered from here can be gone. */
const isOurs = (
  { location, seen, declared, deprecated }: RegisteredPartition,
  settings: TableSettings,
): boolean => location.startsWith(settings.location) || seen !== undefined || declared || deprecated;

/** Whether all of a folder's files are sure to be new, whatever the rest of the listing holds. */
export function hasOnlyNewFiles(
  folder: Folder,
  partitions: RegisteredPartitions,
  settings: TableSettings,
): boolean {
  const registered = partitions.get(folder.id);
  const isItsOwn = (registered?.location ?? folder.location) === folder.location;
  return (
    folder.newest !== undefined &&
    isItsOwn &&
    !isWaiting(folder, settings) &&
    !isCurrent(registered, settings.inference) &&
    registered?.held === undefined
  );
}

/** Sorts a partitioned table's folders by what they need. Pure. */
export async function classifyFolders(
  observation: Observation,
  { settings, scope, rereadAll, catchUp, budget, rejections }: FilePass,
): Promise<FolderWork> {
  const { partitions, scan, complete } = observation;
  const listed = scan.folders.filter(hasContent);
  const aliased = underRegisteredValues(listed, partitions);
  const folders = inOrder(aliased ?? listed, partitions);
  const isVacated = (partition: RegisteredPartition): boolean =>
    hasLostItsData(partition, observation, scope, settings);
  // Under {:latest}, a partition follows its deliveries although the old one is still there.
  const mayMove = (partition: RegisteredPartition): boolean =>
    isVacated(partition) ||
    (scope.layout.followsLatest === true && partition.location.startsWith(settings.location));
  const unmatched = complete ? unlisted(folders, partitions) : [];
  const work: FolderWork = {
    toRead: [],
    unchanged: new Set(),
    storedOf({ id, location }) {
      const partition = partitions.get(id);
      if (partition?.location !== location) return undefined;
      const { seen, read, held, warnings, descriptor } = partition;
      return { seen, read, held, warnings: decodeWarnings(warnings), columns: descriptor.columns };
    },
    waiting: [],
    rejected: [...(observation.late ?? [])],
    warnings: [],
    absent: unmatched
      .filter((partition) => isOurs(partition, settings) && isVacated(partition))
      .sort(byValue),
    outOfSight: unmatched.filter(
      (partition) => !partition.location.startsWith(settings.location) || !isVacated(partition),
    ),
    folderState: (_results, _next, before) => ({ aliased: before?.aliased || aliased !== undefined }),
  };
  const withData: Folder[] = [];
  let previous: Folder | undefined;
  await eachInTurns(folders, (folder) => {
    const registered = partitions.get(folder.id);
    const rejection = whyRejected(folder, previous, registered, settings, mayMove);
    if (previous?.id !== folder.id) previous = folder;
    if (rejection) work.rejected.push(rejection);
    else if (dataFiles(folder) === 0 && !folder.declared && !registered) {
      work.warnings.push(...unregisteredFolderWarnings(folder));
    } else if (isWaiting(folder, settings)) work.waiting.push(folder);
    else {
      const isDue =
        rereadAll ||
        isChanged(folder, registered, settings.inference) ||
        wasRejected(rejections, folder.location);
      if (!isDue && folder.readable > 0 && isBehind(registered!, { catchUp, budget })) {
        work.unchanged.add(folder);
      }
      if (isDue || work.unchanged.has(folder)) work.toRead.push(folder);
      if (dataFiles(folder) > 0) withData.push(folder);
    }
  });
  const isOnlyFolder = folders.length === 1 && !scope.filter;
  const isAllData =
    complete &&
    !scope.filter &&
    work.outOfSight.length + work.waiting.length === 0 &&
    work.toRead.length >= withData.length;
  return { ...work, isAllData, source: lastPartitions(settings.spec, withData, isOnlyFolder, observation) };
}
