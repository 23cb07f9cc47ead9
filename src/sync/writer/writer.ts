import type { DatabaseInput, Table, TableInput, TableName } from '../../aws/ports.ts';
import type { Difference } from '../../evolution/differences.ts';
import type { RegisteredPartition, RegisteredPartitions } from '../state/registered-partitions.ts';
import type { PartitionWrite } from './partition-write.ts';

export type Awaitable<T> = T | Promise<T>;

export interface TableWrite {
  name: TableName;
  input: TableInput;
  differences: Difference[];
  /** The table that the write was planned against. Undefined creates it. */
  current?: Table;
  /** The partition indexes that a new table is created with. */
  indexes: PartitionIndex[];
  /** Glue keeps no copy of the version that this replaces. A write of bookkeeping alone never leaves one. */
  skipArchive?: boolean;
}

export interface PartitionIndex {
  name: string;
  keys: string[];
}

export type IndexWrite = ({ action: 'create' } & PartitionIndex) | { action: 'delete'; name: string };

export interface PartitionedTable {
  name: TableName;
  keys: readonly string[];
  /** The writer keeps these true to its writes, so that later steps plan against them. */
  partitions: RegisteredPartitions;
}

/**
 * Every write of a pass goes through its writer, which also tells the report of each change. The real one writes to
 * Glue. The recording one only tells, so the code that plans never asks whether this is a dry run.
 */
export interface Writer {
  /** What has really reached Glue: the last table, the net count of new partitions, and the states of indexes. */
  readonly written: { table?: TableInput; partitions: number; indexes: Map<string, string> };
  /** Writes nothing if there are no differences. */
  putDatabase(input: DatabaseInput, differences: Difference[], exists: boolean): Awaitable<void>;
  deleteDatabase(name: string): Awaitable<void>;
  /** Returns a function that gives the table as it now is, for planning a further write. */
  putTable(write: TableWrite): Awaitable<() => Awaitable<Table>>;
  deleteTable(name: TableName, what?: { view: true }): Awaitable<void>;
  putPartitions(table: PartitionedTable, writes: readonly PartitionWrite[]): Awaitable<void>;
  deletePartitions(table: PartitionedTable, partitions: readonly RegisteredPartition[]): Awaitable<void>;
  putIndex(table: TableName, write: IndexWrite): Awaitable<void>;
}
