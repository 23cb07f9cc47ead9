import { parentOf, segmentsOf } from '../../partitions/location.ts';
import { leaveOutOthers } from './leave-out.ts';
import { fileCount, type Listing } from './listing.ts';
import { producerOf } from './match-producer.ts';
import { typedInView } from './propose-view.ts';
import { columnNamesOf, listToFiles, sampleFiles, subfoldersOf, tableFormatOf, weightOf } from './sample.ts';
import type { TableSearch } from './table-search.ts';

const FILES_OPENED = 5;

/** What a table may be named after. At the top of a bucket there is no folder, so the name of `file` may serve. */
export function labelsOf({ root }: TableSearch, prefix: string, file: string): string[] {
  const inFile = prefix === '' && producerOf(file)?.nameInFile?.exec(file.slice(parentOf(file).length));
  return [root.bucket, ...(inFile ? [inFile[0]] : segmentsOf(prefix))];
}

/** Makes a table of a folder's own files. Unless `forced`, most of them must be data of one kind. */
export async function findFlatTable(search: TableSearch, listing: Listing, forced: boolean): Promise<void> {
  const { prefix } = listing;
  const samples = await sampleFiles(search, prefix, [listing], FILES_OPENED);
  const [kind = [], rival] = samples.kinds;
  const [first] = kind;
  const [unreadable] = samples.unreadable;
  if (!first) return search.skipFiles(listing, unreadable?.reason ?? 'It holds no records.');
  if (!forced && first.content.mayNotBeData && weightOf(kind) < 2 && !rival) {
    return search.skipFiles(listing, 'One document or text file is not a table.');
  }
  // A known producer's side files may outnumber its data. Elsewhere they are a sign of a folder of code or documents.
  const count = fileCount(listing) + (first.content.producer ? 0 : fileCount({ files: listing.sideFiles }));
  if (!forced && (weightOf(kind) === weightOf(rival) || Math.round(weightOf(kind) * 2) < count)) {
    const message = 'Unrelated files share the folder, and engines read a whole folder.';
    return search.skip(prefix, `${message} Give each kind of file its own.`);
  }
  const exclusions = leaveOutOthers(search, prefix, samples, kind);
  const partitionKeys = listing.folders.length > 0 ? [] : undefined;
  search.add(prefix, {
    content: first.content,
    columnNames: columnNamesOf(kind),
    typedInView: typedInView(kind),
    labels: labelsOf(search, prefix, first.key),
    partitionKeys,
    exclusions,
  });
}

/** Whether a folder's subfolders hold nothing, or only more of the data that lies in the folder itself. */
export async function subfoldersAddNothing(search: TableSearch, listing: Listing): Promise<boolean> {
  const below = await listToFiles(search, subfoldersOf(listing));
  const formats = await Promise.all(below.map((folder) => tableFormatOf(search, folder)));
  if (formats.some(Boolean)) return false;
  const filled = below.filter(({ files }) => files.length > 0);
  if (filled.length === 0) return subfoldersOf(listing).length === listing.folders.length;
  // A table of a whole bucket, or one that a single file sets up, would swallow the tables below it.
  if (listing.prefix === '' || fileCount(listing) < 2) return false;
  const { kinds, unreadable } = await sampleFiles(search, listing.prefix, [listing, ...filled], 2);
  return kinds.length === 1 && unreadable.length === 0;
}
