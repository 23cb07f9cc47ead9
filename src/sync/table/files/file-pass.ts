// The values that the steps of a pass over plain files hand to each other.
import type { ListPage, TableInput } from '../../../aws/ports.ts';
import type { Totals } from '../../../evidence/totals.ts';
import type { Difference } from '../../../evolution/differences.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import type { SchemaSource } from '../../../evolution/overwrite.ts';
import type { Finding } from '../../../findings/finding.ts';
import type { Format } from '../../../formats/format.ts';
import type { Folder } from '../../../listing/folder.ts';
import type { Scan } from '../../../listing/scan.ts';
import type { Scope } from '../../../listing/scope.ts';
import type { Findings } from '../../pass.ts';
import type { Descriptor } from '../../state/descriptor.ts';
import type { TableState } from '../../state/entry-state.ts';
import type { RegisteredPartition, RegisteredPartitions } from '../../state/registered-partitions.ts';
import type { StoredEvidence } from '../../state/stored-evidence.ts';
import type { PartitionWrite } from '../../writer/partition-write.ts';
import type { Awaitable } from '../../writer/writer.ts';
import type { TablePass } from '../kind.ts';
import type { ExistingTable } from './existing-table.ts';
import type { IndexPlan } from './indexes.ts';
import type { KeyPlan } from './keys.ts';
import type { Rejections } from './rejections.ts';
import type { TableSettings } from './settings.ts';
import type { TableSize } from './table-size.ts';

/** A pass over a table of files, with all that is known before its data is listed. */
export interface FilePass extends TablePass {
  existing?: ExistingTable;
  settings: TableSettings;
  partitioning: Partitioning;
  keyPlan: KeyPlan;
  indexPlan: IndexPlan;
  scope: Scope;
  size: TableSize;
  /** The first page of the listing, if finding the keys has already fetched it. */
  firstPage?: ListPage;
  /** Whether unchanged folders must be read too, because they were judged against another table than Glue has now. */
  rereadAll: boolean;
  /** In bytes. */
  budget: number;
  /** Whether the budget was raised or given for this pass, so that files which earlier passes left unread are due. */
  catchUp: boolean;
  /** As the table remembered them when the pass began. */
  rejections: Rejections;
}

/** What Glue and S3 hold, as far as one folder source shows. */
export interface Observation {
  scan: Scan;
  partitions: RegisteredPartitions;
  /** How many partitions Glue has inside the predicate. */
  partitionCount: number;
  /** Whether every folder in scope was listed. Only then can a partition be known to have lost its data. */
  complete: boolean;
  /** Set if only the folders in `scan` were looked at: what the previous pass found in the others. */
  elsewhere?: Findings;
  /** Folders that have got a file since they were compacted. They are not in `scan`. */
  late?: Finding[];
  /** The ids of all compacted partitions. */
  compacted?: ReadonlySet<string>;
}

/** Hears of each folder as the listing leaves it, once the partitions are known. */
export type OnFolder = (folder: Folder, partitions: RegisteredPartitions) => void;

/** What a partition, or an unpartitioned table, has stored of its folder. */
export interface StoredFolder extends StoredEvidence {
  warnings?: Finding[];
  columns: Descriptor['columns'];
}

/** What each folder and partition needs, as far as the listing shows. */
export interface FolderWork {
  /** The folders with files to read, by value. */
  toRead: Folder[];
  /** Those of them that have not changed, and are due only because the budget was raised. */
  unchanged: Set<Folder>;
  /** What is stored of a folder, if it still applies. */
  storedOf: (folder: Folder) => StoredFolder | undefined;
  /** Folders that wait for their ready marker. */
  waiting: Folder[];
  /** One warning for each folder that cannot be a partition. */
  rejected: Finding[];
  warnings: Finding[];
  /** Partitions of this table whose data is gone. Only a complete listing finds any. */
  absent: RegisteredPartition[];
  /** Partitions that queries still reach, at places where a complete listing does not look. */
  outOfSight: RegisteredPartition[];
  source?: SchemaSource;
  /** Whether the table has no data but that in `toRead`. */
  isAllData?: boolean;
  /** What the table itself must remember of its folders, once some of them have been judged. */
  folderState: (
    results: FolderResult[],
    next: TableState,
    before?: TableState,
  ) => Pick<TableState, 'aliased' | 'delivery' | 'seen' | 'warnings' | 'read' | 'held'>;
}

export interface PlannedTable {
  input: TableInput;
  differences: Difference[];
  state: TableState;
  format: Format;
  /** Whether partitions that were right for the table as it was may be wrong for it now. */
  outdatesPartitions: boolean;
  /** About the table itself, not any one file. */
  warnings: Finding[];
}

/** The steps of a pass that differ between a partitioned table and an unpartitioned one. */
export interface Partitioning {
  /** The fewest files that are sampled in a folder. */
  minSampleSize: number;
  observe(pass: FilePass, onFolder: OnFolder): Promise<Observation>;
  classify(observation: Observation, pass: FilePass): Awaitable<FolderWork>;
  planPartitions(
    settings: TableSettings,
    table: PlannedTable,
    results: readonly FolderResult[],
    partitions: RegisteredPartitions,
  ): PartitionWrite[];
  /** Whether earlier passes left any file unread. It must be asked before this pass writes. */
  leftFilesUnread(observation: Observation, before: TableState): boolean;
  /** What the table holds, once this pass has written. */
  totals(observation: Observation, work: FolderWork, table: PlannedTable): Totals;
  /** How many of the rejected folders count as partitions. */
  rejectedPartitions(folders: number): number;
}
