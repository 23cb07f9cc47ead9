import { counted } from '../../../api/plural.ts';
import { Problem } from '../../../api/problem.ts';
import { dataFiles } from '../../../listing/folder.ts';
import { noData } from '../../../listing/key-discovery.ts';
import { skippedFileWarnings } from '../../../reading/folder-warnings.ts';
import { shownCause } from '../../report/warning-list.ts';
import { decodeWarnings } from '../../state/entry-state.ts';
import type { TableResult } from '../kind.ts';
import { isWaiting } from './classify.ts';
import type { FilePass, FolderWork, Observation, PlannedTable } from './file-pass.ts';
import { standingWarnings } from './overwritten-types.ts';
import { unreadablePartitions } from './plan-partitions.ts';
import {
  costWarnings,
  layoutWarnings,
  markerWarnings,
  mismatchedFolders,
  modeWarnings,
  overrideWarnings,
  restoredWarnings,
} from './warnings.ts';

/** Reports what the listing alone has shown, and repeats the stored warnings of folders that are not read again. */
export function reportListing(pass: FilePass, { scan, partitions }: Observation, work: FolderWork): void {
  const { report, settings, scope, keyPlan } = pass;
  const marker = settings.spec.readyMarker;
  report.hold(keyPlan.pending);
  report.hold(
    [...work.waiting, ...(scan.incomplete ?? [])].map(({ location }) => ({
      kind: 'waiting',
      location,
      marker,
    })),
  );
  for (const warning of [...work.rejected, ...mismatchedFolders(scan, scope, settings.location)]) {
    report.reject([warning]);
  }
  report.warn([...work.warnings, ...layoutWarnings(scan), ...markerWarnings(scan, settings.spec)]);
  // A folder that is not read again may have been registered before its side files counted as such.
  const due = new Set(work.toRead);
  const served = scan.folders.filter(
    (folder) =>
      folder.sideFiles &&
      !due.has(folder) &&
      !work.storedOf(folder)?.warnings?.some(({ code }) => code === 'SideFile') &&
      (dataFiles(folder) > 0 || partitions.has(folder.id)) &&
      !isWaiting(folder, settings),
  );
  report.warn(served.flatMap(skippedFileWarnings).filter(({ code }) => code === 'SideFile'));
  const stored = new Map<string, string>();
  for (const { id, warnings } of partitions.values()) if (warnings) stored.set(id, warnings);
  for (const judgedAfresh of [work.toRead, work.absent]) for (const { id } of judgedAfresh) stored.delete(id);
  for (const warnings of stored.values()) report.warn(decodeWarnings(warnings));
}

/** Why a pass that read all that it could still has no schema. */
export function whyNoTable({ report, settings }: FilePass, work: FolderWork): Problem {
  const rejection = report.firstRejection;
  if (rejection) {
    const reason = rejection.code === 'AccessDenied' ? 'AccessDenied' : 'UnreadableData';
    return new Problem(reason, `No data gives a schema. ${shownCause(rejection)}`);
  }
  const hint =
    work.waiting.length > 0
      ? `No folder holds ${settings.spec.readyMarker} yet.`
      : 'The files hold no record that can be read: wait for one, or declare the columns.';
  return noData(settings.location, hint);
}

/** The condition Queryable, for a table in which nothing wrong was seen. */
function howMuchIsChecked(
  { settings: { spec }, report }: FilePass,
  { complete, elsewhere }: Observation,
  { format, differences }: PlannedTable,
  { totals, partitionsOutOfSight: outOfSight }: NonNullable<TableResult['known']>,
): TableResult['queryable'] {
  if (!spec.inferSchema) {
    return { status: 'Unknown', reason: 'NotRead', message: 'inferSchema is false, so no file is opened.' };
  }
  if (!spec.enableUpdateCatalog && (report.findings.pending.length > 0 || differences.length > 0)) {
    const message = 'enableUpdateCatalog is false, and Glue does not have the table that the data needs.';
    return { status: 'Unknown', reason: 'NotWritten', message };
  }
  const sampled = (unread: string): TableResult['queryable'] => ({
    status: 'True',
    reason: 'Sampled',
    message: `Nothing wrong was seen, but ${unread}`,
  });
  const where = spec.pushDownPredicate ? ' inside pushDownPredicate' : '';
  const count = totals.unread;
  if (count > 0) {
    const files = `${counted(count, 'file')}${where} ${count === 1 ? 'is' : 'are'} not read to the end`;
    if (format.readsOnlyHeads) {
      return sampled(`${files}: only the start of a file in ${format.name} is read.`);
    }
    return sampled(`${files}. Raise readBudget, or run glue-catalog sync --read-budget all.`);
  }
  if (outOfSight > 0) {
    return sampled(
      `no pass reads ${counted(outOfSight, 'partition')} whose data is excluded or outside location. Bring that data into the spec, or delete such partitions.`,
    );
  }
  if (!complete && !elsewhere) {
    return sampled(
      'CRAWL_NEW_FOLDERS_ONLY does not look for new files in registered folders. Use another recrawlBehavior to check them.',
    );
  }
  return { status: 'True', reason: 'Checked', message: `Every file${where} was read, and nothing is wrong.` };
}

/** Reports the table as the pass leaves it in Glue. */
export function reportTable(
  pass: FilePass,
  observation: Observation,
  work: FolderWork,
  planned: PlannedTable,
): Required<TableResult> {
  const { report, writer, settings, session, table, indexPlan, partitioning } = pass;
  const { input, state } = planned;
  report.warn([
    ...overrideWarnings(settings.spec, state.storage),
    ...restoredWarnings(observation.scan, input),
    ...modeWarnings(settings.spec),
    ...costWarnings(settings.spec, session.counts.s3Lists),
    ...indexPlan.warnings,
    ...standingWarnings(pass, planned, observation.partitions),
    ...unreadablePartitions(settings, planned, observation.partitions),
    ...(work.toRead.length === 0 ? (state.warnings ?? []) : []),
  ]);
  if (observation.elsewhere) report.carryOver(observation.elsewhere, observation.scan.folders);
  const known = {
    totals: partitioning.totals(observation, work, planned),
    partitionsOutOfSight:
      observation.elsewhere?.partitionsOutOfSight ??
      work.outOfSight.filter(({ id }) => observation.partitions.has(id)).length,
  };
  const { files, bytes, rows, uncounted } = known.totals;
  report.unsettled ||= indexPlan.unsettled;
  const indexes = [...new Map([...indexPlan.states, ...writer.written.indexes])];
  const facts = {
    partitionIndexes: indexes.length > 0 ? indexes.map(([name, state]) => ({ name, state })) : undefined,
    data: { files, bytes, ...(uncounted === 0 && { rows }) },
    format: state.format,
    partitionKeys: settings.keys.map(({ name }) => name),
    columnCount: (writer.written.table ?? table ?? input).StorageDescriptor?.Columns?.length,
    partitions: {
      total: observation.partitionCount + writer.written.partitions,
      ...report.partitionChanges,
      rejected: partitioning.rejectedPartitions(report.rejectedFolders),
    },
  };
  return { facts, known, queryable: howMuchIsChecked(pass, observation, planned, known) };
}
