export const GROUP = 'gluecatalog.dev';
export const VERSION = 'v1alpha1';
export const API_VERSION = `${GROUP}/${VERSION}`;

/** Glue parameters under this prefix are the operator's memory. Users cannot set them. */
export const PARAMETER_PREFIX = `${GROUP}/`;
export const REQUESTED_AT_ANNOTATION = `reconcile.${GROUP}/requestedAt`;
export const TAKE_OVER_ANNOTATION = `${GROUP}/takeOverFrom`;
export const DEFAULT_CATALOG = 'default';
export const DEFAULT_NAMESPACE = 'default';
export const DEFAULT_CLUSTER_ID = 'default';

/** The name in Glue, which stores lower case, of a table or database resource. */
export function glueName(resource: { metadata: { name: string }; spec: { name?: string } }): string {
  return (resource.spec.name ?? resource.metadata.name.replace(/[-.]/g, '_')).toLowerCase();
}
