import { conditionOf } from '../api/conditions.ts';
import { isProblem } from '../api/problem.ts';
import { glueTable } from '../api/table.ts';
import { firstObject } from '../aws/pages.ts';
import { inParallel } from '../aws/parallel.ts';
import type { Catalog, ObjectStore, TableName } from '../aws/ports.ts';
import { folderOf } from '../generate/discover/index.ts';
import type { Extent } from '../generate/discover/known-tables.ts';
import { folderUrl, parseLocation } from '../partitions/location.ts';
import { dropsTable } from './member-table.ts';
import type { Member, OtherTable } from './member.ts';
import type { Search } from './new-members.ts';
import type { Skipped } from './skipped.ts';

const CONCURRENCY = 8;
const ALWAYS_PRUNABLE = 10;

/** True only if a listing has run to its end, and shown nothing but folder markers and other empty objects. */
async function isEmpty(store: ObjectStore, location: string): Promise<boolean> {
  try {
    return !(await firstObject(store, { ...parseLocation(location), maxKeys: 10 }, ({ size }) => size > 0));
  } catch (error) {
    if (isProblem(error, 'AccessDenied')) return false;
    throw error;
  }
}

/** Whether queries on the entry read anything outside this folder, as when its partitions were moved to another bucket. */
async function readsElsewhere(catalog: Catalog, name: TableName, folder: string): Promise<boolean> {
  const table = await catalog.getTable(name);
  if (!table) return false;
  const isOutside = (url?: string): boolean => !!url && !folderUrl(url).startsWith(folder);
  let found = isOutside(folderOf(table)) || isOutside(table.Parameters?.metadata_location);
  if (found || !table.PartitionKeys?.length) return found;
  await catalog.scanPartitions(name, {}, (page) => {
    found ||= page.some(({ StorageDescriptor }) => isOutside(StorageDescriptor?.Location));
  });
  return found;
}

function hasShownData({ status }: OtherTable): boolean {
  return status?.lastDataTime !== undefined && conditionOf(status, 'Ready')?.reason !== 'NoData';
}

/** The members whose folders are empty. One whose folder was seen, and whose own pass found data, costs no listing. */
async function emptiedMembers(
  { set, session, existing, members }: Search,
  seen: ReadonlySet<Extent>,
): Promise<Member[]> {
  const doubtful = members.filter(({ resource, spec }) => {
    const child = existing.children.get(resource);
    return !seen.has(spec) || !child || !hasShownData(child);
  });
  const verdicts = await inParallel(doubtful, CONCURRENCY, async (member) => {
    const { name, location } = member.spec;
    if (!(await isEmpty(session.store, location))) return false;
    const database = set.spec.database.toLowerCase();
    return !(
      dropsTable(set, member) && (await readsElsewhere(session.catalog, { database, name }, location))
    );
  });
  return doubtful.filter((_, index) => verdicts[index]);
}

/** Which of the members with empty folders go. Those that went in earlier passes do not count towards the bound. */
export async function planPruning(
  search: Search,
  seen: ReadonlySet<Extent>,
): Promise<{ pruned: Member[]; skipped: Skipped[] }> {
  const { set, existing, members } = search;
  const { location, template, prune } = set.spec;
  const emptied = prune ? await emptiedMembers(search, seen) : [];
  const percent = glueTable.shape.spec.shape.maxDeletePercent.parse(template?.maxDeletePercent);
  const due = emptied.filter((member) => dropsTable(set, member) || existing.children.has(member.resource));
  const total = members.length - emptied.length + due.length;
  // When all folders are empty at once, the bucket is more likely being moved or restored.
  const isMany = due.length > ALWAYS_PRUNABLE || (due.length > 1 && due.length === total);
  const isTooMany = isMany && due.length * 100 > total * percent;
  const pruned = isTooMany ? emptied.filter((member) => !due.includes(member)) : emptied;
  const skipped = pruned.map((member): Skipped => {
    const { spec } = member;
    const fate = dropsTable(set, member) ? 'is deleted' : 'is no longer kept up to date';
    return {
      location: spec.location,
      reason: 'Empty',
      message: `It is empty, so the table ${spec.name} ${fate}.`,
    };
  });
  if (isTooMany) {
    const message = `The folders of ${due.length} of ${total} tables are empty, which is over template.maxDeletePercent (${percent}), so none was pruned. Check the bucket, or raise the limit.`;
    skipped.push({ location, reason: 'TooManyDeletes', message });
  }
  return { pruned, skipped };
}
