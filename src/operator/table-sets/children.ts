import { sameData } from '../../api/digest.ts';
import { type Kind, resourceType } from '../../api/kinds.ts';
import { REQUESTED_AT_ANNOTATION } from '../../api/names.ts';
import { DIGEST_ANNOTATION } from '../../api/table-set.ts';
import type { GlueTable } from '../../api/table.ts';
import type { ApiServer } from '../../kube/api-server.ts';
import { ClusterError, unlessMissing } from '../../kube/errors.ts';
import { listResources } from '../../kube/informer.ts';
import { collectionPath, keyOf, resourcePath } from '../../kube/resource.ts';
import { pause } from '../../kube/waiting.ts';
import {
  differsFromDigests,
  isEditedMember,
  specDigest,
  storedDigests,
} from '../../table-set/member-edits.ts';
import type { OtherTable } from '../../table-set/member.ts';
import { openRequest, type StoredResource } from '../resources.ts';

const TABLES = resourceType('GlueTable');
const WATCH_WAIT_MS = 10_000;
/** Without this, a CRD of an earlier release would drop the template's newer fields in silence. */
const STRICT = '?fieldValidation=Strict';

/** By these labels, deployment tools know what they applied, and prune what is no longer in Git. */
const TRACKING_LABEL =
  /^(app\.kubernetes\.io\/(instance|managed-by)$|(.+\.)?(argoproj\.io|fluxcd\.io|applyset\.kubernetes\.io|helm\.sh|k14s\.io)\/)/;

export type StoredTable = StoredResource & OtherTable;

interface ChildrenParts {
  api: ApiServer;
  labelSelector: string | undefined;
  get: (key: string) => StoredResource | undefined;
}

/** Whether the table is what the set would make of it, or what admission has made of that. */
export const isAsPlanned = (table: StoredResource | undefined, planned: GlueTable): boolean =>
  !!table && !differsFromDigests(table) && !!storedDigests(table)?.startsWith(storedDigests(planned)!);

/** Whether someone has applied a manifest under this member's name. That comes back once the set has gone. */
export const hasNamesake = (table: StoredTable | undefined): boolean =>
  !!table &&
  (isEditedMember(table) ||
    (table.metadata.managedFields?.length ?? 0) > 1 ||
    table.metadata.annotations?.['kubectl.kubernetes.io/last-applied-configuration'] !== undefined);

/** Reads and writes the GlueTables of sets in the cluster. */
export class Children {
  private readonly selected: Set<string>;

  constructor(private readonly parts: ChildrenParts) {
    this.selected = new Set(parts.labelSelector?.split(/[\s,=!()]+/));
  }

  /** All resources of a kind in a namespace. The watch would show only those of this shard. */
  async listIn<T extends StoredResource>(namespace: string, kind: Kind, signal: AbortSignal): Promise<T[]> {
    const resources: T[] = [];
    await listResources<T>(this.parts.api, resourceType(kind), { namespace }, signal, (resource) => {
      // The fields are most of a resource's size. Only the number of those who have written its spec is needed.
      const writers = resource.metadata.managedFields?.filter(({ fieldsV1 = {} }) => 'f:spec' in fieldsV1);
      resources.push({
        ...resource,
        metadata: { ...resource.metadata, managedFields: writers?.map(() => ({})) },
      });
    });
    return resources;
  }

  /** Creates the table, or puts back whatever differs. Resolves to it as the API server now has it. */
  async apply(
    set: StoredResource,
    table: GlueTable,
    current: StoredTable | undefined,
    signal: AbortSignal,
  ): Promise<StoredTable> {
    const admitted = current && isAsPlanned(current, table) ? current : table;
    const annotations = { ...table.metadata.annotations, [DIGEST_ANNOTATION]: storedDigests(admitted)! };
    const wanted = { ...table, spec: admitted.spec, metadata: { ...table.metadata, annotations } };
    const written = await this.write(set, wanted, current, signal);
    if (!differsFromDigests(written) || written.metadata.deletionTimestamp) return written;
    // An admission policy, or a default in the CRD, has changed the spec. That is no edit by hand.
    const path = `/metadata/annotations/${DIGEST_ANNOTATION.replace('/', '~1')}`;
    return this.patch(
      written,
      [{ op: 'add', path, value: `${storedDigests(table)}.${specDigest(written)}` }],
      signal,
    );
  }

  private async write(
    set: StoredResource,
    table: Pick<GlueTable, 'metadata'> & { spec: object },
    current: StoredTable | undefined,
    signal: AbortSignal,
  ): Promise<StoredTable> {
    const { api } = this.parts;
    const { apiVersion, kind, metadata } = set;
    const request = openRequest(set);
    const owner = { apiVersion, kind, name: metadata.name, uid: metadata.uid, controller: true };
    const wanted = {
      // With its set's labels, a table is in the set's shard.
      labels: { ...this.labelsToHandOn(set), ...table.metadata.labels },
      annotations: {
        ...current?.metadata.annotations,
        ...table.metadata.annotations,
        ...(request !== undefined && { [REQUESTED_AT_ANNOTATION]: request }),
      },
      ownerReferences: [
        owner,
        ...(current?.metadata.ownerReferences?.filter((other) => other.kind !== kind) ?? []),
      ],
    };
    if (!current) {
      const body = { ...table, metadata: { ...table.metadata, ...wanted } };
      return api.request({
        method: 'POST',
        path: collectionPath(TABLES, metadata.namespace) + STRICT,
        body,
        signal,
      });
    }
    const edits = [
      ...Object.entries(wanted).map(([field, value]) => ({
        path: `/metadata/${field}`,
        value,
        was: Reflect.get(current.metadata, field) as unknown,
      })),
      { path: '/spec', value: table.spec, was: current.spec },
    ].flatMap(({ path, value, was }) => (sameData(value, was) ? [] : { op: 'add', path, value }));
    if (edits.length === 0 || current.metadata.deletionTimestamp) return current;
    // Its digests vouch for the whole spec, which someone may have edited since it was listed.
    const whole = edits.filter(({ path }) => path !== '/spec');
    return this.patch(current, [...whole, { op: 'add', path: '/spec', value: table.spec }], signal);
  }

  /** Deletes the GlueTable, and never its entry in Glue. */
  async remove(table: StoredTable, signal: AbortSignal): Promise<void> {
    if (table.spec.deletionPolicy === 'Delete') {
      await this.patch(table, [{ op: 'add', path: '/spec/deletionPolicy', value: 'Retain' }], signal);
    }
    const body = { preconditions: { uid: table.metadata.uid } };
    const path = resourcePath(TABLES, table.metadata);
    await this.parts.api.request({ method: 'DELETE', path, body, signal }).catch(unlessMissing);
  }

  /** Resolves once the watch has shown these tables go, which stops their passes. */
  async whenGone(tables: readonly GlueTable[], signal: AbortSignal): Promise<void> {
    const deadline = performance.now() + WATCH_WAIT_MS;
    const isAlive = (table: GlueTable): boolean => {
      const watched = this.parts.get(keyOf(table));
      return watched !== undefined && !watched.metadata.deletionTimestamp;
    };
    while (tables.some(isAlive)) {
      if (performance.now() > deadline) {
        throw new ClusterError('The watch still shows a GlueTable that was deleted.');
      }
      await pause(50, signal);
      signal.throwIfAborted();
    }
  }

  private patch({ metadata }: StoredTable, edits: object[], signal: AbortSignal): Promise<StoredTable> {
    const body = [{ op: 'test', path: '/metadata/uid', value: metadata.uid }, ...edits];
    return this.parts.api.request({
      method: 'PATCH',
      path: resourcePath(TABLES, metadata) + STRICT,
      body,
      signal,
    });
  }

  private labelsToHandOn({ metadata: { labels = {} } }: StoredResource): Record<string, string> {
    return Object.fromEntries(
      Object.entries(labels).filter(([key]) => this.selected.has(key) || !TRACKING_LABEL.test(key)),
    );
  }
}
