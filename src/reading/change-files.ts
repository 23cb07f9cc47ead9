// AWS DMS writes a full load and then change files into one folder. By default only the change files begin with a
// column for the operation, and neither has a header that would show it.
import type { Finding } from '../findings/finding.ts';
import type { Folder } from '../listing/folder.ts';
import { isAnonymous } from '../schema/merge.ts';
import type { EarlierFindings, FileReading } from '../evidence/readings.ts';

const FULL_LOAD = /\/LOAD[\dA-F]+\.csv(\.gz)?$/;
const CHANGES = /\/\d{8}-\d{6,9}\.csv(\.gz)?$/;

const MISALIGNED: Finding = {
  code: 'FilesMisaligned',
  message:
    "This change file has one column more than the folder's LOAD files, so their values land one column apart. Set IncludeOpForFullLoad on the DMS endpoint and reload, or give the change files a folder of their own.",
};

/** The files, with a finding on each change file that does not line up with the full load. */
export function withChangeFileFindings(
  files: FileReading[],
  folder: Folder,
  earlier?: EarlierFindings,
): FileReading[] {
  const fullLoad = files.find(({ url, shape }) => FULL_LOAD.test(url) && shape?.columns.length)?.shape;
  const width = (fullLoad ?? (FULL_LOAD.test(`/${folder.oldest?.key}`) ? earlier : undefined))?.columns
    .length;
  if (width === undefined) return files;
  return files.map((file) => {
    const columns = (CHANGES.test(file.url) && file.shape?.columns) || [];
    const isMisaligned = columns.length === width + 1 && isAnonymous(columns[0]!.name);
    return isMisaligned ? { ...file, findings: [...file.findings, MISALIGNED] } : file;
  });
}
