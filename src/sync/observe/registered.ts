import { PARAMETER_PREFIX } from '../../api/names.ts';
import type { Partition } from '../../aws/ports.ts';
import { folderUrl } from '../../partitions/location.ts';
import { partitionId } from '../../partitions/values.ts';
import { descriptorOf, type SharedDescriptor, type Share } from '../descriptor.ts';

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

export type Registry = Map<string, Registered>;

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
