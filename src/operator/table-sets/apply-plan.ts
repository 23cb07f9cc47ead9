// Makes the cluster, and Glue, what a set's plan says.
import { messageOf, Problem } from '../../api/problem.ts';
import type { GlueTable } from '../../api/table.ts';
import { inParallel } from '../../aws/parallel.ts';
import { hasStatus } from '../../kube/errors.ts';
import type { EventRecorder } from '../../kube/event-recorder.ts';
import { reconcilerOf } from '../../reconcile/kinds.ts';
import { describeChange } from '../../sync/change.ts';
import type { PassContext } from '../../sync/pass.ts';
import { editRefused, isEditedMember } from '../../table-set/member-edits.ts';
import { isMarkedAsOf } from '../../table-set/member.ts';
import type { Skipped } from '../../table-set/skipped.ts';
import type { DeletionGuard } from '../deletion/guard.ts';
import type { StoredResource } from '../resources.ts';
import type { Children, StoredTable } from './children.ts';

const WRITES_AT_ONCE = 4;

export interface Application {
  set: StoredResource;
  context: PassContext & { signal: AbortSignal };
  /** The namespace's GlueTables, by name. */
  stored: Map<string, StoredTable>;
  children: Children;
  guard: DeletionGuard;
  recorder: EventRecorder;
}

/** The API server has judged the request itself, as a quota, an admission policy or an older CRD may. */
const isRefusal = (error: unknown): boolean => hasStatus(error, 400, 403, 404, 409, 413, 422);

/** Deletes the GlueTables, and then the entries of those that say Delete. Gives the error of each that has to stay. */
export async function removeTables(
  tables: readonly GlueTable[],
  application: Application,
): Promise<Map<GlueTable, unknown>> {
  const { set, context, stored, children, guard, recorder } = application;
  const { signal } = context;
  const failures = new Map<GlueTable, unknown>();
  const tryEach = (some: readonly GlueTable[], step: (table: GlueTable) => Promise<void>): Promise<unknown> =>
    inParallel(some, WRITES_AT_ONCE, (table) =>
      step(table).catch((error: unknown) => {
        if (!(error instanceof Problem) && !isRefusal(error)) throw error;
        failures.set(table, error);
      }),
    );

  await tryEach(tables, async ({ metadata: { name } }) => {
    const child = stored.get(name);
    if (!child || child.metadata.deletionTimestamp || !isMarkedAsOf(set, child)) return;
    await children.remove(child, signal);
    stored.delete(name);
    recorder.record(set, {
      type: 'Normal',
      reason: 'TableRemoved',
      message: `Deleted the GlueTable ${name}.`,
    });
  });

  const dropped = tables.filter((table) => table.spec.deletionPolicy === 'Delete' && !failures.has(table));
  // A pass that still ran could make a dropped table again.
  await children.whenGone(dropped, signal);
  const began = performance.now();
  await tryEach(dropped, async (table) => {
    const verdict = await guard.judgeMember(table, began, signal);
    if (verdict.action === 'block') throw verdict.problem;
    if (verdict.action !== 'delete') return;
    const { problem } = await reconcilerOf(table).remove(table, {
      ...context,
      onChange: (change) =>
        recorder.record(set, { type: 'Normal', reason: 'TableDeleted', message: describeChange(change) }),
    });
    if (problem) throw problem;
  });
  return failures;
}

export const notDeleted = ([{ spec }, error]: [GlueTable, unknown]): Skipped => ({
  location: spec.location,
  reason: 'NotDeleted',
  message: `The table ${spec.name} has left the set, but cannot be deleted. ${messageOf(error)}`,
});

/** Gives the version of each table that the cluster now has. One that the API server refuses costs only itself. */
export async function applyTables(
  tables: readonly GlueTable[],
  { set, context, stored, children, recorder }: Application,
): Promise<{ versions: Map<string, string>; refused: Skipped[] }> {
  const versions = new Map<string, string>();
  const refused: Skipped[] = [];
  const added: string[] = [];
  await inParallel(tables, WRITES_AT_ONCE, async (table) => {
    const { name } = table.metadata;
    const current = stored.get(name);
    // A GlueTable in another catalog can hold the name. Creating then fails, and says so.
    const own = current && isMarkedAsOf(set, current) ? current : undefined;
    try {
      versions.set(name, (await children.apply(set, table, own, context.signal)).metadata.resourceVersion);
      if (!own) added.push(name);
      else if (isEditedMember(own)) {
        const { message } = editRefused(set.metadata.name, table);
        recorder.record(own, { type: 'Warning', reason: 'EditUndone', message });
        recorder.record(set, { type: 'Warning', reason: 'EditUndone', message: `${name}: ${message}` });
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const cure = messageOf(error).includes('unknown field') ? ' Upgrade the CRD of GlueTables.' : '';
      refused.push({
        location: table.spec.location,
        reason: 'NotApplied',
        message: `The GlueTable ${name} cannot be written.${cure} ${messageOf(error)}`,
      });
    }
  });
  if (added.length > 0) {
    const more = added.length > 3 ? ` and ${added.length - 3} more` : '';
    recorder.record(set, {
      type: 'Normal',
      reason: 'TablesAdded',
      message: `Added ${added.sort().slice(0, 3).join(', ')}${more}.`,
    });
  }
  return { versions, refused };
}
