// Which metadata file is a table's current one, as far as S3 alone can tell.
import { ancestryOf, type Ancestry } from './ancestry.ts';
import { badMetadata, missingMetadata } from '../metadata-files.ts';
import { ambiguous, shownName } from './conflicts.ts';
import { HINT_NAME, isSameStem, versionOf } from './file-names.ts';
import { highestNumber, listAll, type MetadataFile, type NumberedFile, withNumber } from './list-files.ts';
import type { MetadataReader } from './reader.ts';

/** How many first files are read to find a table that was made anew. */
const MAX_FIRST_FILES = 5;

export interface Choice {
  file: MetadataFile;
  /** Whether anything shows that its commit succeeded. A failed commit can leave a file that looks like any other. */
  committed: boolean;
}

/** Chooses among one or more files whose names have one style. Throws AmbiguousMetadata on a tie. */
export function newestOf(files: readonly NumberedFile[], hint: string | undefined): Choice {
  const highest = highestNumber(files);
  const [file, tied] = withNumber(files, highest) as [NumberedFile, NumberedFile?];
  const isHadoop = file.version.style === 'hadoop';
  // One file beyond the hint may be a failed commit. A second shows that the hint lags.
  const hinted = files.find(
    ({ url, version }) => hint && version.number >= highest - 1n && isSameStem(url, hint),
  );
  if (hinted && !isHadoop) return { file: hinted, committed: true };
  if (tied) throw ambiguous(file.url, tied.url, 'they have the same number');
  return { file, committed: isHadoop };
}

export async function traceBack(
  reader: MetadataReader,
  file: MetadataFile,
  ancestor: string,
): Promise<Ancestry> {
  return ancestryOf(await reader.read(file), ancestor, async (url) => {
    const earlier = await reader.find(url);
    return earlier && reader.read(earlier);
  });
}

export const latestFirst = <T extends MetadataFile>(files: readonly T[]): T[] =>
  files.toSorted((a, b) => b.modified - a.modified);

/** A table that was dropped and made anew starts again at 0, beneath the higher numbers that the old one left. */
async function requireNoLaterTable(
  reader: MetadataReader,
  file: MetadataFile,
  files: NumberedFile[],
): Promise<void> {
  const firstFiles = latestFirst(withNumber(files, 0n)).slice(0, MAX_FIRST_FILES);
  const later = latestFirst(files)
    .slice(0, 1)
    .filter(({ modified }) => modified > file.modified);
  const { summary, written } = await reader.read(file);
  for (const other of new Set([...later, ...(firstFiles.length > 1 ? firstFiles : [])])) {
    const metadata = await reader.read(other);
    if (metadata.summary.uuid !== summary.uuid && metadata.written > written) {
      throw ambiguous(
        file.url,
        other.url,
        'they belong to different tables, and the lower number was written later',
      );
    }
  }
}

function requireHintedFile(folder: string, hint: string | undefined, files: NumberedFile[]): void {
  const hinted = versionOf(hint ?? '');
  if (
    !hinted ||
    hinted.number <= highestNumber(files.filter(({ version }) => version.style === hinted.style))
  ) {
    return;
  }
  // Some writers put the number of a catalog's file into the hint.
  if (withNumber(files, hinted.number).length > 0) return;
  const fault = `stands for ${shownName(hint!)}, which is missing`;
  throw badMetadata(
    folder + HINT_NAME,
    fault,
    'Restore that file, or state the current one as iceberg.metadataLocation.',
  );
}

/** Lists the whole folder. Throws a Problem if it holds no table, or does not show which file is current. */
export async function findCurrentFile(reader: MetadataReader, folder: string): Promise<Choice> {
  // The hint is read first, so that a commit in between cannot make it name a file that was not listed.
  const hint = await reader.readHint(folder);
  const files = await listAll(reader.store, folder);
  requireHintedFile(folder, hint, files);
  const [choice, hadoop] = (['catalog', 'hadoop'] as const)
    .map((style) => files.filter(({ version }) => version.style === style))
    .filter((group) => group.length > 0)
    .map((group) => newestOf(group, hint));
  if (!choice) {
    const cure =
      "Set location to the table's own folder, which holds metadata/, or state the file as iceberg.metadataLocation.";
    throw missingMetadata(folder, 'holds no numbered Iceberg metadata file', cure);
  }
  if (hadoop && (await traceBack(reader, choice.file, hadoop.file.url)) !== 'descends') {
    throw ambiguous(
      choice.file.url,
      hadoop.file.url,
      'the table was committed to both with and without a catalog',
    );
  }
  await requireNoLaterTable(reader, choice.file, files);
  return choice;
}
