import { WRITER_OPTIONS } from '../../../api/format-options.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { Column, Table, TableInput } from '../../../aws/ports.ts';
import type { Shape } from '../../../formats/format.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { printType, sameType } from '../../../schema/print.ts';
import type { Field } from '../../../schema/types.ts';
import { newDescriptor, storedType } from '../../state/descriptor.ts';
import { encodeState, STATE_PARAMETER, type TableState } from '../../state/entry-state.ts';
import { overlay, removing, statedOrKept, within } from '../../state/parameters.ts';
import type { TableSettings } from './settings.ts';

export function statedParameters({
  partitionIndexes,
  formatOptions = {},
  parameters,
}: TableSpec): Record<string, string> {
  // Athena uses partition indexes only on a table that says so.
  const forIndexes = partitionIndexes?.length ? { 'partition_filtering.enabled': 'true' } : {};
  const forWriters = WRITER_OPTIONS.map((option) => ({ [option]: formatOptions[option]?.toString() }));
  return overlay(forIndexes, ...forWriters, parameters);
}

export function statedComments(spec: TableSpec): Map<string, string> {
  return new Map(
    (spec.columns ?? []).flatMap(({ name, comment }) => (comment ? [[name.toLowerCase(), comment]] : [])),
  );
}

function toColumn(
  { name, type }: Field,
  stored: Column | undefined,
  comments: Map<string, string>,
  before?: TableState,
): Column {
  return {
    ...stored,
    Name: stored?.Name?.toLowerCase() === name ? stored.Name : name,
    Type: stored?.Type && sameType(storedType(stored.Type), type) ? stored.Type : printType(type),
    Comment: statedOrKept(comments.get(name), before?.commented?.includes(name), stored?.Comment),
  };
}

/** UpdateTable replaces everything, so all that is not managed here is carried over from the table as it is. */
export function tableInput(
  settings: TableSettings,
  shape: Shape,
  state: TableState,
  current?: Table,
  before?: TableState,
): TableInput {
  const { spec, keys, claim } = settings;
  const { storage } = shape;
  const stored = current?.StorageDescriptor;
  const location = state.delivery ?? settings.location;
  const comments = statedComments(spec);
  const storedColumns = new Map(stored?.Columns?.map((column) => [column.Name?.toLowerCase(), column]));
  const obsolete = removing(Object.keys(before?.storage.parameters ?? {}));
  const reading = overlay(storage.parameters, within(spec.parameters, storage.parameters));
  // An adopted table gets no copies that it did not come with.
  const mirrored = state.adopted ? within(reading, stored?.Parameters) : reading;
  return {
    Name: settings.name.name,
    Owner: current?.Owner,
    LastAccessTime: current?.LastAccessTime,
    LastAnalyzedTime: current?.LastAnalyzedTime,
    Retention: current?.Retention,
    ViewOriginalText: current?.ViewOriginalText,
    ViewExpandedText: current?.ViewExpandedText,
    Description: statedOrKept(spec.description, before?.described, current?.Description),
    TableType: state.adopted ? current?.TableType : 'EXTERNAL_TABLE',
    PartitionKeys: keys.map((key, index) => toColumn(key, current?.PartitionKeys?.[index], comments, before)),
    Parameters: overlay(
      current?.Parameters,
      obsolete,
      removing(before?.parameterKeys),
      reading,
      statedParameters(spec),
      claim.parameters,
      { [STATE_PARAMETER]: encodeState(state) },
    ),
    StorageDescriptor: {
      ...(stored ?? newDescriptor(storage)),
      Columns: shape.columns.map((column) =>
        toColumn(column, storedColumns.get(column.name), comments, before),
      ),
      Location: folderUrl(stored?.Location ?? '') === location ? stored?.Location : location,
      InputFormat: storage.inputFormat,
      OutputFormat: storage.outputFormat,
      SerdeInfo: {
        ...stored?.SerdeInfo,
        SerializationLibrary: storage.serde,
        Parameters: overlay(
          stored?.SerdeInfo?.Parameters,
          removing(serdeKeysOf(before)),
          storage.serdeParameters,
          spec.serdeParameters,
        ),
      },
      Parameters: overlay(stored?.Parameters, obsolete, mirrored),
    },
  };
}

/** The SerDe parameters that were set here when this was remembered. */
export function serdeKeysOf(state?: Pick<TableState, 'storage' | 'serdeKeys'>): string[] {
  return [...Object.keys(state?.storage.serdeParameters ?? {}), ...(state?.serdeKeys ?? [])];
}
