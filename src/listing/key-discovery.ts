import { Problem } from '../api/problem.ts';
import type { ListPage, ObjectStore } from '../aws/ports.ts';
import { isHidden, isHiddenLevel, isKeyed } from '../partitions/hive-path.ts';
import { prevailingKeys } from '../partitions/layout.ts';
import { type Location, locationUrl, parentOf, segmentsOf } from '../partitions/location.ts';
import { spread } from '../sync/spread.ts';

const FOLDERS_PROBED = 3;

/** The first page that holds anything: S3 may give empty ones before it. */
async function firstFullPage(
  store: ObjectStore,
  request: Location & { delimited?: boolean; maxKeys?: number },
): Promise<ListPage> {
  let page = await store.list(request);
  while (page.token && page.objects.length + page.folders.length === 0) {
    page = await store.list({ ...request, token: page.token });
  }
  return page;
}

/** Finds the partition keys from a few pages. The first is returned, so that the listing proper need not repeat it. */
export async function discoverKeys(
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
    const probed = spread(keyed.length > 0 ? keyed : visible, FOLDERS_PROBED);
    pages = [top, ...(await Promise.all(probed.map((prefix) => firstFullPage(store, { ...root, prefix }))))];
  }
  const paths = pages
    .flatMap((page) => page.objects)
    .filter(
      ({ key, size }) => size > 0 && !isHidden(key.slice(parentOf(key).length)) && !excluded?.(relative(key)),
    )
    .map(({ key }) => segmentsOf(parentOf(relative(key))))
    .filter((segments) => !segments.some((name) => name === '' || isHiddenLevel(name)));
  return { keys: prevailingKeys(paths), firstPage };
}

/** For a location with nothing beneath it: throws if that is because it names a file. */
export async function refuseSingleObject(store: ObjectStore, { bucket, prefix }: Location): Promise<void> {
  const key = prefix.slice(0, -1);
  if (key === '') return;
  const [first] = (await firstFullPage(store, { bucket, prefix: key, maxKeys: 1 })).objects;
  if (first?.key !== key || first.size === 0) return;
  const folder = locationUrl({ bucket, prefix: parentOf(key) });
  throw new Problem(
    'InvalidSpec',
    `location names one object, and engines read folders. Use its folder, ${folder}`,
  );
}
