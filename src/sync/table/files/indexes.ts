import type { TableSpec } from '../../../api/table.ts';
import type { PartitionIndexDescriptor } from '../../../aws/ports.ts';
import type { Finding } from '../../../findings/finding.ts';
import type { Field } from '../../../schema/types.ts';
import type { PartitionIndex } from '../../writer/writer.ts';
import { whyUnindexable } from '../spec.ts';

export interface IndexPlan {
  create: PartitionIndex[];
  drop: string[];
  /** The names to remember as ours. They are stored before an index is created, and until it is gone. */
  ours: string[];
  states: [name: string, state: string][];
  warnings: Finding[];
  /** Whether something is in the way, or still under way, so that a later pass has more to do. */
  unsettled: boolean;
}

const nameOf = ({ IndexName = '' }: PartitionIndexDescriptor): string => IndexName;
export const indexKeysOf = ({ Keys = [] }: PartitionIndexDescriptor): string[] =>
  Keys.map(({ Name = '' }) => Name.toLowerCase());

const sameKeys = (a: readonly string[], b: readonly string[]): boolean => a.join('/') === b.join('/');

function failure(index: PartitionIndexDescriptor): Finding {
  const codes = (index.BackfillErrors ?? []).map(({ Code }) => Code).join(', ') || 'no reason given';
  const message = `Glue could not build the index ${nameOf(index)} (${codes}). Mend the partitions, then give the index a new name.`;
  return { code: 'IndexFailed', message };
}

/** The indexes to create and drop. Pure. Glue changes one index at a time, and keeps failed ones on record under their names. */
export function planIndexes(
  spec: TableSpec,
  partitionKeys: readonly Field[],
  existing: readonly PartitionIndexDescriptor[],
  remembered: readonly string[] = [],
): IndexPlan {
  const wanted = (spec.partitionIndexes ?? []).map(({ name, keys }) => ({
    name,
    keys: keys.map((key) => key.toLowerCase()),
  }));
  const live = existing.filter(({ IndexStatus }) => IndexStatus !== 'FAILED');
  const named =
    (name: string) =>
    (index: PartitionIndexDescriptor): boolean =>
      nameOf(index).toLowerCase() === name.toLowerCase();
  const is =
    (index: PartitionIndex) =>
    (stored: PartitionIndexDescriptor): boolean =>
      named(index.name)(stored) && sameKeys(indexKeysOf(stored), index.keys);
  const isOurs = (stored: PartitionIndexDescriptor): boolean =>
    remembered.some((name) => named(name)(stored));

  const warnings: Finding[] = [];
  const create: PartitionIndex[] = [];
  for (const index of wanted) {
    const namesake = live.find(named(index.name));
    const failed = existing.find(is(index));
    const refusal =
      namesake && !is(index)(namesake) && !isOurs(namesake)
        ? `Someone else's index ${index.name} has other keys. Choose another name.`
        : whyUnindexable(index.keys, partitionKeys);
    // Glue allows one index for each list of keys. That one serves as well, or has to be gone first.
    const keysTaken = [...live.map(indexKeysOf), ...create.map(({ keys }) => keys)].some((keys) =>
      sameKeys(keys, index.keys),
    );
    if (refusal) warnings.push({ code: 'IndexFailed', message: refusal });
    else if (namesake || keysTaken) continue;
    else if (failed) warnings.push(failure(failed));
    else create.push(index);
  }
  const drop = live.filter(
    (stored) =>
      isOurs(stored) && stored.IndexStatus === 'ACTIVE' && !wanted.some((index) => is(index)(stored)),
  );
  const shown = existing.filter(
    (stored) =>
      live.includes(stored) ||
      (wanted.some((index) => is(index)(stored)) && !live.some(named(nameOf(stored)))),
  );
  return {
    create,
    drop: drop.map(nameOf),
    ours: [
      ...new Set([...remembered.filter((name) => live.some(named(name))), ...create.map(({ name }) => name)]),
    ].sort(),
    states: shown.map((stored) => [nameOf(stored), stored.IndexStatus ?? 'ACTIVE']),
    warnings,
    unsettled: live.some(({ IndexStatus }) => IndexStatus !== 'ACTIVE'),
  };
}
