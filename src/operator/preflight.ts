import { KINDS, type Kind } from '../api/kinds.ts';
import { GROUP } from '../api/names.ts';
import type { ApiServer } from '../kube/api-server.ts';
import { ClusterError, hasStatus } from '../kube/errors.ts';
import { scopedPath, type Scope } from '../kube/informer.ts';
import { pluralOf } from './resources.ts';

interface Permission {
  verb: string;
  group: string;
  resource: string;
  subresource?: string;
  namespace?: string;
  name?: string;
}

/** Throws one line if the CRDs or a permission are missing, rather than failing in every pass. */
export async function checkCluster(
  api: ApiServer,
  scope: Scope,
  lease: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  const needed = [
    ...KINDS.flatMap((kind) => permissionsOn(kind, scope)),
    ...permissionsOnLease(lease, api.namespace),
  ];
  const missing: string[] = [];
  for (const permission of needed) {
    if (!(await isAllowed(api, permission, signal))) missing.push(describe(permission));
  }
  if (missing.length > 0) {
    const more = missing.length > 3 ? ` (and ${missing.length - 3} more)` : '';
    throw new ClusterError(
      `This account may not ${missing.slice(0, 3).join(', ')}${more}. Bind it to the roles in deploy/.`,
    );
  }
  for (const kind of KINDS) await checkServed(api, kind, scope, signal);
}

function permissionsOn(kind: Kind, scope: Scope): Permission[] {
  const isCatalog = kind === 'GlueCatalog';
  const target = {
    group: GROUP,
    resource: pluralOf(kind),
    namespace: isCatalog ? undefined : scope.namespace,
  };
  const verbs = isCatalog ? ['list', 'watch', 'get'] : ['list', 'watch', 'get', 'patch'];
  return [...verbs.map((verb) => ({ ...target, verb })), { ...target, verb: 'patch', subresource: 'status' }];
}

function permissionsOnLease(name: string | undefined, namespace: string): Permission[] {
  if (name === undefined) return [];
  const target = { group: 'coordination.k8s.io', resource: 'leases', namespace };
  return [
    { ...target, verb: 'get', name },
    { ...target, verb: 'update', name },
    { ...target, verb: 'create' },
  ];
}

async function isAllowed(
  api: ApiServer,
  resourceAttributes: Permission,
  signal: AbortSignal,
): Promise<boolean> {
  const review = await api.request<{ status: { allowed: boolean } }>({
    method: 'POST',
    path: '/apis/authorization.k8s.io/v1/selfsubjectaccessreviews',
    body: { spec: { resourceAttributes } },
    signal,
  });
  return review.status.allowed;
}

function describe({ verb, resource, subresource, namespace }: Permission): string {
  return `${verb} ${resource}${subresource ? `/${subresource}` : ''}${namespace ? ` in ${namespace}` : ''}`;
}

async function checkServed(api: ApiServer, kind: Kind, scope: Scope, signal: AbortSignal): Promise<void> {
  try {
    await api.request({ path: scopedPath(kind, scope, { limit: '1' }), signal });
  } catch (error) {
    if (hasStatus(error, 400)) {
      throw new ClusterError(`${(error as Error).message}. Correct --watch-label-selector.`);
    }
    if (!hasStatus(error, 404)) throw error;
    throw new ClusterError(
      `The CRD ${pluralOf(kind)}.${GROUP} is not installed. Run: glue-catalog crds | kubectl apply --server-side -f -`,
    );
  }
}
