/** Where the API server keeps one kind of custom resource. */
export interface ResourceType {
  apiVersion: string;
  kind: string;
  plural: string;
  namespaced: boolean;
}

/** The fields that every custom resource has once the API server has stored it. */
export interface KubeResource {
  apiVersion: string;
  kind: string;
  metadata: {
    name: string;
    namespace?: string;
    uid: string;
    resourceVersion: string;
    generation: number;
    creationTimestamp: string;
    deletionTimestamp?: string;
    labels?: Record<string, string>;
    annotations?: Record<string, string>;
    finalizers?: string[];
    ownerReferences?: { apiVersion: string; kind: string; name: string; uid: string; controller?: boolean }[];
    managedFields?: { time?: string; fieldsV1?: Record<string, unknown> }[];
  };
  spec?: object;
}

interface Name {
  name: string;
  namespace?: string;
}

export const DEFAULT_NAMESPACE = 'default';

/** Names a resource in caches, queues and logs, as `Kind/namespace/name`. */
export function keyOf({ kind, metadata: { namespace, name } }: { kind: string; metadata: Name }): string {
  return namespace ? `${kind}/${namespace}/${name}` : `${kind}/${name}`;
}

export function collectionPath({ apiVersion, plural, namespaced }: ResourceType, namespace?: string): string {
  const scope = namespace && namespaced ? `/namespaces/${encodeURIComponent(namespace)}` : '';
  return `/${apiVersion.includes('/') ? 'apis' : 'api'}/${apiVersion}${scope}/${plural}`;
}

export function resourcePath(type: ResourceType, { name, namespace }: Name): string {
  return `${collectionPath(type, namespace)}/${encodeURIComponent(name)}`;
}
