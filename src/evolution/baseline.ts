import type { TableSpec } from '../api/table.ts';
import type { Storage } from '../formats/format.ts';
import { type MergeRules, tryMergeTypes } from '../schema/merge.ts';
import { sameType } from '../schema/print.ts';
import type { Field, HiveType } from '../schema/types.ts';

/** The schema of a table that is in Glue. */
export interface PublishedSchema {
  columns: Field[];
  /** The columns that data has shown, as the operator stored them. Undefined if it has stored nothing. */
  remembered?: Field[];
  /** How the files are read. Among its SerDe parameters are those that others have set. */
  storage: Storage;
  /** Whether `storage` is still right. If not, the data must be read again to find it. */
  storageIsValid: boolean;
  /** Whether the spec now asks for the data to be read another way. */
  optionsChanged: boolean;
  /** Whether another tool made the table. */
  adopted: boolean;
}

/** The columns that evolution starts from. */
export interface Baseline {
  columns: Field[];
  /** Columns that no data has shown, in a table that is read by position: they stay behind all others. */
  trailing: Field[];
  /** Names of all columns that no data has shown: another writer's, or pinned ones. */
  unproven: Set<string>;
}

/** Another writer's widening is kept, since its data may need it. Any other edit is undone. */
function repairedType(ours: HiveType, stored: HiveType, rules: MergeRules): HiveType {
  if (sameType(ours, stored)) return ours;
  return tryMergeTypes(ours, stored, rules) ?? ours;
}

export function baselineOf(
  published: PublishedSchema,
  { updateBehavior }: TableSpec,
  pins: readonly Field[],
  rules: MergeRules,
): Baseline {
  const stored = published.columns;
  const remembered = new Map(published.remembered?.map((field) => [field.name, field]));
  if (!published.remembered || updateBehavior === 'LOG') {
    // The table is the truth: with LOG, its schema is changed by hand.
    const restore = (field: Field): Field => {
      const ours = remembered.get(field.name);
      return ours && sameType(ours.type, field.type) ? ours : field;
    };
    const unproven = published.remembered
      ? pins.map(({ name }) => name).filter((name) => !remembered.has(name))
      : [];
    return { columns: stored.map(restore), trailing: [], unproven: new Set(unproven) };
  }

  const storedTypes = new Map(stored.map(({ name, type }) => [name, type]));
  const columns = [...remembered.values()].map(({ name, type }) => ({
    name,
    type: repairedType(type, storedTypes.get(name) ?? type, rules),
  }));
  const isForeign = ({ name }: Field): boolean => !remembered.has(name);
  const unproven = new Set(stored.filter(isForeign).map(({ name }) => name));
  if (rules.matchBy === 'position') return { columns, trailing: stored.filter(isForeign), unproven };
  for (const [index, field] of stored.entries()) if (isForeign(field)) columns.splice(index, 0, field);
  return { columns, trailing: [], unproven };
}
