import { isCatalog } from '../api/kinds.ts';
import { plainText } from '../api/plain-text.ts';
import { Problem } from '../api/problem.ts';
import type { Issue } from '../api/rules.ts';
import { ClusterError } from '../kube/errors.ts';
import { type ReconcileContext, reconcilerOf } from '../reconcile/kinds.ts';
import { failedPass, type PassReport } from '../sync/pass.ts';
import { withFirstWarning } from '../sync/report/warning-list.ts';
import type { Catalogs } from './catalogs.ts';
import { parseStored, type StoredResource } from './resources.ts';

/** Syncs a resource from the cluster or, if it is being deleted, cleans up in Glue. Rejects if the signal aborts or the API server is away. */
export async function syncOrDelete(
  stored: StoredResource,
  catalogs: Catalogs,
  context: Omit<ReconcileContext, 'account' | 'catalog'> & { signal: AbortSignal },
): Promise<PassReport> {
  const action = stored.metadata.deletionTimestamp ? 'remove' : 'sync';
  let report: PassReport;
  try {
    const { resource, ignored } = parseStored(stored);
    const { account, spec: catalog } = catalogs.resolveFor(stored);
    catalogs.requireReachable(stored);
    report = await reconcilerOf(resource)[action](resource, { ...context, account, catalog });
    if (isCatalog(stored) && !report.problem) await catalogs.checkS3(stored.metadata.name, context.signal);
    if (ignored.length > 0 && !report.problem) report = withIgnoredFields(report, stored, ignored);
  } catch (error) {
    // That is no verdict on the resource, so it is logged and tried again like a status that cannot be written.
    if (error instanceof ClusterError) throw error;
    report = failedPass(error);
  }
  context.signal.throwIfAborted();
  return action === 'remove' && report.problem
    ? { ...report, problem: blockedDeletion(report.problem) }
    : report;
}

function withIgnoredFields(
  report: PassReport,
  { kind }: StoredResource,
  ignored: Issue['path'][],
): PassReport {
  const fields = plainText(ignored.map((path) => path.join('.')).join(', '), 300);
  const grants = ignored.some(([, field]) => field === 'access')
    ? ' A grant with such a field grants nothing.'
    : '';
  const message = `The operator is older than the CRD, and ignores ${fields}.${grants} Upgrade the operator.`;
  const warning = { code: 'UnknownFields', message };
  const facts =
    kind === 'GlueTable' || kind === 'GlueTableSet' ? withFirstWarning(report.facts, warning) : report.facts;
  return { ...report, summary: `${report.summary} ${message}`, facts };
}

export function blockedDeletion({ reason, message }: Problem): Problem {
  const advice = ' To let the resource go and keep what is in Glue, set deletionPolicy: Retain.';
  // DatabaseNotEmpty gives this advice itself.
  return new Problem(reason, `Deletion is blocked: ${message}${reason === 'DatabaseNotEmpty' ? '' : advice}`);
}
