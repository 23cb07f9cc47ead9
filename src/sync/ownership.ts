import { checkAccess } from '../access/grants.ts';
import { beyondLimit } from '../access/limits.ts';
import { PARAMETER_PREFIX, TAKE_OVER_ANNOTATION } from '../api/names.ts';
import { isProblem, Problem } from '../api/problem.ts';
import { MEMBER_KEY } from '../api/table-set.ts';
import { folderUrl } from '../partitions/location.ts';
import type { PassContext, PassReport, ResourceName, Rival } from './pass.ts';
import { OWNER_PARAMETER } from './state/entry-state.ts';

const TAKEN_FROM_PARAMETER = `${PARAMETER_PREFIX}takenFrom`;
/** How far Glue's clock may be ahead of a time in status, which is cut to the second. */
const CLOCK_SKEW_MS = 2000;

type OwnershipFacts = Pick<PassReport['facts'], 'owner' | 'createTime'>;

export const NOTHING_OWNED: OwnershipFacts = { owner: undefined, createTime: undefined };

interface Claimant {
  metadata: ResourceName & { annotations?: Record<string, string> };
  spec: Rival['spec'] & { adopt?: boolean; locationUri?: string };
  status?: OwnershipFacts & { lastSyncTime?: string };
}

/** A table or database in Glue. */
interface Entry {
  Parameters?: Record<string, string>;
  CreateTime?: Date;
  LocationUri?: string;
  StorageDescriptor?: { Location?: string };
}

export interface Claim {
  owner: string;
  /** Whether the entry was made by someone else and has never had an owner. */
  adopting: boolean;
  /** Whether the entry exists, and lacks this resource's marker. What it points at then needs grants too. */
  takingOver: boolean;
  /** What status says until the pass writes the entry. */
  facts: OwnershipFacts;
  /** The parameters that record the claim. An undefined one is removed. */
  parameters: Record<string, string | undefined>;
}

const markerOf = (clusterId: string, { namespace, name }: ResourceName): string =>
  `${clusterId}/${namespace}/${name}`;

/** The resource that the entry's marker names, if that is one of this cluster. */
export function ownerIn(entry: Entry, clusterId: string): ResourceName | undefined {
  const [, cluster, namespace = '', name = ''] =
    /^(.*)\/([^/]+)\/([^/]+)$/.exec(entry.Parameters?.[OWNER_PARAMETER] ?? '') ?? [];
  return cluster === clusterId ? { namespace, name } : undefined;
}

export const createTimeOf = (entry: Entry | undefined): string | undefined =>
  entry?.CreateTime?.toISOString();

/** What status must forget after a pass that ended with this problem. `createTime` stays, to tell later passes of a replaced entry. */
export function lostOwnership(problem: Problem | undefined): OwnershipFacts {
  return problem?.reason === 'OwnershipConflict' || problem?.reason === 'NotOwned'
    ? { owner: undefined }
    : {};
}

export function isMarkedFor(
  { metadata }: { metadata: ResourceName },
  entry: Entry,
  clusterId: string,
): boolean {
  return entry.Parameters?.[OWNER_PARAMETER] === markerOf(clusterId, metadata);
}

const isKept = (present: string | undefined, stated: string | undefined): boolean =>
  !present || stated === undefined || folderUrl(present) === folderUrl(stated);

const keepsLocation = ({ spec }: Rival, entry: Entry): boolean =>
  isKept(entry.StorageDescriptor?.Location, spec.location);

/** Whether this is the entry that the status speaks of, and not one that was made after that was dropped. */
function isSameEntry(resource: Claimant, entry: Entry): boolean {
  const { createTime, lastSyncTime } = resource.status ?? {};
  if (createTime !== undefined) return createTime === createTimeOf(entry);
  // The first release stored no createTime, and neither does a pass that fails just after it has made the entry.
  const isNewer =
    lastSyncTime !== undefined && Number(entry.CreateTime) > Date.parse(lastSyncTime) + CLOCK_SKEW_MS;
  return !isNewer && keepsLocation(resource, entry);
}

/** Whether the entry is this resource's: by its marker or, if another writer wiped that, by the resource's status. */
export function owns(resource: Claimant, entry: Entry, clusterId: string): boolean {
  if (entry.Parameters?.[OWNER_PARAMETER] !== undefined) return isMarkedFor(resource, entry, clusterId);
  return resource.status?.owner === markerOf(clusterId, resource.metadata) && isSameEntry(resource, entry);
}

/**
 * Whether a deleted resource has anything to remove in this database. Throws NotAllowed if it has lost its grant,
 * unless it never owned an entry: that one must not be hard to delete.
 */
export function mayDeleteIn(database: string, resource: Claimant, context: PassContext): boolean {
  if (context.catalog?.limits?.allowDelete === false) return false;
  try {
    checkAccess(context.catalog, resource.metadata.namespace, { database, locations: [], parameters: [] });
    return true;
  } catch (error) {
    if (isProblem(error, 'NotAllowed') && resource.status?.owner === undefined) return false;
    throw error;
  }
}

function requireMayAdopt(what: string, { catalog }: PassContext): void {
  if (catalog?.limits?.allowAdopt !== false) return;
  throw beyondLimit(`Taking over the ${what}`, catalog.limits, 'allowAdopt', 'Choose another name');
}

/** An `adopt` that was left in a manifest was meant for the entry that status records, and must not move a later one. */
function requireNotReplaced(what: string, entry: Entry, resource: Claimant): void {
  const known = resource.status?.createTime;
  if (known === undefined || known === createTimeOf(entry)) return;
  if (keepsLocation(resource, entry) && isKept(entry.LocationUri, resource.spec.locationUri)) return;
  throw new Problem(
    'NotOwned',
    `The ${what} was dropped and made again at another location, so adopt does not apply. To adopt it where it is, state that location. To move it, delete this resource and apply it again.`,
  );
}

export function requireOldest(
  what: string,
  owner: string,
  { rivals, clusterId }: PassContext,
  isEligible: (rival: Rival) => boolean = () => true,
): void {
  const oldest = rivals.oldest(isEligible);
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
  const holder = ownerIn(entry, context.clusterId);
  const claimed = holder && (await context.rivals.stillClaims(holder));

  if (claimed === true) throw conflict('Delete that resource first, or choose another name.');
  if (claimed === false) {
    // Those who query a table that was left behind must not be led to another team's data unasked.
    const mayInherit = (rival: Rival): boolean =>
      rival.metadata.namespace === holder?.namespace ||
      (context.catalog?.limits?.allowAdopt !== false &&
        rival.metadata.annotations?.[TAKE_OVER_ANNOTATION] === recorded) ||
      keepsLocation(rival, entry);
    if (mayInherit(resource)) return requireOldest(what, owner, context, mayInherit);
    requireMayAdopt(what, context);
    throw conflict(
      `Another namespace may take it over only at its present location. To move it, annotate this resource with ${TAKE_OVER_ANNOTATION}: ${recorded}`,
    );
  }
  if (resource.metadata.annotations?.[TAKE_OVER_ANNOTATION] !== recorded) {
    throw conflict(`To take it over, annotate this resource with ${TAKE_OVER_ANNOTATION}: ${recorded}`);
  }
  requireMayAdopt(what, context);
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
  const ours = entry ? owns(resource, entry, context.clusterId) : resource.status?.owner === owner;
  if (!ours) {
    if (!entry) requireOldest(what, owner, context);
    else if (recorded !== undefined) await requireVacant(what, entry, resource, context);
    else if (!resource.spec.adopt) {
      throw new Problem('NotOwned', `The ${what} exists and has no owner. Set adopt: true to take it over.`);
    } else {
      requireMayAdopt(what, context);
      requireNotReplaced(what, entry, resource);
    }
  }
  const takenFrom = resource.metadata.annotations?.[TAKE_OVER_ANNOTATION];
  const member = resource.metadata.annotations?.[MEMBER_KEY];
  return {
    owner,
    adopting: entry !== undefined && !ours && recorded === undefined,
    takingOver: entry !== undefined && recorded !== owner,
    facts: { owner: entry && ours ? owner : undefined, createTime: createTimeOf(entry) },
    parameters: {
      [OWNER_PARAMETER]: owner,
      [TAKEN_FROM_PARAMETER]: takenFrom,
      // A set restores a lost annotation from this record, so only a new owner removes it.
      ...((member !== undefined || !ours) && { [MEMBER_KEY]: member }),
    },
  };
}
