import { digest } from '../api/digest.ts';
import type { StoredObject } from '../aws/ports.ts';
import { compareKeys } from '../partitions/order.ts';

/** Why a file is not opened, although an engine would meet it. */
export type SkippedKind = 'empty' | 'archived' | 'excluded';

/** What a partition's folder holds, in a size that does not grow with its files. */
export interface Folder {
  /** The partition's values; empty for an unpartitioned table. */
  id: string;
  location: string;
  declared: boolean;
  /** Whether it holds the ready marker. */
  ready: boolean;
  files: number;
  bytes: number;
  /** Sums of the files' hashes, so that the order of listing does not matter. */
  sumA: number;
  sumB: number;
  newest: StoredObject | undefined;
  oldest: StoredObject | undefined;
  /** Further files to sample: those with the lowest hashes, which spreads them evenly and always alike. */
  others: { rank: number; object: StoredObject }[] | undefined;
  /** Files to sample whatever the sample's size. */
  suspects?: StoredObject[];
  /** The key of the first skipped file of each kind. */
  skipped: Partial<Record<SkippedKind, string>> | undefined;
}

export function emptyFolder(id: string, location: string, declared: boolean): Folder {
  const none = undefined;
  return {
    id,
    location,
    declared,
    ready: false,
    files: 0,
    bytes: 0,
    sumA: 0,
    sumB: 0,
    newest: none,
    oldest: none,
    others: none,
    skipped: none,
  };
}

/** Whether a second look found nothing left of what the listing showed. */
export const isEmptied = ({ files, declared, skipped }: Folder): boolean =>
  files === 0 && !declared && !skipped;

export function noteSkipped(folder: Folder, kind: SkippedKind, key: string): void {
  const first = (folder.skipped ??= {})[kind];
  if (first === undefined || compareKeys(key, first) < 0) folder.skipped[kind] = key;
}

function hashText(text: string, seed: number, multiplier: number): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), multiplier);
    hash ^= hash >>> 15;
  }
  return hash;
}

const byAge = (a: StoredObject, b: StoredObject): number =>
  a.modified - b.modified || compareKeys(a.key, b.key);

function lowestRanks(others: NonNullable<Folder['others']>, count: number): NonNullable<Folder['others']> {
  return others.sort((a, b) => a.rank - b.rank || compareKeys(a.object.key, b.object.key)).slice(0, count);
}

/** Counts a data file, and keeps it if it may be among the `sampleSize` that are opened. */
export function addFile(folder: Folder, object: StoredObject, sampleSize: number): void {
  if (object.size === 0) return noteSkipped(folder, 'empty', object.key);
  const name = object.key.slice(folder.location.length - folder.location.indexOf('/', 's3://'.length) - 1);
  const rank = hashText(name, 0x811c9dc5, 0x85ebca6b);
  folder.files++;
  folder.bytes += object.size;
  folder.sumA = (folder.sumA + hashText(object.etag, rank ^ object.size, 0xc2b2ae35)) | 0;
  folder.sumB =
    (folder.sumB + hashText(object.etag, hashText(name, object.size, 0x27d4eb2f), 0x9e3779b1)) | 0;
  if (object.archived) return noteSkipped(folder, 'archived', object.key);
  if (sampleSize === 0) return;

  if (!folder.newest || byAge(object, folder.newest) > 0) folder.newest = object;
  if (!folder.oldest || byAge(object, folder.oldest) < 0) folder.oldest = object;
  if (sampleSize <= 2) return;
  (folder.others ??= []).push({ rank, object });
  if (folder.others.length >= 2 * sampleSize) folder.others = lowestRanks(folder.others, sampleSize);
}

export function addSuspect(folder: Folder, object: StoredObject): void {
  if (folder.newest && object.size > 0 && !object.archived) (folder.suspects ??= []).push(object);
}

/** Lets go of the files that were kept for sampling: they are most of a folder's size in memory. */
export function forgetFiles(folder: Folder): void {
  folder.newest = folder.oldest = folder.others = undefined;
}

/** The files to open, in key order: the newest, the oldest, then the others. */
export function filesToSample(
  { newest, oldest, others = [], suspects = [] }: Folder,
  sampleSize: number,
): StoredObject[] {
  const ranked = [newest, oldest, ...lowestRanks(others, sampleSize).map(({ object }) => object)];
  const distinct = [...new Set(ranked)].filter((object) => object !== undefined);
  return [...new Set([...distinct.slice(0, sampleSize), ...suspects])].sort((a, b) =>
    compareKeys(a.key, b.key),
  );
}

/** Changes when the folder's files do, or the part of the spec that decides how they are read. */
export function fingerprint({ location, files, sumA, sumB, skipped }: Folder, inference: string): string {
  const odd = skipped ? `${skipped.empty} ${skipped.archived} ${skipped.excluded}` : '';
  return `${inference}.${digest(`${location} ${files} ${sumA} ${sumB} ${odd}`)}`;
}
