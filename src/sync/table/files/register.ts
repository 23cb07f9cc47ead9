import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { formatsTaking } from '../../../api/format-options.ts';
import { Problem } from '../../../api/problem.ts';
import { budgetBytes } from '../../../api/read-budget.ts';
import type { TableSpec } from '../../../api/table.ts';
import { awaitedLater, chunks } from '../../../aws/parallel.ts';
import type { Table } from '../../../aws/ports.ts';
import { type FolderReading, prevailingFormat } from '../../../evidence/readings.ts';
import { type FolderResult, folderResult } from '../../../evolution/merge-folders.ts';
import type { Format } from '../../../formats/format.ts';
import { loadFormat } from '../../../formats/registry.ts';
import { dataFiles, type Folder, isEmptied } from '../../../listing/folder.ts';
import { evenlySpaced } from '../../../partitions/order.ts';
import type { FileReader } from '../../../reading/file-reader.ts';
import type { FolderReader } from '../../../reading/folder-reader.ts';
import type { ReportBuilder } from '../../report/report-builder.ts';
import type { PartitionWrite } from '../../writer/partition-write.ts';
import type { Awaitable, PartitionedTable } from '../../writer/writer.ts';
import { deleteFormerViews } from '../view/index.ts';
import type { FilePass, FolderWork, Observation, PlannedTable } from './file-pass.ts';
import { requireLastPartition } from './last-partition.ts';
import { planTable, type TablePlan } from './plan-table.ts';
import type { ProjectionPlan } from './projection/plan.ts';
import { stillListed } from './rejections.ts';
import { optionsOf } from './settings.ts';
import type { AcceptedFolders } from './view-source.ts';

/** A multiple of Glue's batch, and small enough that a restart repeats little. */
const CHUNK = 200;
const CHUNKS_READ_AHEAD = 2;
const CHUNKS_WRITTEN_AT_ONCE = 6;

/**
 * The first chunk of a new table is spread over all of it, so that the first schema has seen its whole history
 * while types can still change freely. The folders that an Overwrite follows are in the first chunk too.
 */
function chunksOf({ toRead, source }: FolderWork, isNew: boolean): Folder[][] {
  const first = new Set(isNew ? evenlySpaced(toRead, CHUNK) : toRead.slice(0, CHUNK));
  const sources = source ? toRead.filter(({ id }) => source.ids.includes(id)) : [];
  // They go last in the chunk, and in order, whether or not it had them.
  for (const folder of sources) first.delete(folder);
  for (const folder of sources) first.add(folder);
  return [
    [...first],
    ...chunks(
      toRead.filter((folder) => !first.has(folder)),
      CHUNK,
    ),
  ];
}

/** The table's format. If it is not known yet, these readings decide it. Undefined if none of them was readable. */
async function tableFormat(
  reader: FileReader,
  readings: readonly FolderReading[],
  spec: TableSpec,
): Promise<Format | undefined> {
  if (reader.format) return loadFormat(reader.format);
  const name = (reader.format = prevailingFormat(readings));
  if (!name) return undefined;
  if (!formatsTaking(optionsOf(spec)).includes(name)) {
    throw new Problem(
      'InvalidSpec',
      `The data is ${name}, and formatOptions has another format's options. Remove them, or state the format.`,
    );
  }
  const format = await loadFormat(name);
  format.checkOptions?.(optionsOf(spec));
  return format;
}

/** Reports what became of each folder, and returns those that the table takes. */
function reportResults(
  report: ReportBuilder,
  plan: TablePlan,
  { partitions, keys }: PartitionedTable,
): FolderResult[] {
  report.hold(plan.pending);
  return plan.results.filter(({ reading: { folder }, warnings, refusals }) => {
    if (refusals.length === 0) report.warn(warnings);
    else report.reject(refusals, { warnings, isQueried: keys.length === 0 || partitions.has(folder.id) });
    report.unsettled ||= refusals.some(({ code }) => code === 'FileChanged');
    // The next listing shows what a folder is that has lost its data since this one: a partition to delete, or strays.
    const isWanted =
      dataFiles(folder) > 0 || folder.declared || keys.length === 0 || partitions.has(folder.id);
    report.unsettled ||= isEmptied(folder) ? partitions.has(folder.id) : !isWanted;
    return refusals.length === 0 && !isEmptied(folder) && isWanted;
  });
}

/**
 * Reads, plans and writes the new and changed folders chunk by chunk, the three overlapping. Chunks are planned in
 * order, so the result does not depend on which read ends first. The table is written before the partitions that
 * need it. Resolves to the table as it was last planned, or to undefined if nothing showed a schema.
 */
export async function registerFolders(
  pass: FilePass,
  work: FolderWork,
  reader: FolderReader,
  target: PartitionedTable,
  observation: Observation,
  projection: ProjectionPlan,
  forView?: AcceptedFolders,
): Promise<PlannedTable | undefined> {
  const { settings, name, partitioning, indexPlan, writer, report, context } = pass;
  const views = await deleteFormerViews(pass);
  const unread = chunksOf(work, !pass.existing?.storageIsValid);
  const reads: Promise<FolderReading[]>[] = [];
  const writes: Promise<void>[] = [];
  const progress = { done: 0, total: work.toRead.length };
  const before = pass.existing?.state;
  const hasUnreadFiles = before !== undefined && partitioning.leftFilesUnread(observation, before);
  let currentTable = (): Awaitable<Table | undefined> => pass.table;
  let planned: PlannedTable | undefined;
  let awaitingTable: FolderReading[] = [];
  let rejections = stillListed(pass.rejections, observation, work.toRead);
  // A raised budget is remembered only once it is used, so that a pass which is stopped is taken up again.
  let readBudget = pass.catchUp ? before?.readBudget : settings.spec.readBudget;

  async function planChunk(chunk: readonly FolderReading[]): Promise<TablePlan> {
    requireLastPartition(work.source, chunk, target.partitions);
    const format = await tableFormat(reader.files, chunk, settings.spec);
    if (!format) return { results: chunk.map((reading) => folderResult(reading)), pending: [], rejections };
    const readings = await Promise.all(chunk.map((reading) => reader.inTableFormat(reading)));
    const current = await currentTable();
    const plan = planTable(settings, format, current, readings, {
      ...work,
      rejections,
      readBudget,
      views,
      hasUnreadFiles,
      catchUp: pass.catchUp,
    });
    const isCleared = ({ reading, refusals }: FolderResult): boolean =>
      !!reading.provisional && refusals.length === 0;
    if (!plan.results.some(isCleared)) return projection.addTo(plan, current);
    // A folder that is no longer rejected for its old reason has more files to read before it is accepted.
    const again: FolderReading[] = [];
    for (const result of plan.results) {
      again.push(isCleared(result) ? await reader.readRest(result.reading) : result.reading);
    }
    return planChunk(again);
  }

  async function writeTable({ input, differences }: PlannedTable): Promise<void> {
    if (differences.length === 0) return;
    const current = await currentTable();
    currentTable = await writer.putTable({ name, input, differences, current, indexes: indexPlan.create });
  }

  async function writePartitions(partitionWrites: PartitionWrite[], folders: number): Promise<void> {
    await writer.putPartitions(target, partitionWrites);
    progress.done += folders;
    if (folders > 0) context.onProgress?.({ ...progress });
  }

  if (progress.total > 0) context.onProgress?.({ ...progress });
  while (unread.length + reads.length > 0) {
    for (const chunk of unread.splice(0, CHUNKS_READ_AHEAD + 1 - reads.length)) {
      reads.push(awaitedLater(Promise.all(chunk.map((folder) => reader.read(folder)))));
    }
    const chunk = await reads.shift()!;
    const plan = await planChunk([...awaitingTable, ...chunk]);
    rejections = plan.rejections;
    const accepted = reportResults(report, plan, target);
    forView?.add(accepted);
    // Folders without records fit any table, but must wait for one.
    awaitingTable = plan.table ? [] : accepted.map(({ reading }) => reading);
    if (plan.table) {
      for (const { reading } of plan.results) reader.forget(reading.folder);
      planned = {
        ...plan.table,
        outdatesPartitions: plan.table.outdatesPartitions || !!planned?.outdatesPartitions,
      };
      await writeTable(planned);
    }
    const partitionWrites = plan.table
      ? partitioning.planPartitions(settings, plan.table, accepted, target.partitions)
      : [];
    writes.push(awaitedLater(writePartitions(partitionWrites, chunk.length)));
    if (writes.length >= CHUNKS_WRITTEN_AT_ONCE) await writes.shift();
    await yieldToOthers();
  }
  await Promise.all(writes);
  if (
    planned &&
    readBudget !== settings.spec.readBudget &&
    pass.budget >= budgetBytes(settings.spec.readBudget)
  ) {
    readBudget = settings.spec.readBudget;
    await writeTable((await planChunk([])).table ?? planned);
  }
  return planned;
}
