import { fingerprint, type Folder, isEmptied } from '../../../listing/folder.ts';
import type { Field } from '../../../schema/types.ts';
import { RegisteredPartitions } from '../../state/registered-partitions.ts';
import { classifyFolders, type FolderWork, isWaiting } from './classify.ts';
import { everyFolder, type Observation, observePartitions, type OnFolder } from './folder-sources.ts';
import { followsLastPartition } from './last-partition.ts';
import { planPartitions } from './plan-partitions.ts';
import type { FilePass } from './prepare.ts';

/** The steps of a pass that differ between a partitioned table and an unpartitioned one. */
export interface Partitioning {
  /** The fewest files that are sampled in a folder. */
  minSampleSize: number;
  observe(pass: FilePass, onFolder: OnFolder): Promise<Observation>;
  classify(observation: Observation, pass: FilePass): FolderWork;
  planPartitions: typeof planPartitions;
  /** How many of the rejected folders count as partitions. */
  rejectedPartitions(folders: number): number;
}

const partitioned: Partitioning = {
  minSampleSize: 1,
  observe: observePartitions,
  classify: classifyFolders,
  planPartitions,
  rejectedPartitions: (folders) => folders,
};

/** The location is the only folder, and the table remembers of it what a partition would. */
const unpartitioned: Partitioning = {
  minSampleSize: 100,
  observe: (pass) => everyFolder(pass, new RegisteredPartitions()),
  classify({ scan: { folders } }, { settings, existing, rereadAll }) {
    const seenAs = (folder: Folder): string => fingerprint(folder, settings.inference);
    const isDue = (folder: Folder): boolean => rereadAll || existing?.state?.seen !== seenAs(folder);
    return {
      toRead: folders.filter((folder) => !isWaiting(folder, settings) && isDue(folder)),
      waiting: folders.filter((folder) => isWaiting(folder, settings)),
      rejected: [],
      warnings: [],
      absent: [],
      source: followsLastPartition(settings.spec) ? { ids: [''], alone: true, newestFile: true } : undefined,
      // A folder with refused files does not count as seen, so that the next pass looks again.
      folderState: ([result], before) =>
        !result || result.refusals.length > 0 || isEmptied(result.reading.folder)
          ? { seen: before?.seen, warnings: before?.warnings }
          : { seen: seenAs(result.reading.folder), warnings: result.warnings },
    };
  },
  planPartitions: () => [],
  rejectedPartitions: () => 0,
};

export const partitioningOf = (keys: readonly Field[]): Partitioning =>
  keys.length > 0 ? partitioned : unpartitioned;
