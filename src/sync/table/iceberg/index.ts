import { Problem } from '../../../api/problem.ts';
import type { Table } from '../../../aws/ports.ts';
import { compare, compareColumns, held } from '../../../evolution/differences.ts';
import type { Finding } from '../../../findings/finding.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { requireKind } from '../../special-entries.ts';
import { requireGranted } from '../claim.ts';
import type { TableKind, TablePass, TableResult } from '../kind.ts';
import { reportEntry } from '../lakehouse/report.ts';
import { currentColumns } from '../../../lakehouse/iceberg/columns.ts';
import {
  DamagedFile,
  entryElsewhere,
  foreignCommit,
  pointerGone,
  shownUrl,
} from '../../../lakehouse/iceberg/conflicts.ts';
import { icebergStateOf, pointerOf, type Standing, standingOf, writeEntry } from './entry.ts';
import { fileUrl, looksOlder } from '../../../lakehouse/iceberg/file-names.ts';
import { confirmed, type Position, Positions } from '../../../lakehouse/iceberg/position.ts';
import { MetadataReader } from '../../../lakehouse/iceberg/reader.ts';
import type { Pointer } from '../../../lakehouse/iceberg/state.ts';
import {
  hadoopForkWarnings,
  laterFileWarnings,
  pointerWarnings,
  schemaHeld,
} from '../../../lakehouse/iceberg/warnings.ts';

/** Where the entry should point, and whether that pointer is then the operator's. */
interface Target {
  position: Position;
  standing: Standing;
  /** Where it stays if the move is held back. */
  present?: Target;
}

const isAt = (location: string, { url, summary }: Pointer): boolean =>
  fileUrl(url).startsWith(folderUrl(location)) || folderUrl(summary.location) === folderUrl(location);

async function targetOfNewEntry({ resource: { spec } }: TablePass, positions: Positions): Promise<Target> {
  const { metadataLocation, follow } = spec.iceberg ?? {};
  if (!metadataLocation) {
    return { position: await positions.newestIn(`${folderUrl(spec.location)}metadata/`), standing: 'ours' };
  }
  const stated = await positions.stated(metadataLocation);
  if (!isAt(spec.location, stated.pointer)) {
    throw new Problem(
      'InvalidSpec',
      `spec.iceberg.metadataLocation: the file is that of the table at ${shownUrl(stated.pointer.summary.location)}. State that folder as location.`,
    );
  }
  return { position: follow ? await positions.follow(stated) : stated, standing: 'ours' };
}

async function targetOfEntry(pass: TablePass, table: Table, positions: Positions): Promise<Target> {
  const { location, iceberg: { metadataLocation, follow } = {} } = pass.resource.spec;
  const url = pointerOf(pass, table);
  const before = icebergStateOf(table);
  const known = before.pointer?.url === url ? before.pointer : undefined;
  const present = { position: await positions.ofEntry(url, known), standing: standingOf(pass, table) };
  let { position, standing } = present;
  if (!isAt(location, position.pointer)) throw entryElsewhere(position.pointer.summary.location, location);

  // A stated file is acted on once. It may stay in the manifest while commits through Glue leave it behind.
  const stated = metadataLocation === before.stated ? undefined : metadataLocation;
  if (metadataLocation === fileUrl(url)) {
    position = confirmed(position);
    if (follow) standing = 'ours';
  } else if (stated && (known || !looksOlder(stated, url))) {
    [position, standing] = [await positions.stated(stated, position), 'ours'];
  }

  if (follow && standing !== 'ours') throw foreignCommit(fileUrl(url));
  if (follow) position = await positions.follow(position);
  return { position, standing, present };
}

/** Engines take the schema from the file, so the only way for `LOG` to keep it is to keep the pointer. */
function isHeldBack({ resource, table, report }: TablePass, { pointer, columns }: Position): boolean {
  if (!table || !columns || resource.spec.updateBehavior !== 'LOG') return false;
  const changes = compareColumns(
    'column',
    currentColumns(table.StorageDescriptor?.Columns),
    currentColumns(columns),
  );
  if (changes.length === 0) return false;
  const move = compare('parameter metadata_location', table.Parameters?.metadata_location, pointer.url);
  report.hold(held([...changes, ...move]));
  report.warn([schemaHeld(pointer.url)]);
  return true;
}

/** Commits through Glue may come between reading the entry and listing the files. */
async function hasMovedOn({ table, session, name }: TablePass): Promise<boolean> {
  const now = table && (await session.catalog.getTable(name));
  return now?.Parameters?.metadata_location !== table?.Parameters?.metadata_location;
}

async function unseenCommits(
  pass: TablePass,
  reader: MetadataReader,
  positions: Positions,
  position: Position,
): Promise<Finding[]> {
  const { follows } = positions;
  const later = laterFileWarnings(position, follows ? [] : await positions.takeOverOf(position), follows);
  const forks = await hadoopForkWarnings(reader, position.pointer);
  return later.length > 0 && (await hasMovedOn(pass)) ? forks : [...later, ...forks];
}

/** Queries fail if the entry's own file is damaged. A damaged later file leaves them as they were. */
async function reportDamage(pass: TablePass, error: unknown): Promise<never> {
  const url = fileUrl(pass.table?.Parameters?.metadata_location ?? '');
  if (!(error instanceof DamagedFile) || fileUrl(error.url) !== url) throw error;
  // A writer may delete old metadata as it commits.
  if (await hasMovedOn(pass)) {
    throw new Problem(
      'ConcurrentModification',
      "The table's writer deletes metadata faster than a pass reads it.",
    );
  }
  pass.report.reject([{ code: 'UnreadableFile', message: error.message }]);
  throw error;
}

/** A whole pass over an Iceberg table, from top to bottom. */
async function syncIceberg(pass: TablePass): Promise<TableResult> {
  const { table, resource } = pass;
  const reader = new MetadataReader(
    pass.session.store,
    (locations) => requireGranted(pass, locations),
    pass.holdMemory,
  );
  const positions = new Positions(reader, resource.spec.iceberg?.follow ?? false);

  // 1. Find the file that the entry should point at. An existing pointer moves only forward, and only on request.
  const target = await (table ? targetOfEntry(pass, table, positions) : targetOfNewEntry(pass, positions));
  const isHeld = isHeldBack(pass, target.position);
  const { position, standing } = isHeld ? target.present! : target;
  const { pointer } = position;
  if (!position.file) throw pointerGone(pointer.url);

  // 2. Check that the namespace is granted every place that the file sends engines to.
  requireGranted(pass, [pointer.summary.location, ...pointer.summary.otherPlaces]);

  // 3. Look for what queries would get wrong.
  const warnings = [
    ...pointerWarnings(pointer, resource.spec.location),
    ...(isHeld ? [] : await unseenCommits(pass, reader, positions, position)),
  ];

  // 4. Write the entry, unless it is now another writer's to keep.
  await writeEntry(pass, position, standing, isHeld);

  // 5. Report the table as it now is.
  const { partitionKeys, lastDataTime } = pointer.summary;
  const columns = position.columns ?? table?.StorageDescriptor?.Columns ?? [];
  const result = reportEntry(pass, { format: 'iceberg', columns, partitionKeys, lastDataTime, warnings });
  return { ...result, facts: { ...result.facts, columnCount: currentColumns(columns).length } };
}

export const icebergTables: TableKind = {
  requireKind: (what, table) => requireKind(what, table, 'iceberg'),
  sync: (pass) => syncIceberg(pass).catch((error: unknown) => reportDamage(pass, error)),
};
