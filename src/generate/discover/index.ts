import { isProblem, Problem } from '../../api/problem.ts';
import type { TableSpec } from '../../api/table.ts';
import type { AwsSession, Catalog, Table } from '../../aws/ports.ts';
import { refuseSingleObject } from '../../listing/key-discovery.ts';
import { folderUrl, type Location, locationUrl } from '../../partitions/location.ts';
import { printType } from '../../schema/print.ts';
import { requirePlainDatabase } from '../../sync/special-entries.ts';
import { OWNER_PARAMETER } from '../../sync/state/entry-state.ts';
import { Proposal } from './proposal.ts';
import { nameTables } from './table-names.ts';
import type { FoundTable, SearchOptions } from './table-search.ts';
import { findTables } from './walk.ts';

/** The database that found tables go into. */
export interface Destination {
  database: string;
  /** The tables that it has, by name. */
  tables: Map<string, Table>;
}

/** A table, and what its manifest should say beyond what was found. */
export type NewTable = FoundTable & { settings?: Partial<TableSpec> };

/** Proposes a GlueDatabase only if Glue lacks the database: one for an existing database would be NotOwned. */
export async function openDestination(
  catalog: Catalog,
  database: string,
  proposal: Proposal,
): Promise<Destination> {
  const tables = new Map<string, Table>();
  const existing = await catalog.getDatabase(database);
  if (existing) {
    requirePlainDatabase(`database ${database}`, existing);
    for await (const table of catalog.listTables(database)) tables.set(table.Name ?? '', table);
  } else proposal.addDatabase(database);
  return { database, tables };
}

function specOf(table: NewTable): Partial<TableSpec> & { location: string } {
  const { location, content, partitionKeys, pathTemplate, exclusions = [], settings } = table;
  return {
    location: locationUrl(location),
    format: content.format,
    formatOptions: content.options,
    partitionKeys,
    pathTemplate,
    columns:
      content.header?.map((name, index) => ({ name, type: printType(content.columns[index]!.type) })) ??
      content.producer?.columns,
    ...settings,
    exclusions: [...exclusions, ...(settings?.exclusions ?? [])],
  };
}

/** Names the tables so that none collides with another in Glue, and proposes those that would apply. */
export async function proposeTables(
  proposal: Proposal,
  { database, tables }: Destination,
  found: readonly NewTable[],
  namePrefix = '',
): Promise<void> {
  const isElsewhere = (name: string, { location }: FoundTable): boolean =>
    tables.has(name) &&
    folderUrl(tables.get(name)?.StorageDescriptor?.Location ?? '') !== locationUrl(location);
  for (const [index, name] of nameTables(found, namePrefix, isElsewhere).entries()) {
    const spec = specOf(found[index]!);
    const existing = tables.get(name);
    if (existing && existing.Parameters?.[OWNER_PARAMETER] === undefined) {
      const message = `Glue has it already. Use: import table ${database}.${name}`;
      proposal.skipped.push({ subject: spec.location, message });
    } else await proposal.addTable(spec.location, { database, name, ...spec }, found[index]!.notes);
  }
}

/** Manifests for the tables under a prefix. Throws NoData if nothing at all lies there. */
export async function discover(
  { catalog, store }: AwsSession,
  root: Location,
  database: string,
  options: SearchOptions,
): Promise<Proposal> {
  const { tables, skipped, notes } = await findTables(store, root, options);
  if (tables.length + skipped.length === 0) {
    await refuseSingleObject(store, root);
    throw new Problem('NoData', `No data was found under ${locationUrl(root)}. Check the prefix.`);
  }
  const proposal = new Proposal();
  for (const note of skipped) proposal.skipped.push(note);
  for (const note of notes) proposal.notes.push(note);
  const destination = await openDestination(catalog, database, proposal).catch((error: unknown) => {
    if (!isProblem(error, 'AccessDenied')) throw error;
    const message = `It is taken to exist, and to have none of these tables. ${error.message}`;
    proposal.notes.push({ subject: `database ${database}`, message });
    return { database, tables: new Map<string, Table>() };
  });
  await proposeTables(proposal, destination, tables);
  return proposal;
}
