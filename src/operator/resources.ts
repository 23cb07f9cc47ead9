import { conditionOf } from '../api/conditions.ts';
import type { Kind } from '../api/kinds.ts';
import { API_VERSION, GROUP, REQUESTED_AT_ANNOTATION } from '../api/names.ts';
import type { TableStatus } from '../api/status.ts';

export const FINALIZER = `${GROUP}/finalizer`;

/** A resource as the API server holds it. Its CRD vouches for the fields named here; parseResource checks the rest. */
export interface StoredResource {
  apiVersion: string;
  kind: Kind;
  metadata: {
    name: string;
    namespace?: string;
    uid: string;
    resourceVersion: string;
    generation: number;
    creationTimestamp: string;
    deletionTimestamp?: string;
    annotations?: Record<string, string>;
    finalizers?: string[];
    managedFields?: unknown;
  };
  spec: {
    name?: string;
    database?: string;
    catalogRef?: string;
    interval?: string;
    suspend?: boolean;
    deletionPolicy?: string;
    recrawlBehavior?: string;
    enableUpdateCatalog?: boolean;
    location?: string;
    locationUri?: string;
    partitions?: { location: string }[];
  };
  status?: TableStatus;
}

export interface ResourceId {
  kind: Kind;
  metadata: { name: string; namespace?: string };
}

export const pluralOf = (kind: Kind): string => `${kind.toLowerCase()}s`;

export function keyOf({ kind, metadata: { namespace, name } }: ResourceId): string {
  return namespace ? `${kind}/${namespace}/${name}` : `${kind}/${name}`;
}

export function collectionPath(kind: Kind, namespace?: string): string {
  const scope = namespace && kind !== 'GlueCatalog' ? `/namespaces/${encodeURIComponent(namespace)}` : '';
  return `/apis/${API_VERSION}${scope}/${pluralOf(kind)}`;
}

export function resourcePath({ kind, metadata }: ResourceId): string {
  return `${collectionPath(kind, metadata.namespace)}/${encodeURIComponent(metadata.name)}`;
}

export function isTrue(resource: StoredResource | undefined, type: string): boolean {
  return conditionOf(resource?.status, type)?.status === 'True';
}

export function requestedAt(resource: StoredResource): string | undefined {
  return resource.metadata.annotations?.[REQUESTED_AT_ANNOTATION];
}

export function hasFinalizer(resource: StoredResource): boolean {
  return resource.metadata.finalizers?.includes(FINALIZER) ?? false;
}
