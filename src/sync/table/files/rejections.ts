// The table remembers the files for which folders were rejected. Every pass reads those again, whatever the budget,
// so a newer file cannot hide a bad one, and a folder is accepted as soon as they are gone or fit.
import { digest } from '../../../api/digest.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import { fingerprint, type Folder } from '../../../listing/folder.ts';
import { compareKeys } from '../../../partitions/order.ts';
import type { TableState } from '../../state/entry-state.ts';
import type { Observation } from './folder-sources.ts';

const MAX_FILES_IN_FOLDER = 20;
/** Keeps the table's state well within the size of a Glue parameter. Further folders are judged like new ones. */
const MAX_FILES = 10_000;

/** By a hash of the folder's location. A file's id is negative if it was read to its end. */
export type Rejections = ReadonlyMap<string, { listing: string; files: number[] }>;

export const rejectionsOf = (state?: TableState): Rejections =>
  new Map(state?.rejected?.map(([folder, listing, files]) => [folder, { listing, files }]));

export const wasRejected = (rejections: Rejections, location: string): boolean =>
  rejections.size > 0 && rejections.has(digest(location));

export function blamedFiles(rejections: Rejections, { location }: Folder): Map<number, boolean> | undefined {
  const files = rejections.size > 0 ? rejections.get(digest(location))?.files : undefined;
  return files && new Map(files.map((id) => [Math.abs(id), id < 0]));
}

/** Without the folders that were looked at and have nothing to read any more. */
export function stillListed(
  rejections: Rejections,
  { scan, elsewhere }: Observation,
  toRead: readonly Folder[],
): Rejections {
  if (rejections.size === 0) return rejections;
  const hashes = (folders: readonly Folder[]): Set<string> =>
    new Set(folders.map(({ location }) => digest(location)));
  const [due, named] = [hashes(toRead), elsewhere && hashes(scan.folders)];
  return new Map([...rejections].filter(([folder]) => due.has(folder) || (named && !named.has(folder))));
}

/** The rejections once these folders have been judged. An unchanged folder keeps its entry, so that nothing is written. */
export function withResults(
  rejections: Rejections,
  results: readonly FolderResult[],
  inference: string,
): Rejections {
  const next = new Map(rejections);
  for (const { reading, refusals } of results) {
    const blamed = new Set(refusals.filter(({ code }) => code !== 'FileChanged').map(({ object }) => object));
    if (blamed.size + next.size === 0) continue;
    const [folder, listing] = [
      digest(reading.folder.location),
      digest(fingerprint(reading.folder, inference)),
    ];
    if (refusals.length === 0) next.delete(folder);
    else if (blamed.size > 0 && next.get(folder)?.listing !== listing) {
      const files = reading.files.filter(({ url }) => blamed.has(url)).slice(0, MAX_FILES_IN_FOLDER);
      next.set(folder, { listing, files: files.map(({ id, toEnd }) => (toEnd ? -id : id)) });
    }
  }
  return next;
}

export function storedRejections(rejections: Rejections): TableState['rejected'] {
  const each = Math.max(1, Math.floor(MAX_FILES / rejections.size));
  return [...rejections]
    .sort(([a], [b]) => compareKeys(a, b))
    .slice(0, MAX_FILES)
    .map(([folder, { listing, files }]) => [folder, listing, files.slice(0, each)]);
}
