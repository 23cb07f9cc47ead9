import pLimit from 'p-limit';
import { isCatalog, isKind, KIND_DEFINITIONS } from '../../api/kinds.ts';
import { API_VERSION } from '../../api/names.ts';
import { Problem } from '../../api/problem.ts';
import type { TableStatus } from '../../api/status.ts';
import type { GlueTableSet } from '../../api/table-set.ts';
import type { GlueTable } from '../../api/table.ts';
import { type MemberStore, reconcilerOf } from '../../reconcile/kinds.ts';
import { failedPass, type PassContext, type PassReport } from '../../sync/pass.ts';
import { statusAfter } from '../../sync/report/status.ts';
import { whereSettingsGo, withPlaceOfCures } from '../../table-set/member-edits.ts';
import { describeError, labelOf, type Manifest } from '../manifests/manifest.ts';
import { interruptSignal } from '../shared/interrupt.ts';
import type { PassFlags } from '../shared/options.ts';
import { note } from '../shared/output.ts';
import { ProgressBar } from '../shared/progress.ts';
import { awsSettings } from '../shared/settings.ts';
import { compareWithBase } from './base.ts';
import { Catalogs } from './catalogs.ts';
import { ChangeList } from './change-list.ts';
import { planRemovals, type Removal } from './removals.ts';
import { entryOf, isManaged, type Managed, writes } from './rivals.ts';
import { contextOf, type Run } from './run.ts';
import { isSet, membersInRun, removeSet } from './table-sets.ts';

const PASSES_AT_ONCE = 4;

export interface Outcome {
  manifest: Manifest;
  /** Absent for a suspended resource, which gets no pass. */
  status?: TableStatus;
  changes: ChangeList;
}

export interface Results {
  outcomes: Outcome[];
  removals: Removal[];
}

interface Settings {
  dryRun: boolean;
  /** How many partitions of each action to remember by name. */
  listLimit: number;
  /** Called in a stable order, as early as that allows. */
  onOutcome: (outcome: Outcome) => void;
}

type PassRun = Run & Settings & { progress: ProgressBar };

/** One pass over each resource in the files but the catalogs, kind by kind. An invalid manifest ends as InvalidSpec. */
export async function runPasses(flags: PassFlags, settings: Settings): Promise<Results> {
  const comparison = await compareWithBase(flags);
  const { manifests, unchanged, removed } = comparison;
  for (const error of manifests.flatMap(({ errors }) => errors)) note(describeError(error), 'red');
  const resources = [...unchanged, ...manifests.map(({ resource }) => resource)];
  const run: PassRun = {
    ...settings,
    resources: resources.filter(isManaged),
    sets: resources.filter((resource) => resource?.kind === 'GlueTableSet'),
    removed: new Set(removed.map(labelOf)),
    catalogs: new Catalogs(manifests, awsSettings(flags), removed),
    clusterId: flags.clusterId,
    readBudget: flags.readBudget,
    signal: interruptSignal(settings.dryRun ? undefined : 'Interrupted. Run sync again to finish.'),
    progress: new ProgressBar(),
    created: new Map(),
  };
  const subjects = manifests.filter(({ resource }) => !isCatalog(resource));
  const outcomes: Outcome[][] = [];
  const leaving = removed.filter((manifest) => !isSet(manifest));
  const setRemovals: Removal[] = [];
  try {
    // These come first, so that the passes know which tables have lost their owner.
    for (const set of removed.filter(isSet)) {
      const { removal, dropped } = await removeSet(set, manifests, run);
      setRemovals.push(removal);
      leaving.push(...dropped);
    }
    const found = new Set<string>();
    const runMembers = async (tables: Manifest[]): Promise<GlueTable[]> => {
      const members = await runStage(tables, run);
      outcomes.push(members);
      for (const table of tables) found.add(labelOf(table));
      return members.map(({ manifest, status }) => ({ ...(manifest.resource as GlueTable), status }));
    };
    for (const stage of new Set(subjects.map(stageOf).sort((a, b) => a - b))) {
      const inStage = subjects.filter(
        (each) => stageOf(each) === stage && !(each.resource && found.has(labelOf(each))),
      );
      outcomes.push(
        await runStage(
          inStage.filter((manifest) => !isSet(manifest)),
          run,
        ),
      );
      // One by one, so that each knows the tables of those before it.
      for (const set of inStage.filter(isSet)) {
        outcomes.push(await runStage([set], run, membersInRun(set, manifests, run, leaving, runMembers)));
      }
    }
    const removals = await planRemovals({ ...comparison, removed: leaving }, run);
    return { outcomes: outcomes.flat(), removals: [...setRemovals, ...removals] };
  } finally {
    run.progress.erase();
    run.catalogs.close();
  }
}

/** An invalid catalog, or a manifest of no known kind, is reported among the first kind that gets passes. */
function stageOf({ kind }: Manifest): number {
  return Math.max(1, isKind(kind) ? KIND_DEFINITIONS[kind].passOrder : 0);
}

/** The resource with its status, as the API server would give it. */
export function asItem({ manifest, status = { observedGeneration: -1 } }: Outcome): object {
  const { kind, name, namespace, resource } = manifest;
  return { ...(resource ?? { apiVersion: API_VERSION, kind, metadata: { name, namespace } }), status };
}

async function runStage(manifests: Manifest[], run: PassRun, members?: MemberStore): Promise<Outcome[]> {
  const limit = pLimit(PASSES_AT_ONCE);
  const outcomes: Outcome[] = [];
  for (const pending of manifests.map((manifest) => limit(() => outcomeOf(manifest, run, members)))) {
    const outcome = await pending;
    run.signal.throwIfAborted();
    run.progress.erase();
    run.onOutcome(outcome);
    outcomes.push(outcome);
  }
  return outcomes;
}

async function outcomeOf(manifest: Manifest, run: PassRun, members?: MemberStore): Promise<Outcome> {
  const changes = new ChangeList(run.listLimit);
  const resource = manifest.resource as Managed | GlueTableSet | undefined;
  if (resource?.spec.suspend) return { manifest, changes };
  let report = resource
    ? await pass(resource, labelOf(manifest), changes, run, members).catch(failedPass)
    : failedPass(new Problem('InvalidSpec', manifest.errors.map(describeError).join('; ')));
  if (resource && manifest.set) report = withPlaceOfCures(report, whereSettingsGo(manifest.set, resource));
  return { manifest, changes, status: statusAfter(resource ?? { metadata: {} }, report, new Date()) };
}

async function pass(
  resource: Managed | GlueTableSet,
  label: string,
  changes: ChangeList,
  run: PassRun,
  members?: MemberStore,
): Promise<PassReport> {
  run.signal.throwIfAborted();
  const { catalogRef } = resource.spec;
  const created = run.created.get(catalogRef) ?? new Set();
  run.created.set(catalogRef, created);
  const context: PassContext = {
    ...contextOf(resource, run),
    onProgress: (progress) => run.progress.update(label, progress),
    onChange(change) {
      if (!isManaged(resource)) return;
      // What enableUpdateCatalog holds back is in `pending`.
      if (writes(resource)) changes.add(change);
      if (change.kind === 'database' && change.action === 'create') created.add(entryOf(resource));
    },
  };
  try {
    return await reconcilerOf(resource).sync(resource, { ...context, members });
  } finally {
    run.progress.finish(label);
  }
}
