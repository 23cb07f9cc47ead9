import type { FolderReading } from '../../../evidence/readings.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import { unreadableNulls } from '../../../evolution/nulls.ts';
import type { Finding } from '../../../findings/finding.ts';
import { fingerprint } from '../../../listing/folder.ts';
import { type Field, holdsNoValues } from '../../../schema/types.ts';
import type { Descriptor, SharedDescriptor } from '../../state/descriptor.ts';
import { removing, within } from '../../state/parameters.ts';
import {
  isCurrent,
  PARTITION_STATE,
  type RegisteredPartition,
  type RegisteredPartitions,
} from '../../state/registered-partitions.ts';
import {
  columnsIn,
  columnsWithoutValues,
  encodeEvidence,
  type StoredEvidence,
} from '../../state/stored-evidence.ts';
import type { PartitionWrite } from '../../writer/partition-write.ts';
import type { PlannedTable } from './file-pass.ts';
import {
  descriptorFor,
  descriptorForUnread,
  type PartitionTemplate,
  templateOf,
} from './partition-descriptor.ts';
import { basisOf, type TableSettings } from './settings.ts';

function statistics({
  folder,
  counted: { bytes, records },
}: FolderReading): Record<string, string | undefined> {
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
  settings: TableSettings,
  table: PlannedTable,
  results: readonly FolderResult[],
  partitions: RegisteredPartitions,
): PartitionWrite[] {
  const template = templateOf(settings, table);
  const { parameters } = table.state.storage;
  const descriptors = new Map<readonly Field[] | undefined, Map<Descriptor | undefined, SharedDescriptor>>();
  const descriptorOf = (own: readonly Field[], existing?: Descriptor): SharedDescriptor => {
    const key = own.length > 0 ? own : undefined;
    const known = descriptors.get(key) ?? descriptors.set(key, new Map()).get(key)!;
    return (
      known.get(existing) ??
      known.set(existing, partitions.share(descriptorFor(template, own, existing))).get(existing)!
    );
  };
  const basis = basisOf(settings, table.format.name);
  const obsolete = removing(table.state.retiredParameterKeys);
  const overrides = within(settings.spec.parameters, parameters);

  return results.flatMap((result): PartitionWrite[] => {
    const { id, location, declared } = result.reading.folder;
    const before = partitions.get(id);
    const descriptor = descriptorOf(result.folderColumns, before?.descriptor);
    const seen = fingerprint(result.reading.folder, settings.inference);
    const warnings = result.warnings.length > 0 ? JSON.stringify(result.warnings) : undefined;
    const inPlace = before?.descriptor === descriptor && before.location === location && !before.deprecated;
    const { read, held }: StoredEvidence = settings.spec.inferSchema
      ? encodeEvidence(result.reading, seen, basis, result.folderColumns, descriptor.columns)
      : {};
    const isAsSeen = inPlace && before.seen === seen && before.declared === declared;
    if (isAsSeen && before.warnings === warnings && before.read === read && before.held === held) return [];

    const state = {
      [PARTITION_STATE.seen]: seen,
      [PARTITION_STATE.descriptor]: descriptor.hash,
      [PARTITION_STATE.read]: read,
      [PARTITION_STATE.held]: held,
      [PARTITION_STATE.warnings]: warnings,
      [PARTITION_STATE.declared]: declared ? 'true' : undefined,
      [PARTITION_STATE.deprecated]: undefined,
    };
    const write = { id, location, before, descriptor, state };
    // A partition that came with an adopted table is left as its maker wrote it.
    if (inPlace && table.state.adopted && before.seen === undefined) {
      return [{ ...write, action: 'record' }];
    }
    const compressionType =
      result.reading.newest?.shape?.storage.parameters.compressionType ?? parameters.compressionType;
    const crawlerParameters: PartitionWrite['crawlerParameters'] = {
      ...obsolete,
      ...parameters,
      compressionType,
      ...overrides,
      ...statistics(result.reading),
    };
    // It is the newest file's, which an earlier pass has read.
    if (result.reading.earlier && !result.reading.newest) delete crawlerParameters.compressionType;
    return [{ ...write, action: isAsSeen ? 'record' : before ? 'update' : 'create', crawlerParameters }];
  });
}

/** What a partition's files hold, if its descriptor does not tell: that has a type even where they have no value. */
function columnsWithNulls(partition: RegisteredPartition): readonly Field[] {
  return (columnsWithoutValues(partition.read) && columnsIn(partition, partition.descriptor.columns)) || [];
}

function wasGivenUp(before: RegisteredPartition, wanted: Descriptor, { rules }: PartitionTemplate): boolean {
  const isRenamed = before.descriptor.columns.some(([name], index) => name !== wanted.columns[index]?.[0]);
  return rules.matchBy === 'position' && isRenamed && holdsNoValues(columnsWithNulls(before));
}

/** Warns of registered partitions that had no values in a column when it had no type, and cannot be read as it is now. */
export function unreadablePartitions(
  settings: TableSettings,
  table: PlannedTable,
  partitions: RegisteredPartitions,
): Finding[] {
  const { columns, rules } = templateOf(settings, table);
  if (!rules.conversions?.opens) return [];
  const findings = new Map<string, Finding | undefined>();
  const warnings: Finding[] = [];
  for (const partition of partitions.values()) {
    const key = columnsWithoutValues(partition.read);
    if (!key) continue;
    if (!findings.has(key)) findings.set(key, unreadableNulls(columnsWithNulls(partition), columns, rules));
    const finding = findings.get(key);
    if (finding) warnings.push({ ...finding, object: partition.location });
  }
  return warnings;
}

/** The writes that make registered partitions readable under the table as it is now. No file is needed. Pure. */
export function* planRewrites(
  settings: TableSettings,
  table: PlannedTable,
  partitions: RegisteredPartitions,
): Generator<PartitionWrite> {
  const template = templateOf(settings, table);
  const wanted = new Map<string, SharedDescriptor>();
  for (const before of partitions.values()) {
    const fits = isCurrent(before, settings.inference);
    const key = `${fits} ${before.descriptor.hash} ${columnsWithoutValues(before.read)}`;
    if (!wanted.has(key)) {
      wanted.set(
        key,
        partitions.share(
          fits
            ? descriptorFor(template, columnsWithNulls(before), before.descriptor)
            : descriptorForUnread(template, before.descriptor),
        ),
      );
    }
    const descriptor = wanted.get(key)!;
    if (descriptor === before.descriptor) continue;
    // Undoing an edit by hand must not make a folder that has since been rejected count as seen again.
    // Nor does a folder count as seen that was judged under columns which the table has given up.
    const state =
      before.seen === undefined || wasGivenUp(before, descriptor, template)
        ? { [PARTITION_STATE.seen]: undefined, [PARTITION_STATE.descriptor]: undefined }
        : { [PARTITION_STATE.descriptor]: descriptor.hash };
    yield { action: 'update', id: before.id, location: before.location, before, descriptor, state };
  }
}
