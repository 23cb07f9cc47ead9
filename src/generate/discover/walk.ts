import { Problem } from '../../api/problem.ts';
import { isTableFormat } from '../../api/table-formats.ts';
import { inParallel } from '../../aws/parallel.ts';
import type { ObjectStore } from '../../aws/ports.ts';
import { isKeyed, parseSegment } from '../../partitions/hive-path.ts';
import { type Location, locationUrl, parentOf, segmentsOf } from '../../partitions/location.ts';
import { compareKeys } from '../../partitions/order.ts';
import { explain, notesOf } from './explain.ts';
import { findFlatTable, labelsOf, subfoldersAddNothing } from './flat-table.ts';
import { isUuid, isValue } from './folder-names.ts';
import { areAlike } from './identify-file.ts';
import type { Extent } from './known-tables.ts';
import type { Listing } from './listing.ts';
import { whyNoTable } from './match-producer.ts';
import { findPartitioned, levelOfKnown, OUTSIDE_ANY_TABLE } from './partitioned-table.ts';
import type { Note } from './proposal.ts';
import { tableFormatOf } from './sample.ts';
import { findStemTables } from './stems.ts';
import { type FoundTable, type SearchOptions, TableSearch } from './table-search.ts';

export interface SearchResult {
  tables: FoundTable[];
  skipped: Note[];
  notes: Note[];
  denied: ReadonlySet<string>;
  noData: ReadonlySet<string>;
  /** The known tables of which a folder was seen. */
  seen: ReadonlySet<Extent>;
}

const CONCURRENCY = 8;

export const levelOf = (prefix: string): number => segmentsOf(prefix).length + 1;

/** The subfolders that look like partitions: those of the commonest key, and bare dates and numbers. */
function partitionFolders(folders: readonly string[], forced: boolean): string[] {
  const counts = new Map<string | undefined, number>();
  for (const { key } of folders.filter(isKeyed).map(parseSegment)) {
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  const isBarePartition = (name: string): boolean =>
    isValue(name) || (forced && !commonest && !whyNoTable(name));
  return folders.filter((name) =>
    isKeyed(name) ? parseSegment(name).key === commonest : isBarePartition(name),
  );
}

/** Finds the tables whose location is this folder, and returns the subfolders that are in none of them. */
async function findHere(search: TableSearch, listing: Listing, forced: boolean): Promise<string[]> {
  const { prefix, files, taken } = listing;
  // In one order whichever are taken, so that a tie between keys ends as it did when they were found.
  const names = [...listing.folders, ...taken].sort(compareKeys);
  const holdsKnownTable = (name: string): boolean => search.known.lieIn(search.urlOf(`${prefix}${name}/`));
  const mayBeFlat =
    files.length > 0 && taken.length === 0 && !names.some(isKeyed) && !names.some(holdsKnownTable);
  if (mayBeFlat && (await subfoldersAddNothing(search, listing))) {
    await findFlatTable(search, listing, forced);
    return [];
  }
  search.skipFiles(listing, OUTSIDE_ANY_TABLE);
  const partitions = new Set(partitionFolders(names, forced));
  const folders = listing.folders.filter((name) => partitions.has(name));
  const others = names.filter((name) => !partitions.has(name));
  const findsTable = async (): Promise<boolean> => {
    if (partitions.size === 0 || [...partitions].some(holdsKnownTable)) return false;
    // A known table has these partitions, and no second table can tell its own from them.
    const isShared = levelOfKnown(search, { prefix, folders: [...partitions] }) !== undefined;
    if (folders.length < partitions.size && !isShared) {
      for (const name of folders) {
        search.skip(`${prefix}${name}/`, 'It is named like a partition, but not as the others are.');
      }
      return true;
    }
    return folders.length > 0 && findPartitioned(search, { prefix, folders, others }, forced);
  };
  if (!(await findsTable())) {
    return forced ? listing.folders : findStemTables(search, listing, listing.folders);
  }
  // An unpartitioned table takes in all of its subfolders.
  if (search.tables.some((table) => table.location.prefix === prefix && table.partitionKeys?.length === 0)) {
    return [];
  }
  const rest = listing.folders.filter((name) => !partitions.has(name));
  for (const name of rest.filter(isKeyed)) {
    const glob = `${prefix}${name.slice(0, name.indexOf('='))}=*/`;
    search.skip(glob, 'Most of the folders beside these have another key.');
  }
  const named = rest.filter((name) => !isKeyed(name));
  return forced ? named : findStemTables(search, listing, named);
}

/** Takes a folder that holds the metadata of a table format, such as Delta. */
function addWithMetadata(search: TableSearch, prefix: string, format: string): void {
  const tableFormat = format.toLowerCase();
  search.forget(prefix);
  if (!isTableFormat(tableFormat)) {
    return search.skip(
      prefix,
      `It is a table of ${format}: read as plain files, it would return deleted rows.`,
    );
  }
  // Trino adds a random suffix to the folder of each table that it creates.
  const labels = labelsOf(search, prefix, '').map((label) => label.replace(/-[0-9a-f]{32}$/, ''));
  if (tableFormat !== 'iceberg' || !isUuid(labels.at(-1)!)) {
    return search.add(prefix, { tableFormat, labels });
  }
  if (prefix === search.root.prefix) return search.add(prefix, { tableFormat, labels: labels.slice(0, -1) });
  search.skipNoData(
    prefix,
    `It is one build of the ${format} table ${labels.at(-2)}. Tools such as dbt-athena give each build a new folder, and register it themselves. To keep this build as a table, write a GlueTable for it.`,
  );
}

async function explore(search: TableSearch, prefix: string): Promise<void> {
  if (search.isPastLimit(prefix) || search.options.passesOver?.(search.urlOf(prefix))) return;
  const listing = await search.list(prefix);
  const format = await tableFormatOf(search, listing);
  if (format) return addWithMetadata(search, prefix, format);
  const { tableLevel } = search.options;
  const isAbove = tableLevel !== undefined && levelOf(prefix) < tableLevel;
  if (isAbove) search.skipFiles(listing, 'It lies above the table level.');
  for (const name of listing.hidden) {
    search.skipNoData(
      `${prefix}${name}/`,
      'Engines pass over a folder whose name is empty or starts with _ or a dot.',
    );
  }
  const rest = isAbove ? listing.folders : await findHere(search, listing, tableLevel !== undefined);
  if (!listing.complete && listing.folders.length > 0) {
    search.note(prefix, 'Its files were too many to list. A subfolder named like them may have been missed.');
  }
  await inParallel(rest, CONCURRENCY, async (name) => {
    const isBelow = tableLevel !== undefined && !isAbove;
    const reason = whyNoTable(name);
    if (reason) search.skipNoData(`${prefix}${name}/`, reason);
    else if (isBelow) search.skip(`${prefix}${name}/`, 'It is no partition, and lies below the table level.');
    else await explore(search, `${prefix}${name}/`);
  });
}

/** Named folders are taken for tables even if they are alike, which may be the wrong guess. */
function noteSimilarSiblings(search: TableSearch): void {
  const byParent = new Map<string, FoundTable[]>();
  for (const table of search.tables.filter(({ pathTemplate }) => !pathTemplate)) {
    const parent = parentOf(table.location.prefix.slice(0, -1));
    if (table.location.prefix !== search.root.prefix) {
      byParent.set(parent, [...(byParent.get(parent) ?? []), table]);
    }
  }
  for (const [parent, [first, ...others]] of byParent) {
    const isSimilar = ({ content, partitionKeys }: FoundTable): boolean =>
      !!content &&
      !!first!.content &&
      areAlike(content, first!.content) &&
      String(partitionKeys) === String(first!.partitionKeys);
    if (others.length === 0 || !others.every(isSimilar)) continue;
    const cure = `If they are one table, use --table-level ${levelOf(parent)}.`;
    search.note(parent, `Its ${others.length + 1} tables have like columns and keys. ${cure}`);
  }
}

/** The tables under a prefix, in the order of their folders. Only a few partitions of each are listed. */
export async function findTables(
  store: ObjectStore,
  root: Location,
  options: SearchOptions,
): Promise<SearchResult> {
  const { tableLevel = Infinity } = options;
  if (tableLevel < levelOf(root.prefix)) {
    const cause = `The table level ${tableLevel} is above ${locationUrl(root)}.`;
    throw new Problem(
      'InvalidSpec',
      `${cause} The bucket is level 1, so use ${levelOf(root.prefix)} or more.`,
    );
  }
  const search = new TableSearch(store, root, options);
  if (!search.isTaken(root.prefix)) await explore(search, root.prefix);
  const orderOf = ({ location, pathTemplate = '', labels }: FoundTable): string =>
    `${location.prefix}${pathTemplate} ${labels.at(-1)}`;
  search.tables.sort((a, b) => compareKeys(orderOf(a), orderOf(b)));
  if (options.tableLevel === undefined) noteSimilarSiblings(search);
  const sorted = (remarks: Map<string, Note>): Note[] =>
    [...remarks.values()].sort((a, b) => compareKeys(a.subject, b.subject));
  for (const table of search.tables) {
    for (const note of notesOf(table)) search.note(table.location.prefix, note);
  }
  const skipped = sorted(search.skipped);
  const tables = search.tables.map((table) => ({ ...table, comments: explain(table, skipped) }));
  const { denied, noData, seen } = search;
  return { tables, skipped, notes: sorted(search.notes), denied, noData, seen };
}
