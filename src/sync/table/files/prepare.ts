import { glueName } from '../../../api/names.ts';
import { Problem } from '../../../api/problem.ts';
import type { GlueTable } from '../../../api/table.ts';
import type {
  AwsSession,
  Catalog,
  ListPage,
  ObjectStore,
  PartitionIndexDescriptor,
  Table,
  TableName,
} from '../../../aws/ports.ts';
import { keyLayout, type Layout } from '../../../partitions/layout.ts';
import { folderUrl, parseLocation } from '../../../partitions/location.ts';
import { checkAccess } from '../../../access/grants.ts';
import { checkIndexKeys, statedLayout } from '../spec.ts';
import { storedFields } from '../../state/descriptor.ts';
import { discoverKeys, refuseSingleObject } from '../../../listing/key-discovery.ts';
import { type Scope, scanLocation } from '../../../listing/scan.ts';
import { exclusionsOf, scopeOf } from '../../../listing/scope.ts';
import { type Claim, claim } from '../../ownership.ts';
import type { PassContext } from '../../pass.ts';
import { formerLocations, type Past, pastOf } from './existing-table.ts';
import { indexKeysOf, type IndexPlan, planIndexes } from './indexes.ts';
import { inferenceOf, type Intent, pinsOf } from './settings.ts';
import { type KeyPlan, keysDiffer, planKeys } from './keys.ts';
import { type Ledger, rejectedObjects } from '../../report/report-builder.ts';
import { requirePlainDatabase, requirePlainTable } from '../../unsupported.ts';

/** A table that the resource may write, and all that is settled about it before its data is listed. */
export interface Prepared {
  name: TableName;
  table?: Table;
  past?: Past;
  intent: Intent;
  keyPlan: KeyPlan;
  indexPlan: IndexPlan;
  scope: Scope;
  firstPage?: ListPage;
}

export interface TablePass extends Prepared {
  resource: GlueTable;
  context: PassContext;
  session: AwsSession;
  signal: AbortSignal;
  ledger: Ledger;
}

export const tableNameOf = (resource: GlueTable): TableName => ({
  database: resource.spec.database.toLowerCase(),
  name: glueName(resource),
});

export const describeTable = ({ database, name }: TableName): string => `table ${database}.${name}`;

export function noData(location: string, hint = 'Check the location, or wait for the first file.'): Problem {
  return new Problem('NoData', `No data was found under ${location}. ${hint}`);
}

async function requireDatabase(catalog: Catalog, name: string, context: PassContext): Promise<void> {
  if (context.dryRun && context.plannedDatabases?.has(name)) return;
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
): Promise<{ table?: Table; claim: Claim }> {
  const name = tableNameOf(resource);
  const table = await catalog.getTable(name);
  if (table) requirePlainTable(describeTable(name), table);
  else await requireDatabase(catalog, name.database, context);
  const claimed = await claim(describeTable(name), table, resource, context);
  if (table && claimed.takingOver) {
    // Taking a table over must not be a way to data that the namespace was not granted.
    const { Location, Parameters = {}, SerdeInfo } = table.StorageDescriptor ?? {};
    const parameters = [table.Parameters ?? {}, Parameters, SerdeInfo?.Parameters ?? {}];
    checkAccess(context.catalog, resource.metadata.namespace, {
      database: name.database,
      locations: Location ? [folderUrl(Location)] : [],
      parameters,
    });
  }
  return { table, claim: claimed };
}

function requireUnindexed(
  table: Table,
  { keys, renamed, retyped }: KeyPlan,
  indexes: readonly PartitionIndexDescriptor[],
): void {
  const indexed = indexes.filter(({ IndexStatus }) => IndexStatus !== 'FAILED').flatMap(indexKeysOf);
  if (renamed.length > 0 && indexed.length > 0) {
    throw keysDiffer(
      table,
      keys.map(({ name }) => name),
      'Glue renames no key while an index exists: drop the indexes first.',
    );
  }
  const fixed = retyped.find((name) => indexed.includes(name));
  if (fixed) {
    throw new Problem(
      'PartitionKeysMismatch',
      `The key ${fixed} is in an index, so its type cannot change. Drop the index first.`,
    );
  }
}

/** Throws NoData if no file shows a layout. */
async function discoverLayout(
  store: ObjectStore,
  location: string,
  excluded: Scope['excluded'],
): Promise<{ layout: Layout; firstPage: ListPage }> {
  const root = parseLocation(location);
  const { keys, firstPage } = await discoverKeys(store, root, excluded);
  if (keys) return { layout: keyLayout(keys), firstPage };
  // The probe may have met only hidden files, with data or a table format's metadata beyond them.
  const whole = { root, layout: keyLayout([]), excluded, sampleSize: 0 };
  const { folders } = await scanLocation(store, whole, { firstPage });
  if (folders.some(({ files }) => files > 0)) {
    throw noData(location, 'The first listings showed only hidden or excluded files: state partitionKeys.');
  }
  await refuseSingleObject(store, root);
  throw noData(location);
}

export async function prepare(
  resource: GlueTable,
  { catalog, store }: AwsSession,
  table: Table | undefined,
  claimed: Claim,
): Promise<Prepared> {
  const { spec } = resource;
  const name = tableNameOf(resource);
  const location = folderUrl(spec.location);
  const past = table && pastOf(table, spec, claimed);
  const excluded = await exclusionsOf(spec);

  const known =
    statedLayout(spec) ?? (table && keyLayout(storedFields(table.PartitionKeys).map((key) => key.name)));
  const { layout, firstPage } = known ? { layout: known } : await discoverLayout(store, location, excluded);

  const keyPlan = planKeys(spec, layout.keys, table);
  const { keys, renamed, retyped } = keyPlan;
  for (const index of spec.partitionIndexes ?? []) checkIndexKeys(index.keys, layout.keys);
  const indexesMatter = [spec.partitionIndexes, past?.memory?.indexes, renamed, retyped].some(
    (list) => list?.length,
  );
  const indexes = table && indexesMatter ? await catalog.getIndexes(name) : [];
  if (table) requireUnindexed(table, keyPlan, indexes);
  const indexPlan = planIndexes(spec, indexes, past?.memory?.indexes);

  const intent: Intent = {
    spec,
    name: name.name,
    location,
    keys,
    pins: pinsOf(spec, keys),
    claim: claimed,
    inference: inferenceOf(spec, keys),
    indexes: indexPlan.ours,
    formerLocations: formerLocations(location, past),
    aliased: past?.memory?.aliased,
  };
  return {
    name,
    table,
    past,
    intent,
    keyPlan,
    indexPlan,
    firstPage,
    scope: { ...(await scopeOf(spec, layout, keys, excluded)), suspects: rejectedObjects(resource.status) },
  };
}
