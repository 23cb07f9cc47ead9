import type { Finding } from '../findings/finding.ts';
import type { FolderReading } from '../evidence/readings.ts';
import { mergeColumns, type MergeRules, SchemaConflict, tryMergeTypes } from '../schema/merge.ts';
import { printType } from '../schema/print.ts';
import { counterparts, project } from '../schema/project.ts';
import { type Field, isRowless, VOID } from '../schema/types.ts';
import { columnDifferences, held, type HeldDifference } from './differences.ts';
import { mergeFileSchemas, type MergePolicy, misfitEffect, type TableSchema } from './merge-files.ts';
import { type FolderMerge, mergeFolders, shapesOf } from './merge-folders.ts';
import { typeForBoth } from './pins.ts';

/** Under `schemaEvolution: Overwrite`: the data whose schema becomes the table's. */
export interface SchemaSource {
  /** Folders, ordered by value. The last that can be read is taken, so that a bad file does not hold the schema back. */
  ids: readonly string[];
  /** Whether the table has no data but this folder's. */
  alone: boolean;
  /** Take the folder's newest file, and not all of them. */
  newestFile?: boolean;
}

export interface SchemaChange extends FolderMerge {
  pending: HeldDifference[];
  /** Warnings about the change itself, which reading the files again would not show. */
  lastingWarnings: Finding[];
}

/** What the last folder, or the newest file, shows. A new table falls back on the ones before. */
function sourceSchema(
  start: TableSchema,
  readings: readonly FolderReading[],
  source: SchemaSource,
  policy: MergePolicy,
): TableSchema | undefined {
  const single = (reading: FolderReading): FolderReading[] =>
    reading.files
      .toSorted((a, b) => Number(a.id === reading.newest?.id) - Number(b.id === reading.newest?.id))
      .map((file) => ({ ...reading, files: [file] }));
  const candidates = source.newestFile ? readings.flatMap(single) : readings;
  const preferred = source.newestFile
    ? candidates.slice(-1)
    : candidates.filter(({ folder }) => source.ids.includes(folder.id));
  const eligible = start.columns.length === 0 ? candidates : preferred;
  for (const reading of eligible.toReversed()) {
    const { known, refusals } = mergeFileSchemas({ columns: [], storage: start.storage }, shapesOf(reading), {
      ...policy,
      mode: 'merge',
      names: start.columns,
    });
    if (
      known.columns.length > 0 &&
      !isRowless(known.columns) &&
      refusals.length === 0 &&
      !reading.files.some(({ refusal }) => refusal)
    ) {
      return known;
    }
  }
  return undefined;
}

/** Whether the new columns would move a column that files hold at a fixed position. */
function shifts(old: readonly Field[], fresh: readonly Field[], rules: MergeRules): boolean {
  const blank = (field: Field): Field => ({
    ...field,
    type: project(field.type, field.type, 'position', () => VOID),
  });
  try {
    mergeColumns(old, fresh.map(blank), rules);
    return false;
  } catch (error) {
    if (error instanceof SchemaConflict) return error.shifted;
    throw error;
  }
}

/** A column keeps its old type where that is the wider, so that whole numbers today do not spoil yesterday's fractions. */
function carryTypes(
  old: readonly Field[],
  fresh: readonly Field[],
  rules: MergeRules,
): { columns: Field[]; broken: Finding[] } {
  const broken: Finding[] = [];
  const before = counterparts(fresh, old, 'name');
  const columns = fresh.map(({ name, type }, index) => {
    const was = before[index]?.type;
    const merged = was && tryMergeTypes(type, was, rules);
    if (was && !merged) {
      const cause = `Overwrite changed column ${name} from ${printType(was)} to ${printType(type)}, which older data may not fit.`;
      const both = typeForBoth(was, type, rules);
      broken.push({
        code: 'OverwriteChangedType',
        column: name,
        ...misfitEffect(rules),
        pins: both ? [{ name, type: printType(both) }] : [],
        message: `${cause} Rewrite that data as ${printType(type)}${both ? `, or pin ${name} as ${printType(both)}` : ''}.`,
      });
    }
    return { name, type: project(type, merged, rules.matchFieldsBy) };
  });
  return { columns, broken };
}

/** `schemaEvolution: Overwrite`: the source's schema replaces the table's, and other folders must fit it. */
export function overwrite(
  start: TableSchema,
  readings: readonly FolderReading[],
  source: SchemaSource,
  policy: MergePolicy,
): SchemaChange {
  const fitInto = (known: TableSchema): FolderMerge =>
    mergeFolders(known, readings, { ...policy, mode: known.columns.length > 0 ? 'fit' : 'merge' });
  const fresh = sourceSchema(start, readings, source, policy);
  if (!fresh?.storage) return { ...fitInto(start), pending: [], lastingWarnings: [] };

  if (source.alone) {
    const replaced = fitInto(fresh);
    if (replaced.results.every(({ refusals }) => refusals.length === 0)) {
      return { ...replaced, pending: [], lastingWarnings: [] };
    }
  }
  const rules = policy.format.rules(fresh.storage);
  if (shifts(start.columns, fresh.columns, rules)) {
    const reason = 'it would shift older data, which is read by position';
    const pending = held(columnDifferences(start.columns, fresh.columns), reason);
    return { ...fitInto(start), pending, lastingWarnings: [] };
  }
  const { columns, broken } = carryTypes(start.columns, fresh.columns, rules);
  return { ...fitInto({ ...fresh, columns }), pending: [], lastingWarnings: source.alone ? [] : broken };
}

/**
 * Overwrite leaves columns out of the table that files still hold. Where files are read by position, `appended`, a
 * column that no data has shown, would move up into such a place and return another column's values. Then the
 * folders are merged instead.
 */
export function withoutGaps(
  change: SchemaChange,
  start: TableSchema,
  appended: Field | undefined,
  policy: MergePolicy,
): SchemaChange {
  const { columns, storage } = change.known;
  if (!appended || !storage || policy.format.rules(storage).matchBy !== 'position') return change;
  const inFiles = [start.columns, ...change.results.map(({ folderColumns }) => folderColumns)];
  if (inFiles.every(({ length }) => length <= columns.length)) return change;
  const readings = change.results.map(({ reading }) => reading);
  const merged = mergeFolders(start, readings, policy);
  const reason = `${appended.name} would read another column's data, which is read by position`;
  const pending = held(columnDifferences(merged.known.columns, columns), reason);
  return { ...merged, pending, lastingWarnings: [] };
}
