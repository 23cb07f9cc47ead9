import { checkAccess } from '../../access/grants.ts';
import { glueName } from '../../api/names.ts';
import { Problem } from '../../api/problem.ts';
import { FORMAT_PARAMETERS, isTableFormat } from '../../api/table-formats.ts';
import type { GlueTable } from '../../api/table.ts';
import { type Catalog, describeTable, type Table, type TableName } from '../../aws/ports.ts';
import { folderUrl } from '../../partitions/location.ts';
import { type Claim, claim } from '../ownership.ts';
import type { PassContext } from '../pass.ts';
import { requirePlainDatabase } from '../special-entries.ts';
import type { TableKind, TablePass } from './kind.ts';

export const tableNameOf = (resource: GlueTable): TableName => ({
  database: resource.spec.database.toLowerCase(),
  name: glueName(resource),
});

async function requireDatabase(catalog: Catalog, name: string, context: PassContext): Promise<void> {
  if (context.plannedDatabases?.has(name)) return;
  const database = await catalog.getDatabase(name);
  if (!database) {
    throw new Problem(
      'DatabaseNotFound',
      `The database ${name} does not exist. Create it, with a GlueDatabase or otherwise.`,
    );
  }
  requirePlainDatabase(`database ${name}`, database);
}

/** Reads the table, and throws unless the resource may write it. */
export async function claimTable(
  resource: GlueTable,
  context: PassContext,
  catalog: Catalog,
  kind: TableKind,
): Promise<{ table?: Table; claim: Claim }> {
  const name = tableNameOf(resource);
  const table = await catalog.getTable(name, {
    willCreate: !context.dryRun && resource.spec.enableUpdateCatalog,
  });
  if (table) kind.requireKind(describeTable(name), table);
  else await requireDatabase(catalog, name.database, context);
  const claimed = await claim(describeTable(name), table, resource, context);
  if (table && claimed.takingOver) checkStoredAccess(resource, table, context);
  return { table, claim: claimed };
}

/** A Delta or Iceberg entry needs these, and they say nothing that its format does not. */
function withoutFormatParameters(parameters: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(parameters).filter(([key]) => !FORMAT_PARAMETERS.includes(key.toLowerCase())),
  );
}

/** A table without the resource's marker must not be a way to data that the namespace was not granted. */
export function checkStoredAccess({ spec, metadata }: GlueTable, table: Table, context: PassContext): void {
  const { Location, Parameters = {}, SerdeInfo } = table.StorageDescriptor ?? {};
  const parameters = [table.Parameters ?? {}, Parameters, SerdeInfo?.Parameters ?? {}];
  const pointer = table.Parameters?.metadata_location;
  checkAccess(context.catalog, metadata.namespace, {
    database: spec.database,
    locations: [...(Location ? [folderUrl(Location)] : []), ...(pointer ? [pointer] : [])],
    parameters: isTableFormat(spec.format) ? parameters.map(withoutFormatParameters) : parameters,
  });
}

/** Throws NotAllowed unless the namespace is granted all that the spec names. */
export function checkTableAccess({ spec, metadata }: GlueTable, context: PassContext): void {
  const partitions = (spec.partitions ?? []).map(({ location }) => location);
  const metadataFile = spec.iceberg?.metadataLocation;
  checkAccess(context.catalog, metadata.namespace, {
    database: spec.database,
    locations: [spec.location, ...partitions, ...(metadataFile ? [metadataFile] : [])],
    parameters: [spec.parameters ?? {}, spec.serdeParameters ?? {}],
  });
}

/** Throws NotAllowed unless the table's namespace is granted each place that its metadata names. */
export function requireGranted({ resource, context }: TablePass, locations: string[]): void {
  const request = { database: resource.spec.database, locations, parameters: [] };
  checkAccess(context.catalog, resource.metadata.namespace, request);
}
