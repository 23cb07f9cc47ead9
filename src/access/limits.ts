// A GlueCatalog's limits. A stated value beyond a limit is refused, and a default beyond it gives way.
import type { Limits } from '../api/catalog.ts';
import { durationMs } from '../api/duration.ts';
import { Problem } from '../api/problem.ts';
import { budgetBytes, DEFAULT_SAMPLE_SIZE } from '../api/read-budget.ts';
import type { TableSpec } from '../api/table.ts';

export function beyondLimit(what: string, limits: Limits, name: keyof Limits, cure: string): Problem {
  const cause = `${what} is not allowed by the GlueCatalog's limit ${name}: ${limits[name]}.`;
  return new Problem('NotAllowed', `${cause} ${cure}, or ask an administrator to change the limit.`);
}

/** Throws NotAllowed if the spec of a table or database goes beyond a limit. */
export function checkLimits(
  spec: Partial<Pick<TableSpec, 'interval' | 'staleAfter' | 'deletionPolicy' | 'deleteBehavior'>>,
  limits: Limits = {},
): void {
  // staleAfter starts passes too.
  for (const field of ['interval', 'staleAfter'] as const) {
    const value = spec[field];
    if (value && limits.minInterval && durationMs(value) < durationMs(limits.minInterval)) {
      throw beyondLimit(`${field}: ${value}`, limits, 'minInterval', 'Lengthen it');
    }
  }
  if (limits.allowDelete !== false) return;
  if (spec.deletionPolicy === 'Delete') {
    throw beyondLimit('deletionPolicy: Delete', limits, 'allowDelete', 'Use Retain');
  }
  if (spec.deleteBehavior === 'DELETE_FROM_DATABASE') {
    throw beyondLimit(
      'deleteBehavior: DELETE_FROM_DATABASE',
      limits,
      'allowDelete',
      'Use LOG or DEPRECATE_IN_DATABASE',
    );
  }
}

/** The `readBudget` that applies to a table. Throws NotAllowed if the spec, or the flag of a command, would read more than the limit. */
export function limitedReadBudget(
  spec: TableSpec,
  flag: string | undefined,
  limits: Limits = {},
): TableSpec['readBudget'] {
  const most = budgetBytes(limits.maxReadBudget ?? 'all');
  if (most === Infinity || !spec.inferSchema) return spec.readBudget;
  for (const [name, budget] of Object.entries({ 'readBudget:': spec.readBudget, '--read-budget': flag })) {
    if (budget !== undefined && budgetBytes(budget) > most) {
      throw beyondLimit(`${name} ${budget}`, limits, 'maxReadBudget', 'Lower it');
    }
  }
  if (spec.sampleSize === 0 || spec.sampleSize > DEFAULT_SAMPLE_SIZE) {
    const cure = 'Samples are read outside the budget, so remove sampleSize';
    throw beyondLimit(`sampleSize: ${spec.sampleSize}`, limits, 'maxReadBudget', cure);
  }
  return budgetBytes(spec.readBudget) > most ? limits.maxReadBudget : spec.readBudget;
}

/** Throws TableTooLarge if a table of this many partitions is beyond the limit. */
export function checkPartitionCount(count: number, { maxPartitions = Infinity }: Limits = {}): void {
  if (count <= maxPartitions) return;
  throw new Problem(
    'TableTooLarge',
    `The table would have more partitions than the GlueCatalog's limit maxPartitions: ${maxPartitions}. Narrow it with pushDownPredicate or exclusions, or ask an administrator to change the limit.`,
  );
}
