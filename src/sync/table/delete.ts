import type { GlueTable } from '../../api/table.ts';
import { describeTable } from '../../aws/ports.ts';
import { isMarkedFor, mayDeleteIn, NOTHING_OWNED, owns } from '../ownership.ts';
import { type PassContext, type PassReport, runPass } from '../pass.ts';
import { ReportBuilder } from '../report/report-builder.ts';
import { isOfKind } from '../special-entries.ts';
import { chooseWriter } from '../writer/choose-writer.ts';
import { checkStoredAccess, tableNameOf } from './claim.ts';
import { deleteViews } from './view-ownership.ts';

/** Removes the Glue table and its typed view, never its data, if the spec says so and the table is this resource's. */
export function deleteTable(resource: GlueTable, context: PassContext): Promise<PassReport> {
  const { spec } = resource;
  const name = tableNameOf(resource);
  const kept: PassReport = { summary: `The ${describeTable(name)} is left as it is.`, facts: {} };
  return runPass(context, async ({ catalog }) => {
    if (spec.deletionPolicy !== 'Delete' || !spec.enableUpdateCatalog) return kept;
    if (!mayDeleteIn(name.database, resource, context)) return kept;
    const table = await catalog.getTable(name);
    if (table && (!owns(resource, table, context.clusterId) || !isOfKind(table, spec.format))) {
      return kept;
    }
    if (table && !isMarkedFor(resource, table, context.clusterId)) {
      checkStoredAccess(resource, table, context);
    }
    const writer = chooseWriter(context, catalog, new ReportBuilder(context.onChange));
    await deleteViews(resource, name, table, { catalog, writer, clusterId: context.clusterId });
    if (!table) return kept;
    await writer.deleteTable(name);
    return { summary: `The ${describeTable(name)} was deleted.`, facts: NOTHING_OWNED };
  });
}
