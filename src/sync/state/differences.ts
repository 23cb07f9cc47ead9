import { PARAMETER_PREFIX } from '../../api/names.ts';
import type { DatabaseInput, TableInput } from '../../aws/ports.ts';
import { compare, compareColumns, compareEach, type Difference } from '../../evolution/differences.ts';
import { OWNER_PARAMETER } from './entry-state.ts';
import { overlay, removing } from './parameters.ts';

type Values = Record<string, string | undefined>;

function compareValues(label: string, before: Values = {}, after: Values = {}): Difference[] {
  return compareEach(label, new Map(Object.entries(before)), new Map(Object.entries(after)));
}

const changedKeys = (before: Values = {}, after: Values = {}): string[] =>
  Object.keys({ ...after, ...before }).filter((key) => before[key] !== after[key]);

function compareParameters(before: Values = {}, after: Values = {}): Difference[] {
  const isState = (key: string): boolean => key.startsWith(PARAMETER_PREFIX) && key !== OWNER_PARAMETER;
  return changedKeys(before, after).map((key) => ({
    field: `parameter ${key}`,
    before: before[key],
    after: after[key],
    ...(isState(key) && { bookkeeping: true }),
  }));
}

type TableFields = Pick<
  TableInput,
  'Description' | 'TableType' | 'PartitionKeys' | 'Parameters' | 'StorageDescriptor'
>;

/** Every difference in the fields that are managed; there is a write exactly when there is one. */
export function tableDifferences(before: TableFields, after: TableFields): Difference[] {
  const [old = {}, fresh = {}] = [before.StorageDescriptor, after.StorageDescriptor];
  // The descriptor's parameters repeat the table's: one line is enough for both.
  const shown = removing(changedKeys(before.Parameters, after.Parameters));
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
    ...compareParameters(before.Parameters, after.Parameters),
    ...compareValues('storage parameter', overlay(old.Parameters, shown), overlay(fresh.Parameters, shown)),
  ];
}

export function databaseDifferences(before: Partial<DatabaseInput>, after: DatabaseInput): Difference[] {
  return [
    ...compare('location', before.LocationUri, after.LocationUri),
    ...compare('description', before.Description, after.Description),
    ...compareParameters(before.Parameters, after.Parameters),
  ];
}
