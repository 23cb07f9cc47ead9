import { handleAbsent } from './deletes.ts';
import { applyIndexes } from '../../apply/indexes.ts';
import { PartitionWriter } from '../../writer/glue-partitions.ts';
import { TableWriter } from '../../apply/table.ts';
import { checkListing } from './checks.ts';
import { observe } from '../../observe/index.ts';
import { readRegistry } from './registered-partitions.ts';
import { type PartitionWrite, planRewrites } from './plan-partitions.ts';
import { triage, triageWhole } from './classify.ts';
import type { TablePass } from './prepare.ts';
import { register } from './register.ts';
import { noteTable, noteTriage, whyNoTable } from '../../report/findings.ts';

const REWRITES_AT_ONCE = 1000;

async function rewriteStale(writes: Iterable<PartitionWrite>, writer: PartitionWriter): Promise<void> {
  const batch: PartitionWrite[] = [];
  for (const write of writes) if (batch.push(write) === REWRITES_AT_ONCE) await writer.write(batch.splice(0));
  await writer.write(batch);
}

/** Observes, plans and applies. What it finds goes into the ledger; what stops it is thrown as a Problem. */
export async function runTablePass(pass: TablePass): Promise<void> {
  const { name, table, past, intent, indexPlan, session, ledger } = pass;
  const { catalog, store } = session;
  const { sampler, request, survey } = await observe(pass);
  await checkListing(pass, survey);
  const work =
    intent.keys.length > 0 ? triage(survey, intent) : triageWhole(survey, intent, past?.memory?.seen);
  noteTriage(pass, survey, work);

  const { registry } = survey;
  const { share } = request.partitions;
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
    intent: { ...intent, aliased: intent.aliased || work.aliased },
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
  if (survey.touched && reshaped) await readRegistry(request.partitions, registry);
  // On every pass, and from Glue alone: so it also ends a rewrite that an earlier pass was stopped in.
  await rewriteStale(planRewrites(intent, target, registry, share), partitionWriter);
  await applyIndexes(indexPlan, catalog, name, ledger, table === undefined);
  noteTable(pass, survey, target, work, before + partitionWriter.growth);
}
