// What each kind does in a pass. The operator and the commands run all kinds through these, and know no other way.
import type { Kind, Resource } from '../api/kinds.ts';
import type { GlueTable } from '../api/table.ts';
import { deleteDatabase, syncDatabase } from '../sync/database.ts';
import type { PassContext, PassReport } from '../sync/pass.ts';
import { deleteTable } from '../sync/table/delete.ts';
import { syncTable } from '../sync/table/index.ts';
import type { Surroundings } from '../table-set/member.ts';
import type { SetPlan } from '../table-set/plan.ts';

/** Where a resource's own GlueTables live: in the cluster, or in the run of a command. */
export interface MemberStore {
  surroundings(): Promise<Surroundings>;
  /** Brings about the plan, and says how that went. */
  keep(plan: SetPlan, context: PassContext): Promise<PassReport>;
  /** Lets these tables go. Each is then judged like a GlueTable that was deleted. */
  release(tables: GlueTable[], context: PassContext): Promise<void>;
}

export interface ReconcileContext extends PassContext {
  /** For a kind that keeps GlueTables. */
  members?: MemberStore;
}

export interface KindReconciler<R = Resource> {
  sync(resource: R, context: ReconcileContext): Promise<PassReport>;
  /** Runs only once `decideRemoval` has said `delete`, or as a dry run. */
  remove(resource: R, context: ReconcileContext): Promise<PassReport>;
}

/** Loaded when needed, so that a command without a set starts no slower for the search. */
export const loadTableSets = (): Promise<typeof import('../table-set/index.ts')> =>
  import('../table-set/index.ts');

async function pingCatalog({ spec }: Resource<'GlueCatalog'>, context: PassContext): Promise<PassReport> {
  await context.account.session(context.signal).catalog.ping();
  const unused = spec.access?.length ? '' : ' Nobody may use it until spec.access has a grant.';
  return { summary: `The Glue catalog can be reached.${unused}`, facts: {} };
}

const RECONCILERS: { [K in Kind]: KindReconciler<Resource<K>> } = {
  GlueCatalog: { sync: pingCatalog, remove: pingCatalog },
  GlueDatabase: { sync: syncDatabase, remove: deleteDatabase },
  GlueTable: { sync: syncTable, remove: deleteTable },
  GlueTableSet: {
    async sync(set, { members, ...context }) {
      const { planTableSet } = await loadTableSets();
      return members!.keep(await planTableSet(set, context, await members!.surroundings()), context);
    },
    async remove(set, { members, ...context }) {
      const { tablesLeftBy } = await loadTableSets();
      await members!.release(await tablesLeftBy(set, context, await members!.surroundings()), context);
      return { summary: 'Its tables were deleted.', facts: {} };
    },
  },
};

export const reconcilerOf = ({ kind }: Resource): KindReconciler => RECONCILERS[kind];
