import { readdirSync, realpathSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { messageOf } from '../api/problem.ts';
import { findObject, pagesOf } from '../aws/pages.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../aws/ports.ts';
import { locationUrl, parentOf, parseLocation } from '../partitions/location.ts';

/** What `inspect` was given cannot be used. The message names the cause and the cure. */
export class InspectError extends Error {}

export interface SourceFile extends Pick<StoredObject, 'size' | 'archived' | 'restored'> {
  /** Relative to the source's root, with slashes. */
  path: string;
  read(start: number, end: number): Promise<Buffer>;
}

/** The files to inspect, on this machine or in S3. */
export interface Source {
  /** What goes before a file's path to name it for the user. It is empty or ends in a slash. */
  root: string;
  files: SourceFile[];
}

const MAX_FILES = 100_000;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  EACCES: 'permission is denied. Make it readable.',
};

/** For an error of the file system. */
export const cannotRead = (path: string, error: unknown): string =>
  `Cannot read ${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`;

export const isS3Url = (target: string): boolean => /^s3[an]?:\/\/[^/]/i.test(target);

function checkCount(count: number, target: string): void {
  if (count > MAX_FILES) {
    throw new InspectError(`${target} holds over ${MAX_FILES} files. Give a part of it.`);
  }
}

function localFile(root: string, path: string, size: number): SourceFile {
  async function read(start: number, end: number): Promise<Buffer> {
    const handle = await open(root + path).catch((error: unknown) => {
      throw new ObjectUnavailable('denied', cannotRead(root + path, error));
    });
    try {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(end - start), { position: start });
      if (bytesRead < buffer.length) throw new ObjectUnavailable('changed', `${root + path} became shorter.`);
      return buffer;
    } finally {
      await handle.close();
    }
  }
  return { path, size, archived: false, read };
}

/** A file, or all files below a folder. Links are followed, as an upload follows them. */
export function localSource(target: string): Source {
  const files: SourceFile[] = [];
  function addFolder(root: string, folder: string, above: readonly string[]): void {
    const real = realpathSync(root + folder);
    if (above.includes(real)) return;
    for (const name of readdirSync(real)) {
      const stats = statSync(join(real, name), { throwIfNoEntry: false });
      if (stats?.isDirectory()) addFolder(root, `${folder}${name}/`, [...above, real]);
      else if (stats?.isFile()) checkCount(files.push(localFile(root, folder + name, stats.size)), target);
    }
  }
  try {
    const stats = statSync(target);
    if (stats.isFile()) {
      const name = basename(target);
      const root = target.slice(0, -name.length);
      return { root, files: [localFile(root, name, stats.size)] };
    }
    if (!stats.isDirectory()) {
      throw new InspectError(`${target} is a pipe or a device. Save its data to a file.`);
    }
    const root = target.endsWith(sep) ? target : target + sep;
    addFolder(root, '', []);
    return { root, files };
  } catch (error) {
    if (error instanceof InspectError) throw error;
    throw new InspectError(cannotRead((error as NodeJS.ErrnoException).path ?? target, error));
  }
}

/** The object that a URL names, if there is one. */
export async function objectAt(store: ObjectStore, url: string): Promise<StoredObject | undefined> {
  if (url.endsWith('/')) return undefined;
  const { bucket, prefix } = parseLocation(url);
  const key = prefix.slice(0, -1);
  return key === '' ? undefined : findObject(store, bucket, key);
}

/** An object, or all objects below a folder. */
export async function s3Source(store: ObjectStore, url: string): Promise<Source> {
  const single = await objectAt(store, url);
  const { bucket, prefix: folder } = parseLocation(url);
  const prefix = single ? parentOf(single.key) : folder;
  const files: SourceFile[] = [];
  for await (const { objects } of single ? [{ objects: [single] }] : pagesOf(store, { bucket, prefix })) {
    for (const object of objects.filter(({ key }) => !key.endsWith('/'))) {
      const { key, size, archived, restored } = object;
      const read = (start: number, end: number): Promise<Buffer> => store.read(bucket, object, start, end);
      checkCount(files.push({ path: key.slice(prefix.length), size, archived, restored, read }), url);
    }
  }
  return { root: locationUrl({ bucket, prefix }), files };
}
