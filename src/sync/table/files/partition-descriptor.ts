import { partitionColumns } from '../../../evolution/nulls.ts';
import { formatOfStorage } from '../../../formats/registry.ts';
import type { MergeRules } from '../../../schema/merge.ts';
import { printType, sameType } from '../../../schema/print.ts';
import { counterparts } from '../../../schema/project.ts';
import type { Field } from '../../../schema/types.ts';
import { type Descriptor, descriptorOf, storedField } from '../../state/descriptor.ts';
import { overlay, removing, within } from '../../state/parameters.ts';
import type { PlannedTable } from './file-pass.ts';
import type { TableSettings } from './settings.ts';

/** SerDe parameters that no engine reads: a difference in them is no reason to rewrite a partition. */
const INFORMATIVE = { paths: '', 'serialization.format': '' };

/** What a table asks of its partitions' descriptors. */
export interface PartitionTemplate {
  table: Descriptor;
  columns: readonly Field[];
  rules: MergeRules;
  /** Whether partitions repeat the table's columns exactly. */
  mirrored: boolean;
  /** Changes to a partition's SerDe parameters: those of the spec, and those that the table's files need. */
  stated: Record<string, string | undefined>;
  inferred: Record<string, string>;
}

export function templateOf(
  { spec }: TableSettings,
  { input, state, format }: PlannedTable,
): PartitionTemplate {
  const table = descriptorOf(input.StorageDescriptor);
  return {
    table,
    columns: table.columns.map(storedField),
    rules: format.rules(state.storage),
    mirrored: !spec.inferSchema || (format.partitionsMirrorTable ?? false),
    stated: { ...removing(state.retiredSerdeKeys), ...spec.serdeParameters },
    inferred: state.storage.serdeParameters,
  };
}

/**
 * Athena compares a partition with its table position by position, so a partition has the table's leading columns,
 * as far as its own reach. Binary files keep their own leaf types, from which the engine casts.
 */
function columnsFor(
  { table, columns, rules, mirrored }: PartitionTemplate,
  own: readonly Field[],
  atLeast: readonly Field[],
): Descriptor['columns'] {
  if (mirrored) return table.columns;
  const twins = counterparts(columns, own, rules.matchBy);
  const reach = (found: (Field | undefined)[]): number =>
    found.findLastIndex((twin) => twin !== undefined) + 1;
  const width =
    Math.max(reach(twins), reach(counterparts(columns, atLeast, rules.matchBy))) || columns.length;
  const declared = rules.values === 'text' ? columns : partitionColumns(columns, own, rules);
  return table.columns.slice(0, width).map((stored, index) => {
    const kept = declared[index]!.type;
    return sameType(kept, columns[index]!.type) ? stored : [stored[0], printType(kept)];
  });
}

function readAlike(
  wanted: Descriptor['columns'],
  stored: readonly Field[],
  { rules, columns }: PartitionTemplate,
): boolean {
  const fields = wanted.map(storedField);
  // A partition without columns, as some tools write them, is read with the table's.
  const actual = stored.length > 0 ? stored : columns.slice(0, fields.length);
  const alike = ({ name, type }: Field, index: number): boolean =>
    (rules.matchBy === 'position' || name === actual[index]!.name) && sameType(type, actual[index]!.type);
  return fields.length === actual.length && fields.every(alike);
}

/** Without the columns that a partition lacks, `paths` does not depend on which the table had when it was added. */
function ownPaths({ paths }: Record<string, string>, lacking: Descriptor['columns']): Record<string, string> {
  if (paths === undefined) return {};
  const names = new Set(lacking.map(([name]) => name.toLowerCase()));
  return {
    paths: paths
      .split(',')
      .filter((path) => !names.has(path.toLowerCase()))
      .join(','),
  };
}

/**
 * The descriptor of a partition whose files are known to fit the table's storage. `own` is what they hold, and is
 * empty if they were not opened. What `existing` has that works is kept as it is.
 */
export function descriptorFor(
  template: PartitionTemplate,
  own: readonly Field[],
  existing?: Descriptor,
): Descriptor {
  const { table, inferred, stated } = template;
  const stored = existing?.columns.map(storedField) ?? [];
  const columns = columnsFor(template, own.length > 0 ? own : stored, stored);
  if (!existing) {
    return {
      ...table,
      columns,
      serdeParameters: overlay(
        table.serdeParameters,
        ownPaths(table.serdeParameters, table.columns.slice(columns.length)),
        stated,
      ),
    };
  }
  const kept =
    existing.serde === table.serde
      ? [removing(Object.keys(INFORMATIVE)), within(existing.serdeParameters, INFORMATIVE)]
      : [];
  return {
    ...table,
    columns: readAlike(columns, stored, template) ? existing.columns : columns,
    serdeParameters: overlay(existing.serdeParameters, inferred, ...kept, stated),
  };
}

/** CSV has two SerDes, which read the same columns. */
const isCsv = (descriptor: Descriptor): boolean =>
  formatOfStorage({ ...descriptor, parameters: {} }) === 'csv';

/** The descriptor of a partition whose files may be of another dialect: its columns follow the table, its SerDe stays. */
export function descriptorForUnread(template: PartitionTemplate, existing: Descriptor): Descriptor {
  const sameSerde = existing.serde === template.table.serde;
  if (!sameSerde && ![existing, template.table].every(isCsv)) return existing;
  const followed = descriptorFor(template, [], existing);
  if (template.mirrored && sameSerde) return followed;
  return {
    ...existing,
    columns: followed.columns,
    serdeParameters: overlay(existing.serdeParameters, template.stated),
  };
}
