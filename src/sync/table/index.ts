import { checkLimits, limitedReadBudget } from '../../access/limits.ts';
import { rejectionSummary } from '../../api/conditions.ts';
import { counted } from '../../api/plural.ts';
import { isTableFormat, type TableFormat } from '../../api/table-formats.ts';
import type { GlueTable } from '../../api/table.ts';
import { type AwsSession, describeTable, type RequestCounts } from '../../aws/ports.ts';
import { createTimeOf, lostOwnership } from '../ownership.ts';
import { failedPass, type PassContext, type PassReport, runPass } from '../pass.ts';
import { notQueryable, ReportBuilder, statusLists } from '../report/report-builder.ts';
import { shownCause } from '../report/warning-list.ts';
import { chooseWriter } from '../writer/choose-writer.ts';
import { checkTableAccess, claimTable, tableNameOf } from './claim.ts';
import { fileTables } from './files/index.ts';
import { heapBudget } from './heap-budget.ts';
import type { TableKind, TableResult } from './kind.ts';
import { requireValidSpec } from './spec.ts';

const NOTHING_READ = { status: 'Unknown', reason: 'NotRead', message: 'No data has been read.' } as const;

/** Each is loaded when a table first needs it, so that a pass over plain files starts no slower for them. */
const KINDS: Record<TableFormat, () => Promise<TableKind>> = {
  delta: async () => (await import('./delta/index.ts')).deltaTables,
  iceberg: async () => (await import('./iceberg/index.ts')).icebergTables,
};

async function kindOf({ spec: { format } }: GlueTable): Promise<TableKind> {
  return isTableFormat(format) ? KINDS[format]() : fileTables;
}

function summaryOf(
  resource: GlueTable,
  report: ReportBuilder,
  { facts }: TableResult,
): Pick<PassReport, 'summary' | 'degraded'> {
  const { rejectedFolders, firstRejection, findings } = report;
  const partitioned = facts.partitions !== undefined && facts.partitionKeys?.length !== 0;
  const sizes = [
    counted(facts.columnCount ?? 0, 'column'),
    ...(partitioned ? [counted(facts.partitions?.total ?? 0, 'partition')] : []),
  ];
  const state = resource.spec.enableUpdateCatalog
    ? `has ${sizes.join(' and ')}`
    : 'was compared, not written';
  const pending = findings.pending.length + findings.pendingOmitted;
  const summary = `The ${describeTable(tableNameOf(resource))} ${state}${pending > 0 ? `; ${counted(pending, 'change')} pending` : ''}.`;
  if (rejectedFolders === 0) return { summary };
  const example = firstRejection ? ` ${shownCause(firstRejection)}` : '';
  const reason = partitioned ? 'PartitionsRejected' : 'FilesRejected';
  return { summary, degraded: { reason, message: rejectionSummary(reason, rejectedFolders) + example } };
}

/** One pass over a table: claims it, and hands it to its kind. */
export async function syncTable(resource: GlueTable, context: PassContext): Promise<PassReport> {
  const started = performance.now();
  const report = new ReportBuilder(context.onChange, context.onWarning, resource.spec);
  const limits = context.catalog?.limits;
  const attempts: RequestCounts[] = [];
  const syncOnce = async (
    session: AwsSession,
    signal: AbortSignal,
    holdMemory: (bytes: number) => void,
  ): Promise<PassReport> => {
    // An attempt that starts over cannot tell what the one before left undone, so it looks at every folder.
    const attempt = attempts.push(session.counts) === 1 ? context : { ...context, touched: undefined };
    report.forgetFindings();
    checkTableAccess(resource, context);
    checkLimits(resource.spec, limits);
    const readBudget = limitedReadBudget(resource.spec, context.readBudget, limits);
    await requireValidSpec(resource.spec);
    const kind = await kindOf(resource);
    const { table, claim } = await claimTable(resource, context, session.catalog, kind);
    Object.assign(report.facts, claim.facts);
    const writer = chooseWriter(context, session.catalog, report, resource.spec.enableUpdateCatalog);
    const name = tableNameOf(resource);
    const result = await kind.sync({
      resource: { ...resource, spec: { ...resource.spec, readBudget } },
      context: attempt,
      session,
      signal,
      holdMemory,
      report,
      writer,
      name,
      table,
      claim,
    });
    if (!table && report.facts.owner) {
      report.facts.createTime = createTimeOf(await session.catalog.getTable(name));
    }
    const { facts, queryable, known } = result;
    const findings = { ...report.findings, ...known };
    return {
      ...summaryOf(resource, report, result),
      facts,
      queryable,
      findings,
      unsettled: report.unsettled,
    };
  };
  const result = await heapBudget
    .run(context.signal, (signal, hold) =>
      runPass({ ...context, signal }, (...attempt) => syncOnce(...attempt, hold)),
    )
    .catch((error: unknown) => {
      context.signal?.throwIfAborted();
      return failedPass(error);
    });

  const sum = (...kinds: (keyof RequestCounts)[]): number =>
    attempts.flatMap((counts) => kinds.map((kind) => counts[kind])).reduce((a, b) => a + b, 0);
  const lastPass = {
    durationSeconds: Math.round(performance.now() - started) / 1000,
    s3Requests: sum('s3Lists', 's3Reads'),
    glueRequests: sum('glueReads', 'glueWrites'),
    glueWrites: sum('glueWrites'),
    filesOpened: report.filesOpened,
  };
  const { problem } = result;
  // A failure says nothing new about the data, unless the data is what failed.
  const findings =
    result.findings ??
    (report.rejectedFolders > 0 || problem?.reason === 'NoData' ? report.findings : undefined);
  const noData = problem?.reason === 'NoData' && { lastDataTime: undefined };
  const lost = lostOwnership(problem);
  return {
    ...result,
    findings,
    queryable: findings && (notQueryable(findings) ?? result.queryable ?? NOTHING_READ),
    facts: {
      ...noData,
      ...report.facts,
      ...result.facts,
      ...(findings && statusLists(findings, resource.spec)),
      ...lost,
      lastPass,
    },
  };
}
