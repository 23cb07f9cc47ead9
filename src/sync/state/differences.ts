import { PARAMETER_PREFIX } from '../../api/names.ts';
import type { Column, DatabaseInput, TableInput } from '../../aws/ports.ts';
import { printType } from '../../schema/print.ts';
import type { Field } from '../../schema/types.ts';
import type { Difference } from '../change.ts';
import { OWNER_PARAMETER } from '../ownership.ts';

type Values = Record<string, string | undefined>;

function compare(field: string, before?: string, after?: string): Difference[] {
  return (before || undefined) === (after || undefined)
    ? []
    : [{ field, before: before || undefined, after: after || undefined }];
}

function compareEach(
  label: string,
  before: ReadonlyMap<string, string | undefined>,
  after: ReadonlyMap<string, string | undefined>,
): Difference[] {
  return [...new Set([...after.keys(), ...before.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .map((key) => ({ field: `${label} ${key}`, before: before.get(key), after: after.get(key) }));
}

function compareValues(label: string, before: Values = {}, after: Values = {}): Difference[] {
  return compareEach(label, new Map(Object.entries(before)), new Map(Object.entries(after)));
}

function compareParameters(before: Values = {}, after: Values = {}): Difference[] {
  const memory = `parameter ${PARAMETER_PREFIX}`;
  return compareValues('parameter', before, after).map((difference) =>
    difference.field.startsWith(memory) && difference.field !== `parameter ${OWNER_PARAMETER}`
      ? { ...difference, bookkeeping: true }
      : difference,
  );
}

function compareColumns(
  label: string,
  before: readonly Column[] = [],
  after: readonly Column[] = [],
): Difference[] {
  const by = (columns: readonly Column[], field: 'Type' | 'Comment'): Map<string, string | undefined> =>
    new Map(columns.map((column) => [column.Name ?? '', column[field] || undefined]));
  const [old, fresh] = [by(before, 'Type'), by(after, 'Type')];
  const order = (names: Map<string, unknown>, others: Map<string, unknown>): string =>
    [...names.keys()].filter((name) => others.has(name)).join(', ');
  return [
    ...compareEach(label, old, fresh),
    ...compare(`${label} order`, order(old, fresh), order(fresh, old)),
    ...compareEach(`comment of ${label}`, by(before, 'Comment'), by(after, 'Comment')),
  ];
}

export function columnDifferences(before: readonly Field[], after: readonly Field[]): Difference[] {
  const printed = (fields: readonly Field[]): Column[] =>
    fields.map(({ name, type }) => ({ Name: name, Type: printType(type) }));
  return compareColumns('column', printed(before), printed(after));
}

type TableFields = Pick<
  TableInput,
  'Description' | 'TableType' | 'PartitionKeys' | 'Parameters' | 'StorageDescriptor'
>;

/** Every difference in the fields that are managed; there is a write exactly when there is one. */
export function tableDifferences(before: TableFields, after: TableFields): Difference[] {
  const [old = {}, fresh = {}] = [before.StorageDescriptor, after.StorageDescriptor];
  const parameters = compareParameters(before.Parameters, after.Parameters);
  // The descriptor's parameters repeat the table's: one line is enough for both.
  const mirrored = compareValues('storage parameter', old.Parameters, fresh.Parameters).filter(
    ({ field }) => !parameters.some((shown) => `storage ${shown.field}` === field),
  );
  return [
    ...compare('location', old.Location, fresh.Location),
    ...compare('description', before.Description, after.Description),
    ...compareColumns('column', old.Columns, fresh.Columns),
    ...compareColumns('partition key', before.PartitionKeys, after.PartitionKeys),
    ...compare('table type', before.TableType, after.TableType),
    ...compare('input format', old.InputFormat, fresh.InputFormat),
    ...compare('output format', old.OutputFormat, fresh.OutputFormat),
    ...compare('serde', old.SerdeInfo?.SerializationLibrary, fresh.SerdeInfo?.SerializationLibrary),
    ...compareValues('serde parameter', old.SerdeInfo?.Parameters, fresh.SerdeInfo?.Parameters),
    ...parameters,
    ...mirrored,
  ];
}

export function databaseDifferences(before: Partial<DatabaseInput>, after: DatabaseInput): Difference[] {
  return [
    ...compare('location', before.LocationUri, after.LocationUri),
    ...compare('description', before.Description, after.Description),
    ...compareParameters(before.Parameters, after.Parameters),
  ];
}
