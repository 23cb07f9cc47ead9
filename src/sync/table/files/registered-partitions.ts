import { PARAMETER_PREFIX } from '../../../api/names.ts';
import type { Catalog, Partition, TableName } from '../../../aws/ports.ts';
import { folderUrl } from '../../../partitions/location.ts';
import type { PartitionFilter } from '../../../partitions/predicate/index.ts';
import { lastOf, partitionId, valuesOf } from '../../../partitions/values.ts';
import { descriptorOf, type SharedDescriptor, type Share } from '../../state/descriptor.ts';

/** What a partition remembers in its parameters. */
export const PARTITION_MEMORY = {
  /** The fingerprint of its folder when that was last read. */
  seen: `${PARAMETER_PREFIX}seen`,
  /** The hash of the descriptor as it was written, which shows an edit by hand. */
  descriptor: `${PARAMETER_PREFIX}descriptor`,
  warnings: `${PARAMETER_PREFIX}warnings`,
  declared: `${PARAMETER_PREFIX}declared`,
  deprecated: `${PARAMETER_PREFIX}deprecated`,
} as const;

/** A partition in Glue, cut down to what planning needs. */
export interface Registered {
  id: string;
  location: string;
  descriptor: SharedDescriptor;
  /** Undefined unless the descriptor is as it was written then. */
  seen: string | undefined;
  warnings: string | undefined;
  declared: boolean;
  deprecated: boolean;
  files: number;
  /** Whether this pass has written it. */
  written: boolean;
}

/** The partitions inside the predicate, by id. */
export class Registry extends Map<string, Registered> {
  /** The last by value of those that were read and lie outside it. */
  lastOutside: string | undefined;
}

export interface RegistryRequest {
  catalog: Catalog;
  /** Undefined if there are no partitions to read. */
  table?: TableName;
  filter?: PartitionFilter;
  /** Read those outside the filter too. */
  unfiltered: boolean;
  expected?: number;
  share: Share;
  /** May throw, for any partition that is read. */
  guard?: (partition: Partition) => void;
}

export function toRegistered(
  partition: Pick<Partition, 'Values' | 'StorageDescriptor' | 'Parameters'>,
  share: Share,
): Registered {
  const { Values = [], StorageDescriptor, Parameters = {} } = partition;
  const descriptor = share(descriptorOf(StorageDescriptor));
  return {
    id: partitionId(Values),
    location: folderUrl(StorageDescriptor?.Location ?? ''),
    descriptor,
    seen:
      Parameters[PARTITION_MEMORY.descriptor] === descriptor.hash
        ? Parameters[PARTITION_MEMORY.seen]
        : undefined,
    warnings: Parameters[PARTITION_MEMORY.warnings],
    declared: PARTITION_MEMORY.declared in Parameters,
    deprecated: PARTITION_MEMORY.deprecated in Parameters,
    files: Number(Parameters.objectCount) || 1,
    written: false,
  };
}

/** Whether its files were read under this inference fingerprint, and nobody has edited it since. */
export function isCurrent(partition: Registered | undefined, inference: string): boolean {
  return partition?.seen?.startsWith(inference) ?? false;
}

function enter(
  { filter, share, guard }: RegistryRequest,
  registry: Registry,
  page: readonly Partition[],
): void {
  for (const partition of page) {
    guard?.(partition);
    const registered = toRegistered(partition, share);
    if (filter?.outcome(partition.Values ?? []) !== 'none') registry.set(registered.id, registered);
    else registry.lastOutside = lastOf([registry.lastOutside ?? registered.id, registered.id]);
  }
}

export async function readRegistry(request: RegistryRequest, registry = new Registry()): Promise<Registry> {
  const { catalog, table, filter, unfiltered, expected } = request;
  const query = { expression: unfiltered ? undefined : filter?.glueExpression, expected };
  if (table) await catalog.scanPartitions(table, query, (page) => enter(request, registry, page));
  return registry;
}

/** A registry of only these partitions. */
export async function readPartitions(request: RegistryRequest, ids: readonly string[]): Promise<Registry> {
  const { catalog, table } = request;
  const registry = new Registry();
  if (table) enter(request, registry, await catalog.getPartitions(table, [...new Set(ids)].map(valuesOf)));
  return registry;
}
