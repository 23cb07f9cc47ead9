// The one place that follows a listing of S3 from page to page.
import { isDirectoryBucket, parentOf } from '../partitions/location.ts';
import type { ListPage, ListRequest, ObjectStore, StoredObject } from './ports.ts';

type Lister = Pick<ObjectStore, 'list'>;

interface Paging {
  /** The first page, if it has been fetched already. */
  first?: ListPage;
  /** Asked once a page has been dealt with, unless it is the last. It may change the next request, as to jump ahead. */
  next?: () => Partial<ListRequest>;
}

/** A page is fetched only when it is asked for. S3 may give empty ones before the end. */
export async function* pagesOf(
  store: Lister,
  request: ListRequest,
  { first, next }: Paging = {},
): AsyncGenerator<ListPage> {
  let page = first ?? (await store.list(request));
  yield page;
  while (page.token) {
    const change = next?.();
    const token = change?.startAfter === undefined ? page.token : undefined;
    page = await store.list({ ...request, startAfter: undefined, token, ...change });
    yield page;
  }
}

/** The first object that passes the test. No more is listed than it takes to find it. */
export async function firstObject(
  store: Lister,
  request: ListRequest,
  test: (object: StoredObject) => boolean,
): Promise<StoredObject | undefined> {
  // A small first page is only a guess that the answer comes early.
  for await (const { objects } of pagesOf(store, request, { next: () => ({ maxKeys: undefined }) })) {
    const found = objects.find(test);
    if (found) return found;
  }
  return undefined;
}

/** The object with exactly this key, as a listing shows it. */
export async function findObject(
  store: Lister,
  bucket: string,
  key: string,
): Promise<StoredObject | undefined> {
  const isIt = (object: StoredObject): boolean => object.key === key;
  // A directory bucket lists only whole folders, and in no order.
  if (isDirectoryBucket(bucket)) {
    return firstObject(store, { bucket, prefix: parentOf(key), delimited: true }, isIt);
  }
  const first = await firstObject(store, { bucket, prefix: key, maxKeys: 1 }, () => true);
  return first && isIt(first) ? first : undefined;
}
