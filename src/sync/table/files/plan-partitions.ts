import type { Partition, PartitionInput } from '../../../aws/ports.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { valuesOf } from '../../../partitions/values.ts';
import type { Field } from '../../../schema/types.ts';
import type { Descriptor, SharedDescriptor, Share } from '../../state/descriptor.ts';
import { fingerprint } from '../../../listing/folder.ts';
import { isCurrent, PARTITION_MEMORY, type Registered, type Registry } from './registered-partitions.ts';
import type { Sample } from '../../../reading/folder-reader.ts';
import type { Verdict } from '../../../evolution/merge-folders.ts';
import { folderWarnings } from '../../../reading/folder-warnings.ts';
import type { Intent } from './settings.ts';
import { overlay, removing, within } from '../../state/parameters.ts';
import { descriptorFor, descriptorForUnread, mouldOf } from './partition-descriptor.ts';
import { newDescriptor } from './table-input.ts';
import type { TableTarget } from './plan-table.ts';

export interface PartitionWrite {
  action: 'create' | 'update' | 'record' | 'deprecate';
  id: string;
  location: string;
  /** The partition that it was planned against. */
  before?: Registered;
  descriptor: SharedDescriptor;
  memory: Record<string, string | undefined>;
  /** The crawler's parameters, which go on the partition and on its descriptor. */
  described?: Record<string, string | undefined>;
}

function statistics({ folder, files }: Sample): Record<string, string | undefined> {
  const counted = files.filter(({ records }) => records !== undefined);
  const bytes = counted.reduce((sum, { size }) => sum + size, 0);
  const records = counted.reduce((sum, { records = 0 }) => sum + records, 0);
  const estimated = bytes > 0;
  return {
    objectCount: String(folder.files),
    sizeKey: String(folder.bytes),
    recordCount: estimated ? String(Math.round((folder.bytes * records) / bytes)) : undefined,
    averageRecordSize: estimated ? String(records === 0 ? 0 : Math.round(bytes / records)) : undefined,
  };
}

/** The writes that register folders which the table has taken. Pure. */
export function planPartitions(
  intent: Intent,
  target: TableTarget,
  verdicts: readonly Verdict[],
  registry: Registry,
  share: Share,
): PartitionWrite[] {
  const mould = mouldOf(intent, target);
  const { parameters } = target.memory.storage;
  const descriptors = new Map<readonly Field[] | undefined, Map<Descriptor | undefined, SharedDescriptor>>();
  const descriptorOf = (own: readonly Field[], existing?: Descriptor): SharedDescriptor => {
    const key = own.length > 0 ? own : undefined;
    const known = descriptors.get(key) ?? descriptors.set(key, new Map()).get(key)!;
    return (
      known.get(existing) ?? known.set(existing, share(descriptorFor(mould, own, existing))).get(existing)!
    );
  };
  const obsolete = removing(target.memory.retiredParameterKeys);
  const overrides = within(intent.spec.parameters, parameters);

  return verdicts.flatMap((verdict): PartitionWrite[] => {
    const { id, location, declared } = verdict.sample.folder;
    const before = registry.get(id);
    const descriptor = descriptorOf(verdict.own, before?.descriptor);
    const seen = fingerprint(verdict.sample.folder, intent.inference);
    const found = folderWarnings(verdict);
    const warnings = found.length > 0 ? JSON.stringify(found) : undefined;
    const inPlace = before?.descriptor === descriptor && before.location === location && !before.deprecated;
    if (inPlace && before.seen === seen && before.warnings === warnings && before.declared === declared) {
      return [];
    }

    const memory = {
      [PARTITION_MEMORY.seen]: seen,
      [PARTITION_MEMORY.descriptor]: descriptor.hash,
      [PARTITION_MEMORY.warnings]: warnings,
      [PARTITION_MEMORY.declared]: declared ? 'true' : undefined,
      [PARTITION_MEMORY.deprecated]: undefined,
    };
    const write = { id, location, before, descriptor, memory };
    // A partition that came with an adopted table is left as its maker wrote it.
    if (inPlace && target.memory.adopted && before.seen === undefined) {
      return [{ ...write, action: 'record' }];
    }
    const compressionType =
      verdict.sample.files.find(({ newest }) => newest)?.shape?.storage.parameters.compressionType ??
      parameters.compressionType;
    const described = {
      ...obsolete,
      ...parameters,
      compressionType,
      ...overrides,
      ...statistics(verdict.sample),
    };
    return [{ ...write, action: before ? 'update' : 'create', described }];
  });
}

/** The writes that make registered partitions readable under the table as it is now. No file is needed. Pure. */
export function* planRewrites(
  intent: Intent,
  target: TableTarget,
  registry: Registry,
  share: Share,
): Generator<PartitionWrite> {
  const mould = mouldOf(intent, target);
  const wanted = new Map<string, SharedDescriptor>();
  for (const before of registry.values()) {
    const fits = isCurrent(before, intent.inference);
    const key = `${fits} ${before.descriptor.hash}`;
    if (!wanted.has(key)) {
      wanted.set(
        key,
        share(
          fits ? descriptorFor(mould, [], before.descriptor) : descriptorForUnread(mould, before.descriptor),
        ),
      );
    }
    const descriptor = wanted.get(key)!;
    if (descriptor === before.descriptor) continue;
    // Undoing an edit by hand must not make a folder that has since been rejected count as seen again.
    const memory =
      before.seen === undefined
        ? { [PARTITION_MEMORY.seen]: undefined, [PARTITION_MEMORY.descriptor]: undefined }
        : { [PARTITION_MEMORY.descriptor]: descriptor.hash };
    yield { action: 'update', id: before.id, location: before.location, before, descriptor, memory };
  }
}

/** Forgets what was seen too, so that data which returns is read, and the mark cleared. */
export function planDeprecation(before: Registered): PartitionWrite {
  const { deprecated, seen, descriptor, warnings } = PARTITION_MEMORY;
  const memory = { [deprecated]: 'true', [seen]: undefined, [descriptor]: undefined, [warnings]: undefined };
  return {
    action: 'deprecate',
    id: before.id,
    location: before.location,
    before,
    descriptor: before.descriptor,
    memory,
  };
}

/** An update replaces the whole partition, so all that the write does not speak of is carried over from `current`. */
export function partitionInput(
  { id, location, descriptor, memory, described }: PartitionWrite,
  current?: Partition,
): PartitionInput {
  const stored = current?.StorageDescriptor;
  const storedColumns = new Map(stored?.Columns?.map((column) => [column.Name, column]));
  const Parameters = overlay(stored?.Parameters, described);
  return {
    Values: valuesOf(id),
    LastAccessTime: current?.LastAccessTime,
    LastAnalyzedTime: current?.LastAnalyzedTime,
    Parameters: overlay(current?.Parameters, described, memory),
    StorageDescriptor: {
      ...(stored ?? newDescriptor({ parameters: Parameters })),
      Columns: descriptor.columns.map(([Name, Type]) => ({ ...storedColumns.get(Name), Name, Type })),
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
