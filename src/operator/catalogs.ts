import type { CatalogSpec, GlueCatalog } from '../api/catalog.ts';
import { DEFAULT_CATALOG, glueName } from '../api/names.ts';
import { messageOf, Problem } from '../api/problem.ts';
import { connect } from '../aws/account.ts';
import type { AwsAccount, AwsCall } from '../aws/ports.ts';
import { checkAccess } from '../access/grants.ts';
import type { StoredResource } from './resources.ts';
import { parseStored } from './parse.ts';

export interface ResolvedCatalog {
  account: AwsAccount;
  /** Undefined for the operator's own AWS environment. */
  spec?: CatalogSpec;
}

export function catalogName(resource: StoredResource): string {
  if (resource.kind === 'GlueCatalog') return resource.metadata.name;
  return resource.spec.catalogRef ?? DEFAULT_CATALOG;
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
  private readonly required: boolean;
  private readonly onCall: (call: AwsCall) => void;
  private readonly stored = new Map<string, StoredResource>();
  private readonly resolved = new Map<string, ResolvedCatalog>();

  constructor(required: boolean, onCall: (call: AwsCall) => void) {
    this.required = required;
    this.onCall = onCall;
  }

  /** Closes the account of the catalog as it was. */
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
      resolved = { spec, account: connect({ ...spec, onCall: this.onCall }) };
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
