// What reading gives: plain data, from which the rest of a pass decides without touching S3.
import type { FormatName } from '../api/format-options.ts';
import type { Extent, Finding } from '../findings/finding.ts';
import { isNamedCsv } from '../formats/detect.ts';
import type { Folder } from '../listing/folder.ts';
import type { ColumnFits } from '../schema/spellings/index.ts';
import { type Field, holdsNoValues } from '../schema/types.ts';
import type { FolderEvidence, Outcome } from './folder-evidence.ts';

/** A file that this pass has opened, or one that an earlier pass has. */
export interface FileReading extends Outcome {
  url: string;
  /** See `fileId`. */
  id: number;
  size: number;
  modified: number;
  format?: FormatName;
  records?: number;
  /** Set if it stands for all the known files with its outcome, of which it is the first. `next` names a few more. */
  alike?: Extent & { next: string[] };
}

/** What is stored for a whole folder. It stands for the files whose outcomes are not known. */
export interface EarlierFindings {
  /** Under the table's names. */
  columns: readonly Field[];
  warnings: readonly Finding[];
  spellings?: ColumnFits;
}

export interface FolderReading {
  folder: Folder;
  /** In key order. */
  files: FileReading[];
  /** Its newest file, if that has been opened. */
  newest?: FileReading;
  earlier?: EarlierFindings;
  evidence: FolderEvidence;
  /** The records in this many of the folder's bytes. */
  counted: { bytes: number; records: number; isExact?: boolean };
  /** Set if files were left out because the folder is expected to be rejected again. If it is not, they must be read. */
  provisional?: boolean;
}

/** A single line of text, such as "no data today". */
const isNote = (format: FormatName, url: string, columns: readonly Field[]): boolean =>
  format === 'csv' && columns.length === 1 && holdsNoValues(columns) && !isNamedCsv(url);

/** The format that most readable files have. A table keeps its format, so notes alone do not decide it. */
export function prevailingFormat(readings: readonly FolderReading[]): FormatName | undefined {
  const votes = new Map<FormatName, { files: number; bytes: number }>();
  for (const { format, url, shape, size } of readings.flatMap(({ files }) => files)) {
    if (!format || !shape?.columns.length || isNote(format, url, shape.columns)) continue;
    const { files = 0, bytes = 0 } = votes.get(format) ?? {};
    votes.set(format, { files: files + 1, bytes: bytes + size });
  }
  // Any note passes for CSV, so in a tie another format is the likelier data.
  const weak = (format: FormatName): number => Number(format === 'csv');
  return [...votes].sort(
    ([x, a], [y, b]) => b.files - a.files || weak(x) - weak(y) || b.bytes - a.bytes,
  )[0]?.[0];
}
