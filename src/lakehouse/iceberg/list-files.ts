// Finds metadata files. They share their folder with manifests, of which each commit leaves two or more.
import { findObject, pagesOf } from '../../aws/pages.ts';
import type { ListRequest, ObjectStore, StoredObject } from '../../aws/ports.ts';
import { isDirectoryBucket, parentOf, parseLocation } from '../../partitions/location.ts';
import { FIRST_VERSION, namePrefix, nameOf, nextVersion, type Version, versionOf } from './file-names.ts';

export interface MetadataFile extends StoredObject {
  bucket: string;
  url: string;
  version?: Version;
}

export type NumberedFile = MetadataFile & { version: Version };

const isNumbered = (file: MetadataFile): file is NumberedFile => file.version !== undefined;

export const highestNumber = (files: readonly NumberedFile[]): bigint =>
  files.reduce((most, { version }) => (version.number > most ? version.number : most), -1n);

export const withNumber = (files: readonly NumberedFile[], number: bigint): NumberedFile[] =>
  files.filter(({ version }) => version.number === number);

const metadataFile = (bucket: string, object: StoredObject): MetadataFile => ({
  ...object,
  bucket,
  url: `s3://${bucket}/${object.key}`,
  version: versionOf(object.key),
});

async function* filePages(
  store: ObjectStore,
  request: ListRequest,
): AsyncGenerator<{ files: MetadataFile[]; isLast: boolean }> {
  for await (const { objects, token } of pagesOf(store, { ...request, delimited: true })) {
    yield { files: objects.map((object) => metadataFile(request.bucket, object)), isLast: !token };
  }
}

async function listStartingWith(store: ObjectStore, folder: string, start: string): Promise<NumberedFile[]> {
  const { bucket, prefix } = parseLocation(folder);
  const found: NumberedFile[] = [];
  // A directory bucket takes only whole folders as prefixes.
  const request = { bucket, prefix: isDirectoryBucket(bucket) ? prefix : prefix + start };
  for await (const { files } of filePages(store, request)) {
    found.push(...files.filter(isNumbered).filter(({ key }) => key.startsWith(prefix + start)));
  }
  return found;
}

/** Every numbered file in the folder. It costs a request for each 1,000 objects there. */
export const listAll = (store: ObjectStore, folder: string): Promise<NumberedFile[]> =>
  listStartingWith(store, folder, '');

export const listVersion = (store: ObjectStore, folder: string, version: Version): Promise<NumberedFile[]> =>
  listStartingWith(store, folder, namePrefix(version));

export async function findFile(store: ObjectStore, url: string): Promise<MetadataFile | undefined> {
  const { bucket, prefix } = parseLocation(parentOf(url));
  const object = await findObject(store, bucket, prefix + nameOf(url));
  return object && metadataFile(bucket, object);
}

/** Lists from a version's names on, to the end of a page, and says of any version whether all its names were among them. */
async function listStretch(
  store: ObjectStore,
  folder: string,
  version: Version,
): Promise<{ files: NumberedFile[]; covers: (version: Version) => boolean }> {
  const { bucket, prefix } = parseLocation(folder);
  if (isDirectoryBucket(bucket)) return { files: await listAll(store, folder), covers: () => true };
  const startAfter = prefix + namePrefix(version);
  const files: NumberedFile[] = [];
  let [lastKey, isWhole] = [startAfter, false];
  const covers = (other: Version): boolean => {
    const start = prefix + namePrefix(other);
    return start >= startAfter && (isWhole || (lastKey > start && !lastKey.startsWith(start)));
  };
  for await (const page of filePages(store, { bucket, prefix, startAfter })) {
    files.push(...page.files.filter(isNumbered));
    [lastKey, isWhole] = [page.files.at(-1)?.key ?? lastKey, page.isLast];
    if (covers(version)) break;
  }
  return { files, covers };
}

/**
 * The files of a version and of later ones, up to a number that no file has, or until one has at least `enough`.
 * With nothing later it takes one request, or two where the next name sorts far away, as 100000 does from 99999.
 */
export async function listFrom(
  store: ObjectStore,
  folder: string,
  from: Version,
  enough?: bigint,
): Promise<NumberedFile[]> {
  const found = new Map<string, NumberedFile>();
  let highest = from;
  for (let start = from; ;) {
    const { files, covers } = await listStretch(store, folder, start);
    for (const file of files) {
      if (file.version.style !== from.style || file.version.number < from.number) continue;
      found.set(file.key, file);
      if (file.version.number > highest.number) highest = file.version;
    }
    const hasAllOfHighest = highest.number < start.number || covers(highest);
    const isDone =
      (hasAllOfHighest && covers(nextVersion(highest))) || (enough !== undefined && highest.number >= enough);
    if (isDone) return [...found.values()];
    start = hasAllOfHighest ? nextVersion(highest) : highest;
  }
}

/** The first files by which a catalog may have taken a Hadoop table over from `last`. Trino counts on, and others start at 0. */
export async function listTakeOver(
  store: ObjectStore,
  folder: string,
  last: Version,
): Promise<NumberedFile[]> {
  const { files, covers } = await listStretch(store, folder, FIRST_VERSION);
  const next = { ...FIRST_VERSION, number: last.number + 1n };
  // After 99999 the pointer's own listing has taken two requests, and an unchanged pass may make only three.
  const isAffordable = String(next.number).length === String(last.number).length;
  const far = !covers(next) && isAffordable ? (await listStretch(store, folder, next)).files : [];
  return [...files, ...far].filter(({ version }) => version.style === 'catalog');
}
