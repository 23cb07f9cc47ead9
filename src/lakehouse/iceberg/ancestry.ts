import { fileUrl, versionOf } from './file-names.ts';
import type { Metadata } from './metadata.ts';

/** With the usual 100 entries in each log, this reaches back 200,000 commits. */
const MAX_FILES = 2000;

/** `gap` means that the files which could tell are gone. */
export type Ancestry = 'descends' | 'forked' | 'gap';

/** Whether a history that has come back to this file can no longer reach the ancestor. */
function hasPassed(url: string, ancestor: string): boolean {
  const [reached, sought] = [versionOf(url), versionOf(ancestor)];
  if (!reached || !sought) return false;
  // A catalog may take a Hadoop table over, but never the other way round.
  return reached.style === sought.style ? reached.number <= sought.number : reached.style === 'hadoop';
}

/** Whether a file came from `ancestor` by commits alone. `read` gives undefined for a file that is gone. */
export async function ancestryOf(
  file: Pick<Metadata, 'earlierFiles'>,
  ancestor: string,
  read: (url: string) => Promise<Pick<Metadata, 'earlierFiles'> | undefined>,
): Promise<Ancestry> {
  const visited = new Set<string>();
  for (let { earlierFiles } = file; !earlierFiles.includes(fileUrl(ancestor));) {
    const [oldest] = earlierFiles;
    if (oldest === undefined || visited.has(oldest) || hasPassed(oldest, ancestor)) return 'forked';
    const earlier = visited.add(oldest).size > MAX_FILES ? undefined : await read(oldest);
    if (!earlier) return 'gap';
    ({ earlierFiles } = earlier);
  }
  return 'descends';
}
