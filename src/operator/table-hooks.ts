// What the driver must know of a GlueTable in a cluster, where it may be a set's.
import { conditionOf } from '../api/conditions.ts';
import { resourceType } from '../api/kinds.ts';
import { DIGEST_ANNOTATION, MEMBER_KEY } from '../api/table-set.ts';
import type { ApiServer } from '../kube/api-server.ts';
import { hasStatus } from '../kube/errors.ts';
import { keyOf, resourcePath } from '../kube/resource.ts';
import type { WorkQueue } from '../kube/work-queue.ts';
import {
  editRefused,
  isEditedMember,
  setOwning,
  storedDigests,
  whereSettingsGo,
  withPlaceOfCures,
} from '../table-set/member-edits.ts';
import type { KindHooks } from './kind-hooks.ts';
import type { StoredResource } from './resources.ts';

export function tableHooks(api: ApiServer, queue: WorkQueue): KindHooks {
  /** `kubectl replace` takes a member's owner away as orphaning does, but its set is still there. */
  async function formerSet(
    { metadata, status }: StoredResource,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    if (!status?.set) return undefined;
    const path = resourcePath(resourceType('GlueTableSet'), { ...metadata, name: status.set.name });
    try {
      const { uid, name, deletionTimestamp } = (await api.request<StoredResource>({ path, signal })).metadata;
      return uid === status.set.uid && !deletionTimestamp ? name : undefined;
    } catch (error) {
      if (hasStatus(error, 403, 404)) return undefined;
      throw error;
    }
  }

  return {
    onChange(before, after) {
      const differs = (key: string): boolean =>
        before?.metadata.annotations?.[key] !== after?.metadata.annotations?.[key];
      // A record that has changed must reach Glue, and a member that was put right must hear of it.
      const wasRefused = conditionOf(after?.status, 'Ready')?.reason === 'MemberEdited';
      if (
        before &&
        after?.kind === 'GlueTable' &&
        (differs(MEMBER_KEY) || (wasRefused && differs(DIGEST_ANNOTATION)))
      ) {
        queue.add(keyOf(after), 'change');
      }
    },

    async refusal(table, signal) {
      if (!isEditedMember(table)) return undefined;
      const set = setOwning(table)?.name ?? (await formerSet(table, signal));
      return set === undefined ? undefined : editRefused(set, table);
    },

    answer(table, batch) {
      // More data cannot help, and each message would start the whole listing again.
      const isTooLarge = conditionOf(table.status, 'Stalled')?.reason === 'TableTooLarge';
      if (isTooLarge) batch?.settle();
      return Promise.resolve(isTooLarge);
    },

    reword(table, report) {
      const owner = setOwning(table);
      const set =
        owner && storedDigests(table) !== undefined ? { name: owner.name, uid: owner.uid } : undefined;
      const placed = owner ? withPlaceOfCures(report, whereSettingsGo(owner.name, table)) : report;
      return { ...placed, facts: { ...placed.facts, set } };
    },
  };
}
