// A crawler's target as a GlueTableSet, which goes on making tables of new folders.
import type { Template } from '../../api/table-set.ts';
import type { Crawler } from '../../aws/ports.ts';
import { escapeGlob } from '../../partitions/exclusions.ts';
import { parseLocation, segmentsOf } from '../../partitions/location.ts';
import { type Destination, folderOf } from '../discover/index.ts';
import type { Proposal } from '../discover/proposal.ts';
import { crawledUnder, groupingOf, settingsAt, type Target, targetsOf } from './crawler-targets.ts';
import { FOLLOWING, settingsFor } from './table-format.ts';
import type { TableToAdopt } from './table.ts';

/** A Delta target names one table, and so needs no set. */
export const becomesSet = ({ format }: Target): boolean => format !== 'delta';

/** Whether the glob means the same from any folder, as `**.bak` does. */
const isAtAnyDepth = (glob: string): boolean => /^\*\*\/?[^/]*(\/(\*\*)?)?$/.test(glob);

const bare = (glob: string): string => glob.replace(/^\*\*\/|\/(\*\*)?$/g, '');
const isCovered = (glob: string, { exclusions = [] }: Template): boolean =>
  exclusions.some((stated) => bare(stated) === bare(glob));

function templateOf(crawler: Crawler, target: Target, adopts: boolean): Template {
  const { exclusions = [], ...settings } = settingsAt(crawler, target, target.url);
  const { format } = target;
  return {
    ...settingsFor(format, { ...settings, exclusions: exclusions.filter(isAtAnyDepth) }),
    ...(format === 'iceberg' && { format, ...FOLLOWING }),
    adopt: adopts || undefined,
  };
}

/** The folders below a set's location that it must leave to another set, or to tables that the crawler did not make. */
function foldersOfOthers(
  crawler: Crawler,
  target: Target,
  made: readonly TableToAdopt[],
  { tables }: Destination,
): string[] {
  const own = made.map(({ table }) => folderOf(table));
  const nested = targetsOf(crawler).map(({ url }) => url);
  // Without adopt, the set leaves all tables alone by itself.
  const foreign = own.length === 0 ? [] : [...tables.values()].map(folderOf);
  const urls = [...nested, ...foreign.filter((url) => !own.some((other) => other.startsWith(url)))];
  return [...new Set(urls)].filter((url) => url.startsWith(target.url) && url !== target.url).sort();
}

/**
 * Proposes the set. Resolves to the crawler's tables that need a GlueTable of their own, because of exclusions that
 * no template can hold. Throws GlobError.
 */
export async function proposeSet(
  proposal: Proposal,
  crawler: Crawler,
  target: Target,
  destination: Destination,
): Promise<TableToAdopt[]> {
  const { url, Exclusions = [] } = target;
  const note = (message: string): unknown => proposal.notes.push({ subject: url, message });
  const made = crawledUnder(crawler, target, destination);
  const template = templateOf(crawler, target, made.length > 0);
  const others = foldersOfOthers(crawler, target, made, destination);
  const { bucket, prefix } = parseLocation(url);
  const isOnlySet = targetsOf(crawler).filter(becomesSet).length === 1;
  const name = isOnlySet ? crawler.Name! : `${segmentsOf(prefix).at(-1) ?? bucket}-${crawler.Name}`;
  const isAdded = await proposal.addSet(url, name, {
    database: destination.database,
    location: url,
    ...groupingOf(crawler, target),
    exclusions: [...Exclusions, ...others.map((other) => escapeGlob(other.slice(url.length, -1)))],
    tablePrefix: crawler.TablePrefix?.toLowerCase() || undefined,
    interval: template.interval,
    template,
  });
  if (!isAdded) return made;

  const alsoAdopted = [...destination.tables.values()].filter(
    (table) =>
      template.adopt &&
      folderOf(table).startsWith(url) &&
      !made.some((own) => own.table === table) &&
      !others.some((other) => folderOf(table).startsWith(other)),
  );
  for (const { Name } of alsoAdopted) {
    note(`The set may also adopt ${Name}, which shares a folder with the crawler's tables. Check the plan.`);
  }
  if (target.format) return [];
  if (crawler.Classifiers?.length) {
    note(
      'Existing tables keep how they are read, but no classifier is tried on new ones. If all are alike, put format and formatOptions in the template.',
    );
  }
  if (!Exclusions.every(isAtAnyDepth)) {
    note(
      'Inside a new table, only the exclusions that start with ** and name one level apply. The others keep folders from becoming tables.',
    );
  }
  return made.filter(({ settings }) => settings?.exclusions?.some((glob) => !isCovered(glob, template)));
}
