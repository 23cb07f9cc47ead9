import { Problem } from '../api/problem.ts';
import type { GlueTable } from '../api/table.ts';
import type { AwsSession } from '../aws/ports.ts';
import { partitionName } from '../partitions/hive-path.ts';
import { folderUrl, parseLocation } from '../partitions/location.ts';
import { valuesOf } from '../partitions/values.ts';
import { handleAbsent } from './apply/absent.ts';
import { applyIndexes } from './apply/indexes.ts';
import { PartitionWriter } from './apply/partitions.ts';
import { TableWriter } from './apply/table.ts';
import { statedFormat } from './check-spec.ts';
import { descriptorPool } from './descriptor.ts';
import { refuseSingleObject } from './observe/probe.ts';
import { Sampler } from './observe/sampler.ts';
import { scanFolder } from './observe/scan.ts';
import { readRegistry, type Survey, type SurveyRequest, takeSurvey } from './observe/survey.ts';
import type { PassContext } from './pass.ts';
import { optionsOf } from './plan/intent.ts';
import { foldersAllowRename, keysDiffer, requireFittingFolders } from './plan/keys.ts';
import { type PartitionWrite, planRewrites } from './plan/partitions.ts';
import type { TableTarget } from './plan/table.ts';
import { isChanged, type Triage, triage, triageWhole } from './plan/triage.ts';
import { noData, type Prepared } from './prepare.ts';
import { register } from './register.ts';
import type { Ledger } from './report/ledger.ts';
import {
  costWarnings,
  layoutWarnings,
  mismatchedFolders,
  projectionWarnings,
  recalledWarnings,
} from './report/notices.ts';
import { isReady } from './status.ts';

export interface TablePass extends Prepared {
  resource: GlueTable;
  context: PassContext;
  session: AwsSession;
  signal: AbortSignal;
  ledger: Ledger;
}

const REWRITES_AT_ONCE = 1000;

function samplerFor({
  intent: { spec },
  past,
  scope,
  session: { store },
  signal,
  ledger,
}: TablePass): Sampler {
  return new Sampler(
    {
      store,
      options: optionsOf(spec),
      sampleSize: scope.sampleSize,
      signal,
      relist: (folder) => scanFolder(store, scope, parseLocation(folder.location), folder),
      onOpen: () => ledger.filesOpened++,
    },
    statedFormat(spec) ?? (past?.respecified ? undefined : past?.format),
  );
}

function surveyRequest(pass: TablePass, sampler: Sampler): SurveyRequest {
  const { resource, intent, past, table, keyPlan } = pass;
  const { spec, inference, location } = intent;
  const partitioned = intent.keys.length > 0;
  const stored = past?.memory?.location ?? folderUrl(table?.StorageDescriptor?.Location ?? location);
  return {
    ...pass,
    spec,
    inference,
    table: table && partitioned ? pass.name : undefined,
    expectedPartitions: resource.status?.partitions?.total,
    rereadAll: past !== undefined && !past.holds,
    rekeying: keyPlan.renamed.length + keyPlan.retyped.length > 0,
    formerLocations: [...(past?.memory?.formerLocations ?? []), stored].filter(
      (former) => former !== location,
    ),
    // A pass that failed may have left work undone in any folder.
    touchedObjects: isReady(resource) && pass.ledger.writes ? pass.context.touched : undefined,
    share: descriptorPool(),
    onFolder(folder, registry) {
      const isDue =
        partitioned && (folder.ready || spec.readyMarker === undefined) && folder.newest !== undefined;
      if (!isDue || !sampler.wantsHeadStart) return;
      const registered = registry.get(folder.id);
      const isItsOwn = (registered?.location ?? folder.location) === folder.location;
      if (isItsOwn && isChanged(folder, registered, inference)) sampler.headStart(folder);
    },
  };
}

/** Throws before any write if the listing shows that the spec is about other data than lies there. */
async function checkListing(
  { intent, scope, table, past, keyPlan, session, ledger }: TablePass,
  { scan, registry, touched }: Survey,
): Promise<void> {
  const { spec, location } = intent;
  if (touched) return;
  requireFittingFolders(scan, scope.layout, location, spec, registry.size > 0);
  if (
    table &&
    keyPlan.renamed.length > 0 &&
    !foldersAllowRename(scan, scope.layout, location, keyPlan.renamed)
  ) {
    throw keysDiffer(table, scope.layout.keys);
  }
  if (scan.metSettled || scan.folders.some(({ files, declared }) => files > 0 || declared)) return;
  if (scan.folders.length + scan.strays.size === 0) await refuseSingleObject(session.store, scope.root);
  const narrowed = spec.pushDownPredicate ?? spec.pathTemplate ?? spec.exclusions;
  const problem = noData(
    location,
    narrowed ? 'Check the location, and what the spec leaves out of it.' : undefined,
  );
  const stays =
    table && (past?.memory?.location ?? folderUrl(table.StorageDescriptor?.Location ?? '')) === location;
  if (!spec.inferSchema) return;
  if (!stays) throw problem;
  if (!spec.pushDownPredicate) ledger.warn([{ code: 'NoData', message: problem.message, object: location }]);
}

const waitingLine = (name: string, marker?: string): string => `register ${name} once it holds ${marker}`;

function noteTriage({ ledger, intent, keyPlan }: TablePass, survey: Survey, work: Triage): void {
  for (const line of keyPlan.pending) ledger.hold(line);
  for (const { location } of work.waiting) ledger.hold(waitingLine(location, intent.spec.readyMarker));
  for (const warning of [...work.rejected, ...mismatchedFolders(survey, intent.location)])
    ledger.reject([warning]);
  ledger.warn([...work.warnings, ...layoutWarnings(survey)]);
  const judgedAfresh = new Set([...work.toRead, ...work.absent].map(({ id }) => id));
  for (const partition of survey.registry.values()) {
    if (partition.warnings !== undefined && !judgedAfresh.has(partition.id))
      ledger.warn(recalledWarnings(partition));
  }
}

function whyNoTable({ ledger, intent }: TablePass, work: Triage): Problem {
  const rejection = ledger.firstRejection;
  if (rejection) {
    const reason = rejection.code === 'AccessDenied' ? 'AccessDenied' : 'UnreadableData';
    return new Problem(reason, `No data gives a schema. ${rejection.object}: ${rejection.message}`);
  }
  const hint =
    work.waiting.length > 0
      ? `No folder holds ${intent.spec.readyMarker} yet.`
      : 'The files hold no record that can be read: wait for one, or declare the columns.';
  return noData(intent.location, hint);
}

async function rewriteStale(writes: Iterable<PartitionWrite>, writer: PartitionWriter): Promise<void> {
  const batch: PartitionWrite[] = [];
  for (const write of writes) if (batch.push(write) === REWRITES_AT_ONCE) await writer.write(batch.splice(0));
  await writer.write(batch);
}

function noteTable(
  { ledger, intent, resource, session, table }: TablePass,
  survey: Survey,
  target: TableTarget,
  work: Triage,
  total: number,
): void {
  const { input, memory } = target;
  ledger.warn([
    ...projectionWarnings(input),
    ...target.warnings,
    ...(work.toRead.length === 0 ? (memory.warnings ?? []) : []),
  ]);
  if (survey.touched) {
    const waiting = new Set(survey.touched.map((folder) => waitingLine(folder, intent.spec.readyMarker)));
    const keys = intent.keys.map(({ name }) => name);
    for (const { id, files } of survey.scan.folders)
      if (files > 0) waiting.add(`delete partition ${partitionName(keys, valuesOf(id))}`);
    ledger.carryOver(resource.status!, survey.touched, (line) => waiting.has(line));
  } else ledger.warn(costWarnings(intent.spec, session.counts.s3Lists));
  const shown = ledger.writes || !table ? input : table;
  Object.assign(ledger.facts, {
    format: memory.format,
    partitionKeys: intent.keys.map(({ name }) => name),
    columnCount: shown.StorageDescriptor?.Columns?.length,
    partitions: { total, ...ledger.done, rejected: intent.keys.length > 0 ? ledger.rejected : 0 },
  });
}

/** Observes, plans and applies. What it finds goes into the ledger; what stops it is thrown as a Problem. */
export async function runTablePass(pass: TablePass): Promise<void> {
  const { name, table, past, intent, indexPlan, session, ledger } = pass;
  const { catalog, store } = session;
  const sampler = samplerFor(pass);
  const request = surveyRequest(pass, sampler);
  const survey = await takeSurvey(request);
  await checkListing(pass, survey);
  const work =
    intent.keys.length > 0 ? triage(survey, intent) : triageWhole(survey, intent, past?.memory?.seen);
  noteTriage(pass, survey, work);

  const { registry } = survey;
  const { share } = request;
  const before = survey.touched ? (pass.resource.status?.partitions?.total ?? 0) : registry.size;
  const tableWriter = new TableWriter(catalog, name, table, indexPlan.create, ledger);
  const partitionWriter = new PartitionWriter({
    catalog,
    table: name,
    keys: pass.scope.layout.keys,
    registry,
    ledger,
    share,
  });
  const { onProgress } = pass.context;
  const { target, reshaped } = await register({
    intent,
    work,
    founding: !past?.holds,
    registry,
    sampler,
    tableWriter,
    partitionWriter,
    share,
    ledger,
    onProgress,
  });
  if (!target) throw whyNoTable(pass, work);

  await handleAbsent({ intent, absent: work.absent, total: before, store, writer: partitionWriter, ledger });
  if (survey.touched && reshaped) await readRegistry(request, registry);
  // On every pass, and from Glue alone: so it also ends a rewrite that an earlier pass was stopped in.
  await rewriteStale(planRewrites(intent, target, registry, share), partitionWriter);
  await applyIndexes(indexPlan, catalog, name, ledger, table === undefined);
  noteTable(pass, survey, target, work, before + partitionWriter.growth);
}
