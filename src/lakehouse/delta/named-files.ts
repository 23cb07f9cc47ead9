// The files that a commit or a checkpoint sends engines to.
import { findObject } from '../../aws/pages.ts';
import type { StoredObject } from '../../aws/ports.ts';
import { locationUrl } from '../../partitions/location.ts';
import { damaged } from './actions.ts';
import { isJson, openParquet } from './checkpoint.ts';
import { type DeletionVector, jsonActions } from './json-actions.ts';
import { type Log, urlOf } from './log-files.ts';
import type { ParquetFile } from './parquet-file.ts';

const ENCODED_UUID_LENGTH = 20;

/** Paths as the log has them: absolute, or relative to the table's folder or that of the sidecars. */
interface Named {
  data?: unknown[];
  sidecars?: unknown[];
}

/** A vector lies in the log itself (`i`), in a file named by a folder and a UUID (`u`), or at a path. */
function vectorPaths({ storageType, pathOrInlineDv }: DeletionVector): unknown[] {
  if (storageType === 'i') return [];
  if (storageType !== 'u') return [pathOrInlineDv];
  const folder = String(pathOrInlineDv).slice(0, -ENCODED_UUID_LENGTH);
  return folder ? [`${folder}/deletion_vector.bin`] : [];
}

async function* namedInParquet(file: ParquetFile): AsyncGenerator<Named> {
  for await (const data of file.values('add.path')) yield { data };
  // Both columns have a value in the same rows, but their pages end at different ones.
  const typePages = file.values('add.deletionVector.storageType');
  let types: unknown[] = [];
  for await (const paths of file.values('add.deletionVector.pathOrInlineDv')) {
    while (types.length < paths.length) {
      const page = await typePages.next();
      if (page.done) break;
      types = types.concat(page.value);
    }
    yield {
      data: paths.flatMap((pathOrInlineDv, row) => vectorPaths({ storageType: types[row], pathOrInlineDv })),
    };
    types = types.slice(paths.length);
  }
  for await (const sidecars of file.values('sidecar.path')) yield { sidecars };
}

/** Gives the paths of data files, change files, deletion vectors and sidecars, some at a time. */
export async function* namedIn(log: Log, file: StoredObject): AsyncGenerator<Named> {
  if (!isJson(file)) {
    yield* namedInParquet(await openParquet(log, file));
    return;
  }
  for await (const actions of jsonActions(log, file)) {
    const files = actions.flatMap(({ add, cdc }) => [add?.path, cdc?.path].filter(Boolean));
    const vectors = actions.flatMap(({ add }) => add?.deletionVector ?? []).flatMap(vectorPaths);
    yield { data: [...files, ...vectors], sidecars: actions.flatMap(({ sidecar }) => sidecar?.path ?? []) };
  }
}

export async function findSidecar(log: Log, path: string): Promise<StoredObject> {
  const { store, bucket } = log;
  const prefix = `${log.prefix}_sidecars/`;
  const key = prefix + path.replace(/^s3[an]:/, 's3:').replace(locationUrl({ bucket, prefix }), '');
  const sidecar = await findObject(store, bucket, key);
  if (!sidecar) throw damaged(urlOf(log, { key }), 'is missing, though a checkpoint names it');
  return sidecar;
}
