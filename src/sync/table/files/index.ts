import { checkPartitionCount } from '../../../access/limits.ts';
import { chunks } from '../../../aws/parallel.ts';
import { foldersWithFiles, scanFolder } from '../../../listing/scan.ts';
import { FileReader } from '../../../reading/file-reader.ts';
import { FolderReader, type FolderReaderSettings } from '../../../reading/folder-reader.ts';
import { requirePlainTable } from '../../special-entries.ts';
import type { RegisteredPartition } from '../../state/registered-partitions.ts';
import type { PartitionWrite } from '../../writer/partition-write.ts';
import type { TableKind, TablePass, TableResult } from '../kind.ts';
import { statedFormat } from '../spec.ts';
import { syncView } from '../view/index.ts';
import { checkListing } from './checks.ts';
import { hasOnlyNewFiles } from './classify.ts';
import { planDeletes, planDeprecation } from './deletes.ts';
import type { FilePass } from './file-pass.ts';
import { historyOf } from './folder-history.ts';
import { lastDataTime } from './last-data-time.ts';
import { isOverwrittenType } from './overwritten-types.ts';
import { planRewrites } from './plan-partitions.ts';
import { preparePass } from './prepare.ts';
import { noteFolders } from './projection/folders.ts';
import { planProjection } from './projection/plan.ts';
import { reportProjection } from './projection/report.ts';
import { registerFolders } from './register.ts';
import { wasRejected } from './rejections.ts';
import { reportListing, reportTable, whyNoTable } from './report.ts';
import { basisOf, optionsOf } from './settings.ts';
import { AcceptedFolders, viewSource } from './view-source.ts';

const WRITES_AT_ONCE = 1000;

function folderReader({
  settings,
  existing,
  scope,
  budget,
  session: { store },
  signal,
  report,
}: FilePass): FolderReader {
  const { spec } = settings;
  const { sizes: measure, spellings } = basisOf(settings, undefined);
  const options = { ...optionsOf(spec), spellings };
  const files = new FileReader(
    { store, options, measure, signal, onOpen: () => report.filesOpened++ },
    statedFormat(spec) ?? (existing?.optionsChanged ? undefined : existing?.format),
  );
  const list: FolderReaderSettings['list'] = (folder, onFile) =>
    scanFolder(store, { ...scope, onFile }, folder);
  return new FolderReader({ files, sampleSize: scope.sampleSize, budget, list });
}

/** Another writer may have put data there, and registered it, after the listing had passed. */
async function stillEmpty(
  { session, settings }: FilePass,
  due: RegisteredPartition[],
): Promise<RegisteredPartition[]> {
  const listed = due.filter(({ declared, location }) => !declared && location.startsWith(settings.location));
  const refilled = new Set(
    await foldersWithFiles(
      session.store,
      listed.map(({ location }) => location),
      settings.spec.readyMarker,
    ),
  );
  return due.filter(({ declared, location }) => declared || !refilled.has(location));
}

/** A whole pass over a table of plain files, from top to bottom. */
async function syncFiles(claimed: TablePass): Promise<TableResult> {
  // 1. Work out the keys, the indexes and which folders belong to the table.
  const pass = await preparePass(claimed);
  const { name, settings, scope, partitioning, indexPlan, writer, report } = pass;

  // 2. Read the partitions from Glue and list the folders in S3. Reading files starts while the listing runs.
  const reader = folderReader(pass);
  const noted = noteFolders(pass);
  const observation = await partitioning.observe(pass, (folder, partitions) =>
    reader.startEarly(
      folder,
      () => hasOnlyNewFiles(folder, partitions, settings) && !wasRejected(pass.rejections, folder.location),
    ),
  );
  const { partitions, partitionCount } = observation;
  report.facts.lastDataTime = await lastDataTime(pass, observation);
  const sawWholeTable = !observation.elsewhere;
  if (sawWholeTable) await checkListing(pass, observation);

  // 3. Compare the two: which folders are new or changed, and which partitions have lost their data.
  const work = await partitioning.classify(observation, pass);
  const deletes = planDeletes(settings, work.absent, partitionCount);
  const added = settings.keys.length > 0 ? work.toRead.filter(({ id }) => !partitions.has(id)).length : 0;
  const removed = deletes.action === 'delete' ? deletes.due.length : 0;
  checkPartitionCount(partitionCount + added - removed, pass.context.catalog?.limits);
  const projection = await planProjection(pass, observation, work, deletes);

  // 4. Share out the read budget, read the new files, evolve the schema, and write the table and their partitions.
  const basis = basisOf(settings, reader.files.format);
  work.toRead = await reader.shareBudget(
    work.toRead,
    (folder) => historyOf(folder, work, pass, basis),
    work.unchanged,
  );
  reportListing(pass, observation, work);
  const target = { name, keys: scope.layout.keys, partitions };
  const accepted = settings.spec.typedView && new AcceptedFolders();
  const table = await registerFolders(pass, work, reader, target, observation, projection, accepted);
  if (!table) throw whyNoTable(pass, work);

  // 5. Delete or deprecate the partitions whose data is gone, if the spec says so.
  report.warn(deletes.warnings);
  report.hold(deletes.pending);
  for (const due of chunks(deletes.due, WRITES_AT_ONCE)) {
    const gone = await stillEmpty(pass, due);
    if (deletes.action === 'delete') await writer.deletePartitions(target, gone);
    else await writer.putPartitions(target, gone.map(planDeprecation));
  }

  // 6. Rewrite the partitions that no longer match the table. This runs on every pass, and from Glue alone, so it
  // also finishes a rewrite in which an earlier pass was stopped.
  if (!sawWholeTable && (table.outdatesPartitions || table.warnings.some(isOverwrittenType))) {
    await partitions.readAll();
  }
  const batch: PartitionWrite[] = [];
  for (const write of planRewrites(settings, table, partitions)) {
    if (batch.push(write) === WRITES_AT_ONCE) await writer.putPartitions(target, batch.splice(0));
  }
  await writer.putPartitions(target, batch);

  // 7. Drop and create partition indexes.
  for (const index of indexPlan.drop) await writer.putIndex(name, { action: 'delete', name: index });
  for (const index of indexPlan.create) await writer.putIndex(name, { action: 'create', ...index });

  // 8. Bring the typed view in line with the table, and with what its folders have stored of their values.
  if (accepted) await syncView(pass, viewSource(pass, observation, work, table, accepted));

  // 9. Report the table as it now is.
  const { facts, queryable, known } = reportTable(pass, observation, work, table);
  const projected = await reportProjection(pass, { observation, work, table, plan: projection, noted });
  return {
    facts,
    queryable: (queryable.status === 'True' && projected.unchecked) || queryable,
    known: { ...known, checkedProjection: projected.digest },
  };
}

export const fileTables: TableKind = { requireKind: requirePlainTable, sync: syncFiles };
