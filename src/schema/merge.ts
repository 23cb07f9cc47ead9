import { type Conversions, decimalFor, INTEGERS } from './conversions.ts';
import { printType } from './print.ts';
import { type Field, type HiveType, isEmptyNest, isNested, type SimpleType, STRING } from './types.ts';

/** How a format's files are matched to a table's columns. */
export interface MergeRules {
  /** How an engine finds a top-level column in a file. */
  matchBy: 'name' | 'position';
  /** How it finds a struct field. */
  matchFieldsBy: 'name' | 'position';
  /** Text is parsed as whatever type the column has. Binary files carry types of their own. */
  values: 'text' | 'binary';
  /** Whether a type may change to a wider one. */
  widen: boolean;
  /** Whether text whose types disagree may become string: only before anyone can have queried it. */
  fallBackToString?: boolean;
  /** For a format in which a value and a list of one look alike: gives both types the richer outline. */
  align?: (known: HiveType, seen: HiveType) => [HiveType, HiveType];
  /** For a binary format: which other types an engine can read a file's values as. */
  conversions?: Conversions;
  /** Gives a type for two that conflict, if there is one. */
  resolve?: (known: HiveType, seen: HiveType) => HiveType | undefined;
}

/** Two schemas that no one table can read. The message names the column and both sides. */
export class SchemaConflict extends Error {
  /** Whether the columns' places are at odds, rather than their types. */
  readonly shifted: boolean;

  constructor(
    message: string,
    shifted = false,
    /** The top-level column, if it is about types. */
    readonly column?: string,
  ) {
    super(message);
    this.shifted = shifted;
  }
}

/** Names that files without a header get: they say nothing about what a position holds. */
export const isAnonymous = (name: string): boolean => /^_?col\d+$/.test(name);

const exceedsDouble = (type: HiveType): boolean => 'exceedsDouble' in type;

/** Whether every value of `narrow` is a value of the different type `wide`. */
function widensTo(narrow: HiveType, wide: HiveType, values: MergeRules['values']): boolean {
  if (INTEGERS.includes(narrow.kind)) {
    return (
      INTEGERS.indexOf(wide.kind) > INTEGERS.indexOf(narrow.kind) ||
      (values === 'text' && wide.kind === 'double' && !exceedsDouble(narrow))
    );
  }
  if (narrow.kind === 'char' || narrow.kind === 'varchar') return wide.kind === 'string';
  return narrow.kind === 'float' && wide.kind === 'double';
}

function parsesAs(text: HiveType, column: HiveType): boolean {
  if (column.kind === 'string') return true;
  if (column.kind === 'char' || column.kind === 'varchar') return !isNested(text);
  return 'parsesAs' in text && (text.parsesAs ?? []).some((kind) => kind === column.kind);
}

/** Keeps only what the values of both sides parse as. */
function withSharedParses(chosen: HiveType, a: HiveType, b: HiveType): HiveType {
  const grows = chosen.kind === 'bigint' && (exceedsDouble(a) || exceedsDouble(b));
  const result: HiveType = grows ? { ...chosen, exceedsDouble: true } : chosen;
  if (!('parsesAs' in result)) return result;
  const kindsOf = (type: HiveType): readonly string[] => [
    type.kind,
    ...((type as SimpleType).parsesAs ?? []),
  ];
  const shared = (result.parsesAs ?? []).filter(
    (kind) => kindsOf(a).includes(kind) && kindsOf(b).includes(kind),
  );
  return shared.length === result.parsesAs?.length ? result : { ...result, parsesAs: shared };
}

function mergeLeaves(known: HiveType, seen: HiveType, rules: MergeRules, path: string): HiveType {
  const text = rules.values === 'text';
  if (known.kind === seen.kind && printType(known) === printType(seen)) {
    return withSharedParses(known, known, seen);
  }
  if (text && parsesAs(seen, known)) return withSharedParses(known, known, seen);
  if (rules.widen && widensTo(seen, known, rules.values)) return withSharedParses(known, known, seen);
  if (rules.widen && seen.kind !== 'string' && widensTo(known, seen, rules.values)) {
    return withSharedParses(seen, known, seen);
  }
  if (rules.widen && seen.kind === 'string' && (known.kind === 'char' || known.kind === 'varchar')) {
    return seen;
  }
  const decimal =
    rules.widen && known.kind === 'decimal' && seen.kind === 'decimal' && decimalFor(known, seen);
  if (decimal) return decimal;
  if (text && rules.fallBackToString) return STRING;
  const resolved = rules.resolve?.(known, seen);
  if (resolved) return resolved;
  const [column] = path.split(/[.[]| \(/);
  if (text && [known, seen].some(exceedsDouble) && [known, seen].some(({ kind }) => kind === 'double')) {
    throw new SchemaConflict(
      `column ${path} has fractions in one file, and in another whole numbers that a double would round`,
      false,
      column,
    );
  }
  // In JSON, string also stands for values of several kinds.
  const here =
    text && seen.kind === 'string' && isNested(known) ? 'text, or of more than one kind,' : printType(seen);
  throw new SchemaConflict(`column ${path} is ${here} here and ${printType(known)} elsewhere`, false, column);
}

/** The narrowest type that reads both. Throws SchemaConflict. */
export function mergeTypes(known: HiveType, seen: HiveType, rules: MergeRules, path: string): HiveType {
  if (seen.kind === 'void') {
    // A file whose rows are null says more than one with no rows.
    return known.kind === 'void' && known.rowless && !seen.rowless ? seen : known;
  }
  if (known.kind === 'void') return seen;
  if (rules.align) [known, seen] = rules.align(known, seen);
  if (known.kind === 'array' && seen.kind === 'array') {
    return { kind: 'array', element: mergeTypes(known.element, seen.element, rules, `${path}[]`) };
  }
  if (known.kind === 'map' && seen.kind === 'map') {
    const key = mergeTypes(known.key, seen.key, rules, `${path} (its keys)`);
    return { kind: 'map', key, value: mergeTypes(known.value, seen.value, rules, `${path}[]`) };
  }
  if (known.kind === 'map' && seen.kind === 'struct' && rules.values === 'text') {
    // A JSON object is read as a map just as well.
    const absorb = (value: HiveType, field: Field): HiveType =>
      mergeTypes(value, field.type, rules, `${path}[]`);
    return { ...known, value: seen.fields.reduce(absorb, known.value) };
  }
  if (known.kind === 'struct' && seen.kind === 'struct') {
    const merge = rules.matchFieldsBy === 'name' ? mergeByName : mergeByPosition;
    return { kind: 'struct', fields: merge(known.fields, seen.fields, rules, `${path}.`) };
  }
  // Published as string, where it may stay: it has shown no field to lose.
  if (known.kind === 'struct' && known.fields.length === 0 && rules.values === 'text') return STRING;
  if (rules.conversions?.opens && isEmptyNest(seen)) return known;
  if (rules.conversions?.opens && isEmptyNest(known)) return seen;
  // Only a string reads both an empty JSON list and a value of another kind.
  if (rules.values === 'text' && known.kind === 'array' && known.element.kind === 'void' && rules.widen) {
    return STRING;
  }
  return mergeLeaves(known, seen, rules, path);
}

function mergeByName(
  known: readonly Field[],
  seen: readonly Field[],
  rules: MergeRules,
  parent: string,
): Field[] {
  const merged = new Map(known.map((field) => [field.name, field]));
  for (const field of seen) {
    const twin = merged.get(field.name);
    merged.set(
      field.name,
      twin ? { ...twin, type: mergeTypes(twin.type, field.type, rules, parent + field.name) } : field,
    );
  }
  return [...merged.values()];
}

// Other tools spell "Unit Price" as unit_price, unitprice or "unit price".
const letters = (name: string): string => name.replace(/[^\p{L}\p{N}]/gu, '');

function mergeByPosition(
  known: readonly Field[],
  seen: readonly Field[],
  rules: MergeRules,
  parent: string,
): Field[] {
  const merged = known.map((twin, index) => {
    const field = seen[index];
    if (!field) return twin;
    if (letters(field.name) !== letters(twin.name) && !isAnonymous(field.name) && !isAnonymous(twin.name)) {
      const cause = `position ${index + 1} holds ${parent}${field.name} here and ${parent}${twin.name} elsewhere`;
      throw new SchemaConflict(`${cause}, and these files are read by position`, true);
    }
    return { ...twin, type: mergeTypes(twin.type, field.type, rules, parent + twin.name) };
  });
  const names = new Set(known.map((field) => field.name));
  const added = seen.slice(known.length);
  const repeated = added.find((field) => names.has(field.name));
  if (repeated) {
    throw new SchemaConflict(`column ${parent}${repeated.name} is at another position elsewhere`, true);
  }
  return [...merged, ...added];
}

/** Appends and widens; never drops or reorders what is `known`. Throws SchemaConflict. */
export function mergeColumns(known: readonly Field[], seen: readonly Field[], rules: MergeRules): Field[] {
  return (rules.matchBy === 'name' ? mergeByName : mergeByPosition)(known, seen, rules, '');
}

/** Like mergeTypes, but undefined for a conflict. */
export function tryMergeTypes(known: HiveType, seen: HiveType, rules: MergeRules): HiveType | undefined {
  try {
    return mergeTypes(known, seen, rules, '');
  } catch (error) {
    if (error instanceof SchemaConflict) return undefined;
    throw error;
  }
}
