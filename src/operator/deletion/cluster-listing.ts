import { type Kind, resourceType } from '../../api/kinds.ts';
import type { ApiServer } from '../../kube/api-server.ts';
import { hasStatus } from '../../kube/errors.ts';
import { listResources, type WatchScope } from '../../kube/informer.ts';
import type { Declared } from '../../reconcile/declared.ts';
import { claimTermsOf, heirTermsOf } from '../../reconcile/succession.ts';
import type { StoredResource } from '../resources.ts';

/** Many resources that are pruned together share a listing for this long. */
const REUSE_MS = 2000;

type ByTerm = Map<string, StoredResource[]>;

/** Lists the resources of every shard from the API server, since a watch shows one shard and may be late. */
export class ClusterListing {
  private readonly latest = new Map<Kind, { began: number; byTerm: Promise<ByTerm> }>();

  constructor(
    private readonly api: ApiServer,
    private readonly namespace: string | undefined,
    private readonly signal: AbortSignal,
  ) {}

  /** The resources that could inherit this one's entry, and itself, as they were at `notBefore` or later. */
  async possibleHeirs(resource: Declared, notBefore: number): Promise<StoredResource[]> {
    const listings = [await this.listing(resource.kind, notBefore)];
    if (resource.kind === 'GlueTable') {
      // Without their CRD or the rights to them, no set is handled.
      const sets = this.listing('GlueTableSet', notBefore).catch((error: unknown): ByTerm => {
        if (hasStatus(error, 403, 404)) return new Map();
        throw error;
      });
      listings.push(await sets);
    }
    return listings.flatMap((byTerm) => heirTermsOf(resource).flatMap((term) => byTerm.get(term) ?? []));
  }

  private listing(kind: Kind, notBefore: number): Promise<ByTerm> {
    let listing = this.latest.get(kind);
    if (!listing || listing.began < notBefore) {
      listing = { began: performance.now(), byTerm: this.listVisible(kind) };
      this.latest.set(kind, listing);
      setTimeout(() => this.latest.delete(kind), REUSE_MS).unref();
    }
    return listing.byTerm;
  }

  private listVisible(kind: Kind): Promise<ByTerm> {
    const { namespace } = this;
    return this.list(kind, {}).catch((error: unknown) => {
      if (!namespace || !hasStatus(error, 403)) throw error;
      return this.list(kind, { namespace });
    });
  }

  private async list(kind: Kind, scope: WatchScope): Promise<ByTerm> {
    const byTerm: ByTerm = new Map();
    await listResources<StoredResource>(this.api, resourceType(kind), scope, this.signal, (resource) => {
      for (const term of claimTermsOf(resource)) byTerm.set(term, [...(byTerm.get(term) ?? []), resource]);
    });
    return byTerm;
  }
}
