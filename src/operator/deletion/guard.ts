import { crdName } from '../../api/crd.ts';
import { glueName } from '../../api/names.ts';
import { Problem } from '../../api/problem.ts';
import type { ApiServer } from '../../kube/api-server.ts';
import { hasStatus } from '../../kube/errors.ts';
import type { KubeEvent } from '../../kube/event-recorder.ts';
import { keyOf, type KubeResource } from '../../kube/resource.ts';
import { childController } from '../../kube/waiting.ts';
import { owns } from '../../sync/ownership.ts';
import { failedPass } from '../../sync/pass.ts';
import { catalogName, type Catalogs, databaseName } from '../catalogs.ts';
import type { Claims } from '../claims.ts';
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

/** `keep` lets the resource go and leaves Glue as it is. `wait` asks again later. */
export type DeletionVerdict =
  | { action: 'delete' }
  | { action: 'keep'; event?: KubeEvent }
  | { action: 'wait'; ms: number }
  | { action: 'block'; problem: Problem };

function skipped(because: string): DeletionVerdict {
  const message = `${because}, so its entry stays in Glue.`;
  return { action: 'keep', event: { type: 'Warning', reason: 'DeletionSkipped', message } };
}

function handedOver({ metadata }: StoredResource): DeletionVerdict {
  const message = `The entry stays in Glue for ${metadata.namespace}/${metadata.name}, which also names it.`;
  return { action: 'keep', event: { type: 'Normal', reason: 'HandedOver', message } };
}

/** A manifest that moves between two GitOps applications, and keeps its name, is applied to the dying resource. */
function wasAppliedAgain({ metadata: { managedFields = [], deletionTimestamp } }: StoredResource): boolean {
  return managedFields.some(
    ({ time = '', fieldsV1 = {} }) =>
      'f:spec' in fieldsV1 && deletionTimestamp !== undefined && time > deletionTimestamp,
  );
}

/** Decides whether a deleted resource with `deletionPolicy: Delete` takes its Glue entry with it. */
export class DeletionGuard {
  /** When each resource's wait for a successor ends. It is timed here, so clocks need not agree. */
  private readonly deadlines = new Map<string, number>();

  constructor(private readonly parts: GuardParts) {}

  forget(key: string): void {
    this.deadlines.delete(key);
  }

  /** Rejects if the API server is away. */
  async judge(resource: StoredResource, signal: AbortSignal): Promise<DeletionVerdict> {
    if (resource.spec.suspend) return skipped('The resource was deleted while suspended');
    if (resource.spec.enableUpdateCatalog === false) return { action: 'keep' };
    if (this.parts.catalogs.limitsOf(resource).allowDelete === false) {
      return skipped('The GlueCatalog does not allow deleting');
    }
    const unowned = resource.status?.owner === undefined && (await this.unlessItOwns(resource, signal));
    if (unowned) return unowned;
    try {
      return await this.judgeOwner(resource, signal);
    } catch (error) {
      if (error instanceof Problem) return { action: 'block', problem: error };
      throw error;
    }
  }

  private async judgeOwner(resource: StoredResource, signal: AbortSignal): Promise<DeletionVerdict> {
    const { claims, listing, handoverWaitMs } = this.parts;
    const key = keyOf(resource);
    const deadline = this.deadlines.get(key) ?? performance.now() + handoverWaitMs;
    this.deadlines.set(key, deadline);
    if (await this.wentWithCrd(resource, signal)) return skipped('The resource was deleted with its CRD');

    const ms = deadline - performance.now();
    const claimants = ms > 0 ? [] : await listing.claimants(resource, deadline);
    for (const other of [...claims.watchedClaimants(resource), ...claimants]) {
      if (keyOf(other) !== key) {
        if (await this.isSuccessor(other, resource, signal)) return handedOver(other);
      } else if (wasAppliedAgain(other)) return skipped('The resource was applied again after its deletion');
    }
    return ms > 0 ? { action: 'wait', ms } : { action: 'delete' };
  }

  /** A pass may have been cut off between its first write and its status. If Glue cannot say, the resource goes. */
  private async unlessItOwns(
    resource: StoredResource,
    signal: AbortSignal,
  ): Promise<DeletionVerdict | undefined> {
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
    if (wouldDelete || report.problem?.reason === 'DatabaseNotEmpty') return undefined;
    if (!report.problem) return { action: 'keep' };
    const message =
      'The resource has no record of an entry, and Glue could not be asked, so nothing was deleted.';
    return { action: 'keep', event: { type: 'Warning', reason: 'DeletionSkipped', message } };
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

  /** One that is suspended or has a mistake in its spec counts too: it may take the entry over later. */
  private async isSuccessor(
    other: StoredResource,
    resource: StoredResource,
    signal: AbortSignal,
  ): Promise<boolean> {
    const { catalogs, clusterId } = this.parts;
    if (other.metadata.deletionTimestamp || !catalogs.mayAllow(other)) return false;
    if (catalogName(other) === catalogName(resource)) return true;
    // Two catalogs are one account if the other shows this resource's entry.
    const { catalog } = catalogs.resolve(catalogName(other)).account.session(signal);
    const [database, name] = [databaseName(resource), glueName(resource)];
    const entry = await (resource.kind === 'GlueTable'
      ? catalog.getTable({ database, name })
      : catalog.getDatabase(name));
    const metadata = { ...resource.metadata, namespace: resource.metadata.namespace! };
    return entry !== undefined && owns({ ...resource, metadata }, entry, clusterId);
  }
}
