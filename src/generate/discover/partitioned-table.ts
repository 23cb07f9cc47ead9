import { inParallel } from '../../aws/parallel.ts';
import { escapeGlob } from '../../partitions/exclusions.ts';
import { parseSegment } from '../../partitions/hive-path.ts';
import { keyLayout, keysOf } from '../../partitions/layout.ts';
import { segmentsOf } from '../../partitions/location.ts';
import { labelsOf } from './flat-table.ts';
import { isAccount, isValue } from './folder-names.ts';
import { leaveOutOthers } from './leave-out.ts';
import type { Listing } from './listing.ts';
import { choosesTable, folderRoles, whyNoTable } from './match-producer.ts';
import { type Candidate, depthOf, layoutOf, ownLabelsOf, typicalOf } from './partition-layout.ts';
import { typedInView } from './propose-view.ts';
import {
  columnNamesOf,
  listToFiles,
  type Sample,
  sampleFiles,
  type Samples,
  subfoldersOf,
  tableFormatOf,
} from './sample.ts';
import type { TableSearch } from './table-search.ts';

export const OUTSIDE_ANY_TABLE = 'It lies beside folders, outside any table.';
const CONCURRENCY = 8;
const FILES_OPENED = 6;

const levelIn = (candidate: Candidate, { prefix }: Listing): number =>
  segmentsOf(prefix.slice(candidate.prefix.length)).length;

const leavesOf = (listings: readonly Listing[]): Listing[] =>
  listings.filter(
    ({ prefix, files }) =>
      files.length > 0 &&
      !listings.some((other) => other.prefix !== prefix && other.prefix.startsWith(prefix) && other.files[0]),
  );

/** The fewer the folders, the more files of each are opened. */
function sampleIn(search: TableSearch, { prefix }: Candidate, listings: Listing[]): Promise<Samples> {
  return sampleFiles(search, prefix, listings, Math.max(1, Math.floor(FILES_OPENED / listings.length)));
}

/** The first level at which no two kinds of file share a folder, and whose folders could name tables. */
function levelBetween(kinds: readonly Sample[][]): number | undefined {
  const depth = Math.min(...kinds.flat().map(({ path }) => path.length));
  return Array.from({ length: kinds.length > 1 ? depth : 0 }, (_, level) => level).find((level) => {
    const names = kinds.flatMap((kind) => [...new Set(kind.map(({ path }) => path[level]!))]);
    return new Set(names).size === names.length && !names.some((name) => isValue(parseSegment(name).value));
  });
}

/** The first level that is still open, and that the files' producer says chooses a table. */
function levelOfProducer({ prefix, fixed = {} }: Candidate, [kind]: readonly Sample[][]): number | undefined {
  const roles = kind ? folderRoles(typicalOf(prefix, kind).key, prefix) : [];
  const level = roles.findIndex((role, index) => choosesTable(role) && !(index in fixed));
  return level < 0 ? undefined : level;
}

/** The first level that is still open, and at which the known tables of this folder are told apart. */
export function levelOfKnown(
  search: TableSearch,
  { prefix, folders, fixed }: Pick<Candidate, 'prefix' | 'folders' | 'fixed'>,
): number | undefined {
  return search.known.levelThatChooses(search.urlOf(prefix), folders, fixed);
}

/** One table for each name among the subfolders of these parents, which lie at one level. */
async function splitBelow(search: TableSearch, candidate: Candidate, parents: Listing[]): Promise<void> {
  const level = levelIn(candidate, parents[0]!);
  for (const parent of parents) search.skipFiles(parent, OUTSIDE_ANY_TABLE);
  await inParallel([...new Set(parents.flatMap(({ folders }) => folders))], CONCURRENCY, async (name) => {
    const starts = parents
      .filter(({ folders }) => folders.includes(name))
      .map(({ prefix }) => `${prefix}${name}/`);
    const reason = whyNoTable(name);
    if (reason) return starts.forEach((start) => search.skipNoData(start, reason));
    const part = { ...candidate, fixed: { ...candidate.fixed, [level]: name } };
    const listings = await listToFiles(search, starts);
    const { kinds } = await sampleIn(search, part, leavesOf(listings));
    await addOrSplit(search, part, listings, levelOfKnown(search, part) ?? levelOfProducer(part, kinds));
  });
}

function addOrSplit(
  search: TableSearch,
  candidate: Candidate,
  listings: Listing[],
  level: number | undefined,
): Promise<void> {
  const parents = listings.filter((listing) => levelIn(candidate, listing) === level);
  return parents.length > 0 ? splitBelow(search, candidate, parents) : addTables(search, candidate, listings);
}

/** The commonest kind, and with it the other logs that its producer delivers to the same folders. */
function tableKindsOf(kinds: readonly Sample[][]): Sample[][] {
  const sharedOf = (kind?: readonly Sample[]): object | undefined => kind?.[0]?.content.producer?.shared;
  if (!sharedOf(kinds[0])) return kinds.slice(0, 1);
  return kinds.filter(
    (kind) => sharedOf(kind) && kind === kinds.find((one) => sharedOf(one) === sharedOf(kind)),
  );
}

/** Skips the folders that a pass would reject for their keys, and returns the globs that exclude them. */
function leaveOutOtherKeys(
  search: TableSearch,
  prefix: string,
  listings: readonly Listing[],
  keys: readonly string[],
): string[] {
  if (search.options.excludesNoData) return [];
  const layout = keyLayout(keys);
  const misfits = listings
    .filter(({ files, sideFiles }) => files.length + sideFiles.length > 0)
    .map((listing) => listing.prefix.slice(prefix.length))
    .filter((path) => layout.match(segmentsOf(path)) === 'mismatch');
  for (const path of misfits) {
    search.skip(prefix + path, "Its folders give other keys than the table's other partitions.");
  }
  return misfits.map((path) => `${escapeGlob(path)}**`);
}

async function addTables(search: TableSearch, candidate: Candidate, listings: Listing[]): Promise<void> {
  const { prefix } = candidate;
  const leaves = leavesOf(listings);
  const first = await sampleIn(search, candidate, leaves);
  const [commonest] = first.kinds;
  const depth = commonest ? depthOf(candidate, commonest) : 0;
  const filled = listings.filter(({ files }) => files.length > 0);
  const inside = commonest ? filled.filter((listing) => levelIn(candidate, listing) >= depth) : leaves;
  for (const listing of filled) if (!inside.includes(listing)) search.skipFiles(listing, OUTSIDE_ANY_TABLE);
  const samples = await sampleIn(search, candidate, inside);
  const kinds = tableKindsOf(samples.kinds);
  const leftOut = leaveOutOthers(search, prefix, samples, kinds.flat());
  for (const kind of kinds) {
    const keysAbove = ({ path }: Sample): string => keysOf(path.slice(0, depth)).join('/');
    const usualKeys = keysAbove(typicalOf(prefix, kind));
    const fitting = kind.filter((sample) => keysAbove(sample) === usualKeys);
    const { content, key } = typicalOf(prefix, fitting);
    const { exclusions = [], ...layout } = layoutOf(candidate, fitting, depth);
    const misfits = layout.partitionKeys
      ? leaveOutOtherKeys(search, prefix, listings, layout.partitionKeys)
      : [];
    const rivals = kinds
      .filter((other) => other !== kind)
      .map(([one]) => one!.content.producer!.shared!.glob);
    const labels = [...labelsOf(search, prefix, key), ...ownLabelsOf(candidate)];
    if (rivals.length > 0) labels.push(`${labels.pop()}_${content.producer!.shared!.label}`);
    search.add(prefix, {
      content,
      columnNames: columnNamesOf(fitting),
      typedInView: typedInView(fitting),
      labels,
      ...layout,
      exclusions: [...exclusions, ...misfits, ...rivals, ...leftOut],
    });
  }
}

/**
 * Makes a table of a folder of partitions or, unless `forced`, one for each kind of data that it holds.
 * Resolves to false, having done nothing, if its subfolders are rather tables of their own.
 */
export async function findPartitioned(
  search: TableSearch,
  candidate: Candidate,
  forced: boolean,
): Promise<boolean> {
  const { prefix, folders } = candidate;
  if (!forced && /(^|\/)AWSLogs\/(o-[a-z0-9]+\/)?$/.test(prefix) && folders.every(isAccount)) {
    // Accounts differ in the services that they log, so each is listed.
    const accounts = await inParallel(subfoldersOf(candidate), CONCURRENCY, (account) =>
      search.list(account),
    );
    await splitBelow(search, { ...candidate, others: [] }, accounts);
    return true;
  }
  const listings = await listToFiles(search, subfoldersOf(candidate));
  const formats = await Promise.all(listings.map((listing) => tableFormatOf(search, listing)));
  if (formats.some(Boolean)) return false;
  let level = levelOfKnown(search, candidate);
  if (level === undefined && !forced) {
    const { kinds } = await sampleIn(search, candidate, leavesOf(listings));
    level = levelOfProducer(candidate, kinds) ?? levelBetween(kinds);
  }
  if (level === 0) return false;
  await addOrSplit(search, candidate, listings, level);
  return true;
}
