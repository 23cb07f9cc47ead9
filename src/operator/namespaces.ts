// Grants by namespaceSelector need the labels of namespaces.
import type { WatchScope } from '../kube/informer.ts';
import type { ResourceType } from '../kube/resource.ts';

export const NAMESPACES: ResourceType = {
  apiVersion: 'v1',
  kind: 'Namespace',
  plural: 'namespaces',
  namespaced: false,
};

/** A role that names one namespace allows only a watch that names it too. */
export const namespacesIn = ({ namespace }: WatchScope): WatchScope =>
  namespace ? { fieldSelector: `metadata.name=${namespace}` } : {};
