import { isProblem } from '../../api/problem.ts';
import type { Catalog, TableName } from '../../aws/ports.ts';
import type { IndexPlan } from '../table/files/indexes.ts';
import type { Ledger } from '../report/report-builder.ts';

/** An index that cannot be changed leaves the table itself right, so it is a warning and not a failure. */
async function attempt(ledger: Ledger, write: () => Promise<void>): Promise<boolean> {
  if (!ledger.writes) return true;
  try {
    await write();
    ledger.unsettled = true;
    return true;
  } catch (error) {
    if (isProblem(error, 'ConcurrentModification')) ledger.unsettled = true;
    else if (isProblem(error, 'AwsRejected') || isProblem(error, 'QuotaExceeded')) {
      ledger.warn([{ code: 'IndexFailed', message: error.message }]);
    } else throw error;
    return false;
  }
}

/** `createdWithTable` says that CreateTable has already carried the new indexes. */
export async function applyIndexes(
  plan: IndexPlan,
  catalog: Catalog,
  table: TableName,
  ledger: Ledger,
  createdWithTable: boolean,
): Promise<void> {
  const states = new Map(plan.states.map(({ name, state }) => [name, state]));
  const steps = [
    ...plan.drop.map((name) => ({
      action: 'delete' as const,
      name,
      state: 'DELETING',
      write: () => catalog.deleteIndex(table, name),
    })),
    ...plan.create.map((index) => ({
      action: 'create' as const,
      name: index.name,
      state: 'CREATING',
      write: () => catalog.createIndex(table, index),
    })),
  ];
  for (const { action, name, state, write } of steps) {
    if (createdWithTable || (await attempt(ledger, write))) {
      ledger.changed({ kind: 'index', action, name });
      if (ledger.writes) states.set(name, createdWithTable ? 'ACTIVE' : state);
    } else ledger.hold(`${action} index ${name}`);
  }
  ledger.warn(plan.warnings);
  ledger.unsettled ||= plan.unsettled;
  ledger.facts.partitionIndexes =
    states.size > 0 ? [...states].map(([name, state]) => ({ name, state })) : undefined;
}
