// The registry of resource kinds. CRDs, JSON Schemas, validation, watches, the permission check and the order of
// passes all follow from it. A new kind needs an entry here, and one in reconcile/kinds.ts.
import type { z } from 'zod';
import { glueCatalog } from './catalog.ts';
import { glueDatabase } from './database.ts';
import { API_VERSION } from './names.ts';
import { glueTableSet } from './table-set.ts';
import { glueTable } from './table.ts';

interface KindDefinition {
  schema: z.ZodType;
  namespaced: boolean;
  shortNames: string[];
  /** A kind is handled after those with a lower number, because it may depend on them. */
  passOrder: number;
  /** What `kubectl get` shows before the columns that all kinds share. Priority 1 needs `-o wide`. */
  columns: { name: string; type: string; jsonPath: string; priority?: number }[];
  /** What it shows after Ready and its reason. */
  stateColumns: KindDefinition['columns'];
}

const QUERYABLE = {
  name: 'Queryable',
  type: 'string',
  jsonPath: '.status.conditions[?(@.type=="Queryable")].status',
};
const LOCATION = { name: 'Location', type: 'string', jsonPath: '.spec.location', priority: 1 };
const DEGRADED = {
  name: 'Degraded',
  type: 'string',
  jsonPath: '.status.conditions[?(@.type=="Degraded")].reason',
};
const SUSPENDED = { name: 'Suspended', type: 'boolean', jsonPath: '.spec.suspend' };

export const KIND_DEFINITIONS = {
  GlueTable: {
    schema: glueTable,
    namespaced: true,
    shortNames: ['gt', 'gtable'],
    passOrder: 3,
    columns: [
      { name: 'Database', type: 'string', jsonPath: '.spec.database' },
      { name: 'Format', type: 'string', jsonPath: '.status.format' },
      { name: 'Partitions', type: 'integer', jsonPath: '.status.partitions.total' },
      QUERYABLE,
      { name: 'Last data', type: 'date', jsonPath: '.status.lastDataTime', priority: 1 },
      { name: 'Rejected', type: 'integer', jsonPath: '.status.partitions.rejected', priority: 1 },
      LOCATION,
    ],
    stateColumns: [
      DEGRADED,
      { name: 'Stale', type: 'string', jsonPath: '.status.conditions[?(@.type=="Stale")].status' },
      SUSPENDED,
    ],
  },
  GlueTableSet: {
    schema: glueTableSet,
    namespaced: true,
    shortNames: ['gts'],
    passOrder: 2,
    columns: [
      { name: 'Database', type: 'string', jsonPath: '.spec.database' },
      { name: 'Tables', type: 'integer', jsonPath: '.status.tables.total' },
      { name: 'Failed', type: 'integer', jsonPath: '.status.tables.failed' },
      QUERYABLE,
      LOCATION,
    ],
    stateColumns: [DEGRADED, SUSPENDED],
  },
  GlueDatabase: {
    schema: glueDatabase,
    namespaced: true,
    shortNames: ['gdb'],
    passOrder: 1,
    columns: [{ name: 'Catalog', type: 'string', jsonPath: '.spec.catalogRef' }],
    stateColumns: [SUSPENDED],
  },
  GlueCatalog: {
    schema: glueCatalog,
    namespaced: false,
    shortNames: ['gcat'],
    passOrder: 0,
    columns: [
      { name: 'Region', type: 'string', jsonPath: '.spec.region' },
      { name: 'Role', type: 'string', jsonPath: '.spec.roleArn', priority: 1 },
    ],
    stateColumns: [],
  },
} satisfies Record<string, KindDefinition>;

export type Kind = keyof typeof KIND_DEFINITIONS;
export type Resource<K extends Kind = Kind> = z.infer<(typeof KIND_DEFINITIONS)[K]['schema']>;

export const KINDS = Object.keys(KIND_DEFINITIONS) as Kind[];
export const KINDS_IN_PASS_ORDER = KINDS.toSorted(
  (a, b) => KIND_DEFINITIONS[a].passOrder - KIND_DEFINITIONS[b].passOrder,
);

export const isKind = (value: unknown): value is Kind => KINDS.some((kind) => kind === value);

/** A catalog configures an AWS account. Every other kind names a catalog, and keeps something in Glue. */
export const isCatalog = <T extends { kind?: string }>(
  resource?: T,
): resource is T & { kind: 'GlueCatalog' } => resource?.kind === 'GlueCatalog';

/** Where the API server keeps resources of this kind. */
export function resourceType(kind: Kind): {
  apiVersion: string;
  kind: Kind;
  plural: string;
  namespaced: boolean;
} {
  const { namespaced } = KIND_DEFINITIONS[kind];
  return { apiVersion: API_VERSION, kind, plural: `${kind.toLowerCase()}s`, namespaced };
}
