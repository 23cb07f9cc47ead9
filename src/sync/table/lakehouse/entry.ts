import type { TableFormat } from '../../../api/table-formats.ts';
import type { Column, StorageDescriptor, Table, TableInput } from '../../../aws/ports.ts';
import { compareColumns, type Difference, held } from '../../../evolution/differences.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { tableDifferences } from '../../state/differences.ts';
import { encodeState, STATE_PARAMETER, STATE_VERSION } from '../../state/entry-state.ts';
import { overlay, removing, statedOrKept } from '../../state/parameters.ts';
import { statedComments } from '../files/table-input.ts';
import type { TablePass } from '../kind.ts';
import { glueComment, glueDescription } from '../../../lakehouse/glue-text.ts';
import { type LakehouseState, lakehouseStateOf } from './state.ts';

type Parameters = Record<string, string | undefined>;

/** What a table's own metadata calls for in Glue. Whatever else the entry holds is left as it is. */
export interface LakehouseEntry {
  format: TableFormat;
  location: string;
  /** Comments may be of any length, and hold line breaks. */
  columns: Column[];
  /** Undefined leaves the entry's keys as they are. */
  partitionKeys?: Column[];
  description?: string;
  /** These win over the spec's. An undefined one is removed. */
  parameters: Parameters;
  /** What the storage descriptor has in the fields that no one has set. */
  newDescriptor?: StorageDescriptor;
  /** These win over the spec's. */
  serdeParameters?: Parameters;
  /** Stored as JSON, and given back as `lakehouseStateOf(table).seen`. */
  seen?: unknown;
  /** See `TableWrite.skipArchive`. */
  skipArchive?: boolean;
}

const keyOf = ({ Name = '' }: Column): string => Name.toLowerCase();
const allColumns = ({ columns, partitionKeys = [] }: LakehouseEntry): Column[] => [
  ...columns,
  ...partitionKeys,
];

/** UpdateTable replaces everything, so all that is not managed here is carried over from the table as it is. */
function entryInput(
  { resource: { spec }, name, table, claim }: TablePass,
  entry: LakehouseEntry,
): TableInput {
  const before = lakehouseStateOf(table);
  const stored = table?.StorageDescriptor;
  const storedColumns = new Map(
    [...(stored?.Columns ?? []), ...(table?.PartitionKeys ?? [])].map((column) => [keyOf(column), column]),
  );
  const stated = statedComments(spec);
  const commentOf = (column: Column): string | undefined =>
    glueComment(stated.get(keyOf(column)) ?? column.Comment);
  const wasCommented = new Set(before?.commented);
  const toColumn = (column: Column): Column => {
    const old = storedColumns.get(keyOf(column));
    const Comment = statedOrKept(commentOf(column), wasCommented.has(keyOf(column)), old?.Comment);
    return { ...old, ...column, Comment };
  };
  const description = spec.description ?? glueDescription(entry.description);
  const state: LakehouseState = {
    version: STATE_VERSION,
    format: entry.format,
    described: description !== undefined,
    parameterKeys: Object.keys(spec.parameters ?? {}).sort(),
    serdeKeys: Object.keys(spec.serdeParameters ?? {}).sort(),
    commented: allColumns(entry).filter(commentOf).map(keyOf).sort(),
    seen: entry.seen,
  };
  const descriptor = { ...entry.newDescriptor, ...stored };
  const serdeParameters = overlay(
    descriptor.SerdeInfo?.Parameters,
    removing(before?.serdeKeys),
    spec.serdeParameters,
    entry.serdeParameters,
  );
  const hasSerde = descriptor.SerdeInfo ?? Object.keys(serdeParameters).length > 0;
  const staysPut = folderUrl(stored?.Location ?? '') === folderUrl(entry.location);
  return {
    Name: name.name,
    Owner: table?.Owner,
    LastAccessTime: table?.LastAccessTime,
    LastAnalyzedTime: table?.LastAnalyzedTime,
    Retention: table?.Retention,
    Description: statedOrKept(description, before?.described, table?.Description),
    TableType: table?.TableType ?? 'EXTERNAL_TABLE',
    PartitionKeys: entry.partitionKeys?.map(toColumn) ?? table?.PartitionKeys,
    Parameters: overlay(
      table?.Parameters,
      removing(before?.parameterKeys),
      spec.parameters,
      entry.parameters,
      claim.parameters,
      { [STATE_PARAMETER]: encodeState(state) },
    ),
    StorageDescriptor: {
      ...descriptor,
      Location: staysPut ? stored?.Location : entry.location,
      Columns: entry.columns.map(toColumn),
      SerdeInfo: hasSerde ? { ...descriptor.SerdeInfo, Parameters: serdeParameters } : undefined,
    },
  };
}

/** The entry with the columns and keys that Glue has now. Comments are no part of a schema, and still follow. */
function withStoredSchema(table: Table, entry: LakehouseEntry): LakehouseEntry {
  const comments = new Map(allColumns(entry).map((column) => [keyOf(column), column.Comment]));
  const kept = (column: Column): Column => ({
    ...column,
    Comment: comments.has(keyOf(column)) ? comments.get(keyOf(column)) : column.Comment,
  });
  return {
    ...entry,
    columns: (table.StorageDescriptor?.Columns ?? []).map(kept),
    partitionKeys: table.PartitionKeys?.map(kept),
  };
}

function schemaDifferences(before: TableInput, after: TableInput): Difference[] {
  const bare = (columns: Column[] = []): Column[] => columns.map(({ Name, Type }) => ({ Name, Type }));
  return [
    ...compareColumns(
      'column',
      bare(before.StorageDescriptor?.Columns),
      bare(after.StorageDescriptor?.Columns),
    ),
    ...compareColumns('partition key', bare(before.PartitionKeys), bare(after.PartitionKeys)),
  ];
}

/**
 * Creates or updates the entry, if it differs, against the VersionId that was claimed. Under `updateBehavior: LOG`, an
 * existing entry keeps its columns and keys, and their changes are reported as pending.
 */
export async function putEntry(pass: TablePass, entry: LakehouseEntry): Promise<TableInput> {
  const { resource, name, table, writer, report } = pass;
  let input = entryInput(pass, entry);
  if (table && resource.spec.updateBehavior === 'LOG') {
    const wanted = input;
    input = entryInput(pass, withStoredSchema(table, entry));
    report.hold(held(schemaDifferences(input, wanted)));
  }
  const differences = tableDifferences(table ?? {}, input);
  if (differences.length === 0) return input;
  const { skipArchive } = entry;
  await writer.putTable({ name, input, differences, current: table, indexes: [], skipArchive });
  return input;
}
