import type { Finding } from '../../../findings/finding.ts';
import { partitionChange, type Pending } from '../../change.ts';
import { PARTITION_STATE, type RegisteredPartition } from '../../state/registered-partitions.ts';
import type { PartitionWrite } from '../../writer/partition-write.ts';
import type { TableSettings } from './settings.ts';

const ALWAYS_DELETABLE = 10;

export interface DeletePlan {
  /** The partitions to delete, or to mark as deprecated. */
  due: RegisteredPartition[];
  action: 'delete' | 'deprecate';
  pending: Pending[];
  warnings: Finding[];
}

/** What `deleteBehavior` makes of the partitions whose data is gone, out of `total`. Pure. */
export function planDeletes(
  { spec, keys }: TableSettings,
  absent: RegisteredPartition[],
  total: number,
): DeletePlan {
  const { deleteBehavior, maxDeletePercent } = spec;
  const names = keys.map(({ name }) => name);
  const holdAll = (warnings: Finding[]): DeletePlan => {
    const pending = absent.map((partition) => partitionChange('delete', names, partition));
    return { due: [], action: 'delete', pending, warnings };
  };
  if (deleteBehavior === 'LOG') {
    const message = "The partition's data is no longer part of the table. Restore it, or set deleteBehavior.";
    return holdAll(absent.map(({ location }) => ({ code: 'MissingData', message, object: location })));
  }
  if (deleteBehavior === 'DEPRECATE_IN_DATABASE') {
    return {
      due: absent.filter(({ deprecated }) => !deprecated),
      action: 'deprecate',
      pending: [],
      warnings: [],
    };
  }
  if (absent.length > ALWAYS_DELETABLE && absent.length * 100 > total * maxDeletePercent) {
    const message = `The data of ${absent.length} of ${total} partitions is gone, which is over maxDeletePercent (${maxDeletePercent}), so none was deleted. Check the location, or raise the limit.`;
    return holdAll([{ code: 'TooManyDeletes', message }]);
  }
  return { due: absent, action: 'delete', pending: [], warnings: [] };
}

/** Forgets what was seen too, so that data which returns is read, and the mark cleared. */
export function planDeprecation(before: RegisteredPartition): PartitionWrite {
  const { deprecated, seen, descriptor, warnings, read, held } = PARTITION_STATE;
  const state = {
    [deprecated]: 'true',
    [seen]: undefined,
    [descriptor]: undefined,
    [warnings]: undefined,
    [read]: undefined,
    [held]: undefined,
  };
  return {
    action: 'deprecate',
    id: before.id,
    location: before.location,
    before,
    descriptor: before.descriptor,
    state,
  };
}
