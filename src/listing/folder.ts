import { digest } from '../api/digest.ts';
import type { StoredObject } from '../aws/ports.ts';
import { compareKeys, compareNaturally } from '../partitions/order.ts';
import type { SideFileKind } from './side-files.ts';

/** Why a file is not opened, although an engine would meet it. */
export type SkippedKind = 'empty' | 'archived' | 'excluded';

/** What a partition's folder holds. Apart from `objects`, its size does not grow with its files. */
export interface Folder {
  /** The partition's values; empty for an unpartitioned table. */
  id: string;
  location: string;
  declared: boolean;
  /** Whether it holds the ready marker. */
  ready: boolean;
  /** Set if the marker has a name that engines do not pass over. */
  visibleMarker?: 'empty' | 'filled';
  files: number;
  bytes: number;
  /** When its newest data file was written. */
  modified: number;
  /** Those of its files that are not rows: how many, and the first. */
  sideFiles?: { count: number; key: string; kind: SideFileKind };
  /** The key of its first file that is archived and restored. */
  restored?: string;
  /** Sums of the files' hashes, so that the order of listing does not matter. */
  sumA: number;
  sumB: number;
  newest: StoredObject | undefined;
  oldest: StoredObject | undefined;
  /** Further files to sample: those with the lowest hashes, which spreads them evenly and always alike. */
  others: { rank: number; object: StoredObject }[] | undefined;
  /** The files that can be opened: their count, the sum of their ids, and the size of the smallest. */
  readable: number;
  idSum: number;
  smallest: number;
  /** All of those files, if there are more than two and the listing could afford to keep them. See `objectsOf`. */
  objects: StoredObject[] | undefined;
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
    modified: 0,
    sumA: 0,
    sumB: 0,
    newest: none,
    oldest: none,
    others: none,
    readable: 0,
    idSum: 0,
    smallest: 0,
    objects: none,
    skipped: none,
  };
}

export const dataFiles = ({ files, sideFiles }: Folder): number => files - (sideFiles?.count ?? 0);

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

export const byAge = (a: StoredObject, b: StoredObject): number =>
  a.modified - b.modified || compareKeys(a.key, b.key);

function lowestRanks(others: NonNullable<Folder['others']>, count: number): NonNullable<Folder['others']> {
  return others.sort((a, b) => a.rank - b.rank || compareKeys(a.object.key, b.object.key)).slice(0, count);
}

/** Two hashes of a file's name and content, and one of its name alone. They are stored, so they must never change. */
function hashesOf(
  { location }: Folder,
  { key, size, etag }: StoredObject,
): [a: number, b: number, rank: number] {
  const name = key.slice(location.length - location.indexOf('/', 's3://'.length) - 1);
  const rank = hashText(name, 0x811c9dc5, 0x85ebca6b);
  return [
    hashText(etag, rank ^ size, 0xc2b2ae35),
    hashText(etag, hashText(name, size, 0x27d4eb2f), 0x9e3779b1),
    rank,
  ];
}

/** 48 bits that tell one version of one file from the others in its folder. `idSum` adds up the lower 32. */
export function fileId(folder: Folder, object: StoredObject): number {
  const [a, b] = hashesOf(folder, object);
  return (b >>> 16) * 2 ** 32 + (a >>> 0);
}

/** Counts a data file, and keeps it if it may be among the `sampleSize` that are sampled. */
export function addFile(folder: Folder, object: StoredObject, sampleSize: number, side?: SideFileKind): void {
  if (object.size === 0) return noteSkipped(folder, 'empty', object.key);
  const [a, b, rank] = hashesOf(folder, object);
  folder.files++;
  folder.bytes += object.size;
  folder.sumA = (folder.sumA + a) | 0;
  folder.sumB = (folder.sumB + b) | 0;
  if (side) {
    const { count = 0, key = object.key } = folder.sideFiles ?? {};
    const isFirst = compareKeys(object.key, key) <= 0;
    folder.sideFiles = isFirst
      ? { count: count + 1, key: object.key, kind: side }
      : { ...folder.sideFiles!, count: count + 1 };
    return;
  }
  folder.modified = Math.max(folder.modified, object.modified);
  if (object.restored && compareKeys(object.key, folder.restored ?? object.key) <= 0) {
    folder.restored = object.key;
  }
  if (object.archived) return noteSkipped(folder, 'archived', object.key);
  if (sampleSize === 0) return;

  folder.idSum = (folder.idSum + a) | 0;
  if (++folder.readable === 1 || object.size < folder.smallest) folder.smallest = object.size;
  if (folder.readable === 3) folder.objects = [folder.oldest!, folder.newest!];
  folder.objects?.push(object);
  if (!folder.newest || byAge(object, folder.newest) > 0) folder.newest = object;
  if (!folder.oldest || byAge(object, folder.oldest) < 0) folder.oldest = object;
  if (sampleSize <= 2) return;
  (folder.others ??= []).push({ rank, object });
  if (folder.others.length >= 2 * sampleSize) folder.others = lowestRanks(folder.others, sampleSize);
}

/** All of a folder's readable files. Undefined if it would take another listing to tell. */
export const objectsOf = (folder: Folder): StoredObject[] | undefined =>
  folder.readable > 2 ? folder.objects : filesToSample(folder, 2);

export const newestFirst = (a: Folder, b: Folder): number =>
  b.modified - a.modified || compareNaturally(b.location, a.location);

/** Lets go of the files that were kept for sampling: they are most of a folder's size in memory. */
export function forgetFiles(folder: Folder): void {
  folder.newest = folder.oldest = folder.others = folder.objects = undefined;
}

/** The files to open, in key order: the newest, the oldest, then the others. */
export function filesToSample({ newest, oldest, others = [] }: Folder, sampleSize: number): StoredObject[] {
  const ranked = [newest, oldest, ...lowestRanks(others, sampleSize).map(({ object }) => object)];
  const distinct = [...new Set(ranked)].filter((object) => object !== undefined);
  return distinct.slice(0, sampleSize).sort((a, b) => compareKeys(a.key, b.key));
}

/** Changes when the folder's files do, or the part of the spec that decides how they are read. */
export function fingerprint({ location, files, sumA, sumB, skipped }: Folder, inference: string): string {
  const odd = skipped ? `${skipped.empty} ${skipped.archived} ${skipped.excluded}` : '';
  return `${inference}.${digest(`${location} ${files} ${sumA} ${sumB} ${odd}`)}`;
}
