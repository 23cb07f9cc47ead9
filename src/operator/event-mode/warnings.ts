import { plainText } from '../../api/plain-text.ts';
import type { Problem } from '../../api/problem.ts';
import type { Finding } from '../../findings/finding.ts';
import type { PassReport } from '../../sync/pass.ts';
import { withFirstWarning } from '../../sync/report/warning-list.ts';

const MEANWHILE = 'Until then, new data is found only at each interval.';
const SOONER = 'Until then, a full pass runs at least every 10 minutes.';

export function missingQueue(catalog: string): Finding {
  const message = `Event mode needs a queue: set eventQueueUrl on the GlueCatalog ${catalog}. ${MEANWHILE}`;
  return { code: 'EventQueueMissing', message };
}

export function unreadableQueue(problem: Problem): Finding {
  return { code: 'EventQueueUnreadable', message: `${plainText(problem.message, 800)} ${MEANWHILE}` };
}

export function sharedQueue(catalog: string, reader: string): Finding {
  const message = `Another operator (${plainText(reader, 200)}) reads the queue of the GlueCatalog ${catalog}, and a queue has one reader. Move this table to that shard, or give this shard a GlueCatalog with its own queue. ${SOONER}`;
  return { code: 'EventQueueShared', message };
}

export function missedEvents(folder: string): Finding {
  const message = `A full pass found new data that no S3 event announced. Check that the bucket's notifications cover this folder, and that nothing else reads the queue. ${SOONER}`;
  return { code: 'EventsMissed', message, object: plainText(folder, 1024) };
}

export function isLosingEvents(warning: Finding | undefined): boolean {
  return warning?.code === 'EventQueueShared' || warning?.code === 'EventsMissed';
}

/** Makes a good pass's report say whether the queue works. */
export function withQueueWarning(report: PassReport, warning: Finding | undefined): PassReport {
  if (report.problem || !warning) return report;
  return {
    ...report,
    degraded: report.degraded ?? { reason: warning.code, message: warning.message },
    facts: withFirstWarning(report.facts, warning),
  };
}
