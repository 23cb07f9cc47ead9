import type { Kind } from '../../api/kinds.ts';
import { hasStatus } from '../../kube/errors.ts';
import type { ResourceName } from '../../sync/pass.ts';
import type { OtherSet, Surroundings } from '../../table-set/member.ts';
import { isFinishedWith } from '../claims.ts';
import type { StoredResource } from '../resources.ts';
import type { Children, StoredTable } from './children.ts';

/** What the cluster holds beside a set. Each kind in each namespace is listed at most once, and only if it is asked for. */
export async function surroundingsOf(
  set: StoredResource,
  children: Children,
  signal: AbortSignal,
): Promise<Surroundings & { stored: Map<string, StoredTable> }> {
  const listings = new Map<string, Promise<Map<string, StoredResource>>>();
  function list<T>(kind: Kind, namespace: string): Promise<Map<string, StoredResource & T>> {
    const key = `${kind}/${namespace}`;
    if (!listings.has(key)) {
      const listed = children.listIn(namespace, kind, signal);
      listings.set(
        key,
        listed.then((all) => new Map(all.map((each) => [each.metadata.name, each]))),
      );
    }
    return listings.get(key) as Promise<Map<string, StoredResource & T>>;
  }
  async function find<T>(kind: Kind, { namespace, name }: ResourceName): Promise<T | null | undefined> {
    try {
      const resource = (await list<T>(kind, namespace)).get(name);
      return resource && !isFinishedWith(resource) ? resource : null;
    } catch (error) {
      if (hasStatus(error, 400, 403, 404)) return undefined;
      throw error;
    }
  }
  const stored = await list<StoredTable>('GlueTable', set.metadata.namespace!);
  return {
    stored,
    tables: [...stored.values()],
    findTable: (name) => find<StoredTable>('GlueTable', name),
    findSet: (name) => find<OtherSet>('GlueTableSet', name),
  };
}
