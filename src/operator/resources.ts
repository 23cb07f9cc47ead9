import { conditionOf } from '../api/conditions.ts';
import { parseIgnoringUnknown, type Resource } from '../api/manifest.ts';
import { GROUP, REQUESTED_AT_ANNOTATION } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import type { Issue } from '../api/rules.ts';
import type { KubeResource } from '../kube/resource.ts';
import { type Declared, removalSettingsOf } from '../reconcile/declared.ts';

export const FINALIZER = `${GROUP}/finalizer`;

/** A resource as the API server holds it. Its CRD has validated the fields of `Declared`; parseStored checks the rest. */
export type StoredResource = KubeResource & Omit<Declared, 'metadata'>;

/** Leaves out the fields of a newer CRD. Throws InvalidSpec for anything else that this release does not accept. */
export function parseStored(stored: StoredResource): { resource: Resource; ignored: Issue['path'][] } {
  const parsed = parseIgnoringUnknown(stored);
  if ('resource' in parsed) return parsed;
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

/** The request for a pass, if no pass has answered it yet. */
export function openRequest(resource: StoredResource): string | undefined {
  const request = requestedAt(resource);
  return request === resource.status?.lastHandledReconcileAt ? undefined : request;
}

export function asksForDeletion(resource: StoredResource): boolean {
  return removalSettingsOf(resource).deletionPolicy === 'Delete';
}

export function hasFinalizer(resource: StoredResource): boolean {
  return resource.metadata.finalizers?.includes(FINALIZER) ?? false;
}
