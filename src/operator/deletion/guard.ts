import { childController } from '../../api/child-controller.ts';
import { crdName } from '../../api/crd.ts';
import { Problem } from '../../api/problem.ts';
import type { ApiServer } from '../../kube/api-server.ts';
import { hasStatus } from '../../kube/errors.ts';
import { keyOf, type KubeResource } from '../../kube/resource.ts';
import { type Declared, removalSettingsOf } from '../../reconcile/declared.ts';
import { findSuccessor } from '../../reconcile/succession.ts';
import { failedPass } from '../../sync/pass.ts';
import { type Accident, type AskedFacts, judgeRemoval, type RemovalFacts } from '../../sync/removal.ts';
import type { Catalogs } from '../catalogs.ts';
import type { Claims } from '../claims.ts';
import type { KindHooks } from '../kind-hooks.ts';
import type { StoredResource } from '../resources.ts';
import { syncOrDelete } from '../sync-or-delete.ts';
import type { ClusterListing } from './cluster-listing.ts';

const CRDS_PATH = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions';
/** How long a resource whose status shows no entry waits for Glue to say whether it has one after all. */
const LOOKUP_MS = 5000;

export interface GuardParts {
  api: ApiServer;
  clusterId: string;
  catalogs: Catalogs;
  claims: Claims;
  listing: ClusterListing;
  handoverWaitMs: number;
}

export type Verdict = Awaited<ReturnType<typeof judgeRemoval>>;

/** Shows an apply that this process did not watch, unless it came within the second of the deletion. */
function wasAppliedAgain({ metadata: { managedFields = [], deletionTimestamp } }: StoredResource): boolean {
  return managedFields.some(
    ({ time = '', fieldsV1 = {} }) =>
      'f:spec' in fieldsV1 && deletionTimestamp !== undefined && time > deletionTimestamp,
  );
}

/** Finds the facts in the cluster by which `decideRemoval` judges a deleted resource. */
export class DeletionGuard {
  /** When each resource's wait for a successor ends. It is timed here, so clocks need not agree. */
  private readonly deadlines = new Map<string, number>();
  /** The uid of each resource that was changed after its deletion. */
  private readonly appliedAgain = new Map<string, string>();

  constructor(private readonly parts: GuardParts) {}

  forget(key: string): void {
    this.deadlines.delete(key);
    this.appliedAgain.delete(key);
  }

  /** A manifest that moves between two GitOps applications, and keeps its name, is applied to the dying resource. */
  noteAppliedAgain(resource: StoredResource): void {
    this.appliedAgain.set(keyOf(resource), resource.metadata.uid);
  }

  /** Rejects if the API server is away. */
  judge(resource: StoredResource, hooks: KindHooks, signal: AbortSignal): Promise<Verdict> {
    const { claims, listing, handoverWaitMs } = this.parts;
    const key = keyOf(resource);
    const deadline = this.deadlines.get(key) ?? performance.now() + handoverWaitMs;
    this.deadlines.set(key, deadline);
    const waitMs = deadline - performance.now();
    const heirs = async (): Promise<StoredResource[]> => [
      ...claims.possibleHeirs(resource),
      ...(waitMs > 0 ? [] : await listing.possibleHeirs(resource, deadline)),
    ];
    const accident = async (): Promise<Accident | null> => {
      if (await this.wentWithCrd(resource, signal)) return 'WentWithCrd';
      const ofKind = await hooks.accident?.(resource, signal);
      const isAppliedAgain =
        this.appliedAgain.get(key) === resource.metadata.uid ||
        (await heirs()).some((other) => keyOf(other) === key && wasAppliedAgain(other));
      return isAppliedAgain ? 'AppliedAgain' : (ofKind ?? null);
    };
    // A resource that keeps GlueTables has no entry of its own. Each of those is judged as it goes.
    const ownership = hooks.members || resource.status?.owner !== undefined ? 'owned' : undefined;
    return judgeRemoval(
      { ...this.settingsOf(resource), ownership, waitMs },
      {
        ownership: () => this.ownershipInGlue(resource, signal),
        accident,
        successor: async () =>
          this.successorAmong(
            (await heirs()).filter((other) => keyOf(other) !== key),
            resource,
            signal,
          ),
      },
    );
  }

  /**
   * For a table that leaves its set, by the resources as they were at `notBefore` or later. The set has had the wait.
   * Its GlueTable is gone, so one of that name is a successor.
   */
  judgeMember(table: Declared, notBefore: number, signal: AbortSignal): Promise<Verdict> {
    const successor = async (): Promise<AskedFacts['successor']> =>
      this.successorAmong(await this.parts.listing.possibleHeirs(table, notBefore), table, signal);
    return judgeRemoval({ ...this.settingsOf(table), ownership: 'owned', accident: null }, { successor });
  }

  private settingsOf(resource: Declared): RemovalFacts {
    return {
      ...removalSettingsOf(resource),
      allowDelete: this.parts.catalogs.limitsOf(resource).allowDelete,
    };
  }

  private successorAmong(
    heirs: readonly Declared[],
    resource: Declared,
    signal: AbortSignal,
  ): Promise<AskedFacts['successor']> {
    const { catalogs, clusterId } = this.parts;
    return findSuccessor(resource, heirs, {
      clusterId,
      signal,
      resolve: (each) => catalogs.resolveFor(each),
    });
  }

  /** A pass may have been cut off between its first write and its status. */
  private async ownershipInGlue(
    resource: StoredResource,
    signal: AbortSignal,
  ): Promise<AskedFacts['ownership']> {
    const { catalogs, claims, clusterId } = this.parts;
    const { controller, unlink } = childController(signal);
    const timer = setTimeout(() => controller.abort(), LOOKUP_MS);
    let wouldDelete = false;
    const report = await syncOrDelete(resource, catalogs, {
      clusterId,
      rivals: claims.rivalsOf(resource, signal),
      signal: controller.signal,
      dryRun: true,
      onChange: () => (wouldDelete = true),
    }).catch(failedPass);
    clearTimeout(timer);
    unlink();
    signal.throwIfAborted();
    if (wouldDelete || report.problem?.reason === 'DatabaseNotEmpty') return 'owned';
    return report.problem ? 'OwnerUnknown' : 'NotOwned';
  }

  private async wentWithCrd({ kind, metadata }: StoredResource, signal: AbortSignal): Promise<boolean> {
    const name = crdName(kind);
    try {
      const crd = await this.parts.api.request<KubeResource>({ path: `${CRDS_PATH}/${name}`, signal });
      // If a CRD is removed by force, its half-deleted resources come back with the next one.
      const isSuccessorCrd = crd.metadata.creationTimestamp >= metadata.deletionTimestamp!;
      return crd.metadata.deletionTimestamp !== undefined || isSuccessorCrd;
    } catch (error) {
      if (hasStatus(error, 404)) return true;
      if (!hasStatus(error, 403)) throw error;
      throw new Problem(
        'AccessDenied',
        `The operator may not get the CRD ${name}, so it cannot tell this from an uninstall. Bind it to the roles in deploy/.`,
      );
    }
  }
}
