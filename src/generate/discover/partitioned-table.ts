import { inParallel } from '../../aws/parallel.ts';
import { isKeyed, parseSegment } from '../../partitions/hive-path.ts';
import { keysOf, prevailingKeys } from '../../partitions/layout.ts';
import { segmentsOf } from '../../partitions/location.ts';
import { labelsOf } from './flat-table.ts';
import { isAccount, isValue, nameKeys, whyNoTable } from './folder-names.ts';
import type { Listing } from './listing.ts';
import { listToFiles, type Sample, sampleFiles, skipOthers, subfoldersOf, tableFormatOf } from './sample.ts';
import type { FoundTable, TableSearch } from './table-search.ts';

/** A folder whose subfolders look like partitions. */
export interface Candidate {
  prefix: string;
  /** The subfolders that are partitions, and those that are not. */
  folders: string[];
  others: string[];
  /** Text before the year in each partition's name, as Firehose writes it for a prefix without a slash. */
  stem?: string;
  /** The one folder name that the table takes at a level where others belong to other tables. */
  fixed?: { level: number; name: string };
}

export const OUTSIDE_ANY_TABLE = 'It lies beside folders, outside any table.';
const CONCURRENCY = 8;

const escapeGlob = (name: string): string => name.replace(/[\\*?[\]{}]/g, '\\$&');
const startsWithDigit = (name: string): boolean => /^\d/.test(name);

/** A bare level takes a folder of any name, so those that are no partitions must be kept out. */
function exclusionsOf({ folders, others }: Candidate, keys: readonly string[]): string[] {
  const globOf = (name: string): string =>
    isKeyed(name) ? `${escapeGlob(name.slice(0, name.indexOf('=')))}=*/**` : `${escapeGlob(name)}/**`;
  // Firehose adds its error folders beside the years when the first record fails.
  const expectsOthers = others.length > 0 || keys[3]?.endsWith('hour');
  if (!expectsOthers || !folders.every(startsWithDigit)) return [...new Set(others.map(globOf))];
  return ['[!0-9]*/**', ...new Set(others.filter(startsWithDigit).map(globOf))];
}

function templateOf({ stem = '', fixed }: Candidate, path: readonly string[], keys: string[]): string {
  const level = (name: string, index: number): string => {
    if (index === fixed?.level) return name;
    const label = index === 0 && stem ? stem : name.slice(0, isKeyed(name) ? name.indexOf('=') + 1 : 0);
    return `${label}{${keys[index]!.replace(/\W/g, '_')}}`;
  };
  return path.map(level).join('/');
}

function tableOf(search: TableSearch, candidate: Candidate, samples: Sample[]): Omit<FoundTable, 'location'> {
  const { prefix, stem = '', fixed } = candidate;
  const { content, path } = samples.at(-1)!;
  const levels = path.map((_, level) => samples.map((sample) => sample.path[level]!));
  levels[0] = levels[0]!.map((name) => name.slice(stem.length));
  const columns = samples.flatMap((sample) => sample.content.columns.map(({ name }) => name));
  const keys = nameKeys(levels, columns);
  const labels = [...labelsOf(search, prefix), stem, fixed ? parseSegment(fixed.name).value : ''];
  if (stem || fixed) return { content, labels, pathTemplate: templateOf(candidate, path, keys) };
  return { content, labels, partitionKeys: keys, exclusions: exclusionsOf(candidate, keys) };
}

/** The first level at which no two kinds of file share a folder, and whose folders could name tables. */
function levelBetween(kinds: readonly Sample[][]): number | undefined {
  const depth = Math.min(...kinds.flat().map(({ path }) => path.length));
  return Array.from({ length: kinds.length > 1 ? depth : 0 }, (_, level) => level).find((level) => {
    const names = kinds.flatMap((kind) => [...new Set(kind.map(({ path }) => path[level]!))]);
    return new Set(names).size === names.length && !names.some((name) => isValue(parseSegment(name).value));
  });
}

/** One table for each name among the subfolders of these parents, which lie at one level. */
async function splitBelow(search: TableSearch, candidate: Candidate, parents: Listing[]): Promise<void> {
  const level = segmentsOf(parents[0]!.prefix.slice(candidate.prefix.length)).length;
  for (const parent of parents) search.skipFiles(parent, OUTSIDE_ANY_TABLE);
  await inParallel([...new Set(parents.flatMap(({ folders }) => folders))], CONCURRENCY, async (name) => {
    const starts = parents
      .filter(({ folders }) => folders.includes(name))
      .map(({ prefix }) => `${prefix}${name}/`);
    const reason = whyNoTable(name);
    if (reason) return starts.forEach((start) => search.skip(start, reason));
    await addTable(search, { ...candidate, fixed: { level, name } }, await listToFiles(search, starts));
  });
}

const leavesOf = (listings: readonly Listing[]): Listing[] =>
  listings.filter(
    ({ prefix, files }) =>
      files.length > 0 &&
      !listings.some((other) => other.prefix !== prefix && other.prefix.startsWith(prefix) && other.files[0]),
  );

async function addTable(search: TableSearch, candidate: Candidate, listings: Listing[]): Promise<void> {
  const leaves = leavesOf(listings);
  for (const listing of listings) if (!leaves.includes(listing)) search.skipFiles(listing, OUTSIDE_ANY_TABLE);
  const samples = await sampleFiles(search, candidate.prefix, leaves, 1);
  skipOthers(search, samples);
  const [kind = []] = samples.kinds;
  const layout = prevailingKeys(kind.map(({ path }) => path))?.join('/');
  const fitting = kind.filter(({ path }) => keysOf(path).join('/') === layout);
  for (const { key } of kind.filter((sample) => !fitting.includes(sample))) {
    search.skip(key, "Its folders give other keys than the table's other partitions.");
  }
  if (fitting.length > 0) search.add(candidate.prefix, tableOf(search, candidate, fitting));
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
    await splitBelow(search, candidate, accounts);
    return true;
  }
  const listings = await listToFiles(search, subfoldersOf(candidate));
  const formats = await Promise.all(listings.map((listing) => tableFormatOf(search, listing)));
  if (formats.some(Boolean)) return false;
  const level = forced
    ? undefined
    : levelBetween((await sampleFiles(search, prefix, leavesOf(listings), 1)).kinds);
  if (level === 0) return false;
  const isParent = (listing: Listing): boolean =>
    segmentsOf(listing.prefix.slice(prefix.length)).length === level;
  await (level
    ? splitBelow(search, candidate, listings.filter(isParent))
    : addTable(search, candidate, listings));
  return true;
}
