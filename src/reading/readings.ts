// What reading gives: plain data, from which the rest of a pass decides without touching S3.
import type { FormatName } from '../api/format-options.ts';
import type { Finding, Shape } from '../formats/format.ts';
import type { Folder } from '../listing/folder.ts';

export interface FileReading {
  url: string;
  size: number;
  /** Whether it is its folder's newest file. */
  newest: boolean;
  format?: FormatName;
  /** Equal shapes are one object. Undefined if the file was refused. */
  shape?: Shape;
  records?: number;
  findings: Finding[];
  /** Why the file could not be read. */
  refusal?: Finding;
}

export interface FolderReading {
  folder: Folder;
  files: FileReading[];
}

/** The format that most readable files have. */
export function prevailingFormat(readings: readonly FolderReading[]): FormatName | undefined {
  const votes = new Map<FormatName, { files: number; bytes: number }>();
  for (const { format, shape, size } of readings.flatMap(({ files }) => files)) {
    if (!format || !shape?.columns.length) continue;
    const { files = 0, bytes = 0 } = votes.get(format) ?? {};
    votes.set(format, { files: files + 1, bytes: bytes + size });
  }
  // Any note passes for CSV, so in a tie another format is the likelier data.
  const weak = (format: FormatName): number => Number(format === 'csv');
  return [...votes].sort(
    ([x, a], [y, b]) => b.files - a.files || weak(x) - weak(y) || b.bytes - a.bytes,
  )[0]?.[0];
}
