// What the entry in Glue says of who last wrote it, and what this pass may write to it.
import { canonicalJson, digest } from '../../../api/digest.ts';
import type { TableSpec } from '../../../api/table.ts';
import { type Column, describeTable, type Table } from '../../../aws/ports.ts';
import { compare, type Difference, held } from '../../../evolution/differences.ts';
import { requireOldest } from '../../ownership.ts';
import { OWNER_PARAMETER } from '../../state/entry-state.ts';
import type { TablePass } from '../kind.ts';
import { putEntry } from '../lakehouse/entry.ts';
import { unsupportedMetadata } from '../../../lakehouse/metadata-files.ts';
import { lakehouseStateOf } from '../lakehouse/state.ts';
import type { Position } from '../../../lakehouse/iceberg/position.ts';
import { type IcebergState, icebergState } from '../../../lakehouse/iceberg/state.ts';

/** Trino leaves this on the entries that it writes. Each of its commits erases all other tools' parameters. */
const TRINO_PARAMETER = 'trino_table_metadata_info_valid_for';

/**
 * - `ours`: the pointer is the one that a pass last wrote, or that this pass adopts.
 * - `committed`: someone has committed through Glue, and has kept the marker.
 * - `erased`: the entry's writer does not keep the marker, and putting it back after each commit would be a fight.
 */
export type Standing = 'ours' | 'committed' | 'erased';

export function pointerOf({ name }: TablePass, table: Table): string {
  const url = table.Parameters?.metadata_location;
  if (url) return url;
  const fault = 'is an Iceberg table without metadata_location';
  throw unsupportedMetadata(
    `The ${describeTable(name)}`,
    fault,
    'Delete it from Glue, or choose another name.',
  );
}

export function standingOf({ claim }: TablePass, table: Table): Standing {
  const { Parameters = {} } = table;
  if (!(OWNER_PARAMETER in Parameters)) {
    return claim.adopting && !(TRINO_PARAMETER in Parameters) ? 'ours' : 'erased';
  }
  return icebergStateOf(table).pointer?.url === Parameters.metadata_location ? 'ours' : 'committed';
}

const settingsOf = ({ description, parameters }: TableSpec): string =>
  digest(canonicalJson({ description, parameters }));

/** The entry's own columns. A comment that is not passed on stays, and is not taken for one of the metadata's. */
function storedColumns(table: Table | undefined): Column[] {
  const commented = new Set(lakehouseStateOf(table)?.commented);
  return (table?.StorageDescriptor?.Columns ?? []).map((column) => ({
    ...column,
    Comment: commented.has(column.Name ?? '') ? column.Comment : undefined,
  }));
}

async function write(pass: TablePass, position: Position, state: IcebergState): Promise<void> {
  const { table } = pass;
  const { pointer, columns } = position;
  const move = {
    table_type: 'ICEBERG',
    metadata_location: pointer.url,
    previous_metadata_location: table?.Parameters?.metadata_location,
  };
  await putEntry(pass, {
    format: 'iceberg',
    location: pointer.summary.location,
    columns: columns ?? storedColumns(table),
    description: pointer.summary.description,
    parameters: columns ? move : {},
    seen: state,
    // As Iceberg's own catalog does: a version for each commit would use up Glue's quota.
    skipArchive: columns !== undefined,
  });
}

function missingSettings({ description, parameters = {} }: TableSpec, table: Table): Difference[] {
  return [
    ...compare('description', table.Description, description ?? table.Description),
    ...Object.entries(parameters).flatMap(([key, value]) =>
      compare(`parameter ${key}`, table.Parameters?.[key], value),
    ),
  ];
}

/** Writes what the entry's standing allows. A commit through Glue is never by itself the cause of a write. */
export async function writeEntry(
  pass: TablePass,
  position: Position,
  standing: Standing,
  isHeld: boolean,
): Promise<void> {
  const { table, resource, claim, context, report, name } = pass;
  const before = icebergStateOf(table);
  const settings = settingsOf(resource.spec);
  // A stated file that was held back is still to be acted on.
  const stated = isHeld ? before.stated : resource.spec.iceberg?.metadataLocation;
  if (!table || standing === 'ours') {
    return write(pass, position, { pointer: position.pointer, stated, settings });
  }
  if (standing === 'committed' && (claim.takingOver || before.settings !== settings)) {
    return write(pass, position, { ...before, settings });
  }
  report.hold(
    held(missingSettings(resource.spec, table), 'the entry is left to whoever commits through Glue'),
  );
  if (!claim.adopting) return;
  // No marker will tell a second resource that the entry is taken.
  requireOldest(describeTable(name), claim.owner, context);
  if (resource.spec.enableUpdateCatalog && !context.dryRun) report.facts.owner = claim.owner;
}

export const icebergStateOf = (table: Table | undefined): IcebergState =>
  icebergState.safeParse(lakehouseStateOf(table)?.seen).data ?? {};
