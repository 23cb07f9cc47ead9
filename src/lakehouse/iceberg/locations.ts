import { folderUrl, parentOf } from '../../partitions/location.ts';
import { nameOf } from './file-names.ts';

const PLAIN_PATH = /^(\w[\w.=-]*\/)*$/;
const PLAIN_NAME = /^\w[\w.-]*$/;

/** The table properties that send a writer's files elsewhere. */
export const PATH_PROPERTIES = [
  'write.data.path',
  'write.metadata.path',
  'write.object-storage.path',
  'write.folder-storage.path',
];

/** What must be granted for a file: its folder or, if an engine might take its name for a path, the whole URL. */
export const placeOf = (url: string): string => (PLAIN_NAME.test(nameOf(url)) && parentOf(url)) || url;

/** Those places that a grant of the table's location might not cover. */
export function placesOutside(location: string, places: Iterable<string>): string[] {
  const root = folderUrl(location);
  const isInside = (folder: string): boolean =>
    folder.startsWith(root) && PLAIN_PATH.test(folder.slice(root.length));
  return [...new Set(places)].filter((place) => !isInside(folderUrl(place))).sort();
}
