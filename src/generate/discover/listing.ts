import { pagesOf } from '../../aws/pages.ts';
import type { ObjectStore, StoredObject } from '../../aws/ports.ts';
import { tableFormatAt } from '../../listing/scope.ts';
import { judgeName, type SideFileKind } from '../../listing/side-files.ts';
import { isHiddenLevel } from '../../partitions/hive-path.ts';
import { isDirectoryBucket, type Location } from '../../partitions/location.ts';
import { evenlySpaced } from '../../partitions/order.ts';
import { producerOf, whyNoTableWith } from './match-producer.ts';

/** A folder's files of one extension and producer: how many there are, and a few of them. */
export interface FileGroup {
  count: number;
  examples: StoredObject[];
}

/** What lies directly in a folder, in a size that does not grow with its files. */
export interface Listing {
  prefix: string;
  /** Names of the subfolders that engines read, and of those that they pass over. */
  folders: string[];
  hidden: string[];
  /** Names of the subfolders that belong to known tables. They are not among `folders`. */
  taken: string[];
  /** Largest first. Hidden and empty files are left out. */
  files: FileGroup[];
  /** Files that hold no rows, going by their names. They are not among `files`. */
  sideFiles: (FileGroup & { kind: SideFileKind })[];
  /** Set if the names in it show that it holds no table. It then lists no files or subfolders. */
  refusal?: string;
  /** False if runs of files were jumped over, so that the counts are too low. */
  complete: boolean;
  /** The table format whose metadata this folder holds, as a subfolder or as files. */
  marker?: { format: string; folder: string };
}

const FILES_BEFORE_JUMP = 1000;
const MAX_JUMPS = 40;
const EXAMPLES = 5;
const MAX_GROUPS = 8;

export const extensionOf = (key: string): string => /(\.[a-z]+){1,2}$/i.exec(key)?.[0] ?? '';

export const fileCount = ({ files }: Pick<Listing, 'files'>): number =>
  files.reduce((sum, { count }) => sum + count, 0);

/** A key past all names that begin as these two do, up to their first digit: `part-` for part-0001. */
function pastRun(prefix: string, earlier: string, last: string): string {
  const [others, name] = [earlier, last].map((key) => [...key.slice(prefix.length)]) as [string[], string[]];
  const end = name.findIndex((character, index) => character !== others[index] || /\d/.test(character));
  return `${prefix}${name.slice(0, Math.max(1, end)).join('')}\u{10ffff}`;
}

/** S3 cannot list folders alone. So that files cost next to nothing, each long run of them is jumped over. */
async function readEntries(
  store: ObjectStore,
  root: Location,
): Promise<{ objects: StoredObject[]; folders: string[]; complete: boolean }> {
  const objects: StoredObject[] = [];
  const folders = new Set<string>();
  let [run, jumps] = [0, 0];
  let startAfter: string | undefined;
  for await (const page of pagesOf(store, { ...root, delimited: true }, { next: () => ({ startAfter }) })) {
    objects.push(...page.objects);
    for (const folder of page.folders) folders.add(folder);
    run = page.folders.length > 0 ? 0 : run + page.objects.length;
    startAfter = undefined;
    if (!page.token || run < FILES_BEFORE_JUMP) continue;
    if (++jumps > MAX_JUMPS) break;
    run = 0;
    if (isDirectoryBucket(root.bucket)) continue;
    startAfter = pastRun(root.prefix, objects.at(-FILES_BEFORE_JUMP)!.key, objects.at(-1)!.key);
  }
  return { objects, folders: [...folders], complete: jumps === 0 };
}

function groupFiles(objects: readonly StoredObject[]): FileGroup[] {
  const groups = new Map<string, StoredObject[]>();
  for (const object of objects) {
    const own = `${extensionOf(object.key).toLowerCase()} ${producerOf(object.key)?.name}`;
    const label = groups.has(own) || groups.size < MAX_GROUPS ? own : '';
    if (groups.has(label)) groups.get(label)!.push(object);
    else groups.set(label, [object]);
  }
  return [...groups.values()]
    .sort((a, b) => b.length - a.length)
    .map((group) => {
      const readable = group.filter(({ archived }) => !archived);
      return {
        count: group.length,
        examples: evenlySpaced(readable.length > 0 ? readable : group, EXAMPLES),
      };
    });
}

/** A folder that shows nothing, because it is denied or holds no table. */
export const emptyListing = (prefix: string, refusal?: string): Listing => ({
  prefix,
  folders: [],
  hidden: [],
  taken: [],
  files: [],
  sideFiles: [],
  complete: true,
  refusal,
});

/** `excluded` takes a whole key, or a folder's prefix without its last slash. */
export async function listFolder(
  store: ObjectStore,
  root: Location,
  excluded: (key: string) => boolean,
): Promise<Listing> {
  const { prefix } = root;
  const { objects, folders, complete } = await readEntries(store, root);
  const names = folders
    .filter((folder) => !excluded(folder.slice(0, -1)))
    .map((folder) => folder.slice(prefix.length, -1));
  const isUnread = (name: string): boolean => name === '' || isHiddenLevel(name);
  const isData = ({ key, size }: StoredObject): boolean =>
    size > 0 && judgeName(key.slice(prefix.length)) !== 'hidden' && !excluded(key);
  const nameOf = ({ key }: StoredObject): string => key.slice(prefix.length);
  const visible = objects.filter(isData);
  const refusal = whyNoTableWith(visible.map(nameOf), names);
  if (refusal) return emptyListing(prefix, refusal);
  const kinds = visible.map((object) => judgeName(nameOf(object)));
  const ofKind = (kind: SideFileKind | 'data'): StoredObject[] =>
    visible.filter((_, index) => kinds[index] === kind);
  return {
    prefix,
    folders: names.filter((name) => !isUnread(name)),
    hidden: names.filter(isUnread),
    taken: [],
    files: groupFiles(ofKind('data')),
    sideFiles: [...new Set(kinds)].flatMap((kind) =>
      typeof kind === 'object'
        ? { kind, count: ofKind(kind).length, examples: evenlySpaced(ofKind(kind), EXAMPLES) }
        : [],
    ),
    complete,
    marker: [...folders, ...objects.map(({ key }) => key)].map(tableFormatAt).find(Boolean),
  };
}
