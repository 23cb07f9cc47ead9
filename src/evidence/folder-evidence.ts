// What is known of a folder's files. It says nothing of a table, so it stands until a file changes.
import type { Finding } from '../findings/finding.ts';
import type { Reading, Shape } from '../formats/format.ts';
import type { ColumnFits } from '../schema/spellings/index.ts';

/** Raise this with any check that finds more in a file, so that `--read-budget all` reads the file again. */
export const CHECKS_VERSION = 1;

/** A file's shape, with what else is known of its values. */
export type FileShape = Shape & Pick<Reading, 'sizes' | 'spellings' | 'whyText' | 'alternative'>;

/** What a file held. Most files of a folder share one. */
export interface Outcome {
  /** Equal shapes are one object. Undefined if the file was refused. */
  shape?: FileShape;
  findings: Finding[];
  /** Why the file could not be read. */
  refusal?: Finding;
  /** Whether nothing in it was left unread. A footer or header counts as the whole file. */
  checked: boolean;
  /** Whether it was to be read to its end, and not only sampled. */
  toEnd: boolean;
  /** The `CHECKS_VERSION` that read it. */
  checks: number;
}

export interface KnownFile {
  /** See `fileId`. */
  id: number;
  /** The key of its outcome. */
  outcome: string;
  records?: number;
}

/** The files of a folder that are not among its checked ones, because they were not read to the end or are too many. */
export interface OtherFiles {
  /** None of them is newer than this. */
  until: number;
  count: number;
  idSum: number;
  /** How many of them were checked, and the records in those. */
  checked: number;
  records: number;
}

/** The same for a partition, a rejected folder and an unpartitioned table. */
export interface FolderEvidence {
  /** The files that were checked. */
  files: KnownFile[];
  /** Those that were only sampled, or were refused. They also count among `others`. */
  partly: KnownFile[];
  others?: OtherFiles;
  /** It lacks those that an earlier release found, and those that are too large to store. */
  outcomes: ReadonlyMap<string, Outcome>;
  /** Whether some files are known only by the columns and warnings that are stored for the whole folder. */
  isSummarised: boolean;
  /** How many of the folder's files have not been checked. */
  unread: number;
  /** How the values in the files that were read or sampled are spelled. Only for a table with `typedView`. */
  spellings?: ColumnFits;
}

/** How files were read. Evidence serves a pass that would read them in the same way, or measure less. */
export interface Basis {
  /** A fingerprint of the format and its options. */
  dialect: string;
  sizes: boolean;
  spellings: boolean;
}

export const serves = (stored: Basis, wanted: Basis): boolean =>
  stored.dialect === wanted.dialect && stored.sizes >= wanted.sizes && stored.spellings >= wanted.spellings;

/** Whether it says nothing about the file's content, so that the file is to be tried again. */
export const isPassing = (refusal: Finding | undefined): boolean =>
  refusal !== undefined && ['AccessDenied', 'ArchivedObject', 'FileChanged'].includes(refusal.code);
