import type { Partition, PartitionInput } from '../../aws/ports.ts';
import { folderUrl } from '../../partitions/location.ts';
import { valuesOf } from '../../partitions/values.ts';
import { newDescriptor, type SharedDescriptor } from '../state/descriptor.ts';
import { overlay } from '../state/parameters.ts';
import { rebased } from '../state/stored-evidence.ts';
import { PARTITION_STATE, type RegisteredPartition } from '../state/registered-partitions.ts';

export interface PartitionWrite {
  action: 'create' | 'update' | 'record' | 'deprecate';
  id: string;
  location: string;
  /** The partition that it was planned against. */
  before?: RegisteredPartition;
  descriptor: SharedDescriptor;
  /** Changes to the operator's own parameters. An undefined value removes its key. */
  state: Record<string, string | undefined>;
  /** What a crawler would write. These go on the partition and on its descriptor. */
  crawlerParameters?: Record<string, string | undefined>;
}

/** An update replaces the whole partition, so all that the write does not speak of is carried over from `current`. */
export function partitionInput(
  { id, location, before, descriptor, state, crawlerParameters }: PartitionWrite,
  current?: Partition,
): PartitionInput {
  const stored = current?.StorageDescriptor;
  const storedColumns = new Map(stored?.Columns?.map((column) => [column.Name, column]));
  const isRewrite = before && before.descriptor !== descriptor && !(PARTITION_STATE.read in state);
  const read = isRewrite
    ? {
        [PARTITION_STATE.read]: rebased(before, before.descriptor.columns, descriptor.columns),
      }
    : {};
  const Parameters = overlay(stored?.Parameters, crawlerParameters);
  return {
    Values: valuesOf(id),
    LastAccessTime: current?.LastAccessTime,
    LastAnalyzedTime: current?.LastAnalyzedTime,
    Parameters: overlay(current?.Parameters, crawlerParameters, state, read),
    StorageDescriptor: {
      ...(stored ?? newDescriptor({ parameters: Parameters })),
      Columns: descriptor.columns.map(([Name, Type]) => ({ ...storedColumns.get(Name), Name, Type })),
      // Glue refuses a reference to the Schema Registry beside columns.
      SchemaReference: descriptor.columns.length > 0 ? undefined : stored?.SchemaReference,
      Location: stored?.Location && folderUrl(stored.Location) === location ? stored.Location : location,
      InputFormat: descriptor.inputFormat,
      OutputFormat: descriptor.outputFormat,
      SerdeInfo: {
        ...stored?.SerdeInfo,
        SerializationLibrary: descriptor.serde,
        Parameters: descriptor.serdeParameters,
      },
      Parameters,
    },
  };
}
