// Works out a set's GlueTables. It only reads, and needs no cluster: the operator and the commands act on its plan.
import { checkAccess } from '../access/grants.ts';
import { checkLimits } from '../access/limits.ts';
import { glueName, TAKE_OVER_ANNOTATION } from '../api/names.ts';
import { isProblem, Problem } from '../api/problem.ts';
import type { TableSetStatus } from '../api/status.ts';
import type { GlueTableSet } from '../api/table-set.ts';
import type { GlueTable } from '../api/table.ts';
import type { AwsSession } from '../aws/ports.ts';
import { type Extent, KnownTables } from '../generate/discover/known-tables.ts';
import { checkTableSet } from '../generate/table-template.ts';
import { folderUrl, parentOf } from '../partitions/location.ts';
import { compareKeys } from '../partitions/order.ts';
import { type PassContext, runPass } from '../sync/pass.ts';
import { judgeEntry, rivalsOf } from './entries.ts';
import { readExisting } from './existing.ts';
import { withLateFormats } from './late-formats.ts';
import { guessedExclusions, withoutLiftedGuesses } from './left-out.ts';
import { columnRule, dropsTable, idleOverrides, leavingTable, tableOf } from './member-table.ts';
import { type Member, type OtherTable, type Surroundings } from './member.ts';
import { findNewMembers } from './new-members.ts';
import type { SetPlan } from './plan.ts';
import { planPruning } from './prune.ts';
import { exclusionsOf, releaseRule } from './release.ts';
import { findSharedIceberg } from './shared-iceberg.ts';
import type { Skipped } from './skipped.ts';

export { checkTableSet } from '../generate/table-template.ts';
export { wouldTakeOver } from './entries.ts';
export { formatsAppeared } from './late-formats.ts';
export type { SetPlan } from './plan.ts';
export { reportOnSet } from './report.ts';

function checkSetAccess({ metadata, spec }: GlueTableSet, { catalog }: PassContext): void {
  const { database, location, template = {} } = spec;
  const parameters = [template.parameters ?? {}, template.serdeParameters ?? {}];
  checkAccess(catalog, metadata.namespace, { database, locations: [location], parameters });
  checkLimits(spec, catalog?.limits);
  checkLimits(template, catalog?.limits);
}

function startsTableRule(set: GlueTableSet, tables: readonly Extent[]): SetPlan['mayStartTable'] {
  const known = new KnownTables(tables);
  const excluded = exclusionsOf(set);
  const root = folderUrl(set.spec.location);
  return (url) => known.ownersOf(parentOf(url)).length === 0 && !excluded?.(url.slice(root.length));
}

async function plan(
  set: GlueTableSet,
  context: PassContext,
  surroundings: Surroundings,
  session: AwsSession,
): Promise<SetPlan> {
  checkSetAccess(set, context);
  const [issue] = await checkTableSet(set);
  if (issue) throw new Problem('InvalidSpec', `${issue.path.join('.')}: ${issue.message}`);
  const existing = await readExisting(set, session.catalog, context, surroundings);
  const entries = await Promise.all(
    existing.entries.map((table) => judgeEntry(set, table, context.clusterId, surroundings)),
  );

  const skipped: Skipped[] = [];
  const removed: GlueTable[] = [];
  const remove = (member: Member, drops: boolean, isPruned = false): void => {
    const child = existing.children.get(member.resource);
    removed.push(Object.assign(leavingTable(set, member, { drops, child }), { isPruned }));
  };
  const whyReleased = releaseRule(set, existing);
  const stays = (member: Member): boolean => {
    const why = whyReleased(member);
    if (why) skipped.push(why);
    return !why;
  };
  const staying: Member[] = [];
  for (const member of existing.members) {
    if (stays(member)) staying.push(withoutLiftedGuesses(set, member));
    else remove(member, false);
  }
  const { members, skipped: changed } = await withLateFormats(staying, existing, session.store);

  const search = { set, session, existing, members, entries };
  const found = await findNewMembers(search);
  const pruning = await planPruning(search, found.seen);
  for (const member of pruning.pruned) remove(member, dropsTable(set, member), true);

  // What would have to be given up at the next search is not taken on, such as an entry beside a hand-written table.
  const added = found.added.filter(stays).map((member) => withoutLiftedGuesses(set, member));
  const pruned = new Set(pruning.pruned);
  const wanted = [...members, ...added]
    .filter((member) => !pruned.has(member))
    .sort((a, b) => compareKeys(a.resource, b.resource));
  const iceberg = await findSharedIceberg(set, wanted, existing, session.catalog, context);
  const tables: GlueTable[] = [];
  const notes = [...idleOverrides(set, wanted), ...iceberg.notes];
  for (const member of wanted) {
    const { name, location } = member.spec;
    const has = columnRule(member, existing, found.columnNames.get(name));
    const table = iceberg.refused.get(member) ?? (await tableOf(set, member, has));
    if ('reason' in table) skipped.push(table);
    else {
      const from = entries.find((entry) => entry.table.Name === name)?.takenFrom;
      if (from) table.metadata.annotations![TAKE_OVER_ANNOTATION] = from;
      tables.push(table);
      skipped.push(...guessedExclusions(set, member));
      notes.push(...(member.notes ?? []).map((message) => ({ location, message })));
    }
  }
  const isFoundAgain = (table: OtherTable): boolean =>
    added.some(({ resource, spec }) => resource === table.metadata.name && spec.name === glueName(table));
  for (const table of [...existing.leftOver, ...existing.displaced.filter((each) => !isFoundAgain(each))]) {
    const spec = { name: glueName(table), location: table.spec.location };
    removed.push(leavingTable(set, { resource: table.metadata.name, spec }, { drops: false }));
  }
  return {
    tables,
    removed,
    skipped: [...skipped, ...changed, ...pruning.skipped, ...found.skipped],
    notes,
    warnings: iceberg.warnings,
    rivals: rivalsOf(set, existing, entries, found.seen),
    mayStartTable: startsTableRule(set, [...wanted.map(({ spec }) => spec), ...found.theirs]),
  };
}

/** Rejects only if the signal aborts. */
export async function planTableSet(
  set: GlueTableSet,
  context: PassContext,
  surroundings: Surroundings,
): Promise<SetPlan> {
  const started = performance.now();
  let result: SetPlan = {
    tables: [],
    removed: [],
    skipped: [],
    notes: [],
    warnings: [],
    rivals: [],
    mayStartTable: () => true,
  };
  let counts = { s3Lists: 0, s3Reads: 0, glueReads: 0, glueWrites: 0 };
  const opened = new Set<string>();
  const { problem } = await runPass(context, async (session) => {
    const { store } = session;
    counts = session.counts;
    const read: typeof store.read = (bucket, object, start, end) => {
      opened.add(object.key);
      return store.read(bucket, object, start, end);
    };
    result = await plan(set, context, surroundings, {
      ...session,
      store: { list: (request) => store.list(request), read },
    });
    return { summary: '', facts: {} };
  });
  const lastPass: TableSetStatus['lastPass'] = {
    durationSeconds: Math.round(performance.now() - started) / 1000,
    s3Requests: counts.s3Lists + counts.s3Reads,
    glueRequests: counts.glueReads,
    glueWrites: 0,
    filesOpened: opened.size,
  };
  return { ...result, problem, lastPass };
}

/** The tables of a set that is deleted, each with the deletionPolicy that applies to it. Throws a Problem. */
export async function tablesLeftBy(
  set: GlueTableSet,
  context: PassContext,
  surroundings: Surroundings,
): Promise<GlueTable[]> {
  const { database } = set.spec;
  checkAccess(context.catalog, set.metadata.namespace, { database, locations: [], parameters: [] });
  const { catalog } = context.account.session(context.signal);
  const existing = await readExisting(set, catalog, context, surroundings).catch((error: unknown) => {
    if (!isProblem(error, 'DatabaseNotFound')) throw error;
  });
  if (!existing) return [];
  const whyReleased = releaseRule(set, existing);
  return existing.members.map((member) =>
    leavingTable(set, member, {
      drops: dropsTable(set, member) && !whyReleased(member),
      child: existing.children.get(member.resource),
    }),
  );
}
