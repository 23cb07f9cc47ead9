// Under `schemaEvolution: Overwrite` the last partition gives the schema. This is all that a pass does to find it.
import { Problem } from '../../../api/problem.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { FolderReading } from '../../../evidence/readings.ts';
import type { SchemaSource } from '../../../evolution/overwrite.ts';
import { emptyFolder, type Folder, isEmptied } from '../../../listing/folder.ts';
import { scanFolder } from '../../../listing/scan.ts';
import { compareNaturally } from '../../../partitions/order.ts';
import { isOrdered, lastOf } from '../../../partitions/values.ts';
import type { RegisteredPartitions } from '../../state/registered-partitions.ts';
import type { FilePass, Observation } from './file-pass.ts';

/** How many of the last folders are tried, in case some cannot be read. */
const MAX_CANDIDATES = 20;

export const followsLastPartition = (spec: TableSpec): boolean => spec.schemaEvolution === 'Overwrite';

/** Of the folders with data, which are ordered by value, the last ones that no registered partition follows. */
export function lastPartitions(
  spec: TableSpec,
  folders: readonly Folder[],
  isOnlyFolder: boolean,
  { partitions, complete }: Observation,
): SchemaSource | undefined {
  if (!followsLastPartition(spec)) return undefined;
  const last = folders
    .map(({ id }) => id)
    .filter(isOrdered)
    .slice(-MAX_CANDIDATES);
  // Only a complete listing shows which partitions have lost their data.
  const registered = complete ? last.filter((id) => partitions.has(id)) : [...partitions.keys()];
  const latest = lastOf([...registered, partitions.lastOutside ?? '']) ?? '';
  const ids = last.filter((id) => compareNaturally(latest, id) <= 0);
  const others = partitions.size - ids.filter((id) => partitions.has(id)).length;
  return { ids, alone: ids.length === 1 && others === 0 && isOnlyFolder };
}

/** After a listing of only some folders. If the last partition has lost its data, one of them may be the last now. */
export async function lastPartitionIsInDoubt(
  { settings, session, scope }: FilePass,
  listed: readonly Folder[],
  partitions: RegisteredPartitions,
): Promise<boolean> {
  const last = followsLastPartition(settings.spec) && partitions.get(lastOf(partitions.keys()) ?? '');
  if (!last || !listed.some(({ files, id }) => files > 0 && compareNaturally(id, last.id) < 0)) return false;
  if (!last.location.startsWith(settings.location)) return true;
  return (
    (await scanFolder(session.store, scope, emptyFolder(last.id, last.location, last.declared))).files === 0
  );
}

/** Starts the pass over if the last partition was emptied while it was read: only a new listing shows its successor. */
export function requireLastPartition(
  source: SchemaSource | undefined,
  readings: readonly FolderReading[],
  partitions: RegisteredPartitions,
): void {
  if (
    readings.some(
      ({ folder }) => isEmptied(folder) && partitions.has(folder.id) && source?.ids.includes(folder.id),
    )
  ) {
    throw new Problem(
      'ConcurrentModification',
      "The last partition's files keep vanishing. Set readyMarker.",
    );
  }
}
