import { conditionOf } from '../../api/conditions.ts';
import { sameData } from '../../api/digest.ts';
import type { Condition } from '../../api/status.ts';
import { DIGEST_ANNOTATION, MEMBER_KEY } from '../../api/table-set.ts';
import type { GlueTable } from '../../api/table.ts';
import { keyOf } from '../../kube/resource.ts';
import type { WorkQueue } from '../../kube/work-queue.ts';
import { folderUrl } from '../../partitions/location.ts';
import { databaseName } from '../../reconcile/declared.ts';
import type { MemberStore } from '../../reconcile/kinds.ts';
import type { PassReport } from '../../sync/pass.ts';
import type { Accident } from '../../sync/removal.ts';
import { statusAfter } from '../../sync/report/status.ts';
import { isRefusedItsName } from '../../table-set/existing.ts';
import { reportOnSet, type SetPlan } from '../../table-set/index.ts';
import { isUnsupported } from '../../table-set/late-formats.ts';
import type { SetReport } from '../../table-set/report.ts';
import { isFinishedWith } from '../claims.ts';
import type { Batch } from '../event-mode/held-messages.ts';
import { MessageDebouncer } from '../event-mode/message-debouncer.ts';
import { isInEventMode } from '../event-mode/subscriptions.ts';
import type { KindHooks } from '../kind-hooks.ts';
import { recordOutcome } from '../outcome-events.ts';
import type { ReconcilerParts } from '../reconciler.ts';
import type { StoredResource } from '../resources.ts';
import { type Application, applyTables, notDeleted, removeTables } from './apply-plan.ts';
import { type Children, hasNamesake, isAsPlanned, type StoredTable } from './children.ts';
import { DeletionIntents } from './deletion-intent.ts';
import { SearchPace } from './search-pace.ts';
import { statusOfSet } from './status.ts';
import { surroundingsOf } from './surroundings.ts';

/** Many tables end their first passes together, and can share one search. */
const NEWS_GAP_MS = 1000;

type State = StoredResource | undefined;

interface Parts extends Omit<ReconcilerParts, 'hooks'> {
  children: Children;
  queue: WorkQueue;
}

/** A set's last search, against which its tables are counted and compared until the next. */
interface Search {
  /** As it was when the search began. */
  set: StoredResource;
  plan: SetPlan;
  tables: Map<string, GlueTable>;
  /** Of each table, what the search knew that could change its plan. */
  knew: Map<string, unknown>;
  /** The versions that the API server gave for the tables. Undefined while they are being written. */
  versions?: Map<string, string>;
  /** What is to be said of the search itself, such as that it ignored a field or has no queue. */
  outcome?: PassReport;
  endedAt: Date;
}

/** Gives GlueTableSets their tables in the cluster, keeps their status in step with those, and knows when to search again. */
export class TableSets implements KindHooks {
  private readonly searches = new Map<string, Search>();
  /** The sets whose search has begun to read the cluster, and has no plan yet. */
  private readonly searching = new Map<string, StoredResource>();
  private readonly paces = new Map<string, SearchPace>();
  private readonly intents = new DeletionIntents();
  private readonly recounts: MessageDebouncer;

  constructor(private readonly parts: Parts) {
    this.recounts = new MessageDebouncer(parts.queue);
  }

  forget(key: string): void {
    for (const byKey of [this.searches, this.searching, this.paces]) byKey.delete(key);
  }

  /** A set searches again if one of its tables is no longer as planned, or something has come or gone in its folder. */
  onChange(before: State, after: State, isNext: boolean): void {
    const { queue } = this.parts;
    const changed = (after ?? before)!;
    const { name, namespace } = changed.metadata;
    if (changed.kind === 'GlueTableSet') {
      this.intents.note(before, after, isNext);
      // A set hands its labels on to its tables.
      if (before && after && !sameData(before.metadata.labels, after.metadata.labels)) {
        queue.add(keyOf(after), 'change');
      }
    } else if (changed.kind !== 'GlueTable') return;
    const hasLeft = before && !isFinishedWith(before) && (!after || isFinishedWith(after));
    const isEdited = hasLeft || !sameData(writtenPartsOf(before), writtenPartsOf(after));
    // Another namespace matters only by what it leaves behind.
    const concerns = (set: StoredResource): boolean =>
      keyOf(set) !== keyOf(changed) &&
      (hasLeft || (isEdited && set.metadata.namespace === namespace)) &&
      [before, after].some((other) => other && overlap(set, other));
    for (const [key, set] of this.searching) if (concerns(set)) queue.add(key, 'change');
    for (const [key, { set, plan, tables }] of this.searches) {
      const isBeside = changed.kind === 'GlueTable' && set.metadata.namespace === namespace;
      const planned = isBeside ? tables.get(name) : undefined;
      const wentAsPlanned = isBeside && !after && plan.removed.some((table) => table.metadata.name === name);
      if (planned ? isEdited && !isAsPlanned(after, planned) : !wentAsPlanned && concerns(set)) {
        queue.add(key, 'change');
      } else if (planned) this.recounts.requestPass(key, undefined);
    }
  }

  async answer(set: StoredResource, batch: Batch | undefined): Promise<boolean> {
    const last = this.searches.get(keyOf(set));
    if (!last?.versions) return false;
    const pace = this.paceOf(set);
    const root = folderUrl(set.spec.location!);
    for (const url of batch?.touched.filter(last.plan.mayStartTable) ?? []) {
      this.searchAfter(last, pace.gapForObject(url.slice(root.length)));
    }
    // Should this process end before that search, the next one begins with a search.
    batch?.settle();
    await this.recount(set, last);
    return true;
  }

  members(set: StoredResource, signal: AbortSignal): MemberStore {
    this.searches.delete(keyOf(set));
    this.searching.set(keyOf(set), set);
    let stored: Application['stored'];
    const applicationOf = (context: Parameters<MemberStore['keep']>[1]): Application => ({
      ...this.parts,
      set,
      stored,
      context: { ...context, signal },
    });
    return {
      surroundings: async () => {
        const surroundings = await surroundingsOf(set, this.parts.children, signal);
        stored = new Map(surroundings.stored);
        return surroundings;
      },
      keep: (plan, context) => this.keep(plan, applicationOf(context)),
      async release(tables, context) {
        const own = tables.filter(({ metadata }) => !hasNamesake(stored.get(metadata.name)));
        for (const error of (await removeTables(own, applicationOf(context))).values()) throw error;
      },
    };
  }

  async publish(set: StoredResource, outcome: PassReport): Promise<PassReport> {
    const key = keyOf(set);
    this.searching.delete(key);
    if (outcome.problem) this.searches.delete(key);
    const search = this.searches.get(key);
    if (!search) {
      await this.writeStatus(set, outcome);
      return outcome;
    }
    search.outcome = outcome;
    const report = await this.recount(set, search);
    // Tables that fail retry by themselves. A set that has found nothing yet looks again soon, as a table does.
    const followsEvents = isInEventMode(set) && !this.parts.subscriptions.warningFor(set);
    return search.tables.size === 0 && !followsEvents ? { ...report, unsettled: outcome.unsettled } : outcome;
  }

  /** Records in the status what it has learnt, since the tables that show it may be gone after a restart. */
  async accident(set: StoredResource, signal: AbortSignal): Promise<Accident | null> {
    const { children, writer } = this.parts;
    const tables = await children.listIn<StoredTable>(set.metadata.namespace!, 'GlueTable', signal);
    const accident = this.intents.accident(set, tables);
    if (!accident && !set.status?.dropsTables) {
      await writer.setStatus(set, { ...set.status, dropsTables: true });
    }
    return accident;
  }

  private paceOf(set: StoredResource): SearchPace {
    if (!this.paces.has(keyOf(set))) this.paces.set(keyOf(set), new SearchPace());
    return this.paces.get(keyOf(set))!;
  }

  private searchAfter({ set, endedAt }: Search, gapMs: number): void {
    this.parts.queue.addWithin(keyOf(set), Math.max(0, endedAt.getTime() + gapMs - Date.now()));
  }

  private async keep(plan: SetPlan, application: Application): Promise<PassReport> {
    if (plan.problem) return reportOnSet(plan, []);
    const { set, stored } = application;
    const tables = new Map(plan.tables.map((table) => [table.metadata.name, table]));
    const knew = new Map([...tables].map(([name, table]) => [name, newsOf(set, table, stored.get(name))]));
    const search: Search = { set, plan, tables, knew, endedAt: new Date() };
    application.context.signal.throwIfAborted();
    this.searching.delete(keyOf(set));
    this.searches.set(keyOf(set), search);
    this.paceOf(set).searched([...tables.keys()].some((name) => !stored.has(name)));
    const left = [...(await removeTables(plan.removed, application))].map(notDeleted);
    const { versions, refused } = await applyTables(plan.tables, application);
    plan.skipped.push(...left, ...refused);
    Object.assign(search, { versions, endedAt: new Date() });
    // No watch will show a table of another shard go.
    const hasUnwatchedRival = plan.rivals.some(
      (metadata) => !this.parts.get(keyOf({ kind: 'GlueTable', metadata })),
    );
    const { warnings } = reportOnSet(plan, []).facts;
    return {
      summary: '',
      facts: { warnings },
      unsettled: left.length + refused.length > 0 || hasUnwatchedRival,
    };
  }

  /** Writes the status from the tables as they now are, and asks for a search if their passes have found cause. */
  private async recount(current: StoredResource, search: Search): Promise<SetReport> {
    const { set, plan, tables, knew, versions, outcome } = search;
    const states = [...tables.values()].flatMap((table) => {
      const { name } = table.metadata;
      const version = versions?.get(name);
      if (version === undefined) return [];
      const watched = this.parts.get(keyOf(table));
      // The watch may not show the last write yet.
      if (
        !watched ||
        watched.metadata.deletionTimestamp ||
        BigInt(watched.metadata.resourceVersion) < BigInt(version)
      ) {
        return table;
      }
      if (!sameData(newsOf(set, table, watched), knew.get(name))) this.searchAfter(search, NEWS_GAP_MS);
      else if (isRefusedItsName(watched)) this.searchAfter(search, this.paceOf(set).gapFor(name));
      return watched;
    });
    const counted = reportOnSet(plan, states);
    const facts = { ...counted.facts, warnings: outcome?.facts.warnings };
    const degraded = counted.degraded ?? outcome?.degraded;
    const report = { ...counted, degraded, facts };
    await this.writeStatus(current, report, search);
    return report;
  }

  private async writeStatus(set: StoredResource, report: SetReport, search?: Search): Promise<void> {
    const { status: before } = this.parts.get(keyOf(set)) ?? set;
    // No later edit or request may be taken for handled.
    const searched = { ...(search?.set ?? set), status: before };
    const status = search
      ? statusOfSet(searched, report, search.endedAt)
      : statusAfter(searched, report, new Date());
    if (sameData(status, before)) return;
    const reasons = (conditions: Condition[] = []): string[] => conditions.map(({ reason }) => reason);
    const isVerdict = conditionOf(status, 'Ready')?.status !== 'Unknown';
    if (isVerdict && !sameData(reasons(status.conditions), reasons(before?.conditions))) {
      recordOutcome(this.parts, searched, report);
    }
    await this.parts.writer.setStatus(set, status);
  }
}

function writtenPartsOf(resource: State): unknown {
  const { generation, annotations = {} } = resource?.metadata ?? {};
  return [generation, annotations[MEMBER_KEY], annotations[DIGEST_ANNOTATION]];
}

/** What a table's pass can find that a search acts on: a failure that it may cure, or a column for a pin to reach. */
function newsOf({ spec }: StoredResource, planned: GlueTable, table: State): unknown {
  const pinned = new Set(planned.spec.columns?.map(({ name }) => name.toLowerCase()));
  const lacksPin = spec.template?.columns?.some(({ name }) => !pinned.has(name.toLowerCase()));
  return [isUnsupported(table), isRefusedItsName(table), lacksPin ? table?.status?.columnCount : undefined];
}

function overlap(a: StoredResource, b: StoredResource): boolean {
  const [first, second] = [folderUrl(a.spec.location!), folderUrl(b.spec.location!)];
  const isNear = databaseName(a) === databaseName(b) || a.metadata.namespace === b.metadata.namespace;
  return isNear && (first.startsWith(second) || second.startsWith(first));
}
