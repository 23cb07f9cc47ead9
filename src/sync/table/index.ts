import { plural } from '../../api/plural.ts';
import type { GlueTable } from '../../api/table.ts';
import type { RequestCounts } from '../../aws/ports.ts';
import { checkAccess } from '../../access/grants.ts';
import { requireValidSpec } from './spec.ts';
import { mayDeleteIn, owns } from '../ownership.ts';
import type { PassContext, PassReport } from '../pass.ts';
import { claimTable, describeTable, prepare, tableNameOf } from './files/prepare.ts';
import { Ledger } from '../report/report-builder.ts';
import { runPass } from '../run-pass.ts';
import { runTablePass } from './files/index.ts';
import { specialKindOf } from '../unsupported.ts';

const counted = (count: number, noun: string): string => `${count} ${plural(count, noun)}`;

function checkTableAccess({ spec, metadata }: GlueTable, context: PassContext): void {
  checkAccess(context.catalog, metadata.namespace, {
    database: spec.database,
    locations: [spec.location, ...(spec.partitions ?? []).map(({ location }) => location)],
    parameters: [spec.parameters ?? {}, spec.serdeParameters ?? {}],
  });
}

function reportOf(resource: GlueTable, ledger: Ledger): PassReport {
  const { facts, rejected, pendingCount, firstRejection, unsettled } = ledger;
  const partitioned = facts.partitionKeys?.length !== 0;
  const sizes = [
    counted(facts.columnCount ?? 0, 'column'),
    ...(partitioned ? [counted(facts.partitions?.total ?? 0, 'partition')] : []),
  ];
  const state = resource.spec.enableUpdateCatalog
    ? `has ${sizes.join(' and ')}`
    : 'was compared, not written';
  const summary = `The ${describeTable(tableNameOf(resource))} ${state}${pendingCount > 0 ? `; ${counted(pendingCount, 'change')} pending` : ''}.`;
  if (rejected === 0) return { summary, facts, unsettled };
  const example = firstRejection ? ` ${firstRejection.object}: ${firstRejection.message}` : '';
  const degraded = partitioned
    ? { reason: 'PartitionsRejected', message: `${counted(rejected, 'partition')} rejected.${example}` }
    : { reason: 'FilesRejected', message: `The table cannot read all of its files.${example}` };
  return { summary, facts, unsettled, degraded };
}

/** One pass over a table. */
export async function syncTable(resource: GlueTable, context: PassContext): Promise<PassReport> {
  const started = performance.now();
  const ledger = new Ledger(context, resource.spec.enableUpdateCatalog);
  const attempts: RequestCounts[] = [];
  const report = await runPass(context, async (session, signal) => {
    // An attempt that starts over cannot tell what the one before left undone.
    const attempt = attempts.push(session.counts) === 1 ? context : { ...context, touched: undefined };
    ledger.forgetFindings();
    checkTableAccess(resource, context);
    await requireValidSpec(resource.spec);
    const { table, claim } = await claimTable(resource, context, session.catalog);
    if (table && !claim.takingOver) ledger.facts.owner = claim.owner;
    const prepared = await prepare(resource, session, table, claim);
    await runTablePass({ ...prepared, resource, context: attempt, session, signal, ledger });
    return reportOf(resource, ledger);
  });

  const sum = (...kinds: (keyof RequestCounts)[]): number =>
    attempts.flatMap((counts) => kinds.map((kind) => counts[kind])).reduce((a, b) => a + b, 0);
  const lastPass = {
    durationSeconds: Math.round(performance.now() - started) / 1000,
    s3Requests: sum('s3Lists', 's3Reads'),
    glueRequests: sum('glueReads', 'glueWrites'),
    glueWrites: sum('glueWrites'),
    filesOpened: ledger.filesOpened,
  };
  const { problem } = report;
  // A failure says nothing new about the data, unless the data is what failed.
  const lists = !problem || ledger.rejected > 0 || problem.reason === 'NoData' ? ledger.lists : {};
  const lost = problem?.reason === 'OwnershipConflict' ? { owner: undefined } : {};
  return { ...report, facts: { ...ledger.facts, ...lists, ...lost, lastPass } };
}

/** Removes the Glue table, never its data, if the spec says so and the table is this resource's. */
export function deleteTable(resource: GlueTable, context: PassContext): Promise<PassReport> {
  const { spec } = resource;
  const name = tableNameOf(resource);
  const kept: PassReport = { summary: `The ${describeTable(name)} is left as it is.`, facts: {} };
  return runPass(context, async ({ catalog }) => {
    if (spec.deletionPolicy !== 'Delete' || !spec.enableUpdateCatalog) return kept;
    if (!mayDeleteIn(name.database, resource, context)) return kept;
    const table = await catalog.getTable(name);
    if (!table || !owns(resource, table, context.clusterId) || specialKindOf(table)) return kept;
    if (!context.dryRun) await catalog.deleteTable(name);
    context.onChange?.({
      kind: 'table',
      action: 'delete',
      name: `${name.database}.${name.name}`,
      differences: [],
    });
    return { summary: `The ${describeTable(name)} was deleted.`, facts: { owner: undefined } };
  });
}
