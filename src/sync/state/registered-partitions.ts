import { PARAMETER_PREFIX } from '../../api/names.ts';
import type { Catalog, Partition, TableName } from '../../aws/ports.ts';
import { addTotals, NO_DATA, type Totals } from '../../evidence/totals.ts';
import { RecentlyUsed } from '../../formats/recently-used.ts';
import { folderUrl } from '../../partitions/location.ts';
import type { PartitionFilter } from '../../partitions/predicate/index.ts';
import { lastOf, partitionId, valuesOf } from '../../partitions/values.ts';
import { descriptorOf, descriptorPool, type SharedDescriptor, type ShareDescriptor } from './descriptor.ts';
import { decodeWarnings } from './entry-state.ts';
import { overlay } from './parameters.ts';
import { headOf } from './stored-evidence.ts';

/** What a partition remembers in its parameters. */
export const PARTITION_STATE = {
  /** The fingerprint of its folder when that was last read. */
  seen: `${PARAMETER_PREFIX}seen`,
  /** The hash of the descriptor as it was written, which shows an edit by hand. */
  descriptor: `${PARAMETER_PREFIX}descriptor`,
  /** Which of its files have been read. */
  read: `${PARAMETER_PREFIX}read`,
  /** What they held. */
  held: `${PARAMETER_PREFIX}held`,
  warnings: `${PARAMETER_PREFIX}warnings`,
  declared: `${PARAMETER_PREFIX}declared`,
  deprecated: `${PARAMETER_PREFIX}deprecated`,
} as const;

/** A partition in Glue, cut down to what planning needs. */
export interface RegisteredPartition {
  id: string;
  location: string;
  descriptor: SharedDescriptor;
  /** Undefined unless the descriptor and the warnings are as they were written then. */
  seen: string | undefined;
  /** The same, whatever has been edited since. */
  lastSeen: string | undefined;
  read: string | undefined;
  held: string | undefined;
  warnings: string | undefined;
  declared: boolean;
  deprecated: boolean;
  files: number;
  bytes: number;
  /** Whether this pass has written it. */
  written: boolean;
}

const texts = new RecentlyUsed<string>(256);

/** Most partitions held the same, and then keep one copy of it. */
const sharedText = (text: string | undefined): string | undefined => text && texts.get(text, () => text);

export function toRegistered(
  partition: Pick<Partition, 'Values' | 'StorageDescriptor' | 'Parameters'>,
  share: ShareDescriptor,
): RegisteredPartition {
  const { Values = [], StorageDescriptor, Parameters = {} } = partition;
  const descriptor = share(descriptorOf(StorageDescriptor));
  const warnings = Parameters[PARTITION_STATE.warnings];
  const isAsWritten =
    Parameters[PARTITION_STATE.descriptor] === descriptor.hash && (!warnings || !!decodeWarnings(warnings));
  return {
    id: partitionId(Values),
    location: folderUrl(StorageDescriptor?.Location ?? ''),
    descriptor,
    seen: isAsWritten ? Parameters[PARTITION_STATE.seen] : undefined,
    lastSeen: Parameters[PARTITION_STATE.seen],
    read: Parameters[PARTITION_STATE.read],
    held: sharedText(Parameters[PARTITION_STATE.held]),
    warnings,
    declared: PARTITION_STATE.declared in Parameters,
    deprecated: PARTITION_STATE.deprecated in Parameters,
    files: Number(Parameters.objectCount) || 1,
    bytes: Number(Parameters.sizeKey) || 0,
    written: false,
  };
}

/** The parameters that `toRegistered` took from the partition. */
export function parametersOf(partition: RegisteredPartition): Record<string, string> {
  const { seen, descriptor, read, held, warnings, declared, deprecated, files, bytes } = partition;
  return overlay(undefined, {
    [PARTITION_STATE.seen]: seen,
    [PARTITION_STATE.descriptor]: descriptor.hash,
    [PARTITION_STATE.read]: read,
    [PARTITION_STATE.held]: held,
    [PARTITION_STATE.warnings]: warnings,
    [PARTITION_STATE.declared]: declared ? 'true' : undefined,
    [PARTITION_STATE.deprecated]: deprecated ? 'true' : undefined,
    objectCount: String(files),
    sizeKey: String(bytes),
  });
}

/** Whether its files were read under this inference fingerprint, and nobody has edited it since. */
export function isCurrent(partition: RegisteredPartition | undefined, inference: string): boolean {
  return partition?.seen?.startsWith(inference) ?? false;
}

/** Without evidence, all of its files are unread. */
export function totalsOf(partition: RegisteredPartition): Totals {
  if (partition.deprecated) return NO_DATA;
  const { files = partition.files, bytes = partition.bytes, rows, unread = files } = headOf(partition) ?? {};
  return { files, bytes, rows: rows ?? 0, uncounted: Number(rows === undefined), unread };
}

export interface PartitionSource {
  catalog: Catalog;
  table: TableName;
  filter?: PartitionFilter;
  /** Have Glue return those outside the filter too. */
  unfiltered: boolean;
  /** About how many there are, if known. */
  expected?: number;
  /** Is shown every partition that is read, and may throw. */
  check?: (partition: Partition) => void;
  /** Hears once of each partition that is kept, and may throw. */
  onKept?: (partition: RegisteredPartition) => void;
}

/** The partitions inside the predicate that a pass has read or written, by id. */
export class RegisteredPartitions extends Map<string, RegisteredPartition> {
  readonly share = descriptorPool();
  /** The last by value of those that were read and lie outside the predicate. */
  lastOutside: string | undefined;
  /** Of these partitions, as Glue had them before the pass. */
  before = NO_DATA;

  /** A table that is new or unpartitioned has no source. */
  constructor(private readonly source?: PartitionSource) {
    super();
  }

  async readAll(): Promise<void> {
    if (!this.source) return;
    const { catalog, table, filter, unfiltered, expected } = this.source;
    const query = { expression: unfiltered ? undefined : filter?.glueExpression, expected };
    await catalog.scanPartitions(table, query, (page) => this.add(page));
  }

  /** Those that lie outside the predicate. They are not kept. */
  async readOutside(): Promise<RegisteredPartition[]> {
    if (!this.source?.filter) return [];
    const { catalog, table, filter, expected } = this.source;
    const outside: RegisteredPartition[] = [];
    await catalog.scanPartitions(table, { expected }, (page) => {
      for (const partition of page) {
        if (filter.outcome(partition.Values ?? []) === 'none') {
          outside.push(toRegistered(partition, this.share));
        }
      }
    });
    return outside;
  }

  async read(ids: readonly string[]): Promise<void> {
    const values = [...new Set(ids)].map(valuesOf);
    if (this.source) this.add(await this.source.catalog.getPartitions(this.source.table, values));
  }

  private add(page: readonly Partition[]): void {
    for (const partition of page) {
      this.source?.check?.(partition);
      const registered = toRegistered(partition, this.share);
      if (this.source?.filter?.outcome(partition.Values ?? []) === 'none') {
        this.lastOutside = lastOf([this.lastOutside ?? registered.id, registered.id]);
        continue;
      }
      if (!this.has(registered.id)) {
        this.before = addTotals(this.before, totalsOf(registered));
        this.source?.onKept?.(registered);
      }
      this.set(registered.id, registered);
    }
  }
}
