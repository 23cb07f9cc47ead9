import { WRITER_OPTIONS } from '../../../api/format-options.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { Column, Table, TableInput } from '../../../aws/ports.ts';
import type { Shape } from '../../../formats/format.ts';
import { printType, sameType } from '../../../schema/print.ts';
import type { Field } from '../../../schema/types.ts';
import { newDescriptor, storedType } from '../../state/descriptor.ts';
import type { TableState } from '../../state/entry-state.ts';
import { overlay, removing, within } from '../../state/parameters.ts';
import { columnKey, entryInput, statedComments, type WantedEntry } from '../entry-input.ts';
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

/** A name or type that means the same keeps the spelling that it has in Glue. */
function toColumn({ name, type }: Field, stored: Column | undefined, comments: Map<string, string>): Column {
  return {
    Name: stored?.Name?.toLowerCase() === name ? stored.Name : name,
    Type: stored?.Type && sameType(storedType(stored.Type), type) ? stored.Type : printType(type),
    Comment: comments.get(name),
  };
}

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
  const comments = statedComments(spec);
  const storedColumns = new Map(stored?.Columns?.map((column) => [columnKey(column), column]));
  const obsolete = removing(Object.keys(before?.storage.parameters ?? {}));
  const reading = overlay(storage.parameters, within(spec.parameters, storage.parameters));
  // An adopted table gets no copies that it did not come with.
  const mirrored = state.adopted ? within(reading, stored?.Parameters) : reading;
  const wanted: WantedEntry = {
    name: settings.name.name,
    tableType: state.adopted ? current?.TableType : 'EXTERNAL_TABLE',
    location: state.delivery ?? settings.location,
    description: spec.description,
    columns: shape.columns.map((column) => toColumn(column, storedColumns.get(column.name), comments)),
    partitionKeys: keys.map((key, index) => toColumn(key, current?.PartitionKeys?.[index], comments)),
    renamesKeys: true,
    parameters: [obsolete, reading, statedParameters(spec), claim.parameters],
    descriptor: {
      ...(stored ?? newDescriptor(storage)),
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
    state,
  };
  return entryInput(wanted, current, before);
}

/** The SerDe parameters that were set here when this was remembered. */
export function serdeKeysOf(state?: Pick<TableState, 'storage' | 'serdeKeys'>): string[] {
  return [...Object.keys(state?.storage.serdeParameters ?? {}), ...(state?.serdeKeys ?? [])];
}
