import { isKind, KIND_DEFINITIONS } from '../../api/kinds.ts';
import { asProblem } from '../../api/problem.ts';
import type { GlueTableSet } from '../../api/table-set.ts';
import type { GlueTable } from '../../api/table.ts';
import type { Catalog, Table } from '../../aws/ports.ts';
import { removalSettingsOf } from '../../reconcile/declared.ts';
import { reconcilerOf } from '../../reconcile/kinds.ts';
import { findSuccessor, readEntry } from '../../reconcile/succession.ts';
import { isMarkedFor } from '../../sync/ownership.ts';
import type { ResourceName } from '../../sync/pass.ts';
import { decideRemoval, keptBySettings } from '../../sync/removal.ts';
import { OWNER_PARAMETER } from '../../sync/state/entry-state.ts';
import { tableNameOf } from '../../sync/table/claim.ts';
import type { Manifest } from '../manifests/manifest.ts';
import type { Comparison } from './base.ts';
import { ChangeList } from './change-list.ts';
import { entryOf, isManaged, type Managed } from './rivals.ts';
import { contextOf, type Run, successionIn } from './run.ts';

/** What Glue forgets with a table. */
export interface Loss {
  columns: number;
  comments: number;
  partitions: number;
}

export type KeptBecause = 'Retain' | 'Suspended' | 'NotWritten' | 'NotAllowed' | 'NotOwned' | 'NoEntry';

export type RemovalEffect =
  | { effect: 'delete'; lost?: Loss }
  | { effect: 'handOver'; successor: ResourceName }
  | { effect: 'keep'; reason: KeptBecause }
  | { effect: 'error'; reason: string; message: string }
  | { effect: 'unknown'; invalid: { file: string; line: number } };

/** What the operator would do once a manifest's resource is pruned, or a set drops a table. */
export interface Removal {
  manifest: Manifest;
  result: RemovalEffect;
  changes: ChangeList;
}

/**
 * Plans the removals in the reverse order of passes, so that a database is judged without the tables that go. Unless
 * the run is dry, it also makes them.
 */
export async function planRemovals({ removed, unidentified }: Comparison, run: Run): Promise<Removal[]> {
  const orderOf = ({ kind }: Manifest): number => (isKind(kind) ? KIND_DEFINITIONS[kind].passOrder : 0);
  const planner = new RemovalPlanner(run, unidentified);
  const removals: Removal[] = [];
  for (const manifest of removed.toSorted((a, b) => orderOf(b) - orderOf(a))) {
    const changes = new ChangeList(0);
    const result = await planner.effectOf(manifest, changes).catch(asError);
    run.signal.throwIfAborted();
    removals.push({ manifest, result, changes });
  }
  return removals;
}

export function asError(error: unknown): RemovalEffect {
  const { reason, message } = asProblem(error);
  return { effect: 'error', reason, message };
}

/** What the operator would do, or undefined if it would delete. Throws a Problem if that would be blocked. */
export async function effectUnlessDeleted(
  resource: Managed | GlueTableSet,
  run: Run,
): Promise<RemovalEffect | undefined> {
  const settings = removalSettingsOf(resource);
  if (!keptBySettings(settings)) settings.allowDelete = contextOf(resource, run).catalog?.limits?.allowDelete;
  // A successor is worth naming even if the entry would stay anyway. One that cannot be asked blocks only a deletion.
  const successor = await findSuccessor(resource, [...run.resources, ...run.sets], successionIn(run)).catch(
    (error: unknown) => {
      if (!keptBySettings(settings)) throw error;
      return null;
    },
  );
  // A change in Git is meant, and whether the entry is owned shows when its deletion is planned.
  const decision = decideRemoval({ ...settings, successor, accident: null, ownership: 'owned' });
  if (decision.action === 'handOver') return { effect: 'handOver', successor: decision.successor };
  return decision.action === 'keep' ? { effect: 'keep', reason: decision.reason as KeptBecause } : undefined;
}

const unknownBecauseOf = ({ file, line }: Manifest): RemovalEffect => ({
  effect: 'unknown',
  invalid: { file, line },
});

class RemovalPlanner {
  /** By catalog: the tables and databases that earlier removals would delete. */
  private readonly deleted = new Map<string, Set<string>>();

  constructor(
    private readonly run: Run,
    private readonly unidentified: readonly Manifest[],
  ) {}

  async effectOf(manifest: Manifest, changes: ChangeList): Promise<RemovalEffect> {
    const { resource } = manifest;
    if (!resource) return unknownBecauseOf(manifest);
    if (!isManaged(resource)) return { effect: 'keep', reason: 'NoEntry' };
    const decided = await effectUnlessDeleted(resource, this.run);
    if (decided) return decided;
    // A table and a set can each take over from the other.
    const isAlike = (kind: string): boolean =>
      (kind === 'GlueDatabase') === (resource.kind === 'GlueDatabase');
    const doubt = this.unidentified.find(
      ({ kind, name }) => !name || !isKind(kind) || (kind !== 'GlueCatalog' && isAlike(kind)),
    );
    return doubt ? unknownBecauseOf(doubt) : this.planDeletion(resource, changes);
  }

  private async planDeletion(resource: Managed, changes: ChangeList): Promise<RemovalEffect> {
    const context = contextOf(resource, this.run);
    const { catalog } = context.account.session(context.signal);
    const entry = await readEntry(resource, catalog);
    if (!entry || !isMarkedFor(resource, entry, context.clusterId)) {
      return { effect: 'keep', reason: 'NotOwned' };
    }

    const plannedDeletions = this.deleted.get(resource.spec.catalogRef) ?? new Set();
    this.deleted.set(resource.spec.catalogRef, plannedDeletions);
    // In the cluster the resource has a status, by which a lost grant blocks its deletion.
    const stored = {
      ...resource,
      status: { observedGeneration: -1, owner: entry.Parameters?.[OWNER_PARAMETER] },
    };
    const lost = resource.kind === 'GlueTable' ? await lossOf(resource, entry, catalog) : undefined;
    const { problem } = await reconcilerOf(stored).remove(stored, {
      ...context,
      plannedDeletions,
      onChange: (change) => changes.add(change),
    });
    if (problem) throw problem;
    if (changes.isEmpty) return { effect: 'keep', reason: 'NotOwned' };
    plannedDeletions.add(entryOf(resource));
    return { effect: 'delete', lost };
  }
}

async function lossOf(resource: GlueTable, table: Table, catalog: Catalog): Promise<Loss> {
  const keys = table.PartitionKeys ?? [];
  const columns = table.StorageDescriptor?.Columns ?? [];
  const partitions = new Set<string>();
  if (keys.length > 0) {
    await catalog.scanPartitions(tableNameOf(resource), {}, (page) => {
      for (const { Values } of page) partitions.add(JSON.stringify(Values));
    });
  }
  const comments = [table.Description, ...[...columns, ...keys].map(({ Comment }) => Comment)].filter(
    Boolean,
  );
  return { columns: columns.length, comments: comments.length, partitions: partitions.size };
}
