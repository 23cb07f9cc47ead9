import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { formatsTaking } from '../../../api/format-options.ts';
import { Problem } from '../../../api/problem.ts';
import { chunks } from '../../../aws/parallel.ts';
import { loadFormat } from '../../../formats/registry.ts';
import type { PartitionWriter } from '../../writer/glue-partitions.ts';
import type { TableWriter } from '../../apply/table.ts';
import { awaitedLater } from '../../awaited-later.ts';
import type { Share } from '../../state/descriptor.ts';
import { type Folder, forgetFiles, isEmptied } from '../../../listing/folder.ts';
import type { Registry } from './registered-partitions.ts';
import { prevailingFormat, type Sample, type Sampler } from '../../../reading/folder-reader.ts';
import type { PassContext } from '../../pass.ts';
import { type Verdict, verdictOf } from '../../../evolution/merge-folders.ts';
import { folderWarnings } from '../../../reading/folder-warnings.ts';
import { type Intent, optionsOf } from './settings.ts';
import { type PartitionWrite, planPartitions } from './plan-partitions.ts';
import { planTable, type TablePlan, type TableTarget } from './plan-table.ts';
import type { Triage } from './classify.ts';
import type { Ledger } from '../../report/report-builder.ts';
import { spread } from '../../spread.ts';

export interface Registration {
  intent: Intent;
  work: Pick<Triage, 'toRead' | 'lead'>;
  /** Whether the table's shape is yet to be found. */
  founding: boolean;
  registry: Registry;
  sampler: Sampler;
  tableWriter: TableWriter;
  partitionWriter: PartitionWriter;
  share: Share;
  ledger: Ledger;
  onProgress: PassContext['onProgress'];
}

/** A multiple of Glue's batch, and small enough that a restart repeats little. */
const CHUNK = 200;
const CHUNKS_READ_AHEAD = 2;
const CHUNKS_WRITTEN_AT_ONCE = 6;

/**
 * The first chunk of a new table is spread over all of it, so that the first schema has seen its whole history
 * while types can still change freely. The lead of an Overwrite goes first for the same reason.
 */
function chunksOf({ work: { toRead, lead }, founding }: Registration): Folder[][] {
  const first = new Set(founding ? spread(toRead, CHUNK) : toRead.slice(0, CHUNK));
  const leading = lead ? toRead.filter(({ id }) => lead.ids.includes(id)) : [];
  // Last in the chunk, and in order, whether or not the spread has them.
  for (const folder of leading) first.delete(folder);
  for (const folder of leading) first.add(folder);
  const rest = toRead.filter((folder) => !first.has(folder));
  return [[...first], ...chunks(rest, CHUNK)];
}

async function settleFormat({ sampler, intent }: Registration, samples: readonly Sample[]): Promise<void> {
  const format = (sampler.format ??= prevailingFormat(samples));
  const options = optionsOf(intent.spec);
  if (!format) return;
  if (!formatsTaking(options).includes(format)) {
    throw new Problem(
      'InvalidSpec',
      `The data is ${format}, and formatOptions has another format's options. Remove them, or state the format.`,
    );
  }
  (await loadFormat(format)).checkOptions?.(options);
}

async function planChunk(registration: Registration, taken: readonly Sample[]): Promise<TablePlan> {
  const { intent, sampler, tableWriter, work, registry } = registration;
  // An earlier folder may then be the last, and only a new listing shows which.
  if (
    taken.some(
      ({ folder }) => isEmptied(folder) && registry.has(folder.id) && work.lead?.ids.includes(folder.id),
    )
  ) {
    throw new Problem(
      'ConcurrentModification',
      "The last partition's files keep vanishing. Set readyMarker.",
    );
  }
  if (!sampler.format) await settleFormat(registration, taken);
  // Without a format no file was readable, and each says why.
  if (!sampler.format) return { verdicts: taken.map((sample) => verdictOf(sample)), pending: [] };
  const samples = await Promise.all(taken.map((sample) => sampler.inTableFormat(sample)));
  return planTable(intent, await loadFormat(sampler.format), await tableWriter.current(), samples, work.lead);
}

function accept({ ledger, registry }: Registration, { verdicts, pending }: TablePlan): Verdict[] {
  for (const line of pending) ledger.hold(line);
  return verdicts.filter((verdict) => {
    const { files, declared, id } = verdict.sample.folder;
    ledger.warn(folderWarnings(verdict));
    if (verdict.refusals.length > 0) ledger.reject(verdict.refusals);
    ledger.unsettled ||= verdict.refusals.some(({ code }) => code === 'FileChanged');
    // The next listing shows whether a folder that was emptied since this one is a partition to delete.
    ledger.unsettled ||= isEmptied(verdict.sample.folder) && registry.has(id);
    if (verdict.refusals.length > 0 || isEmptied(verdict.sample.folder)) return false;
    return files > 0 || declared || registry.has(id);
  });
}

/**
 * Reads, plans and writes chunk by chunk, the three overlapping. Chunks are planned in order, so the result does not
 * depend on which read ends first. The table is written before the partitions that need it.
 */
export async function register(
  registration: Registration,
): Promise<{ target?: TableTarget; reshaped: boolean }> {
  const { intent, sampler, tableWriter, partitionWriter, registry, share, onProgress } = registration;
  const unread = chunksOf(registration);
  const total = registration.work.toRead.length;
  const reading: Promise<Sample[]>[] = [];
  const writing: Promise<void>[] = [];
  const early: Sample[] = [];
  let [target, reshaped, done]: [TableTarget | undefined, boolean, number] = [undefined, false, 0];
  if (total > 0) onProgress?.({ done, total });

  while (unread.length + reading.length > 0) {
    for (const chunk of unread.splice(0, CHUNKS_READ_AHEAD + 1 - reading.length)) {
      reading.push(awaitedLater(Promise.all(chunk.map((folder) => sampler.sample(folder)))));
    }
    const samples = await reading.shift()!;
    const plan = await planChunk(registration, [...early.splice(0), ...samples]);
    const accepted = accept(registration, plan);
    let writes: PartitionWrite[] = [];
    if (plan.target) {
      for (const { folder } of samples) forgetFiles(folder);
      target = plan.target;
      reshaped ||= target.reshaped;
      await tableWriter.apply(target);
      if (intent.keys.length > 0) writes = planPartitions(intent, target, accepted, registry, share);
    } else {
      // Folders without records fit any table, but must wait for one.
      early.push(...accepted.map(({ sample }) => sample));
    }
    const count = samples.length;
    writing.push(
      awaitedLater(
        partitionWriter
          .write(writes)
          .then(() => (count > 0 ? onProgress?.({ done: (done += count), total }) : undefined)),
      ),
    );
    if (writing.length >= CHUNKS_WRITTEN_AT_ONCE) await writing.shift();
    await yieldToOthers();
  }
  await Promise.all(writing);
  return { target, reshaped };
}
