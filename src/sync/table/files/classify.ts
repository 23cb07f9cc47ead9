import type { Warning } from '../../../api/status.ts';
import { compareKeys, compareNaturally } from '../../../partitions/order.ts';
import { isOrdered, lastOf, valuesOf, whyInvalid } from '../../../partitions/values.ts';
import { fingerprint, type Folder } from '../../../listing/folder.ts';
import type { Registered } from './registered-partitions.ts';
import { placeOf } from '../../../listing/scan.ts';
import type { Survey } from './folder-sources.ts';
import { oddityWarnings } from '../../../reading/folder-warnings.ts';
import type { Intent } from './settings.ts';
import type { Lead } from '../../../evolution/overwrite.ts';

/** What each folder and partition needs, as far as the listing shows. */
export interface Triage {
  /** New and changed folders, by value. */
  toRead: Folder[];
  /** Folders that wait for their ready marker. */
  waiting: Folder[];
  rejected: Warning[];
  warnings: Warning[];
  /** Partitions of this table whose data is gone. Only a complete listing finds any. */
  absent: Registered[];
  lead?: Lead;
  /** Whether some folder is registered under other values than its name gives. */
  aliased?: boolean;
}

const MAX_LEADS = 20;

const hasContent = (folder: Folder): boolean =>
  folder.files > 0 || folder.oddities !== undefined || folder.declared;

export function isChanged(folder: Folder, registered: Registered | undefined, inference: string): boolean {
  return (
    registered?.seen !== fingerprint(folder, inference) ||
    registered.location !== folder.location ||
    registered.declared !== folder.declared
  );
}

/** A folder that is registered under other values, such as month=01 as 1, is that partition. Undefined if none is. */
function underRegisteredValues(folders: readonly Folder[], { registry }: Survey): Folder[] | undefined {
  if (registry.size === 0) return undefined;
  const unknown = new Set(
    folders.filter(({ id, declared }) => !declared && !registry.has(id)).map(({ location }) => location),
  );
  if (unknown.size === 0) return undefined;
  const aliases = new Map<string, string>();
  for (const { id, location, declared } of registry.values()) {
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
function inOrder(folders: readonly Folder[], { registry }: Survey): Folder[] {
  const rank = ({ id, location, declared }: Folder): number =>
    declared ? 0 : registry.get(id)?.location === location ? 1 : 2;
  return folders.toSorted(
    (a, b) => compareNaturally(a.id, b.id) || rank(a) - rank(b) || compareKeys(a.location, b.location),
  );
}

/** Whether a partition's location is one that this table looks after, and the listing found nothing there. */
function isVacated(
  { location, declared }: Registered,
  { scope, scan, complete }: Survey,
  { location: root, formerLocations }: Intent,
): boolean {
  if (declared) return true;
  if (!location.startsWith(root)) return formerLocations.some((former) => location.startsWith(former));
  if (!complete || scan.strays.has(location) || scan.mismatched.has(location)) return false;
  return placeOf(location.slice(root.length), scope).kind !== 'skipped';
}

function duplicate(folder: Folder, other: string): Warning {
  const message = `The folder gives the same partition values as ${other}, which the partition points at. Merge the two, or exclude one.`;
  return { code: 'DuplicatePartition', message, object: folder.location };
}

function whyRejected(
  folder: Folder,
  previous: Folder | undefined,
  survey: Survey,
  intent: Intent,
): Warning | undefined {
  const registered = survey.registry.get(folder.id);
  const invalid = whyInvalid(intent.keys, valuesOf(folder.id));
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
  const movable = !registered.location.startsWith(folder.location) && isVacated(registered, survey, intent);
  return movable ? undefined : duplicate(folder, registered.location);
}

/** Of the last folders with files, those that no registered partition follows. */
function leadOf(last: readonly string[], folders: number, { registry, complete, scope }: Survey): Lead {
  // Only a complete listing shows which partitions have lost their data.
  const registered = complete ? last.filter((id) => registry.has(id)) : [...registry.keys()];
  const latest = lastOf([...registered, registry.lastOutside ?? '']) ?? '';
  const ids = last.filter((id) => compareNaturally(latest, id) <= 0);
  const others = registry.size - ids.filter((id) => registry.has(id)).length;
  return { ids, alone: ids.length === 1 && others === 0 && folders === 1 && !scope.filter };
}

function absentFrom(folders: readonly Folder[], survey: Survey, intent: Intent): Registered[] {
  const { registry } = survey;
  const unmatched = new Set(registry.values());
  for (const { id } of folders) unmatched.delete(registry.get(id)!);
  // Outside the location no listing has looked, so only what was registered from here can be gone.
  const isOurs = ({ location, seen, declared, deprecated }: Registered): boolean =>
    location.startsWith(intent.location) || seen !== undefined || declared || deprecated;
  return [...unmatched]
    .filter((partition) => isOurs(partition) && isVacated(partition, survey, intent))
    .sort((a, b) => compareNaturally(a.id, b.id));
}

/** Sorts a partitioned table's folders by what they need. Pure. */
export function triage(survey: Survey, intent: Intent): Triage {
  const { registry, scan, rereadAll } = survey;
  const result: Triage = { toRead: [], waiting: [], rejected: [], warnings: [], absent: [] };
  const listed = scan.folders.filter(hasContent);
  const renumbered = underRegisteredValues(listed, survey);
  result.aliased = renumbered !== undefined;
  const folders = inOrder(renumbered ?? listed, survey);
  let previous: Folder | undefined;
  const last: string[] = [];
  for (const folder of folders) {
    const registered = registry.get(folder.id);
    const rejection = whyRejected(folder, previous, survey, intent);
    if (previous?.id !== folder.id) previous = folder;
    if (rejection) result.rejected.push(rejection);
    else if (folder.files === 0 && !folder.declared && !registered) {
      result.warnings.push(...oddityWarnings(folder).filter(({ code }) => code === 'EmptyObject'));
    } else if (intent.spec.readyMarker !== undefined && !folder.ready) result.waiting.push(folder);
    else {
      if (rereadAll || isChanged(folder, registered, intent.inference)) result.toRead.push(folder);
      if (folder.files > 0 && isOrdered(folder.id) && last.push(folder.id) > MAX_LEADS) last.shift();
    }
  }

  if (intent.spec.schemaEvolution === 'Overwrite') result.lead = leadOf(last, folders.length, survey);
  if (survey.complete) result.absent = absentFrom(folders, survey, intent);
  return result;
}

/** The same for an unpartitioned table, whose one folder is remembered on the table. */
export function triageWhole({ scan, rereadAll }: Survey, intent: Intent, seen?: string): Triage {
  const result: Triage = {
    toRead: [],
    waiting: [],
    rejected: [],
    warnings: [],
    absent: [],
    lead: { ids: [''], alone: true },
  };
  const [folder] = scan.folders;
  if (folder && intent.spec.readyMarker !== undefined && !folder.ready) result.waiting.push(folder);
  else if (folder && (rereadAll || seen !== fingerprint(folder, intent.inference))) {
    result.toRead.push(folder);
  }
  return result;
}
