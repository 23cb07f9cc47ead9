import { isDeepStrictEqual } from 'node:util';
import { checkAccess } from '../access/grants.ts';
import { catalogFor, grantedTo } from '../access/namespaces.ts';
import type { CatalogSpec, GlueCatalog, Limits } from '../api/catalog.ts';
import { isCatalog } from '../api/kinds.ts';
import type { Labels } from '../api/label-selector.ts';
import { DEFAULT_CATALOG } from '../api/names.ts';
import { messageOf, Problem } from '../api/problem.ts';
import { connect } from '../aws/account.ts';
import type { AwsSettings } from '../aws/ports.ts';
import { accessRequestOf, catalogName, type Declared, type ResolvedCatalog } from '../reconcile/declared.ts';
import { parseStored, type StoredResource } from './resources.ts';
import { requireS3, S3Outage } from './s3-check.ts';

/** Whether an edit of a catalog changed nothing but who may use it. */
export function differsOnlyInAccess(
  before: StoredResource | undefined,
  after: StoredResource | undefined,
): boolean {
  if (!before || !after || after.metadata.deletionTimestamp) return false;
  return isDeepStrictEqual({ ...before.spec, access: undefined }, { ...after.spec, access: undefined });
}

/** One AWS account for each GlueCatalog, connected on first use. */
export class Catalogs {
  private readonly stored = new Map<string, StoredResource>();
  private readonly resolved = new Map<string, ResolvedCatalog>();
  private readonly labels = new Map<string, Labels>();
  /** For each catalog under which a pass has met an outage: gives the tables whose buckets its next check asks. */
  private readonly suspects = new Map<string, () => StoredResource[]>();
  private readonly outages = new Map<string, Problem>();

  constructor(
    private readonly required: boolean,
    private readonly defaults: AwsSettings,
  ) {}

  /** Stores a catalog's new state, and closes the connection that was made with its old one. */
  replace(name: string, catalog: StoredResource | undefined): void {
    this.resolved.get(name)?.account.close();
    this.resolved.delete(name);
    this.outages.delete(name);
    if (catalog) this.stored.set(name, catalog);
    else this.stored.delete(name);
  }

  /** Stores new grants, and keeps the connection. False if the catalog was or is now unusable: it needs `replace`. */
  replaceAccess(name: string, catalog: StoredResource): boolean {
    try {
      const { account } = this.resolve(name);
      this.stored.set(name, catalog);
      this.resolved.set(name, { account, spec: this.specOf(name) });
      return true;
    } catch {
      return false;
    }
  }

  /** Notes why a catalog cannot be reached, or that it can. Returns whether that is news. */
  setOutage(name: string, problem: Problem | undefined): boolean {
    const wasDown = this.outages.delete(name);
    if (problem) this.outages.set(name, problem);
    else this.suspects.delete(name);
    return wasDown !== this.outages.has(name);
  }

  /** Makes the catalog's own passes ask S3 too, until one of them succeeds. */
  suspectS3(name: string, users: () => StoredResource[]): void {
    this.suspects.set(name, users);
  }

  /** Throws S3Outage. */
  async checkS3(name: string, signal: AbortSignal): Promise<void> {
    const tables = (this.suspects.get(name)?.() ?? []).filter(
      (user) => user.spec.location && !user.spec.suspend && this.allows(user),
    );
    await requireS3(this.resolve(name).account, tables, signal);
  }

  /** The catalog's outage, if it keeps this resource from its work. */
  outageFor(resource: StoredResource): Problem | undefined {
    const outage = this.outages.get(catalogName(resource));
    const needsS3 = resource.spec.location !== undefined && !resource.metadata.deletionTimestamp;
    return isCatalog(resource) || (outage instanceof S3Outage && !needsS3) ? undefined : outage;
  }

  isDown(name: string): boolean {
    return this.outages.has(name);
  }

  /** Fails a pass at once while its catalog is down. Only the catalog's own pass keeps trying. */
  requireReachable(resource: StoredResource): void {
    const name = catalogName(resource);
    const outage = this.outageFor(resource);
    if (!outage || !this.allows(resource)) return;
    throw new Problem(outage.reason, `The GlueCatalog ${name} cannot be reached: ${outage.message}`);
  }

  /** Throws CatalogNotFound. */
  resolve(name: string): ResolvedCatalog {
    let resolved = this.resolved.get(name);
    if (!resolved) {
      const spec = this.specOf(name);
      resolved = { spec, account: connect({ ...this.defaults, ...spec }) };
      this.resolved.set(name, resolved);
    }
    return resolved;
  }

  /** Undefined labels are unknown. */
  setLabels(namespace: string, labels: Labels | undefined): void {
    if (labels) this.labels.set(namespace, labels);
    else this.labels.delete(namespace);
  }

  /** The resource's catalog, with the grants that are for its namespace. Throws CatalogNotFound. */
  resolveFor(resource: Declared): ResolvedCatalog {
    const { account, spec } = this.resolve(catalogName(resource));
    const { namespace } = resource.metadata;
    return { account, spec: namespace ? catalogFor(spec, namespace, this.labels.get(namespace)) : spec };
  }

  /** None, if the catalog cannot be used. */
  limitsOf(resource: Declared): Limits {
    return this.usableSpec(resource)?.limits ?? {};
  }

  grantedTo(resource: StoredResource): ReturnType<typeof grantedTo> {
    return grantedTo(this.usableSpec(resource) ?? {}, resource.metadata.namespace!);
  }

  /** Why its catalog does not grant a table or database what the spec names. The pass also checks what is in Glue. */
  refusalOf(resource: StoredResource): string | undefined {
    try {
      checkAccess(this.resolveFor(resource).spec, resource.metadata.namespace!, accessRequestOf(resource));
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  allows(resource: StoredResource): boolean {
    return this.refusalOf(resource) === undefined;
  }

  close(): void {
    for (const name of this.resolved.keys()) this.replace(name, undefined);
  }

  private usableSpec(resource: Declared): CatalogSpec | undefined {
    try {
      return this.resolveFor(resource).spec;
    } catch {
      return undefined;
    }
  }

  private specOf(name: string): CatalogSpec | undefined {
    const stored = this.stored.get(name);
    if (!stored && name === DEFAULT_CATALOG && !this.required) return undefined;
    if (!stored || stored.metadata.deletionTimestamp) {
      throw new Problem(
        'CatalogNotFound',
        `There is no GlueCatalog named ${name}. Ask an administrator to create it.`,
      );
    }
    try {
      const { resource, ignored } = parseStored(stored);
      const { spec } = resource as GlueCatalog;
      // An unknown field may narrow its grant, so to ignore just the field could open too much.
      const unknown = new Set(ignored.filter(([, field]) => field === 'access').map(([, , index]) => index));
      return { ...spec, access: spec.access?.filter((_, index) => !unknown.has(index)) };
    } catch (error) {
      throw new Problem('CatalogNotFound', `The GlueCatalog ${name} cannot be used: ${messageOf(error)}`);
    }
  }
}
