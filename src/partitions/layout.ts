import { isHiddenLevel, isKeyed, parseSegment } from './hive-path.ts';

/**
 * The values that a path of folders gives, as far as it goes. A path is `outside` when it is not meant to be
 * in the table, and a `mismatch` when it seems meant to be but has other keys.
 */
export type FolderMatch = string[] | 'outside' | 'mismatch';

/** How the folders under a table's location give partition values. */
export interface Layout {
  keys: readonly string[];
  /** How many folders deep a partition lies. */
  depth: number;
  /** Whether folders with the same values are deliveries of the same data, of which only the newest counts. */
  followsLatest?: boolean;
  match(segments: readonly string[]): FolderMatch;
  /** Whether these folders leave the name of the key at this position open. */
  isBare(segments: readonly string[], position: number): boolean;
}

/** One folder for each key, named `key=value` or just `value`. */
export function keyLayout(keys: readonly string[]): Layout {
  return {
    keys,
    depth: keys.length,
    isBare: (segments, position) => !isKeyed(segments[position]!),
    match(segments) {
      const levels = segments.slice(0, keys.length);
      if (levels.some(isHiddenLevel)) return 'outside';
      const parsed = levels.map(parseSegment);
      const fits = parsed.every(
        ({ key, value }, index) => value !== '' && (key ?? keys[index]) === keys[index],
      );
      const further = segments[keys.length];
      const hasMoreKeys = keys.length > 0 && further !== undefined && isKeyed(further);
      return fits && !hasMoreKeys ? parsed.map(({ value }) => value) : 'mismatch';
    },
  };
}

/** The keys that a path of folders suggests. */
export function keysOf(segments: readonly string[]): string[] {
  return segments.map((name, index) => parseSegment(name).key ?? `partition_${index}`);
}

/** The keys that most files lie under, given the folders of each file. Undefined without files. */
export function prevailingKeys(paths: Iterable<readonly string[]>): string[] | undefined {
  const tallies = new Map<string, { keys: string[]; named: number; files: number }>();
  for (const segments of paths) {
    const keys = keysOf(segments);
    const named = segments.filter(isKeyed).length;
    const tally = tallies.get(keys.join('/')) ?? { keys, named, files: 0 };
    tallies.set(keys.join('/'), { ...tally, files: tally.files + 1 });
  }
  const all = [...tallies.values()];
  // Beside key=value folders, files at the top are strays however many they are.
  const candidates = all.some(({ named }) => named > 0) ? all.filter(({ keys }) => keys.length > 0) : all;
  const depth = (keys: string[]): number => keys.length || Number.MAX_SAFE_INTEGER;
  candidates.sort((a, b) => b.files - a.files || b.named - a.named || depth(a.keys) - depth(b.keys));
  return candidates[0]?.keys;
}
