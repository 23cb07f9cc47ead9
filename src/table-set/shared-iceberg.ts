// Glue's optimizers take the files that one entry does not know for orphans, so an Iceberg table must have one entry.
import { mayBeGranted } from '../access/grants.ts';
import { glueName } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import type { GlueTableSet } from '../api/table-set.ts';
import { inParallel } from '../aws/parallel.ts';
import type { Catalog } from '../aws/ports.ts';
import type { Finding } from '../findings/finding.ts';
import { folderOf } from '../generate/discover/index.ts';
import { folderUrl } from '../partitions/location.ts';
import type { PassContext } from '../sync/pass.ts';
import { isOfKind } from '../sync/special-entries.ts';
import type { Existing } from './existing.ts';
import type { Member } from './member.ts';
import type { SetPlan } from './plan.ts';
import type { Skipped } from './skipped.ts';

const CONCURRENCY = 4;
const DANGER = "With two entries, Glue's table optimizers can delete files that the other still needs.";

interface OtherEntries {
  /** By folder, another database's entry. */
  names: Map<string, { database: string; name: string }>;
  /** Why some of the catalog could not be seen. */
  refusal?: string;
}

async function otherEntries(own: string, folders: Set<string>, catalog: Catalog): Promise<OtherEntries> {
  const found: OtherEntries = { names: new Map() };
  const noteRefusal = (error: unknown): undefined => {
    if (
      !(error instanceof Problem) ||
      !['AccessDenied', 'AwsRejected', 'DatabaseNotFound'].includes(error.reason)
    ) {
      throw error;
    }
    if (error.reason !== 'DatabaseNotFound') found.refusal ??= error.message;
  };
  // A link shows the tables of another database, which may be this one.
  const databases = ((await catalog.listDatabases().catch(noteRefusal)) ?? []).flatMap(
    ({ Name = '', TargetDatabase, FederatedDatabase }) =>
      Name === own || TargetDatabase || FederatedDatabase ? [] : Name,
  );
  const search = async (database: string): Promise<void> => {
    for await (const table of catalog.listTables(database)) {
      // An entry's location and its pointer can disagree, and its optimizers may go by either.
      const places = [folderOf(table), folderOf({ ...table, StorageDescriptor: undefined })];
      const folder = places.find((place) => folders.has(place));
      if (!folder || !isOfKind(table, 'iceberg')) continue;
      const earlier = found.names.get(folder)?.database;
      if (!earlier || database < earlier) found.names.set(folder, { database, name: table.Name ?? '' });
    }
  };
  await inParallel(databases, CONCURRENCY, (database) => search(database).catch(noteRefusal));
  return found;
}

export interface SharedIceberg extends Pick<SetPlan, 'notes' | 'warnings'> {
  /** The tables that are not to be registered. */
  refused: Map<Member, Skipped>;
}

/** Looks for the set's Iceberg tables in the other databases. A set without one makes no request. */
export async function findSharedIceberg(
  { metadata, spec }: GlueTableSet,
  members: readonly Member[],
  existing: Existing,
  catalog: Catalog,
  context: PassContext,
): Promise<SharedIceberg> {
  const tables = members.filter((member) => member.spec.format === 'iceberg');
  const result: SharedIceberg & { warnings: Finding[] } = { refused: new Map(), notes: [], warnings: [] };
  if (tables.length === 0) return result;
  const folders = new Set(tables.map((member) => member.spec.location));
  const { names, refusal } = await otherEntries(spec.database.toLowerCase(), folders, catalog);
  for (const other of existing.elsewhere.filter((table) => table.spec.format === 'iceberg')) {
    const folder = folderUrl(other.spec.location);
    if (!names.has(folder)) {
      names.set(folder, { database: other.spec.database.toLowerCase(), name: glueName(other) });
    }
  }
  for (const member of tables) {
    const { name, location } = member.spec;
    const other = names.get(location);
    if (!other) continue;
    const isGranted = mayBeGranted(context.catalog, metadata.namespace, {
      database: other.database,
      locations: [],
      parameters: [],
    });
    const where = isGranted
      ? `the table ${other.database}.${other.name}`
      : 'a table in a database that this namespace is not granted';
    if (existing.inGlue.has(name) || existing.children.get(member.resource)?.spec.format === 'iceberg') {
      const message = `Glue has it both as ${name} and as ${where}. ${DANGER} Exclude the folder from the set, and drop ${name} in Glue.`;
      result.warnings.push({ code: 'SharedIcebergLocation', object: location, message });
    } else {
      const message = `Glue has it as ${where}. ${DANGER} To query it from this database, make a resource link.`;
      result.refused.set(member, { location, reason: 'ExistsInGlue', message });
    }
  }
  if (refusal !== undefined && tables.some((member) => !names.has(member.spec.location))) {
    const message = `The set may not look into every other database, so it registers Iceberg tables without knowing whether one has them too. ${DANGER} ${refusal}`;
    result.notes.push({ location: folderUrl(spec.location), message });
  }
  return result;
}
