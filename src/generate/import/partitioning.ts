// Chooses between the two accounts of where a table's folders lie: its registered partitions, and its projection.
import type { TableSpec } from '../../api/table.ts';
import type { Catalog, TableName } from '../../aws/ports.ts';
import { ProjectionError } from '../../projection/key-types.ts';
import { isProjected, TEMPLATE_PARAMETER } from '../../projection/parameters.ts';
import { type RegisteredLayout, registeredLayout } from './layout.ts';
import {
  type ProjectedLayout,
  projectedLayout,
  type ProjectedTable,
  statedProjection,
  whyNoPartitions,
} from './projection.ts';

type Fields = ProjectedLayout & Pick<TableSpec, 'partitionProjection'>;
export type Partitioning = { fields: Fields; notes: string[] } | { refusal: string };

const STATED =
  'Its projection is stated as it stands. Remove the range or values of a key, to have them follow the folders.';

const leftAlone = (cause: string): string =>
  `Its projection parameters stay out of the manifest, where passes check them and change none: ${cause}.`;

/** The same text for two templates that differ only in whether they spell out `key=`. */
const unlabelled = (template: string | undefined, { keys }: ProjectedTable): string =>
  template?.replace(/(?<=^|\/)(\w+)=(\{\1\})(?=\/|$)/gi, '$2') ??
  keys.map(({ name }) => `{${name}}`).join('/');

const exceptionNotes = ({ exceptions }: RegisteredLayout): string[] =>
  exceptions > 0 ? [`Partitions outside its folder layout stay registered as they are: ${exceptions}.`] : [];

function asRegistered(
  { location }: ProjectedTable,
  layout: RegisteredLayout,
  ...notes: string[]
): Partitioning {
  if (!layout.regular) {
    return { refusal: "Its partitions' folders do not spell their values. Declare each in partitions." };
  }
  return {
    fields: { location, pathTemplate: layout.pathTemplate },
    notes: [...notes, ...exceptionNotes(layout)],
  };
}

function attempt<T>(read: () => T): T | ProjectionError {
  try {
    return read();
  } catch (error) {
    if (error instanceof ProjectionError) return error;
    throw error;
  }
}

function asProjected(table: ProjectedTable, registered: RegisteredLayout): Partitioning {
  const layout = attempt(() => projectedLayout(table));
  // Spectrum and EMR read the registered partitions, so a pass must not move them to where Athena reads.
  const isInUse = registered.regular && registered.followers > 0;
  if (layout instanceof ProjectionError) {
    const cause = `to be managed, ${TEMPLATE_PARAMETER} ${layout.message}`;
    return isInUse
      ? asRegistered(table, registered, leftAlone(cause))
      : { refusal: `Athena projects its partitions, and ${cause}.` };
  }
  const agrees =
    layout.location === table.location &&
    unlabelled(layout.pathTemplate, table) === unlabelled(registered.pathTemplate, table);
  if (isInUse && !agrees) {
    return asRegistered(table, registered, leftAlone('the registered partitions lie in other folders'));
  }
  const refusal = whyNoPartitions(table);
  if (refusal) return { refusal };

  const notes = isInUse ? exceptionNotes(registered) : [];
  if (layout.location !== table.location) {
    notes.push(`Its location becomes ${layout.location}, since that is where its template points.`);
  }
  const stated = attempt(() => statedProjection({ ...table, location: layout.location }));
  return stated instanceof ProjectionError
    ? { fields: layout, notes: [leftAlone(stated.message), ...notes] }
    : { fields: { ...layout, partitionProjection: stated }, notes: [STATED, ...notes] };
}

/** The fields that say where a partitioned table's folders lie, or why none can. */
export async function partitioningOf(
  catalog: Catalog,
  name: TableName,
  table: ProjectedTable,
): Promise<Partitioning> {
  const keys = table.keys.map((key) => key.name);
  const registered = await registeredLayout(catalog, name, table.location, keys);
  return isProjected(table.parameters) ? asProjected(table, registered) : asRegistered(table, registered);
}
