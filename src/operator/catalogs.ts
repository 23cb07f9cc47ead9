import { checkAccess } from '../access/grants.ts';
import type { CatalogSpec, GlueCatalog } from '../api/catalog.ts';
import { isCatalog } from '../api/kinds.ts';
import { DEFAULT_CATALOG, glueName } from '../api/names.ts';
import { messageOf, Problem } from '../api/problem.ts';
import { connect } from '../aws/account.ts';
import type { AwsAccount, AwsSettings } from '../aws/ports.ts';
import { parseStored, type StoredResource } from './resources.ts';

export interface ResolvedCatalog {
  account: AwsAccount;
  /** Undefined for the operator's own AWS environment. */
  spec?: CatalogSpec;
}

export function catalogName(resource: StoredResource): string {
  const { metadata, spec } = resource;
  return isCatalog(resource) ? metadata.name : (spec.catalogRef ?? DEFAULT_CATALOG);
}

/** The Glue database that a table is in, or that a GlueDatabase is. */
export function databaseName(resource: StoredResource): string {
  return resource.spec.database?.toLowerCase() ?? glueName(resource);
}

export function locationsOf({ spec }: StoredResource): string[] {
  const declared = spec.partitions?.map(({ location }) => location) ?? [];
  return [spec.location, spec.locationUri, ...declared].filter((location) => location !== undefined);
}

/** One AWS account for each GlueCatalog, connected on first use. */
export class Catalogs {
  private readonly stored = new Map<string, StoredResource>();
  private readonly resolved = new Map<string, ResolvedCatalog>();

  constructor(
    private readonly required: boolean,
    private readonly defaults: AwsSettings,
  ) {}

  /** Stores a catalog's new state, and closes the connection that was made with its old one. */
  replace(name: string, catalog: StoredResource | undefined): void {
    this.resolved.get(name)?.account.close();
    this.resolved.delete(name);
    if (catalog) this.stored.set(name, catalog);
    else this.stored.delete(name);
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

  /** Whether its catalog grants a table or database its place. The pass makes the full check, and reports it. */
  allows(resource: StoredResource): boolean {
    try {
      const use = { database: databaseName(resource), locations: locationsOf(resource), parameters: [] };
      checkAccess(this.resolve(catalogName(resource)).spec, resource.metadata.namespace!, use);
      return true;
    } catch {
      return false;
    }
  }

  close(): void {
    for (const name of this.resolved.keys()) this.replace(name, undefined);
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
      return (parseStored(stored) as GlueCatalog).spec;
    } catch (error) {
      throw new Problem('CatalogNotFound', `The GlueCatalog ${name} cannot be used: ${messageOf(error)}`);
    }
  }
}
