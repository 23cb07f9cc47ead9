// A compactor points a partition at files of another format elsewhere, and leaves the old ones where they were.
import { mayBeGranted } from '../../../access/grants.ts';
import { isProblem } from '../../../api/problem.ts';
import { inParallel } from '../../../aws/parallel.ts';
import type { Finding } from '../../../findings/finding.ts';
import { formatOfStorage } from '../../../formats/registry.ts';
import { dataFiles, emptyFolder, fingerprint, type Folder } from '../../../listing/folder.ts';
import { scanFolder } from '../../../listing/scan.ts';
import type { RegisteredPartition } from '../../state/registered-partitions.ts';
import type { FilePass, Observation } from './file-pass.ts';

const LISTINGS_AT_ONCE = 16;

/** When the newest file was written that the partition points at. Undefined if there is none, or it cannot be seen. */
async function compactedAt(
  { resource, context, session, scope, name }: FilePass,
  { id, location }: RegisteredPartition,
): Promise<number | undefined> {
  const request = { database: name.database, locations: [location], parameters: [] };
  if (!mayBeGranted(context.catalog, resource.metadata.namespace, request)) return undefined;
  try {
    const folder = await scanFolder(
      session.store,
      { ...scope, excluded: undefined },
      emptyFolder(id, location, true),
    );
    return dataFiles(folder) > 0 ? folder.modified : undefined;
  } catch (error) {
    if (isProblem(error, 'AccessDenied') || isProblem(error, 'BucketNotFound')) return undefined;
    throw error;
  }
}

/** Takes the folders that a compaction has replaced out of the listing, and reports those that got a file after it. */
export async function withoutCompacted(pass: FilePass, observation: Observation): Promise<Observation> {
  const { scan, partitions } = observation;
  const replaced = scan.folders.filter(({ id, location, declared }) => {
    const partition = partitions.get(id);
    if (!partition || partition.location === location || declared) return false;
    // One that is still to follow the table to its new location was not moved by a compactor.
    if (pass.settings.formerLocations.some((former) => partition.location.startsWith(former))) return false;
    const format = formatOfStorage({ ...partition.descriptor, parameters: {} });
    return format !== undefined && format !== pass.existing?.format?.replace('glueparquet', 'parquet');
  });
  if (replaced.length === 0) return observation;
  const [settled, late] = [new Set<Folder>(), [] as Finding[]];
  await inParallel(replaced, LISTINGS_AT_ONCE, async (folder) => {
    const partition = partitions.get(folder.id)!;
    // If the compactor has kept the fingerprint, and the folder still has it, nothing need be listed.
    const time = partition.lastSeen?.endsWith(fingerprint(folder, ''))
      ? Infinity
      : await compactedAt(pass, partition);
    if (time === undefined) return;
    settled.add(folder);
    if (folder.modified <= time) return;
    const message = `The folder has a file that is newer than ${partition.location}, which its partition points at, so queries lack its rows. Compact the folder again.`;
    late.push({ code: 'DuplicatePartition', message, object: folder.location });
  });
  return {
    ...observation,
    scan: { ...scan, folders: scan.folders.filter((folder) => !settled.has(folder)) },
    late,
    compacted: new Set([...settled].map(({ id }) => id)),
  };
}
