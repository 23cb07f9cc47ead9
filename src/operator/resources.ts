import { conditionOf } from '../api/conditions.ts';
import type { Kind } from '../api/kinds.ts';
import { parseResource, type Resource } from '../api/manifest.ts';
import { GROUP, REQUESTED_AT_ANNOTATION } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import type { TableStatus } from '../api/status.ts';
import type { KubeResource } from '../kube/resource.ts';

export const FINALIZER = `${GROUP}/finalizer`;

/** A resource as the API server holds it. Its CRD has validated the fields named here; parseStored checks the rest. */
export interface StoredResource extends KubeResource {
  kind: Kind;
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

/** Throws InvalidSpec for what the API server accepted and this version does not. */
export function parseStored(stored: StoredResource): Resource {
  const parsed = parseResource(stored);
  if ('resource' in parsed) return parsed.resource;
  const issues = parsed.issues
    .slice(0, 3)
    .map(({ path, message }) => `${path.join('.')}: ${message.replace(/\.$/, '')}`);
  throw new Problem('InvalidSpec', `${issues.join('; ')}.`);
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
