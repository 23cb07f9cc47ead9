import { isProblem, Problem } from '../api/problem.ts';
import { findObject, pagesOf } from '../aws/pages.ts';
import type { ListPage, ObjectStore } from '../aws/ports.ts';
import { isHiddenLevel, isKeyed } from '../partitions/hive-path.ts';
import { keyLayout, type Layout, prevailingKeys } from '../partitions/layout.ts';
import {
  isDirectoryBucket,
  type Location,
  locationUrl,
  parentOf,
  parseLocation,
  segmentsOf,
} from '../partitions/location.ts';
import { evenlySpaced } from '../partitions/order.ts';
import { scanLocation } from './scan.ts';
import type { Scope } from './scope.ts';
import { judgeName } from './side-files.ts';

const FOLDERS_PROBED = 3;

/** The first page that holds anything: S3 may give empty ones before it. */
async function firstFullPage(
  store: ObjectStore,
  request: Location & { delimited?: boolean; maxKeys?: number },
): Promise<ListPage> {
  for await (const page of pagesOf(store, request)) {
    if (page.objects.length + page.folders.length > 0) return page;
  }
  return { objects: [], folders: [] };
}

/** Finds the partition keys from a few pages. The first is returned, so that the listing proper need not repeat it. */
async function discoverKeys(
  store: ObjectStore,
  root: Location,
  excluded?: (path: string) => boolean,
): Promise<{ keys?: string[]; firstPage: ListPage }> {
  const relative = (key: string): string => key.slice(root.prefix.length);
  const firstPage = await firstFullPage(store, root);
  let pages = [firstPage];
  if (firstPage.token) {
    // One page shows only what sorts first, which may be an old layout or a scratch folder.
    const top = await firstFullPage(store, { ...root, delimited: true });
    const nameOf = (folder: string): string => relative(folder).slice(0, -1);
    const visible = top.folders.filter(
      (folder) => !isHiddenLevel(nameOf(folder)) && !excluded?.(nameOf(folder)),
    );
    const keyed = visible.filter((folder) => isKeyed(nameOf(folder)));
    const probed = evenlySpaced(keyed.length > 0 ? keyed : visible, FOLDERS_PROBED);
    pages = [top, ...(await Promise.all(probed.map((prefix) => firstFullPage(store, { ...root, prefix }))))];
  }
  const kindOf = (key: string): ReturnType<typeof judgeName> => judgeName(key.slice(parentOf(key).length));
  const files = pages
    .flatMap((page) => page.objects)
    .filter(({ key, size }) => size > 0 && kindOf(key) !== 'hidden' && !excluded?.(relative(key)));
  const data = files.filter(({ key }) => kindOf(key) === 'data');
  const paths = (data.length > 0 ? data : files)
    .map(({ key }) => segmentsOf(parentOf(relative(key))))
    .filter((segments) => !segments.some((name) => name === '' || isHiddenLevel(name)));
  return { keys: prevailingKeys(paths), firstPage };
}

/** For a location with nothing beneath it: throws if that is because it names a file. */
export async function refuseSingleObject(store: ObjectStore, { bucket, prefix }: Location): Promise<void> {
  const key = prefix.slice(0, -1);
  // Directory buckets refuse a prefix without its last slash, and so may a policy. Only a hint is lost then.
  if (key === '' || isDirectoryBucket(bucket)) return;
  const object = await findObject(store, bucket, key).catch((error: unknown) => {
    if (!isProblem(error, 'AccessDenied')) throw error;
  });
  if (!object?.size) return;
  const folder = locationUrl({ bucket, prefix: parentOf(key) });
  throw new Problem(
    'InvalidSpec',
    `location names one object, and engines read folders. Use its folder, ${folder}`,
  );
}

export function noData(location: string, hint = 'Check the location, or wait for the first file.'): Problem {
  return new Problem('NoData', `No data was found under ${location}. ${hint}`);
}

/** The layout that the folders under a location show. Throws NoData if no file shows one. */
export async function discoverLayout(
  store: ObjectStore,
  location: string,
  excluded: Scope['excluded'],
): Promise<{ layout: Layout; firstPage: ListPage }> {
  const root = parseLocation(location);
  const { keys, firstPage } = await discoverKeys(store, root, excluded);
  if (keys) return { layout: keyLayout(keys), firstPage };
  // The probe may have met only hidden files, with data or a table format's metadata beyond them.
  const whole = { root, layout: keyLayout([]), excluded, sampleSize: 0 };
  const { folders } = await scanLocation(store, whole, { firstPage });
  if (folders.some(({ files }) => files > 0)) {
    throw noData(location, 'The first listings showed only hidden or excluded files: state partitionKeys.');
  }
  await refuseSingleObject(store, root);
  throw noData(location);
}
