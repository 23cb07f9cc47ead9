// Sums up a set's search and the states of its tables.
import { conditionOf } from '../api/conditions.ts';
import { REQUESTED_AT_ANNOTATION } from '../api/names.ts';
import { plainMessage, plainText } from '../api/plain-text.ts';
import { counted } from '../api/plural.ts';
import { Problem, type ProblemReason } from '../api/problem.ts';
import type { Condition, TableSetStatus, TableStatus } from '../api/status.ts';
import { compareKeys } from '../partitions/order.ts';
import { failedPass, type PassReport } from '../sync/pass.ts';
import { MAX_LISTED as MAX_WARNINGS, shownWarning } from '../sync/report/warning-list.ts';
import type { SetPlan } from './plan.ts';
import { needsAction, rankOf, type Skipped } from './skipped.ts';

const MAX_LISTED = 50;

/** What a set fails with, if this has left it without any table. */
const FAILS_AS: Partial<Record<Skipped['reason'], ProblemReason>> = {
  TemplateMismatch: 'InvalidSpec',
  NotApplied: 'NotAllowed',
  AccessDenied: 'AccessDenied',
};

/** One of a set's GlueTables, as it is now. */
export interface TableState {
  metadata: { name: string; generation?: number; annotations?: Record<string, string> };
  spec: { suspend?: boolean };
  status?: TableStatus;
}

export type SetReport = PassReport & { facts: Omit<TableSetStatus, 'observedGeneration'> };

type Verdict = Condition & { table: string };

const causeOf = ({ location, reason, message }: Skipped): { reason: string; message: string } => ({
  reason,
  message: `${location}: ${message}`,
});

function stateOf({ metadata, spec, status }: TableState): 'ready' | 'failed' | 'progressing' | 'suspended' {
  if (spec.suspend) return 'suspended';
  const ready = conditionOf(status, 'Ready');
  const request = metadata.annotations?.[REQUESTED_AT_ANNOTATION];
  const isCurrent =
    status?.observedGeneration === (metadata.generation ?? 1) &&
    (request === undefined || request === status.lastHandledReconcileAt);
  if (!isCurrent || !ready || ready.status === 'Unknown') return 'progressing';
  return ready.status === 'True' ? 'ready' : 'failed';
}

function verdictsOf(tables: readonly TableState[], type: string, status: Condition['status']): Verdict[] {
  return tables.flatMap((table) => {
    const condition = conditionOf(table.status, type);
    return condition?.status === status ? [{ ...condition, table: table.metadata.name }] : [];
  });
}

/** Counts the tables, and quotes the first. */
function describe(verdicts: readonly Verdict[], state: string): string {
  const [{ table, message }] = verdicts as [Verdict];
  return `${counted(verdicts.length, 'table')} ${verdicts.length === 1 ? 'is' : 'are'} ${state}. ${table}: ${message}`;
}

/** The worst verdict among the tables. */
function queryableOf(
  skipped: readonly Skipped[],
  tables: readonly TableState[],
): NonNullable<PassReport['queryable']> {
  // The table's own pass fails or sees nothing amiss, so its verdict is the one from before.
  const changed = skipped.find(({ reason }) => reason === 'TableFormatAppeared');
  if (changed) return { status: 'False', ...causeOf(changed) };
  const wrong = verdictsOf(tables, 'Queryable', 'False');
  if (wrong[0]) {
    return { status: 'False', reason: wrong[0].reason, message: describe(wrong, 'not queryable') };
  }
  const right = verdictsOf(tables, 'Queryable', 'True');
  const checked = right.filter(({ reason }) => reason === 'Checked').length;
  const counts = {
    'read in full': checked,
    sampled: right.length - checked,
    'not read': tables.length - right.length,
  };
  const parts = Object.entries(counts).flatMap(([state, count]) => (count > 0 ? `${count} ${state}` : []));
  const message = `Of ${counted(tables.length, 'table')}: ${parts.join(', ')}. Nothing wrong was seen.`;
  if (right.length === 0) return { status: 'Unknown', reason: 'NotRead', message: 'No data has been read.' };
  return { status: 'True', reason: checked === tables.length ? 'Checked' : 'Sampled', message };
}

function degradedOf(
  skipped: readonly Skipped[],
  failed: Verdict[],
  degraded: Verdict[],
): PassReport['degraded'] {
  const cause = skipped.find(needsAction);
  if (cause) return causeOf(cause);
  if (failed.length > 0) return { reason: 'TablesNotReady', message: describe(failed, 'not ready') };
  return degraded.length > 0
    ? { reason: 'TablesDegraded', message: describe(degraded, 'degraded') }
    : undefined;
}

/** A set fails only if nothing in it works. It then gives the reason of its first table. */
function problemOf(skipped: readonly Skipped[], failed: Verdict[], total: number): Problem | undefined {
  if (failed[0] && failed.length === total) {
    return new Problem(failed[0].reason as ProblemReason, describe(failed, 'not ready'));
  }
  if (total > 0) return undefined;
  const cause = skipped.find(({ reason }) => FAILS_AS[reason]);
  if (cause) return new Problem(FAILS_AS[cause.reason]!, causeOf(cause).message);
  if (skipped.some(({ reason }) => reason !== 'NotATable')) return undefined;
  const cure = skipped.length > 0 ? 'status.skipped says what lies there.' : 'Check it, or wait for data.';
  return new Problem('NoData', `No table was found under the location. ${cure}`);
}

function listed<T extends { location: string; message: string }>(
  items: readonly T[],
): [T[] | undefined, number | undefined] {
  const shown = items.slice(0, MAX_LISTED).map((item) => ({
    ...item,
    location: plainText(item.location, 1100),
    message: plainMessage(item.message, 700),
  }));
  return [shown.length > 0 ? shown : undefined, items.length - shown.length || undefined];
}

/** `tables` are those of the plan, with the status that their own passes gave them. */
export function reportOnSet(plan: SetPlan, tables: readonly TableState[]): SetReport {
  const { lastPass } = plan;
  if (plan.problem) return { ...failedPass(plan.problem), facts: { lastPass } };
  const inState = (state: string): TableState[] => tables.filter((table) => stateOf(table) === state);
  const ready = inState('ready');
  const failed = verdictsOf(inState('failed'), 'Ready', 'False');
  const degraded = verdictsOf(ready, 'Degraded', 'True');
  const counts = {
    total: tables.length,
    ready: ready.length,
    failed: failed.length,
    progressing: inState('progressing').length,
    suspended: inState('suspended').length,
    degraded: degraded.length,
    notQueryable: verdictsOf(tables, 'Queryable', 'False').length,
  };
  // A folder that is skipped for two reasons is listed with the first.
  const byLocation = new Map<string, Skipped>();
  for (const each of plan.skipped.toSorted(
    (a, b) => rankOf(a) - rankOf(b) || compareKeys(a.location, b.location),
  )) {
    if (!byLocation.has(each.location)) byLocation.set(each.location, each);
  }
  const all = [...byLocation.values()];
  const [skipped, skippedOmitted] = listed(all);
  const [notes, notesOmitted] = listed(plan.notes);
  const warnings =
    plan.warnings.length > 0 ? plan.warnings.slice(0, MAX_WARNINGS).map(shownWarning) : undefined;
  const problem = problemOf(all, failed, tables.length);
  return {
    problem,
    summary:
      problem?.message ??
      `${counts.ready} of ${counted(counts.total, 'table')} ready${all.length > 0 ? `; ${all.length} skipped` : ''}.`,
    degraded: degradedOf(all, failed, degraded),
    queryable: queryableOf(all, tables),
    facts: { tables: counts, skipped, skippedOmitted, notes, notesOmitted, warnings, lastPass },
  };
}
