// Keeps a GlueTableSet's tables in the run of a command, which treats them as if the files held them.
import { sameData } from '../../api/digest.ts';
import type { Resource } from '../../api/kinds.ts';
import type { GlueTableSet } from '../../api/table-set.ts';
import type { GlueTable } from '../../api/table.ts';
import { loadTableSets, type MemberStore, reconcilerOf } from '../../reconcile/kinds.ts';
import type { ResourceName } from '../../sync/pass.ts';
import { editRefused } from '../../table-set/member-edits.ts';
import type { Surroundings } from '../../table-set/member.ts';
import { labelOf, type Manifest } from '../manifests/manifest.ts';
import { resourceLabel } from '../shared/status.ts';
import { ChangeList } from './change-list.ts';
import { asError, effectUnlessDeleted, type Removal, type RemovalEffect } from './removals.ts';
import { contextOf, type Run } from './run.ts';

export type SetManifest = Manifest & { resource: GlueTableSet };

export const isSet = (manifest: Manifest): manifest is SetManifest =>
  manifest.resource?.kind === 'GlueTableSet';

function manifestOf({ file, line, name: set }: Manifest, resource: GlueTable): Manifest {
  const { name, namespace } = resource.metadata;
  return { file, line, kind: resource.kind, namespace, name, resource, errors: [], set };
}

/** Of a resource that is not in the files, nothing is known unless the base has it. */
export function surroundingsIn(
  manifests: readonly Manifest[],
  { resources, sets, removed }: Pick<Run, 'resources' | 'sets' | 'removed'>,
): Surroundings {
  // A GlueTable with a mistake still keeps a set away from its folder, as it does in a cluster.
  const tables = [
    ...resources.filter((resource) => resource.kind === 'GlueTable'),
    ...manifests.flatMap(({ invalidTable }) => invalidTable ?? []),
  ];
  function finder<T extends { metadata: Partial<ResourceName> }>(
    kind: Resource['kind'],
    all: readonly T[],
  ): (name: ResourceName) => Promise<T | null | undefined> {
    const byLabel = new Map(all.map((each) => [resourceLabel(kind, each.metadata as ResourceName), each]));
    return (name) => {
      const label = resourceLabel(kind, name);
      return Promise.resolve(byLabel.get(label) ?? (removed.has(label) ? null : undefined));
    };
  }
  return {
    tables,
    areManifests: true,
    findTable: finder('GlueTable', tables),
    findSet: finder('GlueTableSet', sets),
  };
}

/** Notes that these tables have left their set, and gives those that say Delete. */
function release(set: Manifest, tables: readonly GlueTable[], run: Run): Manifest[] {
  for (const table of tables) run.removed.add(labelOf(manifestOf(set, table)));
  return tables.filter(({ spec }) => spec.deletionPolicy === 'Delete').map((table) => manifestOf(set, table));
}

/** `runTables` makes the passes of the set's tables. Those that are to go from Glue are added to `dropped`. */
export function membersInRun(
  set: SetManifest,
  manifests: readonly Manifest[],
  run: Run,
  dropped: Manifest[],
  runTables: (tables: Manifest[]) => Promise<GlueTable[]> = () => Promise.resolve([]),
): MemberStore {
  return {
    surroundings: () => Promise.resolve(surroundingsIn(manifests, run)),
    release: (tables) => Promise.resolve(void dropped.push(...release(set, tables, run))),
    async keep(plan, context) {
      const { formatsAppeared, reportOnSet } = await loadTableSets();
      const members = plan.tables.map((table) => manifestOf(set, table));
      // In a cluster the set undoes a manifest that has the name of one of its tables.
      const labels = new Map(members.map((member) => [labelOf(member), member.resource as GlueTable]));
      const namesakes = manifests.filter((manifest) => labels.has(labelOf(manifest)));
      const undone = namesakes.flatMap((manifest) => {
        const table = labels.get(labelOf(manifest))!;
        if (sameData(manifest.resource?.spec, table.spec)) return [];
        const { message } = editRefused(set.resource.metadata.name, table);
        return { location: table.spec.location, message: `${manifest.file}:${manifest.line}: ${message}` };
      });
      const replaced = new Set(namesakes.map(({ resource }) => resource));
      run.resources = [...run.resources.filter((resource) => !replaced.has(resource)), ...plan.tables];
      dropped.push(...release(set, plan.removed, run));
      const tables = await runTables(members);
      // The operator would search again after these passes.
      const late = tables.length > 0 ? await formatsAppeared(tables, context) : [];
      return reportOnSet(
        { ...plan, skipped: [...plan.skipped, ...late], notes: [...undone, ...plan.notes] },
        tables,
      );
    },
  };
}

/** For a set that only the base has. Gives also the tables that are then judged one by one. */
export async function removeSet(
  set: SetManifest,
  manifests: readonly Manifest[],
  run: Run,
): Promise<{ removal: Removal; dropped: Manifest[] }> {
  const { resource } = set;
  const { template = {} } = resource.spec;
  const dropped: Manifest[] = [];
  const effectOf = async (): Promise<RemovalEffect> => {
    // Even if its tables stay, the passes must know that they have lost their owners.
    const members = membersInRun(set, manifests, run, dropped);
    const failure = await (async () =>
      reconcilerOf(resource).remove(resource, { ...contextOf(resource, run), members }))().then(
      () => undefined,
      asError,
    );
    const decided = (await effectUnlessDeleted(resource, run)) ?? failure;
    if (decided) return decided;
    const effects = await Promise.all(
      dropped.map((table) => effectUnlessDeleted(table.resource as GlueTable, run)),
    );
    if (effects.includes(undefined)) return { effect: 'delete' };
    const reason = template.suspend
      ? 'Suspended'
      : template.enableUpdateCatalog === false
        ? 'NotWritten'
        : 'NotOwned';
    return effects[0] ?? { effect: 'keep', reason };
  };
  const result = await effectOf().catch(asError);
  run.signal.throwIfAborted();
  return {
    removal: { manifest: set, result, changes: new ChangeList(0) },
    dropped: result.effect === 'delete' ? dropped : [],
  };
}
