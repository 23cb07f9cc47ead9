import { checkAccess } from '../access/grants.ts';
import { PARAMETER_PREFIX, TAKE_OVER_ANNOTATION } from '../api/names.ts';
import { isProblem, Problem } from '../api/problem.ts';
import type { PassContext, ResourceName } from './pass.ts';
import { OWNER_PARAMETER } from './state/entry-state.ts';

const TAKEN_FROM_PARAMETER = `${PARAMETER_PREFIX}takenFrom`;

interface Claimant {
  metadata: ResourceName & { annotations?: Record<string, string> };
  spec: { adopt: boolean };
  status?: { owner?: string };
}

/** A table or database in Glue. */
interface Entry {
  Parameters?: Record<string, string>;
}

export interface Claim {
  owner: string;
  /** Whether the entry was made by someone else and has never had an owner. */
  adopting: boolean;
  /** Whether the entry exists, and is not yet this resource's. */
  takingOver: boolean;
  /** The parameters that record the claim. An undefined one is removed. */
  parameters: Record<string, string | undefined>;
}

const markerOf = (clusterId: string, { namespace, name }: ResourceName): string =>
  `${clusterId}/${namespace}/${name}`;

/** Whether the entry is this resource's: by its marker or, if another writer wiped that, by the resource's status. */
export function owns(resource: Claimant, entry: Entry, clusterId: string): boolean {
  return (
    (entry.Parameters?.[OWNER_PARAMETER] ?? resource.status?.owner) === markerOf(clusterId, resource.metadata)
  );
}

/**
 * Whether a deleted resource has anything to remove in this database. Throws NotAllowed if it has lost its grant,
 * unless it never owned an entry: that one must not be hard to delete.
 */
export function mayDeleteIn(database: string, resource: Claimant, context: PassContext): boolean {
  try {
    checkAccess(context.catalog, resource.metadata.namespace, { database, locations: [], parameters: [] });
    return true;
  } catch (error) {
    if (isProblem(error, 'NotAllowed') && resource.status?.owner === undefined) return false;
    throw error;
  }
}

function requireOldest(what: string, owner: string, { rivals, clusterId }: PassContext): void {
  const oldest = rivals.oldest();
  if (!oldest || markerOf(clusterId, oldest) === owner) return;
  const rival = `${oldest.namespace}/${oldest.name}`;
  throw new Problem(
    'OwnershipConflict',
    `The older resource ${rival} also names ${what}. Remove one of the two.`,
  );
}

async function requireVacant(
  what: string,
  entry: Entry,
  resource: Claimant,
  context: PassContext,
): Promise<void> {
  const owner = markerOf(context.clusterId, resource.metadata);
  const recorded = entry.Parameters?.[OWNER_PARAMETER] ?? '';
  const conflict = (cure: string): Problem =>
    new Problem('OwnershipConflict', `The ${what} belongs to ${recorded}. ${cure}`);
  const [, clusterId, namespace = '', name = ''] = /^(.*)\/([^/]+)\/([^/]+)$/.exec(recorded) ?? [];
  const claimed =
    clusterId === context.clusterId ? await context.rivals.stillClaims({ namespace, name }) : undefined;

  if (claimed === true) throw conflict('Delete that resource first, or choose another name.');
  if (claimed === false) return requireOldest(what, owner, context);
  if (resource.metadata.annotations?.[TAKE_OVER_ANNOTATION] !== recorded) {
    throw conflict(`To take it over, annotate this resource with ${TAKE_OVER_ANNOTATION}: ${recorded}`);
  }
  // Two owners that each name the other would otherwise take it back and forth for ever.
  if (entry.Parameters?.[TAKEN_FROM_PARAMETER] === owner) {
    throw conflict(
      `Remove the annotation there by which it took over, or the Glue parameter ${TAKEN_FROM_PARAMETER}.`,
    );
  }
}

/** Decides whether the resource may write the entry. Throws NotOwned or OwnershipConflict. */
export async function claim(
  what: string,
  entry: Entry | undefined,
  resource: Claimant,
  context: PassContext,
): Promise<Claim> {
  const owner = markerOf(context.clusterId, resource.metadata);
  const recorded = entry?.Parameters?.[OWNER_PARAMETER];
  const ours = owns(resource, entry ?? {}, context.clusterId);
  if (!ours) {
    if (!entry) requireOldest(what, owner, context);
    else if (recorded !== undefined) await requireVacant(what, entry, resource, context);
    else if (!resource.spec.adopt) {
      throw new Problem('NotOwned', `The ${what} exists and has no owner. Set adopt: true to take it over.`);
    }
  }
  const takenFrom = resource.metadata.annotations?.[TAKE_OVER_ANNOTATION];
  return {
    owner,
    adopting: entry !== undefined && !ours && recorded === undefined,
    takingOver: entry !== undefined && !ours,
    parameters: { [OWNER_PARAMETER]: owner, [TAKEN_FROM_PARAMETER]: takenFrom },
  };
}
