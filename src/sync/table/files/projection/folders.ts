// The folders that a projection should read, and those that it should not.
import { folderUrl, locationUrl, parentOf } from '../../../../partitions/location.ts';
import { partitionId } from '../../../../partitions/values.ts';
import type { Placed } from '../../../../projection/folder-tally.ts';
import { templateDepth } from '../../../../projection/location-template.ts';
import { isProjected } from '../../../../projection/parameters.ts';
import type { FilePass } from '../file-pass.ts';

/** Whether the table is projected before the pass or may be after it. Other tables pay nothing for projection. */
export const mayBeProjected = ({ settings: { spec, keys }, table }: FilePass): boolean =>
  (spec.partitionProjection !== undefined && keys.length > 0) ||
  isProjected({ ...table?.Parameters, ...spec.parameters });

/** What a listing meets and does not keep, as URLs. */
export interface NotedFolders {
  excluded: Set<string>;
  /** The folders in which files lie. They are noted only if the template goes deeper than the partitions. */
  withFiles?: Set<string>;
}

/** Has the listing fill these in, so it must be called before that starts. */
export function noteFolders(pass: FilePass): NotedFolders {
  const { scope, settings, size, table } = pass;
  const { excluded, layout } = scope;
  const noted: NotedFolders = { excluded: new Set() };
  if (!mayBeProjected(pass)) return noted;
  function note(urls: Set<string>, url: string): void {
    if (!urls.has(url)) size.addName(url);
    urls.add(url);
  }
  if (excluded) {
    scope.excluded = (path) => {
      if (!excluded(path)) return false;
      if (path.split('/').length <= layout.depth) note(noted.excluded, `${settings.location}${path}/`);
      return true;
    };
  }
  const parameters = { ...table?.Parameters, ...settings.spec.parameters };
  if (!settings.spec.partitionProjection && templateDepth(parameters, settings.location) > layout.depth) {
    const withFiles = (noted.withFiles = new Set<string>());
    scope.onFile = ({ key }) => note(withFiles, locationUrl({ ...scope.root, prefix: parentOf(key) }));
  }
  return noted;
}

/** A pass does not manage these, but projection must not hide them. */
export async function partitionsOutsidePredicate({
  table,
  scope,
  session,
  name,
  size,
}: FilePass): Promise<Placed[]> {
  const { filter } = scope;
  if (!table || !filter) return [];
  const outside = new Map<string, Placed>();
  await session.catalog.scanPartitions(name, {}, (page) => {
    for (const { Values = [], StorageDescriptor } of page) {
      const id = partitionId(Values);
      if (filter.outcome(Values) !== 'none' || outside.has(id)) continue;
      const location = folderUrl(StorageDescriptor?.Location ?? '');
      size.addName(location);
      outside.set(id, { id, location });
    }
  });
  return [...outside.values()];
}
