import { plainText } from '../../api/plain-text.ts';
import type { Problem } from '../../api/problem.ts';
import type { TableStatus, Warning } from '../../api/status.ts';
import type { PassReport } from '../../sync/pass.ts';

const MEANWHILE = 'Until then, new data is found only at each interval.';

export function missingQueue(catalog: string): Warning {
  const message = `Event mode needs a queue: set eventQueueUrl on the GlueCatalog ${catalog}. ${MEANWHILE}`;
  return { code: 'EventQueueMissing', message };
}

export function unreadableQueue(problem: Problem): Warning {
  return { code: 'EventQueueUnreadable', message: `${plainText(problem.message, 800)} ${MEANWHILE}` };
}

const isAboutQueue = (code: string): boolean => code.startsWith('EventQueue');

/** The status as the pass left it. A partial pass carries earlier warnings forward, and these are not its own. */
export function withoutQueueWarning(status: TableStatus | undefined): TableStatus | undefined {
  if (!status?.warnings?.some(({ code }) => isAboutQueue(code))) return status;
  const warnings = status.warnings.filter(({ code }) => !isAboutQueue(code));
  const conditions = status.conditions?.filter(({ reason }) => !isAboutQueue(reason));
  return { ...status, conditions, warnings: warnings.length > 0 ? warnings : undefined };
}

/** Makes a good pass's report say whether the queue works. */
export function withQueueWarning(
  report: PassReport,
  before: TableStatus | undefined,
  warning: Warning | undefined,
): PassReport {
  if (report.problem) return report;
  const { warnings } = { warnings: withoutQueueWarning(before)?.warnings, ...report.facts };
  if (!warning) return { ...report, facts: { ...report.facts, warnings } };
  return {
    ...report,
    degraded: report.degraded ?? { reason: warning.code, message: warning.message },
    facts: { ...report.facts, warnings: [warning, ...(warnings ?? [])] },
  };
}
