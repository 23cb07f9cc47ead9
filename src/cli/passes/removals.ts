import { isCatalog, isKind, KIND_DEFINITIONS } from '../../api/kinds.ts';
import { glueName } from '../../api/names.ts';
import { asProblem, isProblem } from '../../api/problem.ts';
import type { GlueTable } from '../../api/table.ts';
import type { Catalog, Database, Table } from '../../aws/ports.ts';
import { runPassOfKind } from '../../operator/passes-by-kind.ts';
import { checkDatabaseAccess } from '../../sync/database.ts';
import { isMarkedFor } from '../../sync/ownership.ts';
import type { PassContext, ResourceName } from '../../sync/pass.ts';
import { OWNER_PARAMETER } from '../../sync/state/entry-state.ts';
import { checkTableAccess, tableNameOf } from '../../sync/table/claim.ts';
import type { Manifest } from '../manifests/manifest.ts';
import type { Comparison } from './base.ts';
import { ChangeList } from './change-list.ts';
import { entryOf, type Managed, writes } from './rivals.ts';

/** What Glue forgets with a table. */
export interface Loss {
  columns: number;
  comments: number;
  partitions: number;
}

export type RemovalEffect =
  | { effect: 'delete'; lost?: Loss }
  | { effect: 'handOver'; successor: ResourceName }
  | { effect: 'keep'; reason: 'Retain' | 'Suspended' | 'NotWritten' | 'NotOwned' | 'NoEntry' }
  | { effect: 'error'; reason: string; message: string }
  | { effect: 'unknown'; invalid: { file: string; line: number } };

/** What the operator would do once a manifest's resource is pruned. */
export interface Removal {
  manifest: Manifest;
  result: RemovalEffect;
  changes: ChangeList;
}

interface Surroundings {
  /** The resources that stay. */
  resources: readonly Managed[];
  /** The context of a dry run. Throws CatalogNotFound. */
  contextOf: (resource: Managed) => PassContext;
  signal: AbortSignal;
}

/** Plans the removals in the reverse order of passes, so that a database is judged without the tables that go. */
export async function planRemovals(
  { removed, unidentified }: Comparison,
  surroundings: Surroundings,
): Promise<Removal[]> {
  const orderOf = ({ kind }: Manifest): number => (isKind(kind) ? KIND_DEFINITIONS[kind].passOrder : 0);
  const planner = new RemovalPlanner(surroundings, unidentified);
  const removals: Removal[] = [];
  for (const manifest of removed.toSorted((a, b) => orderOf(b) - orderOf(a))) {
    const changes = new ChangeList(0);
    const result = await planner.effectOf(manifest, changes).catch(asError);
    surroundings.signal.throwIfAborted();
    removals.push({ manifest, result, changes });
  }
  return removals;
}

function asError(error: unknown): RemovalEffect {
  const { reason, message } = asProblem(error);
  return { effect: 'error', reason, message };
}

const unknownBecauseOf = ({ file, line }: Manifest): RemovalEffect => ({
  effect: 'unknown',
  invalid: { file, line },
});

class RemovalPlanner {
  /** By catalog: the tables and databases that earlier removals would delete. */
  private readonly deleted = new Map<string, Set<string>>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly unidentified: readonly Manifest[],
  ) {}

  async effectOf(manifest: Manifest, changes: ChangeList): Promise<RemovalEffect> {
    const { resource } = manifest;
    if (!resource) return unknownBecauseOf(manifest);
    if (isCatalog(resource)) return { effect: 'keep', reason: 'NoEntry' };
    for (const other of this.surroundings.resources) {
      if (!(await this.isSuccessor(other, resource))) continue;
      const { namespace, name } = other.metadata;
      return { effect: 'handOver', successor: { namespace, name } };
    }
    if (resource.spec.deletionPolicy !== 'Delete') return { effect: 'keep', reason: 'Retain' };
    if (!writes(resource)) {
      return { effect: 'keep', reason: resource.spec.suspend ? 'Suspended' : 'NotWritten' };
    }
    const doubt = this.unidentified.find(
      ({ kind, name }) => !name || !isKind(kind) || kind === resource.kind,
    );
    return doubt ? unknownBecauseOf(doubt) : this.planDeletion(resource, changes);
  }

  private async planDeletion(resource: Managed, changes: ChangeList): Promise<RemovalEffect> {
    const context = this.surroundings.contextOf(resource);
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
    const { problem } = await runPassOfKind('delete', stored, {
      ...context,
      plannedDeletions,
      onChange: (change) => changes.add(change),
    });
    if (problem) throw problem;
    if (changes.isEmpty) return { effect: 'keep', reason: 'NotOwned' };
    plannedDeletions.add(entryOf(resource));
    return { effect: 'delete', lost };
  }

  /** The operator's rule: the other resource names the same entry, and its catalog allows it. It may be suspended. */
  private async isSuccessor(other: Managed, resource: Managed): Promise<boolean> {
    if (other.kind !== resource.kind || entryOf(other) !== entryOf(resource)) return false;
    let context: PassContext;
    try {
      context = this.surroundings.contextOf(other);
      if (other.kind === 'GlueTable') checkTableAccess(other, context);
      else checkDatabaseAccess(other, context, other.spec.locationUri, other.spec.parameters);
    } catch (error) {
      if (isProblem(error, 'NotAllowed') || isProblem(error, 'CatalogNotFound')) return false;
      throw error;
    }
    if (other.spec.catalogRef === resource.spec.catalogRef) return true;
    // Two catalogs are one account if the other shows this resource's entry.
    const entry = await readEntry(resource, context.account.session(context.signal).catalog);
    return entry !== undefined && isMarkedFor(resource, entry, context.clusterId);
  }
}

function readEntry(resource: Managed, catalog: Catalog): Promise<Table | Database | undefined> {
  return resource.kind === 'GlueTable'
    ? catalog.getTable(tableNameOf(resource))
    : catalog.getDatabase(glueName(resource));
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
