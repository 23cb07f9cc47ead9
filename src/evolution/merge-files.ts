import type { FormatOptions } from '../api/format-options.ts';
import { FileRefused, type Finding, type Format, type Shape, type Storage } from '../formats/format.ts';
import { checkColumns } from '../formats/limits.ts';
import { isAnonymous, mergeColumns, type MergeRules, SchemaConflict } from '../schema/merge.ts';
import { counterparts, project } from '../schema/project.ts';
import type { Field } from '../schema/types.ts';
import { describeDifference } from '../sync/change.ts';
import { columnDifferences } from '../sync/state/differences.ts';
import { checkPin, namedByPins, withPinnedTypes } from './pins.ts';

/** A table's shape so far. Its storage is open until a file shows one. */
export interface Known {
  columns: readonly Field[];
  storage?: Storage;
}

export interface Policy {
  format: Format;
  options: FormatOptions;
  keys: readonly Field[];
  pins: readonly Field[];
  published: boolean;
  /** `merge` takes all that a file brings, `fit` only wider types, and `hold` nothing. */
  mode: 'merge' | 'fit' | 'hold';
  /** Names for the columns of files without a header, if not those of the known columns. */
  names?: readonly Field[];
}

/** How the files of one folder went into a table. Files are named by their index. */
export interface Admission {
  /** The table with all files that were not refused. */
  known: Known;
  /** What those files hold, under the table's names. */
  own: readonly Field[];
  findings: [number, Finding][];
  refusals: [number, Finding][];
}

const UNRELATED: Finding = {
  code: 'UnrelatedFiles',
  message:
    'The file shares no column with the others in its folder. Give each kind of file its own folder and table.',
};

/** A file's columns under the names that they have in the table. */
function named(
  columns: readonly Field[],
  known: Known,
  { keys, pins, names = known.columns }: Policy,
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

export function finished(shape: Shape, { format, pins }: Pick<Policy, 'format' | 'pins'>): Shape {
  const { columns, storage } = format.finish?.(shape) ?? shape;
  return { columns: withPinnedTypes(columns, pins), storage };
}

function heldBack(reason: string): FileRefused {
  return new FileRefused(
    'SchemaHeld',
    `updateBehavior is LOG, and ${reason}. Change the table by hand, or set UPDATE_IN_DATABASE.`,
  );
}

function constrained(known: Known, merged: Shape, { mode }: Policy, rules: MergeRules): Shape {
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

function admitFile(
  known: Known,
  own: readonly Field[],
  file: Shape,
  policy: Policy,
  widen: boolean,
): { known: Shape; own: Field[]; findings: Finding[] } {
  const { format, options, pins, published } = policy;
  const join = (columns: readonly Field[], storage: Storage): Storage =>
    format.join?.({ columns, storage }, file, { published, options }) ?? storage;
  const storage = known.storage ? join(known.columns, known.storage) : file.storage;
  const base = format.rules(storage);
  // A string that the lead of an Overwrite does not show would be taken back by the next lead.
  const fallBackToString = !published && policy.mode === 'merge';
  const rules = { ...base, widen: base.widen && widen, fallBackToString };
  const columns = named(file.columns, known, policy, rules);

  const findings = counterparts(pins, columns, 'name').flatMap(
    (column, index) => (column && checkPin(pins[index]!, column.type, rules)) ?? [],
  );
  if (policy.mode === 'hold' && findings[0]) throw new FileRefused(findings[0].code, findings[0].message);
  const merged = mergeColumns(known.columns, withPinnedTypes(columns, pins), rules);
  checkColumns(merged);
  const shape = finished(constrained(known, { columns: merged, storage }, policy, rules), policy);
  // What a file left in the storage for later joins stays there until the table is published.
  const next = format.partitionsMirrorTable ? shape : { columns: shape.columns, storage };
  // Storage that repeats the columns now has the pinned types, and must still read the file.
  if (pins.length > 0 && format.partitionsMirrorTable) join(next.columns, next.storage);

  const isShared = (column?: Field): boolean => column !== undefined;
  if (own.length > 0 && !counterparts(columns, own, rules.matchBy).some(isShared)) findings.push(UNRELATED);
  return { known: next, own: mergeColumns(own, columns, { ...rules, fallBackToString: true }), findings };
}

function refusalOf(error: unknown, { format }: Policy): Finding {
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

/** Takes a folder's files into a table, one by one. A refused file changes nothing. */
export function admit(
  known: Known,
  files: readonly (Shape | undefined)[],
  policy: Policy,
  widen = true,
): Admission {
  const admission: Admission = { known, own: [], findings: [], refusals: [] };
  for (const [index, file] of files.entries()) {
    if (!file || file.columns.length === 0) continue;
    try {
      const step = admitFile(admission.known, admission.own, file, policy, widen);
      admission.known = step.known;
      admission.own = step.own;
      for (const finding of step.findings) admission.findings.push([index, finding]);
    } catch (error) {
      admission.refusals.push([index, refusalOf(error, policy)]);
    }
  }
  return admission;
}
