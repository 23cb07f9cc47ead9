// Where inspected files would lie in a table.
import { isProblem } from '../api/problem.ts';
import type { GlueTable, TableSpec } from '../api/table.ts';
import { discoverLayout } from '../listing/key-discovery.ts';
import { exclusionsOf } from '../listing/scope.ts';
import { DEFAULT_PARTITION, partitionName } from '../partitions/hive-path.ts';
import { folderUrl, parentOf } from '../partitions/location.ts';
import { type Field, type HiveType, STRING } from '../schema/types.ts';
import { storedFields } from '../sync/state/descriptor.ts';
import { tableNameOf } from '../sync/table/claim.ts';
import { followsLastPartition } from '../sync/table/files/last-partition.ts';
import { statedColumns, statedLayout } from '../sync/table/spec.ts';
import type { Services } from './dry-pass.ts';
import { InspectError, isS3Url, type Source, type SourceFile } from './source.ts';

export interface Upload<S = TableSpec> {
  /** The spec to judge by. Where the partition is made up, it lacks the fields that judge partition values. */
  spec: S;
  /** The folder that the source's root stands for. */
  folder: string;
  /** By URL. */
  files: Map<string, SourceFile>;
}

/** A value that the key's type takes, and that sorts late, as a new partition's does. */
function madeUpValue(type: HiveType): string {
  const byKind: Partial<Record<HiveType['kind'], string>> = {
    string: 'new',
    date: '9999-12-31',
    timestamp: '9999-12-31 00:00:00',
    boolean: 'true',
    tinyint: '127',
    smallint: '32767',
    int: '2147483647',
    bigint: '9223372036854775807',
  };
  return byKind[type.kind] ?? '0';
}

async function keysOf(resource: GlueTable, live: Services | undefined): Promise<Field[]> {
  const { spec } = resource;
  const table = await live?.catalog.getTable(tableNameOf(resource));
  const stored = table && storedFields(table.PartitionKeys);
  let names = statedLayout(spec)?.keys ?? stored?.map(({ name }) => name);
  try {
    names ??=
      live &&
      (await discoverLayout(live.store, folderUrl(spec.location), await exclusionsOf(spec))).layout.keys;
  } catch (error) {
    if (!isProblem(error, 'NoData')) throw error;
  }
  const typed = [...statedColumns(spec), ...(stored ?? [])];
  return (names ?? []).map((name) => ({
    name,
    type: typed.find((field) => field.name === name)?.type ?? STRING,
  }));
}

function uploadTo<S>(folder: string, spec: S, files: readonly SourceFile[]): Upload<S> {
  return { spec, folder, files: new Map(files.map((file) => [folder + file.path, file])) };
}

export function statedUpload<S extends Pick<TableSpec, 'location' | 'partitions'>>(
  to: string,
  { files }: Source,
  spec: S,
): Upload<S> {
  const location = folderUrl(spec.location);
  const url = isS3Url(to) ? to.replace(/^s3[an]?:/i, 's3:') : location + to.replace(/^\.?(\/|$)/, '');
  const homes = [location, ...(spec.partitions ?? []).map((partition) => folderUrl(partition.location))];
  if (!homes.some((home) => folderUrl(url).startsWith(home))) {
    throw new InspectError(`${url} is outside the table's location, ${location}. Correct --to.`);
  }
  const folder = parentOf(url);
  const name = url.slice(folder.length);
  // A last part such as day=2024-03-01 or 2024 is a folder even without its slash.
  const isFileName = files.length === 1 && name.includes('.') && !name.includes('=');
  return isFileName
    ? uploadTo(folder, spec, [{ ...files[0]!, path: name }])
    : uploadTo(folderUrl(url), spec, files);
}

const folderMatters = (why: string): InspectError =>
  new InspectError(`The table ${why}, so the folder matters. Say where the data goes, with --to.`);

/** `to` is a folder or key, as a URL or relative to the table's location. Without it, files go to a new partition. */
export async function uploadOf(
  source: Source,
  resource: GlueTable,
  to: string | undefined,
  live: Services | undefined,
): Promise<Upload> {
  const { spec } = resource;
  const location = folderUrl(spec.location);
  if (to !== undefined) return statedUpload(to, source, spec);
  if (source.root.startsWith(location)) return uploadTo(source.root, spec, source.files);
  if (source.files.some(({ path }) => path.includes('/'))) return uploadTo(location, spec, source.files);
  if (live && (spec.pathTemplate || spec.pushDownPredicate)) {
    throw folderMatters(`has a ${spec.pathTemplate ? 'pathTemplate' : 'pushDownPredicate'}`);
  }
  const keys = await keysOf(resource, live);
  // A view may have typed a key of text. Only NULL is sure to fit that type, and NULL is never the last partition.
  const mustBeNull = ({ type }: Field): boolean => Boolean(live && spec.typedView) && type.kind === 'string';
  if (keys.some(mustBeNull) && followsLastPartition(spec)) {
    throw folderMatters('has a typedView and takes its schema from the last partition');
  }
  const partitionKeys = keys.map(({ name }) => name);
  const path = partitionName(
    partitionKeys,
    keys.map((key) => (mustBeNull(key) ? DEFAULT_PARTITION : madeUpValue(key.type))),
  );
  const anyValue = { ...spec, partitionProjection: undefined, pushDownPredicate: undefined };
  const judged = spec.pathTemplate ? { ...anyValue, pathTemplate: undefined, partitionKeys } : anyValue;
  return uploadTo(folderUrl(location + path), judged, source.files);
}
