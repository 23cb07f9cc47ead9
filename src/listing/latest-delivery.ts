// A `pathTemplate` with `{:latest}` gives several folders the same values, one for each delivery of the whole data.
import { compareNaturally } from '../partitions/order.ts';
import { dataFiles, type Folder } from './folder.ts';

const byDelivery = (a: Folder, b: Folder): number =>
  Number(dataFiles(a) > 0) - Number(dataFiles(b) > 0) ||
  a.modified - b.modified ||
  compareNaturally(a.location, b.location);

/** One folder for each partition: its newest complete delivery or, without any, its newest. */
export function latestDeliveries(
  all: readonly Folder[],
  readyMarker: string | undefined,
): { folders: Folder[]; incomplete: Folder[] } {
  const isComplete = (folder: Folder): boolean =>
    (readyMarker === undefined || folder.ready) && dataFiles(folder) > 0;
  const [newest, complete] = [new Map<string, Folder>(), new Map<string, Folder>()];
  for (const folder of all.toSorted(byDelivery)) {
    newest.set(folder.id, folder);
    if (isComplete(folder)) complete.set(folder.id, folder);
  }
  const folders = [...newest].map(([id, folder]) => complete.get(id) ?? folder);
  const incomplete = [...newest.values()].filter((folder) => (complete.get(folder.id) ?? folder) !== folder);
  return { folders, incomplete };
}
