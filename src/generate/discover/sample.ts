import { parentOf, segmentsOf } from '../../partitions/location.ts';
import { evenlySpaced } from '../../partitions/order.ts';
import { areAlike, canMerge, type FileContent } from './identify-file.ts';
import type { Listing } from './listing.ts';
import { whyNoTable } from './match-producer.ts';
import type { TableSearch, Unreadable } from './table-search.ts';

const FOLDERS_PER_LEVEL = 6;

/** A file that was opened. */
export interface Sample {
  key: string;
  /** The folders between the would-be table and the file. */
  path: string[];
  /** How many files it stands for. */
  weight: number;
  content: FileContent;
}

export interface Samples {
  /** Files that are alike, the heaviest kind first. */
  kinds: Sample[][];
  unreadable: ({ key: string } & Unreadable)[];
}

export const weightOf = (samples: readonly Sample[] = []): number =>
  samples.reduce((sum, { weight }) => sum + weight, 0);

export const columnNamesOf = (samples: readonly Sample[]): string[] => [
  ...new Set(samples.flatMap(({ content }) => content.columns.map(({ name }) => name))),
];

/** The table format, such as Iceberg, of which this folder is a table. */
export async function tableFormatOf(search: TableSearch, listing: Listing): Promise<string | undefined> {
  const metadata = listing.folders.includes('metadata') && (await search.list(`${listing.prefix}metadata/`));
  return (listing.marker ?? (metadata ? metadata.marker : undefined))?.format;
}

/** Lists a few folders at each level, from these down to where the files are. */
export async function listToFiles(search: TableSearch, prefixes: readonly string[]): Promise<Listing[]> {
  if (prefixes.length === 0) return [];
  const listAll = (some: readonly string[]): Promise<Listing[]> =>
    Promise.all(evenlySpaced(some, FOLDERS_PER_LEVEL).map((prefix) => search.list(prefix)));
  const isEmpty = ({ files, sideFiles, folders, taken, refusal }: Listing): boolean =>
    files.length + sideFiles.length + folders.length + taken.length === 0 && !refusal;
  const listings = await listAll(prefixes);
  const below = await listToFiles(search, listings.flatMap(subfoldersOf));
  const found = [...listings, ...below];
  if (found.some((listing) => listing.folders.length === 0 && !isEmpty(listing))) return found;
  // Empty folders say nothing about their neighbours.
  const tried = new Set(listings.map(({ prefix }) => prefix));
  const untried = prefixes.filter((prefix) => !tried.has(prefix));
  return [...found, ...(await listToFiles(search, untried))];
}

export function subfoldersOf({ prefix, folders }: Pick<Listing, 'prefix' | 'folders'>): string[] {
  return folders.filter((name) => !whyNoTable(name)).map((name) => `${prefix}${name}/`);
}

/** For each sample, those that a pass would take together with it. */
async function partnersOf(samples: readonly Sample[]): Promise<Map<Sample, Sample[]>> {
  const partners = new Map<Sample, Sample[]>();
  for (const sample of samples) {
    const alike = samples.filter(({ content }) => areAlike(content, sample.content));
    const merges = await Promise.all(alike.map(({ content }) => canMerge(content, sample.content)));
    partners.set(
      sample,
      alike.filter((_, index) => merges[index]),
    );
  }
  return partners;
}

async function sortIntoKinds(samples: readonly Sample[]): Promise<Sample[][]> {
  const partners = await partnersOf(samples);
  // A conflict between partitions costs one of them, and a pass gives the cure. One inside a folder may cost the table.
  const belongsTo = (kind: readonly Sample[], sample: Sample): boolean =>
    kind.some(({ content }) => areAlike(content, sample.content)) &&
    kind.every(
      (other) => parentOf(other.key) !== parentOf(sample.key) || partners.get(sample)!.includes(other),
    );
  const kinds: Sample[][] = [];
  // The files that agree with the most others go first, so that the odd one is left over.
  for (const sample of samples.toSorted((a, b) => weightOf(partners.get(b)) - weightOf(partners.get(a)))) {
    const kind = kinds.find((others) => belongsTo(others, sample));
    if (kind) kind.push(sample);
    else kinds.push([sample]);
  }
  for (const kind of kinds) kind.sort((a, b) => samples.indexOf(a) - samples.indexOf(b));
  // Of two kinds that weigh the same, the one that sorts later is likely the newer.
  return kinds.reverse().sort((a, b) => weightOf(b) - weightOf(a));
}

/** Opens up to `each` files of every extension in these folders, which lie at or below `prefix`. */
export async function sampleFiles(
  search: TableSearch,
  prefix: string,
  listings: readonly Listing[],
  each: number,
): Promise<Samples> {
  const chosen = listings.flatMap((listing) =>
    listing.files.flatMap(({ count, examples }) => {
      const objects = evenlySpaced(examples, each);
      const path = segmentsOf(listing.prefix.slice(prefix.length));
      return objects.map((object) => ({ object, path, weight: count / objects.length }));
    }),
  );
  const contents = await Promise.all(chosen.map(({ object }) => search.open(object)));
  const samples: Sample[] = [];
  const unreadable: Samples['unreadable'] = [];
  for (const [index, { object, path, weight }] of chosen.entries()) {
    const content = contents[index]!;
    if ('reason' in content) unreadable.push({ key: object.key, ...content });
    else if (content.columns.length > 0) samples.push({ key: object.key, path, weight, content });
  }
  return { kinds: await sortIntoKinds(samples), unreadable };
}
