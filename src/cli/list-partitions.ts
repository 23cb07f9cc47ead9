import type { Catalog, Partition, TableName } from '../aws/ports.ts';
import { compareNaturally } from '../partitions/order.ts';
import { bindPredicate, parsePredicate, PredicateError } from '../partitions/predicate/index.ts';
import { partitionId } from '../partitions/values.ts';
import { storedFields } from '../sync/state/descriptor.ts';
import { CommandError } from './shared/errors.ts';

/** A count is null if whoever registered the partition did not record it. */
interface ListedPartition {
  values: string[];
  location: string | null;
  objectCount: number | null;
  sizeBytes: number | null;
  recordCount: number | null;
}

export interface Listing {
  database: string;
  table: string;
  keys: string[];
  partitions: ListedPartition[];
}

/** The partitions that match `where`, in the order of their values. */
export async function listPartitions(catalog: Catalog, name: TableName, where?: string): Promise<Listing> {
  const predicate = where === undefined ? undefined : explained(() => parsePredicate(where));
  const table = await catalog.getTable(name);
  if (!table) {
    throw new CommandError(`There is no table ${name.database}.${name.name}. Check the name and the region.`);
  }
  const keys = storedFields(table.PartitionKeys);
  const filter = predicate && explained(() => bindPredicate(predicate, keys, new Date()));

  const found = new Map<string, ListedPartition>();
  if (keys.length > 0) {
    await catalog.scanPartitions(name, { expression: filter?.glueExpression }, (page) => {
      for (const partition of page.map(listed)) {
        if (filter?.outcome(partition.values) !== 'none') found.set(partitionId(partition.values), partition);
      }
    });
  }
  const partitions = [...found.keys()].sort(compareNaturally).map((id) => found.get(id)!);
  return { database: name.database, table: name.name, keys: keys.map((key) => key.name), partitions };
}

function explained<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw error instanceof PredicateError ? new CommandError(`--where, ${error.message}`) : error;
  }
}

function listed({ Values = [], StorageDescriptor, Parameters }: Partition): ListedPartition {
  const parameters = { ...StorageDescriptor?.Parameters, ...Parameters };
  // A crawler's name for the count, then Hive's.
  const count = (...names: string[]): number | null => {
    const text = names.map((name) => parameters[name] ?? '').find((value) => /^\d+$/.test(value));
    return text === undefined ? null : Number(text);
  };
  return {
    values: Values,
    location: StorageDescriptor?.Location ?? null,
    objectCount: count('objectCount', 'numFiles'),
    sizeBytes: count('sizeKey', 'totalSize'),
    recordCount: count('recordCount', 'numRows'),
  };
}
