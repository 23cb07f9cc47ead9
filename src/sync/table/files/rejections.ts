// A rejected folder has no partition to keep its evidence, so the table does. Every pass judges it again from that.
// Where that is missing, the files to blame are read again, so that a newer file can never hide a bad one.
import { digest } from '../../../api/digest.ts';
import { type Basis, isPassing } from '../../../evidence/folder-evidence.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import { fingerprint, type Folder } from '../../../listing/folder.ts';
import type { Scan } from '../../../listing/scan.ts';
import { compareKeys } from '../../../partitions/order.ts';
import type { TableState } from '../../state/entry-state.ts';
import { encodeEvidence, type StoredEvidence } from '../../state/stored-evidence.ts';

const MAX_FILES_IN_FOLDER = 20;
/** These keep the table's state well within the size of a Glue parameter. Further folders are judged like new ones. */
const MAX_FILES = 10_000;
const MAX_EVIDENCE = 128 * 1024;

interface Rejection {
  listing: string;
  /** A file's id is negative if it was read to its end. */
  files: number[];
  evidence?: StoredEvidence;
}

/** By a hash of the folder's location. */
export type Rejections = ReadonlyMap<string, Rejection>;

export function rejectionsOf({ rejected = [], rejectedEvidence = [] }: Partial<TableState> = {}): Rejections {
  const evidence = new Map<string, Omit<StoredEvidence, 'seen'>>();
  let last: string | undefined;
  for (const [folder, read, held] of rejectedEvidence) {
    evidence.set(folder, { read, held: (last = held || last) });
  }
  return new Map(
    rejected.map(([folder, listing, files]) => [
      folder,
      {
        listing,
        files,
        evidence: evidence.has(folder) ? { seen: listing, ...evidence.get(folder) } : undefined,
      },
    ]),
  );
}

export const rejectionOf = (rejections: Rejections, location: string): Rejection | undefined =>
  rejections.size > 0 ? rejections.get(digest(location)) : undefined;

export const wasRejected = (rejections: Rejections, location: string): boolean =>
  rejectionOf(rejections, location) !== undefined;

export const listingOf = (folder: Folder, inference: string): string =>
  digest(fingerprint(folder, inference));

export const blamedFiles = ({ files }: Rejection): Map<number, boolean> =>
  new Map(files.map((id) => [Math.abs(id), id < 0]));

/** Without the folders that were looked at and have nothing to read any more. */
export function stillListed(
  rejections: Rejections,
  { scan, elsewhere }: { scan: Scan; elsewhere?: object },
  toRead: readonly Folder[],
): Rejections {
  if (rejections.size === 0) return rejections;
  const hashes = (folders: readonly Folder[]): Set<string> =>
    new Set(folders.map(({ location }) => digest(location)));
  const [due, named] = [hashes(toRead), elsewhere && hashes(scan.folders)];
  return new Map([...rejections].filter(([folder]) => due.has(folder) || (named && !named.has(folder))));
}

/**
 * The rejections once these folders have been judged. An unchanged folder keeps its entry, so that nothing is written,
 * unless the pass was asked to read more.
 */
export function withResults(
  rejections: Rejections,
  results: readonly FolderResult[],
  { inference, basis, catchUp }: { inference: string; basis: Basis; catchUp: boolean },
): Rejections {
  const next = new Map(rejections);
  for (const { reading, refusals } of results) {
    const blamed = new Set(refusals.filter(({ code }) => code !== 'FileChanged').map(({ object }) => object));
    if (blamed.size + next.size === 0) continue;
    const [folder, listing] = [digest(reading.folder.location), listingOf(reading.folder, inference)];
    if (refusals.length === 0) next.delete(folder);
    else if (blamed.size > 0 && (next.get(folder)?.listing !== listing || catchUp)) {
      const files = reading.files.filter(({ url }) => blamed.has(url)).slice(0, MAX_FILES_IN_FOLDER);
      next.set(folder, {
        listing,
        files: files.map(({ id, toEnd, checked }) => (toEnd || checked ? -id : id)),
        evidence: refusals.some(isPassing) ? undefined : encodeEvidence(reading, listing, basis),
      });
    }
  }
  return next;
}

export function storedRejections(rejections: Rejections): Pick<TableState, 'rejected' | 'rejectedEvidence'> {
  const each = Math.max(1, Math.floor(MAX_FILES / rejections.size));
  const all = [...rejections].sort(([a], [b]) => compareKeys(a, b)).slice(0, MAX_FILES);
  let [room, last] = [MAX_EVIDENCE, ''];
  const rejectedEvidence = all.flatMap(
    ([folder, { evidence: { read, held = '' } = {} }]): [string, string, string][] => {
      // Folders that are rejected for one cause held the same, which is stored once.
      const own = held === last ? '' : held;
      if (!read || folder.length + read.length + own.length > room) return [];
      [room, last] = [room - folder.length - read.length - own.length, held];
      return [[folder, read, own]];
    },
  );
  return {
    rejected: all.map(([folder, { listing, files }]) => [folder, listing, files.slice(0, each)]),
    rejectedEvidence,
  };
}
