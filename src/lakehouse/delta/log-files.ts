// The files of a _delta_log folder, and which of them make up the table's newest version.
import { pagesOf } from '../../aws/pages.ts';
import type { ObjectStore, StoredObject } from '../../aws/ports.ts';
import { isDirectoryBucket, type Location } from '../../partitions/location.ts';
import { badMetadata, objectUrl } from '../metadata-files.ts';

/** A table's _delta_log folder. */
export interface Log extends Location {
  store: ObjectStore;
  /** See `TablePass.holdMemory`. */
  holdMemory: (bytes: number) => void;
}

export interface LogFile extends StoredObject {
  version: number;
}

export interface Checkpoint {
  version: number;
  /** Never empty. */
  parts: LogFile[];
}

/** The end of a log, as one listing has shown it. */
export interface LogEnd {
  /** The newest commit or, if that has expired, the first part of its checkpoint. */
  newest: LogFile;
  /** Newest first, as far back as they have no gap. They reach at least to the checkpoint. */
  commits: LogFile[];
  /** The newest complete one. */
  checkpoint?: Checkpoint;
  /** The ETag of `_last_checkpoint`, if the listing came upon it. */
  hint?: string;
}

export const HINT_NAME = '_last_checkpoint';
const DIGITS = 20;
const FILE_NAME =
  /^(\d{20})\.(?:(json)|checkpoint(?:\.(\d{10})\.(\d{10})\.parquet|\.parquet|\.[\da-fA-F-]{36}\.(?:json|parquet)))$/;
const BYTES_PER_FILE = 400;

const padded = (version: number): string => String(version).padStart(DIGITS, '0');

export const commitUrl = (log: Log, version: number): string =>
  objectUrl(log.bucket, `${log.prefix}${padded(version)}.json`);

export const urlOf = ({ bucket }: Log, { key }: { key: string }): string => objectUrl(bucket, key);

async function* objectsBetween(
  { store, bucket, prefix }: Log,
  from: number,
  until: number,
): AsyncGenerator<StoredObject> {
  const isSorted = !isDirectoryBucket(bucket);
  const startAfter = isSorted ? prefix + padded(from) : undefined;
  for await (const page of pagesOf(store, { bucket, prefix, delimited: true, startAfter })) {
    yield* page.objects;
    // This also spares the temporary files that writers leave, whose names sort after all versions.
    if (isSorted && (page.objects.at(-1)?.key ?? '') > prefix + padded(until + 1)) return;
  }
}

/** Collects the parts of checkpoints, and keeps the newest one that is complete. */
class Checkpoints {
  newest?: Checkpoint;
  private readonly unfinished = new Map<string, LogFile[]>();

  add(file: LogFile, part: number, count: number): void {
    // Some writers create the file before they fill it.
    if (file.size === 0 || part < 1 || part > count) return;
    const id = `${file.version}/${count}`;
    const parts = this.unfinished.get(id) ?? [];
    if (parts.push(file) < count) return void this.unfinished.set(id, parts);
    this.unfinished.delete(id);
    if (file.version <= (this.newest?.version ?? -1)) return;
    this.newest = { version: file.version, parts: parts.sort((a, b) => (a.key < b.key ? -1 : 1)) };
  }
}

/** Lists the log from a version on. Undefined if nothing is there. Throws UnreadableData at a gap that no checkpoint covers. */
export async function listLog(
  log: Log,
  from: number,
  until = Number.MAX_SAFE_INTEGER,
): Promise<LogEnd | undefined> {
  const listed = new Map<number, LogFile>();
  const checkpoints = new Checkpoints();
  let last = -1;
  let hint: string | undefined;
  for await (const object of objectsBetween(log, from, until)) {
    if (object.key === log.prefix + HINT_NAME) hint = object.etag;
    const [, digits, json, part = 1, count = 1] = FILE_NAME.exec(object.key.slice(log.prefix.length)) ?? [];
    const file = { ...object, version: Number(digits) };
    if (!(file.version >= from && file.version <= until)) continue;
    if (json) {
      log.holdMemory(listed.set(file.version, file).size * BYTES_PER_FILE);
      last = Math.max(last, file.version);
    } else checkpoints.add(file, Number(part), Number(count));
  }

  const checkpoint = checkpoints.newest;
  const newest = checkpoint && checkpoint.version > last ? checkpoint.parts[0] : listed.get(last);
  if (!newest) return undefined;
  const commits: LogFile[] = [];
  let version = newest.version;
  for (; listed.has(version); version--) commits.push(listed.get(version)!);
  if (version >= from && version > (checkpoint?.version ?? -1)) {
    throw badMetadata(
      commitUrl(log, version),
      'is missing, and no complete checkpoint covers it, so the log has a gap',
      'Restore the file, and check that no lifecycle rule deletes from _delta_log.',
    );
  }
  return { newest, commits, checkpoint, hint };
}
