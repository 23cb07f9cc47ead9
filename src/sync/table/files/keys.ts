import { Problem } from '../../../api/problem.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { PartitionIndexDescriptor, Table } from '../../../aws/ports.ts';
import { compare, held } from '../../../evolution/differences.ts';
import type { Scan } from '../../../listing/scan.ts';
import { keysOf, type Layout } from '../../../partitions/layout.ts';
import { segmentsOf } from '../../../partitions/location.ts';
import { printType, sameType } from '../../../schema/print.ts';
import { type Field, isNested, STRING } from '../../../schema/types.ts';
import type { Pending } from '../../change.ts';
import { storedFields } from '../../state/descriptor.ts';
import { statedColumns } from '../spec.ts';
import { indexKeysOf } from './indexes.ts';

export const listed = (names: readonly string[]): string => `[${names.join(', ')}]`;
const namesOf = (fields: readonly Field[]): string[] => fields.map(({ name }) => name);

export interface KeyPlan {
  keys: Field[];
  /** Positions whose name differs from the table's. */
  renamed: number[];
  /** Names of the table's keys whose type changes. */
  retyped: string[];
  pending: Pending[];
}

export function keysDiffer(
  table: Table,
  names: readonly string[],
  cure = 'List the same keys, or choose another table name.',
): Problem {
  const stored = listed(namesOf(storedFields(table.PartitionKeys)));
  return new Problem(
    'PartitionKeysMismatch',
    `The table's partition keys are ${stored}, not ${listed(names)}. ${cure}`,
  );
}

/** Types the keys, and compares them with the table's. Whether a rename is allowed shows only after the listing. */
export function planKeys(spec: TableSpec, names: readonly string[], table?: Table): KeyPlan {
  const stored = storedFields(table?.PartitionKeys);
  const renamed = stored.flatMap(({ name }, index) => (name === names[index] ? [] : [index]));
  const isHeld = table !== undefined && spec.updateBehavior === 'LOG';
  if (table) {
    const taken = new Set(namesOf([...stored, ...storedFields(table.StorageDescriptor?.Columns)]));
    if (stored.length !== names.length || renamed.some((index) => isHeld || taken.has(names[index]!))) {
      throw keysDiffer(table, names);
    }
  }
  const pins = statedColumns(spec);
  const keys = names.map((name, index) => ({
    name,
    type: pins.find((pin) => pin.name === name)?.type ?? stored[index]?.type ?? STRING,
  }));
  const nested = keys.find(({ type }) => isNested(type));
  if (nested) {
    throw new Problem(
      'InvalidSpec',
      `The partition key ${nested.name} needs a primitive type. Change it in columns.`,
    );
  }
  const changed = stored.flatMap((key, index) =>
    sameType(key.type, keys[index]!.type) ? [] : [[key, keys[index]!] as const],
  );
  if (!isHeld) return { keys, renamed, retyped: changed.map(([key]) => key.name), pending: [] };
  const differences = changed.flatMap(([from, to]) =>
    compare(`partition key ${from.name}`, printType(from.type), printType(to.type)),
  );
  return { keys: stored, renamed, retyped: [], pending: held(differences) };
}

const levelsOf = (folder: string, root: string): string[] => segmentsOf(folder.slice(root.length));

export function describeFolderKeys(folder: string, root: string): string {
  const keys = keysOf(levelsOf(folder, root));
  return keys.length === 0 ? 'no keys' : `the keys ${listed(keys)}`;
}

export function firstOf(urls: Iterable<string>): string | undefined {
  let first: string | undefined;
  for (const url of urls) if (first === undefined || url < first) first = url;
  return first;
}

/** Throws PartitionKeysMismatch if there is data, and none of it lies under the layout's keys. */
export function requireFittingFolders(
  scan: Scan,
  layout: Layout,
  root: string,
  spec: TableSpec,
  hasPartitions: boolean,
): void {
  if (layout.depth > 0 && (scan.folders.length > 0 || scan.metKnown)) return;
  const unpartitioned = spec.partitionKeys || scan.hasPlainFiles ? undefined : scan.keyedFolder;
  // Beside registered partitions, or outside a template, a file that lies too high is only a stray.
  const tooHigh =
    hasPartitions || spec.pathTemplate || spec.pushDownPredicate ? undefined : firstOf(scan.strays.keys());
  const example = unpartitioned ?? firstOf(scan.mismatched) ?? tooHigh;
  if (example === undefined) return;
  const cause = `The folder ${example} has ${describeFolderKeys(example, root)}, not ${listed(layout.keys)}.`;
  throw new Problem(
    'PartitionKeysMismatch',
    `${cause} Make partitionKeys match the folders, or describe them in pathTemplate.`,
  );
}

/** Whether no folder spells out a name for the renamed keys. */
export function foldersAllowRename(
  scan: Scan,
  layout: Layout,
  root: string,
  renamed: readonly number[],
): boolean {
  const isBare = (location: string): boolean =>
    renamed.every((position) => layout.isBare(levelsOf(location, root), position));
  return (
    scan.mismatched.size === 0 && scan.folders.every(({ declared, location }) => declared || isBare(location))
  );
}

/** Throws PartitionKeysMismatch if an index stands in the way of a change to the keys. */
export function requireUnindexed(
  table: Table,
  { keys, renamed, retyped }: KeyPlan,
  indexes: readonly PartitionIndexDescriptor[],
): void {
  const indexed = indexes.filter(({ IndexStatus }) => IndexStatus !== 'FAILED').flatMap(indexKeysOf);
  if (renamed.length > 0 && indexed.length > 0) {
    throw keysDiffer(
      table,
      keys.map(({ name }) => name),
      'Glue renames no key while an index exists: drop the indexes first.',
    );
  }
  const fixed = retyped.find((name) => indexed.includes(name));
  if (fixed) {
    throw new Problem(
      'PartitionKeysMismatch',
      `The key ${fixed} is in an index, so its type cannot change. Drop the index first.`,
    );
  }
}
