// The one builder of a table's entry. UpdateTable replaces everything, so all that is not managed here is carried over.
import type { TableSpec } from '../../api/table.ts';
import type { Column, StorageDescriptor, Table, TableInput } from '../../aws/ports.ts';
import { folderUrl } from '../../partitions/location.ts';
import { encodeState, STATE_PARAMETER, type TableState } from '../state/entry-state.ts';
import { overlay, removing, statedOrKept } from '../state/parameters.ts';

/** What a kind of table wants in Glue. */
export interface WantedEntry {
  name: string;
  tableType: string | undefined;
  location: string;
  description: string | undefined;
  /** Each as Glue is to have it, but with a comment only if one is stated. */
  columns: Column[];
  /** Undefined leaves the entry's keys as they are. */
  partitionKeys: Column[] | undefined;
  /** Whether a key that has another name than the entry's key at its place is that key, renamed. */
  renamesKeys?: boolean;
  /** Laid over the entry's own in this order. An undefined one is removed. */
  parameters: Parameters<typeof overlay>;
  descriptor: StorageDescriptor;
  state: Parameters<typeof encodeState>[0];
}

export const columnKey = ({ Name = '' }: Column): string => Name.toLowerCase();

export function statedComments(spec: TableSpec): Map<string, string> {
  return new Map(
    (spec.columns ?? []).flatMap(({ name, comment }) => (comment ? [[name.toLowerCase(), comment]] : [])),
  );
}

/** `before` says what was stated when the entry was last written, so that it can be taken off again. */
export function entryInput(
  wanted: WantedEntry,
  current?: Table,
  before?: Pick<TableState, 'described' | 'commented' | 'parameterKeys'>,
): TableInput {
  const stored = current?.StorageDescriptor;
  const wasCommented = new Set(before?.commented);
  const storedColumns = new Map(
    [...(stored?.Columns ?? []), ...(current?.PartitionKeys ?? [])].map((column) => [
      columnKey(column),
      column,
    ]),
  );
  const toColumn = (column: Column, old = storedColumns.get(columnKey(column))): Column => {
    const Comment = statedOrKept(column.Comment, wasCommented.has(columnKey(column)), old?.Comment);
    return { ...old, ...column, Comment };
  };
  const staysPut = folderUrl(stored?.Location ?? '') === folderUrl(wanted.location);
  return {
    Name: wanted.name,
    Owner: current?.Owner,
    LastAccessTime: current?.LastAccessTime,
    LastAnalyzedTime: current?.LastAnalyzedTime,
    Retention: current?.Retention,
    ViewOriginalText: current?.ViewOriginalText,
    ViewExpandedText: current?.ViewExpandedText,
    Description: statedOrKept(wanted.description, before?.described, current?.Description),
    TableType: wanted.tableType,
    PartitionKeys:
      wanted.partitionKeys?.map((key, index) =>
        toColumn(key, wanted.renamesKeys ? current?.PartitionKeys?.[index] : undefined),
      ) ?? current?.PartitionKeys,
    Parameters: overlay(current?.Parameters, removing(before?.parameterKeys), ...wanted.parameters, {
      [STATE_PARAMETER]: encodeState(wanted.state),
    }),
    StorageDescriptor: {
      ...wanted.descriptor,
      Location: staysPut ? stored?.Location : wanted.location,
      Columns: wanted.columns.map((column) => toColumn(column)),
    },
  };
}
