import type { TableFormat } from '../../../api/table-formats.ts';
import type { Column, StorageDescriptor, Table, TableInput } from '../../../aws/ports.ts';
import { compareColumns, type Difference, held } from '../../../evolution/differences.ts';
import { tableDifferences } from '../../state/differences.ts';
import { STATE_VERSION } from '../../state/entry-state.ts';
import { overlay, removing } from '../../state/parameters.ts';
import { columnKey, entryInput, statedComments, type WantedEntry } from '../entry-input.ts';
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

const allColumns = ({ columns, partitionKeys = [] }: LakehouseEntry): Column[] => [
  ...columns,
  ...partitionKeys,
];

function lakehouseInput(
  { resource: { spec }, name, table, claim }: TablePass,
  entry: LakehouseEntry,
): TableInput {
  const before = lakehouseStateOf(table);
  const stated = statedComments(spec);
  const commentOf = (column: Column): string | undefined =>
    glueComment(stated.get(columnKey(column)) ?? column.Comment);
  const toColumn = (column: Column): Column => ({ ...column, Comment: commentOf(column) });
  const description = spec.description ?? glueDescription(entry.description);
  const state: LakehouseState = {
    version: STATE_VERSION,
    format: entry.format,
    described: description !== undefined,
    parameterKeys: Object.keys(spec.parameters ?? {}).sort(),
    serdeKeys: Object.keys(spec.serdeParameters ?? {}).sort(),
    commented: allColumns(entry).filter(commentOf).map(columnKey).sort(),
    seen: entry.seen,
  };
  const descriptor = { ...entry.newDescriptor, ...table?.StorageDescriptor };
  const serdeParameters = overlay(
    descriptor.SerdeInfo?.Parameters,
    removing(before?.serdeKeys),
    spec.serdeParameters,
    entry.serdeParameters,
  );
  const hasSerde = descriptor.SerdeInfo ?? Object.keys(serdeParameters).length > 0;
  const wanted: WantedEntry = {
    name: name.name,
    tableType: table?.TableType ?? 'EXTERNAL_TABLE',
    location: entry.location,
    description,
    columns: entry.columns.map(toColumn),
    partitionKeys: entry.partitionKeys?.map(toColumn),
    parameters: [spec.parameters, entry.parameters, claim.parameters],
    descriptor: {
      ...descriptor,
      SerdeInfo: hasSerde ? { ...descriptor.SerdeInfo, Parameters: serdeParameters } : undefined,
    },
    state,
  };
  return entryInput(wanted, table, before);
}

/** The entry with the columns and keys that Glue has now. Comments are no part of a schema, and still follow. */
function withStoredSchema(table: Table, entry: LakehouseEntry): LakehouseEntry {
  const comments = new Map(allColumns(entry).map((column) => [columnKey(column), column.Comment]));
  const kept = (column: Column): Column => ({
    ...column,
    Comment: comments.has(columnKey(column)) ? comments.get(columnKey(column)) : column.Comment,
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
  let input = lakehouseInput(pass, entry);
  if (table && resource.spec.updateBehavior === 'LOG') {
    const wanted = input;
    input = lakehouseInput(pass, withStoredSchema(table, entry));
    report.hold(held(schemaDifferences(input, wanted)));
  }
  const differences = tableDifferences(table ?? {}, input);
  if (differences.length === 0) return input;
  const { skipArchive } = entry;
  await writer.putTable({ name, input, differences, current: table, indexes: [], skipArchive });
  return input;
}
