import { conditionOf } from '../api/conditions.ts';
import { resourceType } from '../api/kinds.ts';
import type { ApiServer } from '../kube/api-server.ts';
import { hasStatus } from '../kube/errors.ts';
import { keyOf, resourcePath } from '../kube/resource.ts';
import { catalogName, type Declared, entryOf } from '../reconcile/declared.ts';
import { claimTermsOf, heirTermsOf } from '../reconcile/succession.ts';
import type { ResourceName, Rival, Rivals } from '../sync/pass.ts';
import type { Catalogs } from './catalogs.ts';
import { KeyIndex } from './key-index.ts';
import { hasFinalizer, type StoredResource } from './resources.ts';

/** A deleted resource may linger for another controller's finalizer, but it will get no further pass. */
export function isFinishedWith(resource: StoredResource): boolean {
  return resource.metadata.deletionTimestamp !== undefined && !hasFinalizer(resource);
}

/** Whether the resource could take ownership in Glue now. One that could not must not block another team's. */
export function isContending(resource: StoredResource): boolean {
  const { spec, metadata } = resource;
  const stalled = conditionOf(resource.status, 'Stalled');
  const isRefused =
    stalled?.observedGeneration === metadata.generation &&
    ['NotAllowed', 'InvalidSpec'].includes(stalled.reason);
  return !isRefused && !spec.suspend && spec.enableUpdateCatalog !== false && !metadata.deletionTimestamp;
}

function byAge(a: StoredResource, b: StoredResource): number {
  const rank = (resource: StoredResource): string =>
    `${resource.metadata.creationTimestamp} ${keyOf(resource)}`;
  return rank(a) < rank(b) ? -1 : 1;
}

export interface WatchedRivals extends Rivals {
  /** Whether the answer rested on a resource that this process does not watch, and so will not see go. */
  readonly unwatched: boolean;
}

/** Which tables and databases name the same Glue entry. */
export class Claims {
  private readonly index = new KeyIndex();
  /** The deleted resources, by the terms of those that could inherit from them. */
  private readonly leaving = new KeyIndex();

  constructor(
    private readonly api: ApiServer,
    private readonly catalogs: Catalogs,
    private readonly get: (key: string) => StoredResource | undefined,
  ) {}

  update(key: string, resource: StoredResource | undefined): void {
    const isLive = resource && !isFinishedWith(resource);
    this.index.set(key, isLive ? claimTermsOf(resource) : []);
    this.leaving.set(key, isLive && resource.metadata.deletionTimestamp ? heirTermsOf(resource) : []);
  }

  /** The keys of all resources that name the same Glue entry as this one. */
  claimants(resource: Declared): string[] {
    return [...this.index.find(entryOf(resource))];
  }

  /** The watched resources that could inherit this one's entry, and itself. */
  possibleHeirs(resource: Declared): StoredResource[] {
    return heirTermsOf(resource).flatMap((term) => [...this.index.find(term)].map((key) => this.get(key)!));
  }

  /** The deleted resources whose entries this one could inherit. */
  leavingFor(resource: Declared): StoredResource[] {
    return claimTermsOf(resource).flatMap((term) =>
      [...this.leaving.find(term)].map((key) => this.get(key)!),
    );
  }

  rivalsOf(resource: StoredResource, signal: AbortSignal): WatchedRivals {
    const rivals = {
      unwatched: false,
      oldest: (isEligible: (rival: Rival) => boolean) => this.oldest(resource, isEligible),
      stillClaims: async (metadata: ResourceName) => {
        const path = resourcePath(resourceType(resource.kind), metadata);
        const watched = this.get(keyOf({ kind: resource.kind, metadata }));
        try {
          const rival = watched ?? (await this.api.request<StoredResource>({ path, signal }));
          rivals.unwatched ||= !watched;
          return !isFinishedWith(rival) && entryOf(rival) === entryOf(resource);
        } catch (error) {
          rivals.unwatched ||= !hasStatus(error, 403, 404);
          return hasStatus(error, 404) ? false : undefined;
        }
      },
    };
    return rivals;
  }

  private oldest(resource: StoredResource, isEligible: (rival: Rival) => boolean): ResourceName | undefined {
    const isRival = (other: StoredResource): boolean =>
      catalogName(other) === catalogName(resource) && isContending(other) && this.catalogs.allows(other);
    const [oldest] = this.claimants(resource)
      .map((key) => this.get(key)!)
      .filter((other) => keyOf(other) === keyOf(resource) || (isRival(other) && isEligible(other)))
      .sort(byAge);
    return oldest && { namespace: oldest.metadata.namespace!, name: oldest.metadata.name };
  }
}
