// A binary file gives a type even to a column that holds no value. That type decides nothing, but an engine still
// refuses the file unless it can read that type as the declared one.
import type { Finding } from '../findings/finding.ts';
import { conversionsIn, isText, typeForNulls } from '../schema/conversions.ts';
import type { MergeRules } from '../schema/merge.ts';
import { printType } from '../schema/print.ts';
import { counterparts, project } from '../schema/project.ts';
import { type Field, type HiveType, isEmptyNest, isNested, leavesOf, STRING, VOID } from '../schema/types.ts';

const isVoid = ({ kind }: HiveType): boolean => kind === 'void';

const withNulls = new WeakMap<readonly Field[], boolean>();

/** Thousands of files share one list of columns, so the answer is kept. */
export function hasNulls(columns: readonly Field[]): boolean {
  if (!withNulls.has(columns)) {
    withNulls.set(
      columns,
      columns.some(({ type }) => leavesOf(type).some(isVoid)),
    );
  }
  return withNulls.get(columns)!;
}

/** A table's type as Glue has it. */
const publishedType = (type: HiveType): HiveType => (type.kind === 'void' ? (type.stored ?? STRING) : type);

/** The table's columns as a partition of binary files declares them: with the files' own types, from which engines cast. */
export function partitionColumns(table: readonly Field[], own: readonly Field[], rules: MergeRules): Field[] {
  const leaf = (column: HiveType, declared: HiveType, found: HiveType): HiveType => {
    // Files store char and varchar as plain strings. Under any other type, a string stands for the null type.
    if (found.kind === 'string' && isText(declared)) return declared;
    const nulls = found.kind === 'string' ? VOID : found;
    if (nulls.kind !== 'void') return isNested(found) || isNested(declared) ? declared : found;
    return typeForNulls(nulls, publishedType(declared), conversionsIn(column, rules.conversions)) ?? declared;
  };
  const twins = counterparts(table, own, rules.matchBy);
  return table.map(({ name, type }, index) => ({
    name,
    type: project(type, twins[index]?.type, rules.matchFieldsBy, (...pair) => leaf(type, ...pair)),
  }));
}

/** Why a query fails on a file that holds `own`, when these columns are declared. */
export function unreadableNulls(
  own: readonly Field[],
  declared: readonly Field[],
  rules: MergeRules,
): Finding | undefined {
  if (!rules.conversions?.opens) return undefined;
  const twins = counterparts(declared, own, rules.matchBy);
  const column = declared.find(({ type }, index) => {
    const twin = twins[index]?.type;
    let fails = false;
    if (!twin || !leavesOf(twin).some(isVoid)) return false;
    project(type, twin, rules.matchFieldsBy, (wanted, found) => {
      const conversions = conversionsIn(type, rules.conversions);
      if (found.kind === 'void') fails ||= !typeForNulls(found, publishedType(wanted), conversions);
      else fails ||= wanted.kind !== 'void' && isEmptyNest(found);
      return wanted;
    });
    return fails;
  });
  if (!column) return undefined;
  const type = printType(column.type);
  const message = `Column ${column.name} holds no values here, but is stored as a type that engines cannot read as ${type}, so queries on it fail. Write it as ${type}, or delete the file if it has no rows.`;
  return { code: 'UntypedColumn', message, column: column.name };
}

/** The rules for a file that is read under the very types that are declared, with no cast from a partition. */
export const withoutCasts = (rules: MergeRules): MergeRules => ({
  ...rules,
  conversions: rules.conversions && { ...rules.conversions, castsPartitions: false },
});
