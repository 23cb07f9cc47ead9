// What the passes of one command share.
import type { GlueTableSet } from '../../api/table-set.ts';
import type { SuccessionContext } from '../../reconcile/succession.ts';
import { NO_RIVALS, type PassContext, type ResourceName } from '../../sync/pass.ts';
import { resourceLabel } from '../shared/status.ts';
import type { Catalogs } from './catalogs.ts';
import { type Managed, rivalsAmong } from './rivals.ts';

export interface Run {
  dryRun: boolean;
  /** Those in the files, and the tables that sets have found so far. */
  resources: Managed[];
  sets: GlueTableSet[];
  /** The labels of the resources that only the base has, and of the tables that have left a set. */
  removed: Set<string>;
  catalogs: Catalogs;
  clusterId: string;
  readBudget?: string;
  signal: AbortSignal;
  /** By catalog: the databases that earlier passes created, or would. */
  created: Map<string, Set<string>>;
}

/** Throws CatalogNotFound. */
export function contextOf(resource: Managed | GlueTableSet, run: Run): PassContext {
  const { catalogRef } = resource.spec;
  const rivals = resource.kind === 'GlueTableSet' ? NO_RIVALS : rivalsAmong(run.resources, resource);
  const stillClaims = async (name: ResourceName): Promise<boolean | undefined> =>
    run.removed.has(resourceLabel(resource.kind, name)) ? false : await rivals.stillClaims(name);
  return {
    ...run.catalogs.resolve(catalogRef, resource.metadata.namespace),
    clusterId: run.clusterId,
    readBudget: run.readBudget,
    rivals: { ...rivals, stillClaims },
    dryRun: run.dryRun,
    plannedDatabases: run.dryRun ? run.created.get(catalogRef) : undefined,
    signal: run.signal,
  };
}

export function successionIn(run: Run): SuccessionContext<Managed | GlueTableSet> {
  return {
    clusterId: run.clusterId,
    signal: run.signal,
    resolve(resource) {
      const { account, catalog } = contextOf(resource, run);
      return { account, spec: catalog };
    },
  };
}
