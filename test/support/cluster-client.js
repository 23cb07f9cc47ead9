import { readFileSync } from 'node:fs';
import { Agent, request } from 'node:https';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { eventually } from './eventually.js';

export const OPERATOR_NAMESPACE = 'glue-catalog-system';
export const API_VERSION = 'gluecatalog.dev/v1alpha1';
const KINDS = ['GlueTable', 'GlueTableSet', 'GlueDatabase', 'GlueCatalog'];

export const condition = (resource, type) => resource?.status?.conditions?.find((c) => c.type === type);

/** Plain HTTP, because each run of kubectl costs a tenth of a second. */
export function connectAs(kubeconfig) {
  const { clusters, users } = JSON.parse(readFileSync(kubeconfig, 'utf8'));
  const { server, 'certificate-authority': ca } = clusters[0].cluster;
  const agent = new Agent({ keepAlive: true, ca: readFileSync(ca) });
  const open = (method, path, body, type = 'application/json') =>
    new Promise((resolve, reject) => {
      const headers = { authorization: `Bearer ${users[0].user.token}`, 'content-type': type };
      request(server + path, { method, headers, agent }, resolve)
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
  return {
    open,
    close: () => agent.destroy(),
    /** Resolves to undefined for what does not exist. */
    async call(...args) {
      const response = await open(...args);
      const reply = await json(response);
      if (response.statusCode === 404) return undefined;
      if (response.statusCode >= 300) throw new Error(reply.message);
      return reply;
    },
  };
}

const collectionOf = (kind, namespace) =>
  `/apis/${API_VERSION}${namespace ? `/namespaces/${namespace}` : ''}/${kind.toLowerCase()}s`;
const pathOf = ({ kind, metadata }) => `${collectionOf(kind, metadata.namespace)}/${metadata.name}`;

export function resourceHelpers({ call, open }) {
  const get = (resource) => call('GET', pathOf(resource));
  const patch = (resource, body) => call('PATCH', pathOf(resource), body, 'application/merge-patch+json');
  /** `propagationPolicy` is Background, Foreground or Orphan. */
  const remove = (resource, propagationPolicy = 'Background') =>
    call('DELETE', `${pathOf(resource)}?propagationPolicy=${propagationPolicy}`);
  const until = (resource, what, holds) =>
    eventually(async () => {
      const current = await get(resource);
      if (holds(current)) return current;
      throw new Error(
        `${resource.metadata.name} is not ${what}: ${JSON.stringify(current?.status, null, 2)}`,
      );
    });
  let requests = 0;

  return {
    get,
    patch,
    remove,
    replace: (resource) => call('PUT', pathOf(resource), resource),
    async apply(...resources) {
      for (const resource of resources) {
        await call(
          'PATCH',
          `${pathOf(resource)}?fieldManager=test&force=true`,
          resource,
          'application/apply-patch+yaml',
        );
      }
    },
    /** Waits for this reason in Ready, at the current generation. */
    settled: (resource, reason = 'Synced') =>
      until(resource, reason, (current) => {
        const ready = condition(current, 'Ready');
        return ready?.reason === reason && ready.observedGeneration === current.metadata.generation;
      }),
    gone: (resource) => until(resource, 'gone', (current) => current === undefined),
    /** Asks for a pass, and resolves to the resource after it. */
    async reconcile(resource) {
      const value = `request-${++requests}`;
      await patch(resource, {
        metadata: { annotations: { 'reconcile.gluecatalog.dev/requestedAt': value } },
      });
      return until(resource, 'reconciled', (current) => current.status?.lastHandledReconcileAt === value);
    },
    async events(resource) {
      const { uid } = resource.metadata.uid ? resource.metadata : (await get(resource)).metadata;
      return (await call('GET', `/api/v1/events?fieldSelector=involvedObject.uid=${uid}`)).items;
    },
    /** Collects every state of every resource, until `stop()` or a restart of the API server. */
    async record() {
      const [states, errors] = [[], []];
      // The API server answers 429 while it fills its cache of a new CRD.
      const watch = async (kind) => {
        const response = await open('GET', `${collectionOf(kind)}?watch=true`);
        if (response.statusCode !== 200) throw new Error((await json(response)).message);
        return response;
      };
      const watches = await Promise.all(KINDS.map((kind) => eventually(() => watch(kind))));
      for (const input of watches) {
        createInterface({ input })
          .on('line', (line) => {
            const { type, object } = JSON.parse(line);
            if (type === 'ERROR') errors.push(object.message);
            else states.push(object);
          })
          .on('error', () => {});
      }
      return { states, errors, stop: () => watches.forEach((response) => response.destroy()) };
    },
    /** Resolves to the resources as they last were. Leases go too. */
    async removeAll() {
      const lists = await Promise.all(KINDS.map((kind) => call('GET', collectionOf(kind))));
      const resources = lists.flatMap(({ items }) => items);
      for (const resource of resources) {
        if (resource.metadata.finalizers) await patch(resource, { metadata: { finalizers: null } });
        await remove(resource);
      }
      await call('DELETE', `/apis/coordination.k8s.io/v1/namespaces/${OPERATOR_NAMESPACE}/leases`);
      return resources;
    },
  };
}
