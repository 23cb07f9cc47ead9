import { escapeGlob } from '../../partitions/exclusions.ts';
import { parentOf } from '../../partitions/location.ts';
import { extensionOf } from './listing.ts';
import type { Sample, Samples } from './sample.ts';
import type { TableSearch } from './table-search.ts';

const UNLIKE = "Its format or columns are unlike the table's other files. Move it out of the table.";

/**
 * Lists the sampled files that are not among `kept` as skipped, and returns the globs that exclude them: a pass would
 * reject their folders. Files that were not opened are excluded with them if no file of the table has their extension.
 */
export function leaveOutOthers(
  search: TableSearch,
  prefix: string,
  { kinds, unreadable }: Samples,
  kept: readonly Sample[],
): string[] {
  if (search.options.excludesNoData && kept.length > 0) return [];
  const unlike = kinds.flat().filter((sample) => !kept.includes(sample));
  for (const { key } of unlike) search.skip(key, UNLIKE);
  for (const { key, reason } of unreadable) search.skip(key, reason);
  const keys = [...unlike, ...unreadable.filter(({ lasting }) => lasting)].map(({ key }) => key);
  const globOf = (key: string): string => {
    const extension = extensionOf(key);
    const path = key.slice(prefix.length);
    if (!extension || kept.some((sample) => sample.key.endsWith(extension))) return escapeGlob(path);
    const recurs = keys.some((other) => other.endsWith(extension) && parentOf(other) !== parentOf(key));
    return recurs ? `**${extension}` : `${escapeGlob(parentOf(path))}*${extension}`;
  };
  return [...new Set(keys.map(globOf))];
}
