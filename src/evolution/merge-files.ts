import type { FormatOptions } from '../api/format-options.ts';
import { makesQueriesWrong } from '../findings/catalogue.ts';
import type { Finding } from '../findings/finding.ts';
import { FileRefused, type Format, type Shape, type Storage } from '../formats/format.ts';
import { checkColumns } from '../formats/limits.ts';
import type { FileShape } from '../evidence/folder-evidence.ts';
import {
  isAnonymous,
  mergeColumns,
  type MergeRules,
  SchemaConflict,
  tryMergeTypes,
} from '../schema/merge.ts';
import { printType, sameType } from '../schema/print.ts';
import { counterparts, project } from '../schema/project.ts';
import type { ValueSize } from '../schema/sizes.ts';
import { type Field, holdsNoValues, isRowless } from '../schema/types.ts';
import { columnDifferences, describeDifference } from './differences.ts';
import { withoutCasts } from './nulls.ts';
import { checkPin, checkPinSize, namedByPins, typeForBoth, withPinnedTypes } from './pins.ts';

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
  /** The files whose first row the table has explained, where the file alone left a guess. */
  explained: number[];
  /** Whether the table had held no values, and gave up its columns, which are read by position, for those of a file that has some. */
  startedOver?: boolean;
}

/** The table and the folder after one more file. */
interface Step {
  known: Shape;
  folderColumns: Field[];
  findings: Finding[];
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

/** How a table's files are read. An unpartitioned table has no partition to cast from. */
export function rulesOf(
  storage: Storage,
  { format, keys }: Pick<MergePolicy, 'format' | 'keys'>,
): MergeRules {
  return keys.length > 0 ? format.rules(storage) : withoutCasts(format.rules(storage));
}

/** A file that shows no value, or that had to be guessed at, is judged after those that show more. */
export const isWeak = (file: FileShape): boolean =>
  file.alternative !== undefined || holdsNoValues(file.columns);

/** A file without rows neither adds a column to a table nor renames one. */
function withinTable(columns: readonly Field[], known: TableSchema, rules: MergeRules): readonly Field[] {
  if (!isRowless(columns) || known.columns.length === 0) return columns;
  const twins = counterparts(columns, known.columns, rules.matchBy);
  return columns.flatMap(({ type }, index) => (twins[index] ? { name: twins[index].name, type } : []));
}

/** What the files of one folder hold together. They share one list of types, so only a pin can unite two that differ. */
function withFolder(
  folderColumns: readonly Field[],
  columns: readonly Field[],
  { pins }: MergePolicy,
  rules: MergeRules,
): Field[] {
  const lenient = { ...rules, fallBackToString: true };
  if (!rules.conversions || pins.length === 0) return mergeColumns(folderColumns, columns, lenient);
  const twins = counterparts(folderColumns, columns, rules.matchBy);
  const united = folderColumns.flatMap(({ name, type }, index) => {
    const [pin, twin] = [pins.find((field) => field.name === name), twins[index]];
    if (!pin || !twin || tryMergeTypes(type, twin.type, lenient)) return [];
    for (const own of [type, twin.type]) checkPin(pin, own, withoutCasts(rules));
    return [pin];
  });
  return mergeColumns(withPinnedTypes(folderColumns, united), withPinnedTypes(columns, united), lenient);
}

function mergeFile(
  known: TableSchema,
  folderColumns: readonly Field[],
  file: FileShape,
  policy: MergePolicy,
  widen: boolean,
): Step {
  const { format, options, pins, published } = policy;
  const join = (columns: readonly Field[], storage: Storage): Storage =>
    (isRowless(file.columns)
      ? undefined
      : format.join?.({ columns, storage }, file, { published, options })) ?? storage;
  const storage = known.storage ? join(known.columns, known.storage) : file.storage;
  const base = rulesOf(storage, policy);
  // Only `merge` may turn a column into string: after `fit`, the next Overwrite would take that back.
  const fallBackToString = !published && policy.mode === 'merge';
  const rules = { ...base, widen: base.widen && widen, fallBackToString };
  const columns = withinTable(withTableNames(file.columns, known, policy, rules), known, rules);

  // Columns that repeat a key have been left out, so a size is found by the file's own column.
  const sizeOf = (column: Field): ValueSize | undefined =>
    file.sizes?.[(rules.matchBy === 'name' ? file.columns : columns).indexOf(column)];
  const findings = counterparts(pins, columns, 'name').flatMap(
    (column, index) =>
      (column &&
        (checkPinSize(pins[index]!, sizeOf(column)) ?? checkPin(pins[index]!, column.type, rules))) ??
      [],
  );
  const loss = findings.find(({ code }) => makesQueriesWrong(code));
  if (policy.mode === 'hold' && loss) {
    throw new FileRefused(loss.code, loss.message, { column: loss.column, pins: [] });
  }
  const merged = mergeColumns(known.columns, withPinnedTypes(columns, pins), rules);
  checkColumns(merged);
  const shape = finishShape(limitToMode(known, { columns: merged, storage }, policy, rules), policy);
  // A format may keep notes in the storage for later files. They are removed when the table is written.
  const next = format.partitionsMirrorTable ? shape : { columns: shape.columns, storage };
  // Storage that repeats the columns now has the pinned types, and must still read the file.
  if (pins.length > 0 && format.partitionsMirrorTable) join(next.columns, next.storage);

  const isShared = (column?: Field): boolean => column !== undefined;
  const isComparable =
    folderColumns.length > 0 && ![columns, folderColumns].some(isRowless) && columns.length > 0;
  if (isComparable && !counterparts(columns, folderColumns, rules.matchBy).some(isShared)) {
    findings.push(UNRELATED);
  }
  return {
    known: next,
    folderColumns: withFolder(folderColumns, columns, policy, rules),
    findings,
  };
}

function attempt(...input: Parameters<typeof mergeFile>): Step | FileRefused | SchemaConflict {
  try {
    return mergeFile(...input);
  } catch (error) {
    if (error instanceof FileRefused || error instanceof SchemaConflict) return error;
    throw error;
  }
}

/** The pins with which the table would take this file and keep the others. They are tried before they are named. */
function curingPins({ known, folderColumns }: FileMerge, file: FileShape, policy: MergePolicy): Field[] {
  const storage = known.storage ?? file.storage;
  const rules = rulesOf(storage, policy);
  const columns = withTableNames(file.columns, known, policy, rules);
  const table = known.columns.length > 0 ? known.columns : policy.pins;
  const [twins, beside] = [columns, folderColumns].map((own) => counterparts(table, own, rules.matchBy));
  const cures = table.flatMap(({ name, type }, index) => {
    const seen = twins![index]?.type;
    if (!seen) return [];
    // Files of one folder share their declared types, so no cast from the partition can tell them apart.
    const neighbour = beside![index]?.type;
    const inFolder = neighbour && !tryMergeTypes(neighbour, seen, rules);
    const both = typeForBoth(type, seen, inFolder ? withoutCasts(rules) : rules);
    const fits =
      !inFolder && tryMergeTypes(type, seen, { ...rules, widen: rules.widen && policy.keys.length > 0 });
    const isPinned = policy.pins.some((pin) => pin.name === name);
    if (!both || (isPinned ? sameType(both, type) : fits)) return [];
    return rules.values === 'text' && tryMergeTypes(type, seen, rules) ? [] : [{ name, type: both }];
  });
  const pins = [...policy.pins.filter((pin) => !cures.some(({ name }) => name === pin.name)), ...cures];
  const trial: MergePolicy = { ...policy, pins, mode: 'merge' };
  const start = { columns: withPinnedTypes(known.columns, pins), storage };
  const before = attempt({ columns: [] }, [], { columns: known.columns, storage }, trial, true);
  const after = attempt(
    before instanceof Error ? start : { ...start, storage: before.known.storage },
    folderColumns,
    file,
    trial,
    true,
  );
  const works = [before, after].every(
    (step) => !(step instanceof Error) && !step.findings.some(({ code }) => makesQueriesWrong(code)),
  );
  return works ? cures : [];
}

/** Engines read a cell of delimited text that does not fit its type as NULL. In other formats they fail. */
export const misfitEffect = ({ values, matchBy }: MergeRules): Pick<Finding, 'effect'> =>
  values === 'text' && matchBy === 'position' ? { effect: 'WrongRows' } : {};

function refusalOf(
  error: FileRefused | SchemaConflict,
  merge: FileMerge,
  file: FileShape,
  policy: MergePolicy,
): Finding {
  if (error instanceof FileRefused) return { code: error.code, message: error.message, ...error.details };
  const cause = error.message.replace(/^./, (first) => first.toUpperCase());
  if (error.shifted) {
    const message = `${cause}. Rewrite the file with the table's order, new columns last.`;
    return { code: 'ColumnsShifted', message };
  }
  const pins = curingPins(merge, file, policy).map(({ name, type }) => ({ name, type: printType(type) }));
  const cure =
    pins.length > 0
      ? `Pin ${pins.map(({ name, type }) => `${name} as ${type}`).join(' and ')}, or rewrite the file with the table's type.`
      : "No pin reads both, so rewrite the file with the table's type.";
  return {
    code: 'TypeConflict',
    message: `${cause}. ${cure}`,
    column: pins[0]?.name ?? error.column,
    pins,
    ...misfitEffect(policy.format.rules(file.storage)),
  };
}

/** Whether a first row gives the table's own names, which no row of data would. */
const repeatsNames = (file: Shape, known: TableSchema): boolean =>
  file.columns.every(({ name }, index) => !isAnonymous(name) && name === known.columns[index]?.name);

/** Takes one file into `merge`. What the table says beats a guess, and values beat a table that has held none. */
function takeFile(
  merge: FileMerge,
  file: FileShape,
  index: number,
  policy: MergePolicy,
  widen: boolean,
): void {
  const { known, folderColumns } = merge;
  const first = attempt(known, folderColumns, file, policy, widen);
  let step = first;
  if (step instanceof Error && file.alternative && !repeatsNames(file, known)) {
    // As for a published table, so that a row which may be a header turns no column into string.
    step = attempt(known, folderColumns, file.alternative, { ...policy, published: true }, widen);
    if (!(step instanceof Error)) merge.explained.push(index);
  }
  if (step instanceof Error && policy.mode === 'merge' && holdsNoValues(known.columns) && !isWeak(file)) {
    // By name, what the folder's other files hold stays true under any columns.
    const byName = policy.format.rules(file.storage).matchBy === 'name';
    step = attempt(
      { columns: [] },
      byName ? folderColumns : [],
      file,
      { ...policy, published: false },
      widen,
    );
    if (!(step instanceof Error) && !byName) merge.startedOver = true;
  }
  if (step instanceof Error) {
    merge.refusals.push([index, refusalOf(first as typeof step, merge, file, policy)]);
    return;
  }
  merge.known = step.known;
  merge.folderColumns = step.folderColumns;
  for (const finding of step.findings) merge.findings.push([index, finding]);
}

/** Takes a folder's files into a table, one by one. A refused file changes nothing. `earlier` is what its other files hold. */
export function mergeFileSchemas(
  known: TableSchema,
  files: readonly (FileShape | undefined)[],
  policy: MergePolicy,
  { widen = true, earlier = [] }: { widen?: boolean; earlier?: readonly Field[] } = {},
): FileMerge {
  const merge: FileMerge = { known, folderColumns: earlier, findings: [], refusals: [], explained: [] };
  for (const weak of [false, true]) {
    for (const [index, file] of files.entries()) {
      if (file && file.columns.length > 0 && isWeak(file) === weak) {
        takeFile(merge, file, index, policy, widen);
      }
    }
  }
  return merge;
}
