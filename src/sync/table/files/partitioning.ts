import { addTotals, NO_DATA } from '../../../evidence/totals.ts';
import { dataFiles, fingerprint, type Folder, isEmptied } from '../../../listing/folder.ts';
import type { Field } from '../../../schema/types.ts';
import { RegisteredPartitions, totalsOf } from '../../state/registered-partitions.ts';
import { encodeEvidence, headOf } from '../../state/stored-evidence.ts';
import { classifyFolders, isWaiting } from './classify.ts';
import type { Partitioning } from './file-pass.ts';
import { isBehind } from './folder-history.ts';
import { everyFolder, observePartitions } from './folder-sources.ts';
import { followsLastPartition } from './last-partition.ts';
import { planPartitions } from './plan-partitions.ts';
import { wasRejected } from './rejections.ts';
import { basisOf } from './settings.ts';

const partitioned: Partitioning = {
  minSampleSize: 1,
  observe: observePartitions,
  classify: classifyFolders,
  planPartitions,
  leftFilesUnread({ partitions, elsewhere }) {
    for (const partition of partitions.values()) if (totalsOf(partition).unread > 0) return true;
    return (elsewhere?.totals.unread ?? 0) > 0;
  },
  totals({ partitions, elsewhere }, { absent, outOfSight, waiting }, { state }) {
    const gone = new Set([...absent, ...outOfSight].map(({ id }) => id));
    let totals = elsewhere ? addTotals(elsewhere.totals, partitions.before, -1) : NO_DATA;
    for (const partition of partitions.values()) {
      if (!gone.has(partition.id)) totals = addTotals(totals, totalsOf(partition));
    }
    // Queries already reach the new files of a registered folder that waits for its marker.
    let { unread } = totals;
    for (const folder of waiting) {
      const partition = partitions.get(folder.id);
      if (partition && partition.seen !== fingerprint(folder, state.inference)) {
        unread += Math.max(0, folder.files - totalsOf(partition).unread);
      }
    }
    return { ...totals, unread: Math.max(0, unread) };
  },
  rejectedPartitions: (folders) => folders,
};

/** The location is the only folder, and the table remembers of it what a partition would. */
const unpartitioned: Partitioning = {
  minSampleSize: 100,
  observe: (pass) => everyFolder(pass, new RegisteredPartitions()),
  classify({ scan: { folders } }, { settings, existing, scope, rereadAll, catchUp, budget, rejections }) {
    const state = existing?.state;
    const seenAs = (folder: Folder): string => fingerprint(folder, settings.inference);
    const ready = folders.filter((folder) => !isWaiting(folder, settings));
    const due = ready.filter(
      (folder) => rereadAll || state?.seen !== seenAs(folder) || wasRejected(rejections, folder.location),
    );
    const unchanged = due.length === 0 && isBehind(state ?? {}, { catchUp, budget }) ? ready : [];
    return {
      toRead: [...due, ...unchanged],
      unchanged: new Set(unchanged),
      storedOf: ({ location }) => ((state?.delivery ?? existing?.location) === location ? state : undefined),
      waiting: folders.filter((folder) => isWaiting(folder, settings)),
      rejected: [],
      isAllData: true,
      warnings: [],
      absent: [],
      outOfSight: [],
      source: followsLastPartition(settings.spec) ? { ids: [''], alone: true, newestFile: true } : undefined,
      folderState([result], next, before) {
        const delivery = scope.layout.followsLatest ? result?.reading.folder.location : undefined;
        // A folder with refused files does not count as seen, so that the next pass looks again.
        if (!result || result.refusals.length > 0 || isEmptied(result.reading.folder)) {
          const { seen, warnings, read, held } = before ?? {};
          // The table stays at the delivery that it could read.
          const staysAt =
            scope.layout.followsLatest && before?.location === next.location ? before.delivery : undefined;
          return { seen, warnings, read, held, delivery: staysAt ?? delivery };
        }
        const { reading, folderColumns, warnings } = result;
        const seen = seenAs(reading.folder);
        const basis = basisOf(settings, next.format);
        const evidence =
          settings.spec.inferSchema && encodeEvidence(reading, seen, basis, folderColumns, next.columns);
        return { ...evidence, seen, warnings, delivery };
      },
    };
  },
  totals({ scan }, _work, { state }) {
    const [folder] = scan.folders;
    if (!folder) return NO_DATA;
    const { rows, unread = dataFiles(folder) } =
      (state.seen === fingerprint(folder, state.inference) && headOf(state)) || {};
    return {
      files: folder.files,
      bytes: folder.bytes,
      rows: rows ?? 0,
      uncounted: Number(rows === undefined),
      unread,
    };
  },
  leftFilesUnread: (_observation, before) => headOf(before)?.unread !== 0,
  planPartitions: () => [],
  rejectedPartitions: () => 0,
};

export const partitioningOf = (keys: readonly Field[]): Partitioning =>
  keys.length > 0 ? partitioned : unpartitioned;
