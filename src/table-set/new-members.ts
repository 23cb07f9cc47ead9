// Searches the folders that no table has yet, and names what it finds.
import { DEFAULT_MAX_TABLES, type GlueTableSet } from '../api/table-set.ts';
import { inParallel } from '../aws/parallel.ts';
import type { AwsSession } from '../aws/ports.ts';
import { notesOf } from '../generate/discover/explain.ts';
import { folderOf, specOf } from '../generate/discover/index.ts';
import { type Extent, KnownTables } from '../generate/discover/known-tables.ts';
import { firstFree, slugOf, statedFields } from '../generate/discover/proposal.ts';
import { namesFor, nameTables } from '../generate/discover/table-names.ts';
import type { FoundTable } from '../generate/discover/table-search.ts';
import { findTables } from '../generate/discover/walk.ts';
import { overridesFor } from '../generate/overrides.ts';
import { readSettingsAt } from '../generate/table-template.ts';
import { folderUrl, locationUrl, parseLocation } from '../partitions/location.ts';
import { compareKeys } from '../partitions/order.ts';
import { type Entry, leftAlone, type Newcomer, takeOver } from './entries.ts';
import { type Existing, extentOf } from './existing.ts';
import { memberInside } from './late-formats.ts';
import { leftOutRule } from './left-out.ts';
import type { Member } from './member.ts';
import { coveredBy, exclusionsOf, searchesFolder } from './release.ts';
import type { Skipped } from './skipped.ts';

const CONCURRENCY = 8;

export interface Search {
  set: GlueTableSet;
  session: AwsSession;
  existing: Existing;
  /** The members that the set still keeps. */
  members: readonly Member[];
  entries: readonly Entry[];
}

export interface SearchOutcome {
  added: Member[];
  /** The columns in the samples of each, by its name in Glue. */
  columnNames: Map<string, string[] | undefined>;
  skipped: Skipped[];
  /** The specs of the members and neighbours of which a folder was seen. */
  seen: ReadonlySet<Extent>;
  /** The tables that others have under the location. */
  theirs: Extent[];
}

function named(
  { set: { spec }, existing, members }: Search,
  found: readonly FoundTable[],
  taken: readonly Newcomer[],
): Newcomer[] {
  const { tablePrefix = '', template = {}, overrides = [] } = spec;
  // A view must not lose its name to a folder that happens to come first.
  const hasViews = [spec, ...overrides].some((each) => each.template?.typedView);
  const isReserved = (name: string): boolean =>
    existing.tableNames.has(name) || (hasViews && name.endsWith('_typed'));
  const earlier = [...members, ...taken].flatMap(({ names = [] }) => names);
  return nameTables(found, tablePrefix, isReserved, earlier).map((name, index) => {
    const table = found[index]!;
    const names = namesFor(table, tablePrefix.toLowerCase());
    const renamed =
      name === names[0]
        ? []
        : [`It is named ${name}, because another table, view or folder also gives the name ${names[0]}.`];
    const own = { ...specOf(table), name };
    // What the set states must not outlast the statement.
    const templates = [template, ...overridesFor(spec, own).map((override) => override.template)];
    const options = Object.entries(own.formatOptions ?? {}).filter(
      ([option]) => !templates.some(({ formatOptions = {} }) => option in formatOptions),
    );
    return {
      spec: statedFields({ ...own, formatOptions: Object.fromEntries(options) }),
      notes: [...renamed, ...notesOf(table)],
      names,
      columnNames: table.columnNames,
    };
  });
}

function tooMany(location: string, limit: number): Skipped {
  const message = `The set has reached maxTables (${limit}), so neither this table nor any later one was added. Raise maxTables, or add exclusions.`;
  return { location, reason: 'TooManyTables', message };
}

/** Opens no file of a table that is known already, whoever has it. */
export async function findNewMembers(search: Search): Promise<SearchOutcome> {
  const { set, session, existing, members, entries } = search;
  const { tableLevel, maxTables = DEFAULT_MAX_TABLES } = set.spec;
  const root = folderUrl(set.spec.location);
  const room = Math.max(0, maxTables - members.length);

  // An entry that some resource keeps shapes the search. One that was made by hand, perhaps of one partition, only keeps its own folder.
  const shapesSearch = ({ table, record, keeper, isTaken }: Entry): boolean =>
    isTaken || record !== undefined || (keeper !== 'none' && folderOf(table) !== root);
  const kept = new Map(entries.filter(shapesSearch).map((entry) => [entry, extentOf(entry.table)]));
  const unkept = new Map(
    entries.filter((entry) => !kept.has(entry)).map((entry) => [folderOf(entry.table), entry]),
  );
  const skipped: Skipped[] = [];
  const isInGlue = (url: string): boolean => {
    const entry = unkept.get(url);
    if (entry) skipped.push(leftAlone(set, entry));
    return entry !== undefined;
  };
  const theirs = [...existing.neighbours.map(({ spec }) => spec), ...kept.values()];
  const result = await findTables(session.store, parseLocation(root), {
    tableLevel,
    maxTables: room,
    stopsAtLimit: true,
    excludesNoData: true,
    toTry: (url) => readSettingsAt(set, url),
    excluded: exclusionsOf(set),
    known: new KnownTables([...members.map(({ spec }) => spec), ...theirs]),
    passesOver: (url) => url !== root && isInGlue(url),
  });

  skipped.push(
    ...existing.neighbours.filter(({ spec }) => result.seen.has(spec)).map((table) => coveredBy(table)),
  );
  const isSearched = searchesFolder(set);
  const own = new KnownTables(members.map(({ spec }) => spec));
  const adoptable: Entry[] = [];
  for (const entry of entries) {
    const location = folderOf(entry.table);
    const isSeen = result.seen.has(kept.get(entry)!);
    // One that has lost its owner counts even if its folder is empty.
    const isLeft = entry.keeper === 'gone' && isSearched(location);
    if (entry.isTaken && (isSeen || (isLeft && own.ownersOf(location).length === 0))) adoptable.push(entry);
    else if (isSeen || isLeft) skipped.push(leftAlone(set, entry));
  }
  const found = result.tables
    .filter((table) => {
      const conflict = memberInside(members, table);
      if (conflict) skipped.push(conflict);
      return !conflict && !isInGlue(locationUrl(table.location));
    })
    .sort((a, b) => compareKeys(a.location.prefix, b.location.prefix));

  const newcomers: Newcomer[] = [];
  adoptable.sort((a, b) => compareKeys(a.table.Name!, b.table.Name!));
  for (const outcome of await inParallel(adoptable.slice(0, room), CONCURRENCY, (entry) =>
    takeOver(set, entry, session),
  )) {
    if ('reason' in outcome) skipped.push(outcome);
    else newcomers.push(outcome);
  }
  const [beyond] = [
    ...adoptable.slice(room).map(({ table }) => folderOf(table)),
    ...found.slice(room - newcomers.length).map(({ location }) => locationUrl(location)),
  ];
  if (beyond) skipped.push(tooMany(beyond, maxTables));
  newcomers.push(...named(search, found.slice(0, room - newcomers.length), newcomers));

  const resources = new Set(existing.resourceNames);
  const added = newcomers.map(({ spec, notes, names }) => {
    // A table's part of the name has no dot, so two sets never give the same name.
    const resource = firstFree(`${set.metadata.name}.${slugOf(spec.name) || 'table'}`, '-', (name) =>
      resources.has(name),
    );
    resources.add(resource);
    return { set: set.metadata.name, resource, spec, notes: notes?.length ? notes : undefined, names };
  });
  const whyLeftOut = leftOutRule(set, [...members, ...added]);
  for (const { subject: location, message } of result.skipped) {
    const reason = result.denied.has(location) ? 'AccessDenied' : 'NotATable';
    const mayBeRows = reason === 'NotATable' && !result.noData.has(location);
    skipped.push((mayBeRows ? whyLeftOut(location, message) : undefined) ?? { location, reason, message });
  }
  const unsearched = [...unkept.keys()].filter((url) => url !== root).map((location) => ({ location }));
  return {
    added,
    columnNames: new Map(newcomers.map(({ spec, columnNames }) => [spec.name, columnNames])),
    skipped,
    seen: result.seen,
    theirs: [...theirs, ...unsearched],
  };
}
