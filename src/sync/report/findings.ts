import { Problem } from '../../api/problem.ts';
import type { Warning } from '../../api/status.ts';
import { partitionName } from '../../partitions/hive-path.ts';
import { valuesOf } from '../../partitions/values.ts';
import type { Survey } from '../table/files/folder-sources.ts';
import type { TableTarget } from '../table/files/plan-table.ts';
import type { Triage } from '../table/files/classify.ts';
import { noData, type TablePass } from '../table/files/prepare.ts';
import {
  costWarnings,
  layoutWarnings,
  mismatchedFolders,
  modeWarnings,
  projectionWarnings,
  recalledWarnings,
} from '../table/files/warnings.ts';

const waitingLine = (name: string, marker?: string): string => `register ${name} once it holds ${marker}`;

/** Enters what the listing alone has shown. */
export function noteTriage({ ledger, intent, keyPlan }: TablePass, survey: Survey, work: Triage): void {
  for (const line of keyPlan.pending) ledger.hold(line);
  for (const { location } of work.waiting) ledger.hold(waitingLine(location, intent.spec.readyMarker));
  for (const warning of [...work.rejected, ...mismatchedFolders(survey, intent.location)]) {
    ledger.reject([warning]);
  }
  ledger.warn([...work.warnings, ...layoutWarnings(survey)]);
  const warned = new Map<string, Warning[]>();
  for (const { id, warnings } of survey.registry.values()) {
    if (warnings) warned.set(id, recalledWarnings(warnings));
  }
  for (const judgedAfresh of [work.toRead, work.absent]) for (const { id } of judgedAfresh) warned.delete(id);
  for (const warnings of warned.values()) ledger.warn(warnings);
}

export function whyNoTable({ ledger, intent }: TablePass, work: Triage): Problem {
  const rejection = ledger.firstRejection;
  if (rejection) {
    const reason = rejection.code === 'AccessDenied' ? 'AccessDenied' : 'UnreadableData';
    return new Problem(reason, `No data gives a schema. ${rejection.object}: ${rejection.message}`);
  }
  const hint =
    work.waiting.length > 0
      ? `No folder holds ${intent.spec.readyMarker} yet.`
      : 'The files hold no record that can be read: wait for one, or declare the columns.';
  return noData(intent.location, hint);
}

/** Enters the table as the pass leaves it. */
export function noteTable(
  { ledger, intent, resource, session, table }: TablePass,
  survey: Survey,
  target: TableTarget,
  work: Triage,
  total: number,
): void {
  const { input, memory } = target;
  ledger.warn([
    ...projectionWarnings(input),
    ...modeWarnings(intent.spec),
    ...target.warnings,
    ...(work.toRead.length === 0 ? (memory.warnings ?? []) : []),
  ]);
  if (survey.touched) {
    const waiting = new Set(survey.touched.map((folder) => waitingLine(folder, intent.spec.readyMarker)));
    const keys = intent.keys.map(({ name }) => name);
    for (const { id, files } of survey.scan.folders) {
      if (files > 0) waiting.add(`delete partition ${partitionName(keys, valuesOf(id))}`);
    }
    ledger.carryOver(resource.status!, survey.touched, (line) => waiting.has(line));
  } else ledger.warn(costWarnings(intent.spec, session.counts.s3Lists));
  const shown = ledger.writes || !table ? input : table;
  Object.assign(ledger.facts, {
    format: memory.format,
    partitionKeys: intent.keys.map(({ name }) => name),
    columnCount: shown.StorageDescriptor?.Columns?.length,
    partitions: { total, ...ledger.done, rejected: intent.keys.length > 0 ? ledger.rejected : 0 },
  });
}
