// Data files can land before a Delta or Iceberg table's first commit, and be taken for a table of plain files.
import { conditionOf } from '../api/conditions.ts';
import { isTableFormat } from '../api/table-formats.ts';
import { inParallel } from '../aws/parallel.ts';
import type { ObjectStore } from '../aws/ports.ts';
import { tableFormatOf } from '../generate/discover/sample.ts';
import { type FoundTable, TableSearch } from '../generate/discover/table-search.ts';
import { locationUrl, parseLocation } from '../partitions/location.ts';
import { type PassContext, runPass } from '../sync/pass.ts';
import type { Existing } from './existing.ts';
import { type Member, memberIn, type OtherTable } from './member.ts';
import type { Skipped } from './skipped.ts';

const CONCURRENCY = 8;

/** A pass over plain files fails like this when it meets such metadata. */
export const isUnsupported = (table?: Pick<OtherTable, 'status'>): boolean =>
  conditionOf(table?.status, 'Ready')?.reason === 'UnsupportedTable';

function appeared(location: string, format: string, { spec }: Member, cure: string): Skipped {
  const message = `It has become a table of ${format}, so ${spec.name} may return deleted rows. ${cure}.`;
  return { location, reason: 'TableFormatAppeared', message };
}

async function formatAt(store: ObjectStore, url: string): Promise<string | undefined> {
  const root = parseLocation(url);
  const search = new TableSearch(store, root, {});
  return (await tableFormatOf(search, await search.list(root.prefix)))?.toLowerCase();
}

/** Gives a member the format that its own folder now has. An entry never changes its kind, so Glue must have none. */
export async function withLateFormats(
  members: readonly Member[],
  { children, inGlue }: Pick<Existing, 'children' | 'inGlue'>,
  store: ObjectStore,
): Promise<{ members: Member[]; skipped: Skipped[] }> {
  const skipped: Skipped[] = [];
  const checked = await inParallel(members, CONCURRENCY, async (member) => {
    const { name, location, format: before } = member.spec;
    if (isTableFormat(before) || !isUnsupported(children.get(member.resource))) return member;
    const format = await formatAt(store, location);
    if (!isTableFormat(format)) return member;
    if (!inGlue.has(name)) return { ...member, spec: { name, location, format } };
    skipped.push(
      appeared(
        location,
        format,
        member,
        `Drop that table in Glue, and the next search registers it as ${format}`,
      ),
    );
    return member;
  });
  return { members: checked, skipped };
}

/** The same for tables that have just had their passes. If S3 cannot say, their own failures stand alone. */
export async function formatsAppeared(
  tables: readonly OtherTable[],
  context: PassContext,
): Promise<Skipped[]> {
  const members = tables
    .filter(isUnsupported)
    .flatMap(({ metadata }) => memberIn(metadata.annotations) ?? []);
  const children = new Map(tables.map((table) => [table.metadata.name, table]));
  const inGlue = new Map(members.map(({ spec }) => [spec.name, []]));
  let skipped: Skipped[] = [];
  await runPass(context, async ({ store }) => {
    ({ skipped } = await withLateFormats(members, { children, inGlue }, store));
    return { summary: '', facts: {} };
  });
  return skipped;
}

/** Why a table that was found cannot be added, if a member lies inside it, as in an Iceberg table's `data`. */
export function memberInside(members: readonly Member[], found: FoundTable): Skipped | undefined {
  if (!found.tableFormat) return undefined;
  const url = locationUrl(found.location);
  const member = members.find(({ spec }) => spec.location.startsWith(url));
  // While its GlueTable is there, a dropped table would come back.
  const cure = "Add the folder to the set's exclusions, drop that table in Glue, and remove the exclusion";
  return member && appeared(url, found.tableFormat, member, cure);
}
