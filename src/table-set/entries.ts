// The tables that Glue has under a set's location, and that are not the set's: which it takes over, and which it reports.
import { glueName, TAKE_OVER_ANNOTATION } from '../api/names.ts';
import type { GlueTableSet } from '../api/table-set.ts';
import type { AwsSession, Table } from '../aws/ports.ts';
import { folderOf } from '../generate/discover/index.ts';
import type { Extent } from '../generate/discover/known-tables.ts';
import { Proposal } from '../generate/discover/proposal.ts';
import { adoptTables } from '../generate/import/table.ts';
import { settingFor } from '../generate/overrides.ts';
import type { FolderSpec } from '../generate/table-template.ts';
import { folderUrl } from '../partitions/location.ts';
import { ownerIn } from '../sync/ownership.ts';
import type { ResourceName } from '../sync/pass.ts';
import { OWNER_PARAMETER } from '../sync/state/entry-state.ts';
import type { Existing } from './existing.ts';
import { type Member, memberIn, type OtherSet, setNameOf, type Surroundings } from './member.ts';
import { searchesFolder } from './release.ts';
import type { Skipped } from './skipped.ts';

/** All that a search puts into a record. */
const FOUND_FIELDS = [
  'name',
  'location',
  'format',
  'formatOptions',
  'partitionKeys',
  'pathTemplate',
  'columns',
  'exclusions',
];

export interface Entry {
  table: Table;
  /** How a set found it, if one did. */
  record?: Member;
  /** The resource that its marker names, if that is of this cluster. */
  owner?: ResourceName;
  keeper: 'none' | 'gone' | 'present' | 'unknown';
  /** Whether the set takes it over. */
  isTaken: boolean;
  /** Its marker, if the set's annotation takes it from an owner that cannot be seen. */
  takenFrom?: string;
}

export type Newcomer = Pick<Member, 'spec' | 'notes' | 'names'> & { columnNames?: string[] };

/** A set takes the tables that another set has left, as a GlueTable does those of another. All else needs `adopt`. */
export function wouldTakeOver(set: OtherSet, location: string, isOfASet: boolean): boolean {
  return searchesFolder(set)(location) && (isOfASet || settingFor(set.spec, { location }, 'adopt') === true);
}

async function keeperOf(
  { table, record, owner }: Pick<Entry, 'table' | 'record' | 'owner'>,
  database: string,
  surroundings: Surroundings,
): Promise<Entry['keeper']> {
  if (!owner) return table.Parameters?.[OWNER_PARAMETER] === undefined ? 'none' : 'unknown';
  const isHere = ({ spec }: { spec: { database: string } }): boolean =>
    spec.database.toLowerCase() === database;
  const resource = await surroundings.findTable(owner);
  if (resource && isHere(resource) && glueName(resource) === table.Name) return 'present';
  // A set brings back a GlueTable that is deleted.
  const set =
    record?.resource === owner.name ? await surroundings.findSet({ ...owner, name: record.set }) : null;
  if (set && isHere(set) && searchesFolder(set)(folderOf(table))) return 'present';
  return resource === undefined || set === undefined ? 'unknown' : 'gone';
}

/** The marker of a table's owner, with the set's name in place of the GlueTable's. */
const setMarkerOf = ({ Parameters = {} }: Table, { set }: Member): string =>
  (Parameters[OWNER_PARAMETER] ?? '').replace(/[^/]*$/, () => set);

export async function judgeEntry(
  set: GlueTableSet,
  table: Table,
  clusterId: string,
  surroundings: Surroundings,
): Promise<Entry> {
  const stored = memberIn(table.Parameters);
  const record = stored?.spec.name === table.Name ? stored : undefined;
  const owner = ownerIn(table, clusterId);
  const keeper = await keeperOf({ table, record, owner }, set.spec.database.toLowerCase(), surroundings);
  if (
    keeper === 'unknown' &&
    record &&
    set.metadata.annotations?.[TAKE_OVER_ANNOTATION] === setMarkerOf(table, record)
  ) {
    const takenFrom = table.Parameters![OWNER_PARAMETER];
    return { table, record, owner, keeper, isTaken: wouldTakeOver(set, folderOf(table), true), takenFrom };
  }
  const isFree = keeper === 'unknown' ? owner?.namespace === set.metadata.namespace : keeper !== 'present';
  const isTaken = isFree && wouldTakeOver(set, folderOf(table), keeper === 'gone' && record !== undefined);
  return { table, record, owner, keeper, isTaken };
}

/** Why the set leaves an entry alone. */
export function leftAlone({ metadata }: GlueTableSet, { table, keeper, owner, record }: Entry): Skipped {
  const marker = table.Parameters?.[OWNER_PARAMETER];
  const location = folderOf(table);
  const cause = `Glue has it as the table ${table.Name}`;
  if (keeper === 'gone') {
    const message = `${cause}, and nothing keeps that up to date, because ${marker} is gone. Set adopt: true in the template or an override, or drop the table, or exclude the folder.`;
    return { location, reason: 'OwnerGone', message };
  }
  if (keeper === 'unknown' && owner && record) {
    const other = setMarkerOf(table, record);
    const message = `${cause}, of the set ${other}, which cannot be seen from here. If that is gone, annotate this set with ${TAKE_OVER_ANNOTATION}: ${other}. Otherwise exclude the folder.`;
    return { location, reason: 'OwnerUnknown', message };
  }
  const cure =
    keeper === 'present'
      ? 'That resource, or its set, still keeps it.'
      : keeper === 'none' || owner?.namespace === metadata.namespace
        ? 'To take it over, set template.adopt: true.'
        : 'A set takes no table whose owner it cannot see. To take it over, write a GlueTable.';
  const message = `${cause}${marker ? `, which was last kept by ${marker}` : ''}. ${cure}`;
  return { location, reason: 'ExistsInGlue', message };
}

/** A table that is taken over keeps its name and its layout. */
export async function takeOver(
  set: GlueTableSet,
  { table, record, owner, keeper }: Entry,
  session: AwsSession,
): Promise<Newcomer | Skipped> {
  // Another namespace must not choose settings that then run with this one's grants.
  const isPlain = ({ spec }: Member): boolean =>
    spec.location === folderOf(table) && Object.keys(spec).every((field) => FOUND_FIELDS.includes(field));
  if (record && (owner?.namespace === set.metadata.namespace || keeper === 'none' || isPlain(record))) {
    return { spec: record.spec, notes: record.notes, names: record.names };
  }
  const proposal = new Proposal();
  await adoptTables(session, proposal, [{ database: set.spec.database.toLowerCase(), table }]);
  const spec = proposal.manifests[0]?.spec as FolderSpec | undefined;
  if (spec) return { spec: { ...spec, name: table.Name!, database: undefined, adopt: undefined } };
  const message = `Glue has it as the table ${table.Name}, which cannot be adopted. ${proposal.skipped[0]?.message}`;
  return { location: folderOf(table), reason: owner ? 'OwnerGone' : 'ExistsInGlue', message };
}

/** The GlueTables in the set's way whose tables it would take over if they went. */
export function rivalsOf(
  set: GlueTableSet,
  { neighbours }: Existing,
  entries: readonly Entry[],
  seen: ReadonlySet<Extent>,
): ResourceName[] {
  const { namespace } = set.metadata;
  return [
    ...neighbours
      .filter((table) => seen.has(table.spec))
      .filter((table) => wouldTakeOver(set, folderUrl(table.spec.location), setNameOf(table) !== undefined))
      .map(({ metadata: { name } }) => ({ namespace, name })),
    ...entries.flatMap(({ table, keeper, owner, record }) =>
      keeper === 'present' && wouldTakeOver(set, folderOf(table), record !== undefined) ? owner! : [],
    ),
  ];
}
