import type { FormatOptions } from '../api/format-options.ts';
import { FileRefused, type Finding, type Format, type Shape, type Storage } from '../formats/format.ts';
import { checkColumns } from '../formats/limits.ts';
import type { FileShape } from '../reading/readings.ts';
import { isAnonymous, mergeColumns, type MergeRules, SchemaConflict } from '../schema/merge.ts';
import { counterparts, project } from '../schema/project.ts';
import type { ValueSize } from '../schema/sizes.ts';
import type { Field } from '../schema/types.ts';
import { columnDifferences, describeDifference } from './differences.ts';
import { checkPin, checkPinSize, namedByPins, withPinnedTypes } from './pins.ts';

/** A table's shape so far. Its storage is open until a file shows one. */
export interface TableSchema {
  columns: readonly Field[];
  storage?: Storage;
}

export interface MergePolicy {
  format: Format;
  options: FormatOptions;
  keys: readonly Field[];
  pins: readonly Field[];
  /** Whether the table exists in Glue, where people may be querying it. */
  published: boolean;
  /** `merge` takes all that a file brings, `fit` only wider types, and `hold` nothing. */
  mode: 'merge' | 'fit' | 'hold';
  /** Names for the columns of files without a header, if not those of the known columns. */
  names?: readonly Field[];
}

/** How the files of one folder went into a table. Files are named by their index. */
export interface FileMerge {
  /** The table with all files that were not refused. */
  known: TableSchema;
  /** What those files hold, under the table's names. */
  folderColumns: readonly Field[];
  findings: [number, Finding][];
  refusals: [number, Finding][];
}

const UNRELATED: Finding = {
  code: 'UnrelatedFiles',
  message:
    'The file shares no column with the others in its folder. Give each kind of file its own folder and table.',
};

/** A file's columns under the names that they have in the table. */
function withTableNames(
  columns: readonly Field[],
  known: TableSchema,
  { keys, pins, names = known.columns }: MergePolicy,
  rules: MergeRules,
): readonly Field[] {
  const isKey = (name: string): boolean => keys.some((key) => key.name === name);
  // Engines refuse a column that repeats a key. Where it holds a position, it can only be renamed.
  if (rules.matchBy === 'name') return columns.filter(({ name }) => !isKey(name));
  const renamed = columns.map(({ name, type }, index) => {
    const inTable = names[index]?.name;
    if (isKey(name)) return { name: inTable ?? `${name}_in_file`, type };
    return { name: isAnonymous(name) ? (inTable ?? name) : name, type };
  });
  return namedByPins(renamed, pins);
}

/** Applies the format's last adjustments, and then the pins. */
export function finishShape(shape: Shape, { format, pins }: Pick<MergePolicy, 'format' | 'pins'>): Shape {
  const { columns, storage } = format.finish?.(shape) ?? shape;
  return { columns: withPinnedTypes(columns, pins), storage };
}

function heldBack(reason: string): FileRefused {
  return new FileRefused(
    'SchemaHeld',
    `updateBehavior is LOG, and ${reason}. Change the table by hand, or set UPDATE_IN_DATABASE.`,
  );
}

/** Takes from a merged shape only what the mode allows. Throws FileRefused if the file then cannot be read. */
function limitToMode(known: TableSchema, merged: Shape, { mode }: MergePolicy, rules: MergeRules): Shape {
  if (mode === 'merge') return merged;
  if (mode === 'fit') {
    const columns = known.columns.map((column, index) => ({
      ...column,
      type: project(column.type, merged.columns[index]?.type, rules.matchFieldsBy),
    }));
    return { ...merged, columns };
  }
  const differences = columnDifferences(known.columns, merged.columns);
  if (differences.length > 0) {
    throw heldBack(`the file needs a change of schema: ${differences.map(describeDifference).join(', ')}`);
  }
  if (known.storage && known.storage.serde !== merged.storage.serde) {
    throw heldBack(`the file needs ${merged.storage.serde}`);
  }
  return merged;
}

function mergeFile(
  known: TableSchema,
  folderColumns: readonly Field[],
  file: FileShape,
  policy: MergePolicy,
  widen: boolean,
): { known: Shape; folderColumns: Field[]; findings: Finding[] } {
  const { format, options, pins, published } = policy;
  const join = (columns: readonly Field[], storage: Storage): Storage =>
    format.join?.({ columns, storage }, file, { published, options }) ?? storage;
  const storage = known.storage ? join(known.columns, known.storage) : file.storage;
  const base = format.rules(storage);
  // Only `merge` may turn a column into string: after `fit`, the next Overwrite would take that back.
  const fallBackToString = !published && policy.mode === 'merge';
  const rules = { ...base, widen: base.widen && widen, fallBackToString };
  const columns = withTableNames(file.columns, known, policy, rules);

  // Columns that repeat a key have been left out, so a size is found by the file's own column.
  const sizeOf = (column: Field): ValueSize | undefined =>
    file.sizes?.[(rules.matchBy === 'name' ? file.columns : columns).indexOf(column)];
  const findings = counterparts(pins, columns, 'name').flatMap(
    (column, index) =>
      (column &&
        (checkPinSize(pins[index]!, sizeOf(column)) ?? checkPin(pins[index]!, column.type, rules))) ??
      [],
  );
  if (policy.mode === 'hold' && findings[0]) throw new FileRefused(findings[0].code, findings[0].message);
  const merged = mergeColumns(known.columns, withPinnedTypes(columns, pins), rules);
  checkColumns(merged);
  const shape = finishShape(limitToMode(known, { columns: merged, storage }, policy, rules), policy);
  // A format may keep notes in the storage for later files. They are removed when the table is written.
  const next = format.partitionsMirrorTable ? shape : { columns: shape.columns, storage };
  // Storage that repeats the columns now has the pinned types, and must still read the file.
  if (pins.length > 0 && format.partitionsMirrorTable) join(next.columns, next.storage);

  const isShared = (column?: Field): boolean => column !== undefined;
  if (folderColumns.length > 0 && !counterparts(columns, folderColumns, rules.matchBy).some(isShared)) {
    findings.push(UNRELATED);
  }
  return {
    known: next,
    folderColumns: mergeColumns(folderColumns, columns, { ...rules, fallBackToString: true }),
    findings,
  };
}

function refusalOf(error: unknown, { format }: MergePolicy): Finding {
  if (error instanceof FileRefused) return { code: error.code, message: error.message };
  if (!(error instanceof SchemaConflict)) throw error;
  const cause = error.message.replace(/^./, (first) => first.toUpperCase());
  // A schema that every partition repeats leaves the engine no type to cast from.
  const cure = format.partitionsMirrorTable
    ? "Rewrite the file with the table's type."
    : 'Rewrite the file, or pin the column to a type that reads both.';
  return error.shifted
    ? {
        code: 'ColumnsShifted',
        message: `${cause}. Rewrite the file with the table's order, new columns last.`,
      }
    : {
        code: 'TypeConflict',
        message: `${cause}. ${cure}`,
      };
}

/** Takes a folder's files into a table, one by one. A refused file changes nothing. `earlier` is what its other files hold. */
export function mergeFileSchemas(
  known: TableSchema,
  files: readonly (FileShape | undefined)[],
  policy: MergePolicy,
  { widen = true, earlier = [] }: { widen?: boolean; earlier?: readonly Field[] } = {},
): FileMerge {
  const merge: FileMerge = { known, folderColumns: earlier, findings: [], refusals: [] };
  for (const [index, file] of files.entries()) {
    if (!file || file.columns.length === 0) continue;
    try {
      const step = mergeFile(merge.known, merge.folderColumns, file, policy, widen);
      merge.known = step.known;
      merge.folderColumns = step.folderColumns;
      for (const finding of step.findings) merge.findings.push([index, finding]);
    } catch (error) {
      merge.refusals.push([index, refusalOf(error, policy)]);
    }
  }
  return merge;
}
