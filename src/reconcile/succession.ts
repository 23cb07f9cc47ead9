// Who inherits the entry of a resource that goes.
import { mayBeGranted } from '../access/grants.ts';
import { glueName } from '../api/names.ts';
import { asProblem, isProblem, Problem } from '../api/problem.ts';
import { SET_LABEL } from '../api/table-set.ts';
import type { Catalog, Database, Table } from '../aws/ports.ts';
import { folderUrl } from '../partitions/location.ts';
import { owns } from '../sync/ownership.ts';
import type { ResourceName } from '../sync/pass.ts';
import type { OtherSet } from '../table-set/member.ts';
import {
  accessRequestOf,
  catalogName,
  databaseName,
  type Declared,
  entryOf,
  type ResolvedCatalog,
} from './declared.ts';
import { loadTableSets } from './kinds.ts';

export interface SuccessionContext<T> {
  clusterId: string;
  signal: AbortSignal;
  /** The resource's catalog, with the grants for its namespace. Throws CatalogNotFound. */
  resolve: (resource: T) => ResolvedCatalog;
}

export function readEntry(resource: Declared, catalog: Catalog): Promise<Table | Database | undefined> {
  const name = glueName(resource);
  return resource.kind === 'GlueTable'
    ? catalog.getTable({ database: databaseName(resource), name })
    : catalog.getDatabase(name);
}

const setsIn = (resource: Declared): string => `sets in ${databaseName(resource)}`;

/** Terms for an index: a resource may inherit from one that has any of these among its `heirTermsOf`. */
export const claimTermsOf = (resource: Declared): string[] =>
  resource.kind === 'GlueTableSet' ? [entryOf(resource), setsIn(resource)] : [entryOf(resource)];

export const heirTermsOf = (resource: Declared): string[] =>
  resource.kind === 'GlueTable' ? [entryOf(resource), setsIn(resource)] : [entryOf(resource)];

async function wouldTake(set: Declared, table: Declared): Promise<boolean> {
  const location = folderUrl(table.spec.location!);
  if (table.isPruned || !location.startsWith(folderUrl(set.spec.location!))) return false;
  const { wouldTakeOver } = await loadTableSets();
  try {
    return wouldTakeOver(set as OtherSet, location, table.metadata.labels?.[SET_LABEL] !== undefined);
  } catch {
    // A glob that is not valid may be corrected either way.
    return true;
  }
}

/**
 * The first of these other resources for which the entry must stay: one with the same names in Glue, or a set that
 * would take it over. One that is suspended or has a mistake in its spec counts too. If there is none, but a
 * claimant's catalog cannot be asked, it throws a Problem.
 */
export async function findSuccessor<T extends Declared>(
  resource: T,
  others: readonly T[],
  context: SuccessionContext<T>,
): Promise<ResourceName | null> {
  const terms = heirTermsOf(resource);
  const claimants = others.filter((other) => claimTermsOf(other).some((term) => terms.includes(term)));
  let doubt: Problem | undefined;
  for (const other of claimants) {
    try {
      if (other.kind !== resource.kind && !(await wouldTake(other, resource))) continue;
      const { namespace, name } = other.metadata;
      if (await isSuccessor(other, resource, context)) return { namespace: namespace!, name };
    } catch (error) {
      context.signal.throwIfAborted();
      doubt ??= cannotAsk(other, asProblem(error));
    }
  }
  if (doubt) throw doubt;
  return null;
}

async function isSuccessor<T extends Declared>(
  other: T,
  resource: T,
  context: SuccessionContext<T>,
): Promise<boolean> {
  if (other.metadata.deletionTimestamp) return false;
  const [ours, theirs] = [catalogIfAny(resource, context), catalogIfAny(other, context)];
  if (areStatedApart(ours, theirs)) return false;
  const namespace = resource.metadata.namespace!;
  if (!theirs || !mayBeGranted(theirs.spec, other.metadata.namespace!, accessRequestOf(other))) {
    // A team's own successor may be waiting for its catalog or grant. Another team must have no say without one.
    return other.metadata.namespace === namespace;
  }
  if (catalogName(other) === catalogName(resource) || resource.kind === 'GlueTableSet') return true;
  // Two catalogs are one account if the other shows this resource's entry.
  const entry = await readEntry(resource, theirs.account.session(context.signal).catalog);
  const owner = { ...resource, metadata: { ...resource.metadata, namespace } };
  return entry !== undefined && owns(owner, entry, context.clusterId);
}

function catalogIfAny<T>(resource: T, { resolve }: SuccessionContext<T>): ResolvedCatalog | undefined {
  try {
    return resolve(resource);
  } catch (error) {
    if (isProblem(error, 'CatalogNotFound')) return undefined;
    throw error;
  }
}

function areStatedApart(a: ResolvedCatalog | undefined, b: ResolvedCatalog | undefined): boolean {
  return (['catalogId', 'region'] as const).some((field) => {
    const [first, second] = [a?.spec?.[field], b?.spec?.[field]];
    return first !== undefined && second !== undefined && first !== second;
  });
}

/** The cause's own message is left out, because its cure is for the other catalog's role. */
function cannotAsk(other: Declared, { reason }: Problem): Problem {
  const { namespace, name } = other.metadata;
  return new Problem(
    reason,
    `${namespace}/${name} may name the same entry, and its GlueCatalog ${catalogName(other)} cannot be asked (${reason}). Have that resource removed, or ask an administrator to repair that catalog or, if it is another account or region, to state catalogId and region in both.`,
  );
}
