import { plainText } from '../../api/plain-text.ts';
import type { Problem } from '../../api/problem.ts';
import type { Warning } from '../../api/status.ts';
import type { PassReport } from '../../sync/pass.ts';

const MEANWHILE = 'Until then, new data is found only at each interval.';

export function missingQueue(catalog: string): Warning {
  const message = `Event mode needs a queue: set eventQueueUrl on the GlueCatalog ${catalog}. ${MEANWHILE}`;
  return { code: 'EventQueueMissing', message };
}

export function unreadableQueue(problem: Problem): Warning {
  return { code: 'EventQueueUnreadable', message: `${plainText(problem.message, 800)} ${MEANWHILE}` };
}

/** Makes a good pass's report say whether the queue works. */
export function withQueueWarning(report: PassReport, warning: Warning | undefined): PassReport {
  if (report.problem || !warning) return report;
  return {
    ...report,
    degraded: report.degraded ?? { reason: warning.code, message: warning.message },
    facts: { ...report.facts, warnings: [warning, ...(report.facts.warnings ?? [])] },
  };
}
