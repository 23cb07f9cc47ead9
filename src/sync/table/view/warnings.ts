import type { Table, TableName } from '../../../aws/ports.ts';
import type { Finding } from '../../../findings/finding.ts';
import { sameType } from '../../../schema/print.ts';
import { ambiguityOf, typedSpelling } from '../../../schema/spellings/index.ts';
import type { TypedSpelling } from '../../../schema/spellings/spelling.ts';
import { storedFields } from '../../state/descriptor.ts';
import type { ViewState } from '../../state/entry-state.ts';
import type { ViewColumn } from './columns.ts';
import { hiveTypeOf } from './input.ts';

/** A column that the view has typed by a spelling, and a place that holds a value which does not fit that. */
export type LostType = NonNullable<ViewState['lost']>[number];

const kindOf = ({ type }: TypedSpelling): string =>
  type === 'boolean' ? type : /^(date|timestamp)/.test(type) ? 'time' : 'number';

/** Whether the values that were read as `was` keep their meaning, if perhaps in a wider type. */
function keepsMeaning(was: TypedSpelling, now?: TypedSpelling): boolean {
  if (!now || kindOf(was) !== kindOf(now)) return false;
  const swapsOrder = was.order && now.order && was.order !== now.order;
  return !swapsOrder && (!was.decimalMark || was.decimalMark === now.decimalMark);
}

function outcomeOf(was: TypedSpelling, now?: TypedSpelling): string {
  if (!now) return 'gives it as text';
  if (kindOf(was) !== kindOf(now)) return `gives it as ${hiveTypeOf(now)}`;
  return was.order
    ? 'reads its days and months the other way round'
    : 'reads its points and commas in another way';
}

/** The types that the view has had and can no longer keep. `blame` finds a place that a spelling does not fit. */
export function lostTypes(
  columns: readonly ViewColumn[],
  before: ViewState | undefined,
  blame: (column: string, code: string, earlier?: string) => string,
): LostType[] {
  const typed = new Map(before?.typed);
  const lost = new Map(before?.lost?.map((entry) => [entry.column, entry]));
  return columns.flatMap(({ name, fits, isKept, spelling }) => {
    const code = lost.get(name)?.spelling ?? typed.get(name) ?? '';
    const was = typedSpelling(code);
    if (!was || fits === undefined || isKept || keepsMeaning(was, spelling)) return [];
    // A column can become text although its spelling still fits, as when an account's number shows it to be a code.
    if (fits.includes(code) && (spelling ?? ambiguityOf(fits))) return [];
    return [{ column: name, spelling: code, object: blame(name, code, lost.get(name)?.object) }];
  });
}

export function lostTypeWarning(
  { column, spelling, object }: LostType,
  columns: readonly ViewColumn[],
  view: string,
): Finding {
  const was = typedSpelling(spelling)!;
  const outcome = outcomeOf(was, columns.find(({ name }) => name === column)?.spelling);
  return {
    code: 'ViewTypeLost',
    message: `Column ${column} was ${hiveTypeOf(was)} in the view ${view}, but a value here does not fit, so the view now ${outcome}. Correct or remove the value, and the type returns. To accept the change, drop the view: the next pass makes it anew.`,
    object,
  };
}

const AMBIGUITIES = {
  date: 'dates whose day, month and year can be read in more than one order. Write them as 2024-03-01',
  number: 'numbers in which a comma or point may mark either thousands or a fraction. Write them as 1234.5',
};

export function ambiguityWarnings(columns: readonly ViewColumn[], view: string): Finding[] {
  return Object.entries(AMBIGUITIES).flatMap(([kind, cause]) => {
    const names = columns
      .filter(({ fits, isKept }) => !isKept && ambiguityOf(fits) === kind)
      .map(({ name }) => name);
    if (names.length === 0) return [];
    const message = `The view ${view} gives ${names.join(', ')} as text, because of ${cause}, or wait for a value that settles it.`;
    return [{ code: 'ViewAmbiguousValues', message }];
  });
}

/** For a view that may not be changed: the first of its columns on which a query would now fail. */
export function outdatedWarnings(
  current: Table,
  before: ViewState | undefined,
  columns: readonly ViewColumn[],
  blame: (column: string, code: string) => string,
): Finding[] {
  const typed = new Map(before?.typed);
  const inTable = new Map(columns.map((column) => [column.name, column]));
  for (const { name, type } of storedFields(current.StorageDescriptor?.Columns)) {
    const [column, code] = [inTable.get(name), typed.get(name)];
    const hasMisfit = code !== undefined && column?.fits?.includes(code) === false;
    if (!hasMisfit && column && (code ? column.type.kind === 'string' : sameType(type, column.type))) {
      continue;
    }
    const cause = hasMisfit
      ? `A value here does not fit column ${name} of the view ${current.Name}`
      : `Column ${name} of the view ${current.Name} no longer matches the table`;
    const message = `${cause}, so queries that reach it fail. Set updateBehavior to UPDATE_IN_DATABASE and enableUpdateCatalog to true, so that the view can follow.`;
    return [{ code: 'ViewOutdated', message, ...(hasMisfit && { object: blame(name, code) }) }];
  }
  return [];
}

export const nameTaken = ({ database, name }: TableName): Finding => ({
  code: 'ViewNameTaken',
  message: `${database}.${name} exists and is not this table's view, so it is left as it is. Choose another name in typedView.name, or drop it.`,
});

export const notWritten = (view: string, cause: string): Finding => ({
  code: 'ViewNotWritten',
  message: `The view ${view} could not be written. ${cause}`,
});

export const notDeleted = (view: string, cause: string): Finding => ({
  code: 'ViewNotDeleted',
  message: `The view ${view} is no longer wanted, but could not be deleted. ${cause}`,
});
