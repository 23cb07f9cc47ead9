// A type that Overwrite has changed harms queries only while some partition may hold data that does not fit it.
import type { Finding } from '../../../findings/finding.ts';
import { tryMergeTypes } from '../../../schema/merge.ts';
import { sameType } from '../../../schema/print.ts';
import { storedFields } from '../../state/descriptor.ts';
import type { RegisteredPartition, RegisteredPartitions } from '../../state/registered-partitions.ts';
import { columnsIn } from '../../state/stored-evidence.ts';
import type { FilePass, PlannedTable } from './file-pass.ts';

export const isOverwrittenType = ({ code }: Finding): boolean => code === 'OverwriteChangedType';

/** The table's own warnings, without those that the evidence of all its partitions disproves. */
export function standingWarnings(
  { settings, scope }: FilePass,
  { warnings, input, format, state }: PlannedTable,
  partitions: RegisteredPartitions,
): Finding[] {
  if (!warnings.some(isOverwrittenType) || settings.keys.length === 0 || scope.filter) return warnings;
  const rules = format.rules(state.storage);
  const columns = storedFields(input.StorageDescriptor?.Columns);
  const mayNotFit = (partition: RegisteredPartition, column?: string): boolean => {
    if (partition.deprecated) return false;
    const own = columnsIn(partition, partition.descriptor.columns);
    // Earlier releases stored the warning without its column.
    if (!own || column === undefined) return true;
    const index = columns.findIndex(({ name }) => name === column);
    const wanted = columns[index]?.type;
    const found = (rules.matchBy === 'position' ? own[index] : own.find(({ name }) => name === column))?.type;
    if (!found || !wanted) return false;
    const merged = tryMergeTypes(wanted, found, rules);
    return !merged || !sameType(merged, wanted);
  };
  const all = [...partitions.values()];
  return warnings.filter(
    (warning) => !isOverwrittenType(warning) || all.some((partition) => mayNotFit(partition, warning.column)),
  );
}
