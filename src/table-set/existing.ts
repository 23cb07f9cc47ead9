// What exists before a set searches: its own tables, and those of others.
import { conditionOf } from '../api/conditions.ts';
import { DEFAULT_CATALOG, glueName } from '../api/names.ts';
import type { GlueTableSet } from '../api/table-set.ts';
import type { Catalog, Table } from '../aws/ports.ts';
import { folderOf } from '../generate/discover/index.ts';
import type { Extent } from '../generate/discover/known-tables.ts';
import { folderUrl } from '../partitions/location.ts';
import { isMarkedFor } from '../sync/ownership.ts';
import type { PassContext } from '../sync/pass.ts';
import { requirePlainDatabase } from '../sync/special-entries.ts';
import { hasEditedRecord } from './member-edits.ts';
import { isMarkedAsOf, type Member, memberIn, type OtherTable, type Surroundings } from './member.ts';

export interface Existing {
  members: Member[];
  /** The tables that the database has, by name, each with those of the template's pins that are its columns. */
  inGlue: Map<string, string[]>;
  /** The members' GlueTables, by name, where the caller knows them. */
  children: Map<string, OtherTable>;
  /** GlueTables that an earlier set of this name left for another database or catalog. */
  leftOver: OtherTable[];
  /** The set's GlueTables that have lost their name in Glue, or their record. Their folders are searched afresh. */
  displaced: OtherTable[];
  /** The namespace's other GlueTables in the same database. */
  neighbours: OtherTable[];
  /** Those in the catalog's other databases. */
  elsewhere: OtherTable[];
  /** The database's tables under the location, that neither a member nor a neighbour names. */
  entries: Table[];
  /** Every name that a table has or asks for in the database, and every name of a GlueTable in the namespace. */
  tableNames: Set<string>;
  resourceNames: Set<string>;
}

export const extentOf = (table: Table): Extent =>
  memberIn(table.Parameters)?.spec ?? { location: folderOf(table) };

/** Two sets that search at once can choose the same name, and only one gets it. */
export const isRefusedItsName = (table?: Pick<OtherTable, 'status'>): boolean =>
  ['NotOwned', 'OwnershipConflict'].includes(conditionOf(table?.status, 'Ready')?.reason ?? '');

async function* tablesIn(database: string, catalog: Catalog, context: PassContext): AsyncIterable<Table> {
  if (context.plannedDatabases?.has(database)) return;
  const entry = await catalog.getDatabase(database);
  if (entry) requirePlainDatabase(`database ${database}`, entry);
  yield* catalog.listTables(database);
}

/** Glue's record of a member comes first, since that is all that a command without a cluster sees. */
export async function readExisting(
  { metadata, spec }: GlueTableSet,
  catalog: Catalog,
  context: PassContext,
  { tables: others, areManifests }: Surroundings,
): Promise<Existing> {
  const { name: set, namespace } = metadata;
  const database = spec.database.toLowerCase();
  const isInCatalog = (table: OtherTable): boolean =>
    (table.spec.catalogRef ?? DEFAULT_CATALOG) === spec.catalogRef;
  const isInDatabase = (table: OtherTable): boolean =>
    isInCatalog(table) && table.spec.database.toLowerCase() === database;
  const inNamespace = others.filter((table) => table.metadata.namespace === namespace);
  const isMarked = (table: OtherTable): boolean => isMarkedAsOf({ metadata }, table);
  const refused = new Set(
    inNamespace.filter((table) => isMarked(table) && isInDatabase(table) && isRefusedItsName(table)),
  );
  const local = inNamespace.filter((table) => !refused.has(table));
  const marked = local.filter(isMarked);

  const members = new Map<string, Member>();
  for (const child of marked.filter((table) => isInDatabase(table) && !hasEditedRecord(table))) {
    const member = memberIn(child.metadata.annotations);
    if (member?.spec.name === glueName(child)) members.set(member.resource, member);
  }
  const inGlue: Existing['inGlue'] = new Map();
  const pins = new Set(spec.template?.columns?.map(({ name }) => name.toLowerCase()));
  const named = new Set(local.filter(isInDatabase).map(glueName));
  const entries: Table[] = [];
  for await (const table of tablesIn(database, catalog, context)) {
    const { Name = '' } = table;
    const member = memberIn(table.Parameters);
    // Only the set's own namespace can tell it what its tables are.
    const isMember =
      member?.set === set &&
      member.spec.name === Name &&
      isMarkedFor({ metadata: { namespace, name: member.resource } }, table, context.clusterId);
    if (isMember) members.set(member.resource, member);
    else if (!named.has(Name) && folderOf(table).startsWith(folderUrl(spec.location))) entries.push(table);
    const columns = [...(table.StorageDescriptor?.Columns ?? []), ...(table.PartitionKeys ?? [])];
    inGlue.set(
      Name,
      columns.flatMap(({ Name = '' }) => (pins.has(Name) ? Name : [])),
    );
  }

  const isChild = (table: OtherTable): boolean =>
    isInDatabase(table) && members.get(table.metadata.name)?.spec.name === glueName(table);
  const children = (areManifests ? local : marked).filter(isChild);
  const leftOver = marked.filter((table) => !isInDatabase(table) && memberIn(table.metadata.annotations));
  const hasLostRecord = (table: OtherTable): boolean =>
    !areManifests &&
    isInDatabase(table) &&
    !isChild(table) &&
    (hasEditedRecord(table) || !!table.status?.set);
  const displaced = [
    ...[...refused].filter((table) => !members.has(table.metadata.name)),
    ...marked.filter(hasLostRecord),
  ];
  const own = new Set([...children, ...leftOver, ...displaced]);
  const rest = local.filter((table) => !own.has(table));
  const neighbours = rest.filter(isInDatabase);
  return {
    members: [...members.values()],
    inGlue,
    children: new Map(children.map((table) => [table.metadata.name, table])),
    leftOver,
    displaced,
    neighbours,
    elsewhere: rest.filter((table) => isInCatalog(table) && !isInDatabase(table)),
    entries,
    tableNames: new Set([...inGlue.keys(), ...[...children, ...neighbours].map(glueName)]),
    resourceNames: new Set([...rest.map((table) => table.metadata.name), ...members.keys()]),
  };
}
