// What a resource of any kind says about its place in Glue, whether it comes from the cluster or from a file.
import type { AccessRequest } from '../access/grants.ts';
import type { CatalogSpec } from '../api/catalog.ts';
import { isCatalog, type Kind } from '../api/kinds.ts';
import { DEFAULT_CATALOG, glueName } from '../api/names.ts';
import type { TableSetStatus, TableStatus } from '../api/status.ts';
import type { Template } from '../api/table-set.ts';
import type { AwsAccount } from '../aws/ports.ts';
import { folderUrl } from '../partitions/location.ts';
import type { RemovalFacts } from '../sync/removal.ts';

/** In a cluster, only its CRD has validated it. */
export interface Declared {
  kind: Kind;
  metadata: {
    name: string;
    namespace?: string;
    deletionTimestamp?: string;
    labels?: Record<string, string>;
    annotations?: Record<string, string>;
  };
  spec: {
    name?: string;
    database?: string;
    catalogRef?: string;
    interval?: string;
    staleAfter?: string;
    suspend?: boolean;
    deletionPolicy?: string;
    recrawlBehavior?: string;
    enableUpdateCatalog?: boolean;
    location?: string;
    locationUri?: string;
    parameters?: Record<string, string>;
    serdeParameters?: Record<string, string>;
    partitions?: { location: string }[];
    template?: Template;
  };
  /** Set for a table that leaves its set because its folder is empty. No other set would make a table of that. */
  isPruned?: boolean;
  status?: TableStatus & Pick<TableSetStatus, 'dropsTables'>;
}

export interface ResolvedCatalog {
  account: AwsAccount;
  /** Undefined for the process's own AWS environment. */
  spec?: CatalogSpec;
}

export function catalogName(resource: Declared): string {
  const { metadata, spec } = resource;
  return isCatalog(resource) ? metadata.name : (spec.catalogRef ?? DEFAULT_CATALOG);
}

/** The Glue database that a table is in, or that a GlueDatabase is. */
export function databaseName(resource: Declared): string {
  return resource.spec.database?.toLowerCase() ?? glueName(resource);
}

/** Identifies the Glue table, set of tables or database that a resource names. It omits the catalog, since two may be one account. */
export function entryOf(resource: Declared): string {
  const { kind, spec } = resource;
  const name = kind === 'GlueTableSet' ? folderUrl(spec.location!) : glueName(resource);
  return JSON.stringify([kind, databaseName(resource), name]);
}

export function locationsOf({ spec }: Declared): string[] {
  const declared = spec.partitions?.map(({ location }) => location) ?? [];
  return [spec.location, spec.locationUri, ...declared].filter((location) => location !== undefined);
}

export function accessRequestOf(resource: Declared): AccessRequest {
  const { parameters = {}, serdeParameters = {} } = resource.spec.template ?? resource.spec;
  return {
    database: databaseName(resource),
    locations: locationsOf(resource),
    parameters: [parameters, serdeParameters],
  };
}

/** A set goes by the policy in its template. */
export function removalSettingsOf({ spec }: Declared): RemovalFacts {
  const { suspend, enableUpdateCatalog } = spec;
  return { deletionPolicy: (spec.template ?? spec).deletionPolicy, suspend, enableUpdateCatalog };
}
