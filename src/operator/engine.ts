import { Problem } from '../api/problem.ts';
import { deleteDatabase, syncDatabase } from '../sync/database.ts';
import type { PassContext, PassReport } from '../sync/pass.ts';
import { failedPass } from '../sync/report/status.ts';
import { deleteTable, syncTable } from '../sync/table/index.ts';
import { catalogName, type Catalogs } from './catalogs.ts';
import type { StoredResource } from './resources.ts';
import { withoutQueueWarning } from './event-mode/warnings.ts';
import { parseStored } from './parse.ts';

type Surroundings = Omit<PassContext, 'account' | 'catalog'> & { signal: AbortSignal };

/** Makes the pass that a resource's kind and state call for. It rejects only if the signal aborts. */
export async function runEngine(
  stored: StoredResource,
  catalogs: Catalogs,
  surroundings: Surroundings,
): Promise<PassReport> {
  const report = await dispatch(stored, catalogs, surroundings).catch(failedPass);
  surroundings.signal.throwIfAborted();
  return stored.metadata.deletionTimestamp && report.problem
    ? blockedDeletion(report, report.problem)
    : report;
}

async function dispatch(
  stored: StoredResource,
  catalogs: Catalogs,
  surroundings: Surroundings,
): Promise<PassReport> {
  const resource = parseStored({ ...stored, status: withoutQueueWarning(stored.status) });
  const { account, spec: catalog } = catalogs.resolve(catalogName(stored));
  const context = { ...surroundings, account, catalog };
  const isDeleted = stored.metadata.deletionTimestamp !== undefined;
  switch (resource.kind) {
    case 'GlueTable':
      return (isDeleted ? deleteTable : syncTable)(resource, context);
    case 'GlueDatabase':
      return (isDeleted ? deleteDatabase : syncDatabase)(resource, context);
    case 'GlueCatalog': {
      await account.session(context.signal).catalog.ping();
      const unused = resource.spec.access?.length ? '' : ' Nobody may use it until spec.access has a grant.';
      return { summary: `The Glue catalog can be reached.${unused}`, facts: {} };
    }
  }
}

function blockedDeletion(report: PassReport, { reason, message }: Problem): PassReport {
  const wayOut = message.includes('Retain')
    ? ''
    : ' To let the resource go and keep what is in Glue, set deletionPolicy: Retain.';
  return { ...report, problem: new Problem(reason, `Deletion is blocked: ${message}${wayOut}`) };
}
