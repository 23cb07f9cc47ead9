// Gathers, by column, what a table's folders have stored of their values. Pure.
import type { TableInput } from '../../../aws/ports.ts';
import type { ColumnsByKey } from '../../../formats/format.ts';
import { DEFAULT_PARTITION } from '../../../partitions/hive-path.ts';
import { valuesOf } from '../../../partitions/values.ts';
import {
  type ColumnFits,
  type Fits,
  joinColumnFits,
  MISSING_MARKS,
  parseColumnFits,
  withValue,
} from '../../../schema/spellings/index.ts';
import { storedFields } from '../../state/descriptor.ts';
import { spellingsIn } from '../../state/stored-evidence.ts';

/** A partition, or the one folder of an unpartitioned table. */
export interface KnownFolder {
  id: string;
  location: string;
  /** See `StoredEvidence`. */
  read?: string;
}

/** A file or folder, and what fits its values in one column. */
export interface FitsAt {
  column: string;
  fits: Fits;
  object: string;
}

/** The keys whose values writers pad to two digits, and those that have no name to tell by. */
const MAY_BE_PADDED = /(^|_)(month|week|day|hour|minute)$|^partition_\d+$/;

function fitsOfKey(name: string, value: string): Fits | undefined {
  // October does not show whether January will be 1 or 01.
  if (value === DEFAULT_PARTITION || (MAY_BE_PADDED.test(name) && /^[1-9]\d$/.test(value))) return undefined;
  return MISSING_MARKS.has(value) || value !== value.trim() ? '' : withValue(undefined, value);
}

/** Keeps the first object for each key, in whatever order they come. */
export function keepFirst<Key>(objects: Map<Key, string>, key: Key, object: string): void {
  const known = objects.get(key);
  if (known === undefined || object < known) objects.set(key, object);
}

/** What files or folders show, under the names of the table's columns. */
export function fitsByColumn(
  columnsOf: ColumnsByKey,
  objects: Iterable<readonly [ColumnFits, string]>,
): FitsAt[] {
  const first = new Map<string, string>();
  for (const [columns, object] of objects) {
    for (const [key, fits] of columns) {
      for (const name of columnsOf(key)) keepFirst(first, `${fits} ${name}`, object);
    }
  }
  return unpacked(first);
}

/** Takes keys of the form `FITS COLUMN`. */
function unpacked(first: ReadonlyMap<string, string>): FitsAt[] {
  return [...first].map(([key, object]) => {
    const space = key.indexOf(' ');
    return { fits: key.slice(0, space), column: key.slice(space + 1), object };
  });
}

/** One entry for each distinct way in which the folders spell a column or a key. */
export function fitsInFolders(
  table: TableInput,
  columnsOf: ColumnsByKey,
  folders: Iterable<KnownFolder>,
): FitsAt[] {
  const keys = storedFields(table.PartitionKeys).map(({ name }) => ({
    name,
    values: new Map<string, string>(),
  }));
  const records = new Map<string, string>();
  for (const { id, location, read } of folders) {
    keepFirst(records, spellingsIn(read), location);
    const values = valuesOf(id);
    for (const [index, key] of keys.entries()) keepFirst(key.values, values[index] ?? '', location);
  }
  const ofKeys = new Map<string, string>();
  for (const { name, values } of keys) {
    for (const [value, location] of values) {
      const fits = fitsOfKey(name, value);
      if (fits !== undefined) keepFirst(ofKeys, `${fits} ${name}`, location);
    }
  }
  const ofColumns = [...records].map(([text, location]) => [parseColumnFits(text), location] as const);
  return [...fitsByColumn(columnsOf, ofColumns), ...unpacked(ofKeys)];
}

export const joinedByColumn = (found: readonly FitsAt[]): Map<string, Fits> =>
  new Map(joinColumnFits(found.map(({ column, fits }) => [column, fits])));
