// Turns the folders of sampled files into a table's keys, template and exclusions.
import { escapeGlob } from '../../partitions/exclusions.ts';
import { isKeyed, parseSegment } from '../../partitions/hive-path.ts';
import { keysOf, prevailingKeys } from '../../partitions/layout.ts';
import { LATEST } from '../../partitions/template.ts';
import { isUnnamed, isUuid, nameKeys, RUN_KEY } from './folder-names.ts';
import { choosesTable, folderRoles } from './match-producer.ts';
import { columnNamesOf, type Sample } from './sample.ts';
import type { FoundTable } from './table-search.ts';

/** A folder whose subfolders look like partitions. */
export interface Candidate {
  prefix: string;
  /** The subfolders that are partitions, and those that are not. */
  folders: string[];
  others: string[];
  /** Text before the value in each partition's name, as in `clicks2024` or `snap-2024-03-01`. */
  stem?: string;
  /** By level, the one folder name that the table takes where others belong to other tables. */
  fixed?: Readonly<Record<number, string>>;
}

export type PartitionLayout = Pick<FoundTable, 'partitionKeys' | 'pathTemplate' | 'exclusions' | 'notes'>;

const startsWithDigit = (name: string): boolean => /^\d/.test(name);

/** A bare level takes a folder of any name, so those that are no partitions must be kept out. */
function exclusionsOf({ folders, others }: Candidate, isHourly: boolean): string[] {
  const globOf = (name: string): string =>
    isKeyed(name) ? `${escapeGlob(name.slice(0, name.indexOf('=')))}=*/**` : `${escapeGlob(name)}/**`;
  // Firehose adds its error folders beside the years when the first record fails.
  const expectsOthers = others.length > 0 || isHourly;
  if (!expectsOthers || !folders.every(startsWithDigit) || folders.some(isUuid)) {
    return [...new Set(others.map(globOf))];
  }
  return ['[!0-9]*/**', ...new Set(others.filter(startsWithDigit).map(globOf))];
}

/** The newest of the samples that lie under the commonest keys. A delivery's folder outweighs them. */
export function typicalOf(prefix: string, kind: readonly Sample[]): Sample {
  const keys = prevailingKeys(kind.map(({ path }) => path))?.join('/');
  return (
    kind.findLast(({ key }) => folderRoles(key, prefix).includes('latest')) ??
    kind.findLast(({ path }) => keysOf(path).join('/') === keys)!
  );
}

/** How many levels make a partition. Folders below that, such as a writer's numbered batches, lie inside it. */
export function depthOf({ prefix, fixed = {} }: Candidate, kind: readonly Sample[]): number {
  const { key, path } = typicalOf(prefix, kind);
  const roles = folderRoles(key, prefix);
  if (roles.includes('inside')) return roles.indexOf('inside');
  const keys = nameKeys(
    path.map((name) => [name]),
    [],
    roles,
  );
  const isNeedless = (level: number): boolean =>
    isUnnamed(keys[level]!) &&
    !(level in fixed) &&
    (kind.some((sample) => sample.path.length <= level) ||
      (/^\d{1,3}$/.test(path[level]!) && isKeyed(path[level - 1]!)));
  let depth = path.length;
  while (depth > 1 && isNeedless(depth - 1)) depth--;
  return depth;
}

/** `samples` all lie under the same keys, down to `depth`. */
export function layoutOf(candidate: Candidate, samples: readonly Sample[], depth: number): PartitionLayout {
  if (depth === 0) return { partitionKeys: [] };
  const { prefix, stem = '', fixed = {} } = candidate;
  const typical = typicalOf(prefix, samples);
  const path = typical.path.slice(0, depth);
  const roles = folderRoles(typical.key, prefix);
  const levels = path.map((_, level) => samples.map((sample) => sample.path[level]!));
  levels[0] = levels[0]!.map((name) => name.slice(stem.length));
  const columns = columnNamesOf(samples);
  const keys = nameKeys(levels, columns, roles);
  const texts = path.map((name, level) =>
    roles[level] === 'latest' ? LATEST : choosesTable(roles[level]) ? name : fixed[level],
  );
  const notes = keys.includes(RUN_KEY) || (stem && keys[0] === 'dt') ? [repeatNote(keys)] : [];
  if (!stem && !texts.some(Boolean)) {
    return { partitionKeys: keys, exclusions: exclusionsOf(candidate, /hour$/.test(keys[3] ?? '')), notes };
  }
  const levelOf = (name: string, level: number): string => {
    const label = level === 0 && stem ? stem : name.slice(0, isKeyed(name) ? name.indexOf('=') + 1 : 0);
    return texts[level] ?? `${label}{${keys[level]!.replace(/\W/g, '_')}}`;
  };
  const exclusions = isKeyed(path[0]!) ? [] : exclusionsOf(candidate, false);
  return { pathTemplate: path.map(levelOf).join('/'), exclusions, notes };
}

function repeatNote(keys: readonly string[]): string {
  const key = keys.includes(RUN_KEY) ? RUN_KEY : 'dt';
  return `If each ${key} holds all of the data again, filter on it in queries, or put ${LATEST} in its place in a pathTemplate.`;
}

/** The words that tell this table from others in its folder. */
export const ownLabelsOf = ({ stem = '', fixed = {} }: Candidate): string[] =>
  [stem, ...Object.values(fixed).map((name) => parseSegment(name).value)].filter(Boolean);
