// What one metadata file says. Pure.
import { z } from 'zod';
import { plainText } from '../../api/plain-text.ts';
import type { Problem } from '../../api/problem.ts';
import type { Column } from '../../aws/ports.ts';
import { glueDescription } from '../glue-text.ts';
import { badMetadata, unsupportedMetadata } from '../metadata-files.ts';
import { BadType, glueColumns, type IcebergSchema, icebergSchema, unfitColumn } from './columns.ts';
import { DamagedFile, shownUrl } from './conflicts.ts';
import { fileUrl, versionOf } from './file-names.ts';
import { jsonParts } from './json-parts.ts';
import { PATH_PROPERTIES, placeOf, placesOutside } from './locations.ts';
import { Snapshots } from './snapshots.ts';
import type { Summary } from './state.ts';

const NEWEST_FORMAT_VERSION = 3;
/** Only the lists of snapshots are parsed a part at a time. This bounds the rest. */
const MAX_PARSED_MIB = 16;
const MAX_PLACES = 1000;
const NO_SNAPSHOT = -1;
const LONG_LIST = /^\s*"(snapshots|snapshot-log)"\s*:\s*(?=\[)/;

export const SHRINK = "Expire the table's old snapshots and schemas, which makes its metadata smaller.";

export interface Metadata {
  summary: Summary;
  columns: Column[];
  /** The files that this one came after, oldest first. Writers keep the last 100 by default. */
  earlierFiles: string[];
  /** When the writer made it, in ms since the epoch. */
  written: number;
}

const partitionFields = z.array(z.object({ name: z.string(), transform: z.string().optional() }));
const statistics = z.array(z.object({ 'statistics-path': z.string() })).nullish();

// `schema` and `partition-spec` are how format version 1 may state them.
const tableMetadata = z.object({
  'format-version': z.int().min(1),
  'table-uuid': z.string().max(64).nullish(),
  location: z.string().min(1).max(2048),
  'last-updated-ms': z.number(),
  schema: icebergSchema.nullish(),
  schemas: z.array(icebergSchema).nullish(),
  'current-schema-id': z.int().nullish(),
  'partition-spec': partitionFields.nullish(),
  'partition-specs': z.array(z.object({ 'spec-id': z.int(), fields: partitionFields })).nullish(),
  'default-spec-id': z.int().nullish(),
  properties: z.record(z.string(), z.unknown()).nullish(),
  'current-snapshot-id': z.number().nullish(),
  'metadata-log': z.array(z.object({ 'metadata-file': z.string() })).nullish(),
  /** Here only if its name is spelt in a way that `LONG_LIST` misses. */
  snapshots: z.array(z.unknown()).nullish(),
  statistics,
  'partition-statistics': statistics,
});
type TableMetadata = z.infer<typeof tableMetadata>;

const malformed = (url: string, what: string): Problem =>
  new DamagedFile(url, `is not the metadata of an Iceberg table: ${plainText(what, 200)}`);

function readMembers(url: string, bytes: Buffer, snapshots: Snapshots): Record<string, unknown> {
  const members: string[] = [];
  let parsedBytes = 0;
  for (const member of jsonParts(bytes, 'object')) {
    const list = LONG_LIST.exec(member.toString('latin1', 0, 100));
    if (list) {
      for (const element of jsonParts(member.subarray(list[0].length), 'list')) {
        if (element.length > MAX_PARSED_MIB * 2 ** 20) throw new SyntaxError('No snapshot is this large');
        const json: unknown = JSON.parse(element.toString());
        if (list[1] === 'snapshots') snapshots.add(json);
      }
    } else if ((parsedBytes += member.length) > MAX_PARSED_MIB * 2 ** 20) {
      throw badMetadata(url, `holds over ${MAX_PARSED_MIB} MiB apart from its snapshots`, SHRINK);
    } else members.push(member.toString());
  }
  return JSON.parse(`{${members.join()}}`) as Record<string, unknown>;
}

function checked(url: string, members: Record<string, unknown>): TableMetadata {
  const version = members['format-version'];
  if (typeof version === 'number' && version > NEWEST_FORMAT_VERSION) {
    const fault = `has format version ${version}, and this release reads up to ${NEWEST_FORMAT_VERSION}`;
    throw unsupportedMetadata(url, fault, 'Upgrade glue-catalog.');
  }
  if ('view-uuid' in members) {
    throw unsupportedMetadata(url, 'describes an Iceberg view', 'Only tables can be registered.');
  }
  const { data, error } = tableMetadata.safeParse(members);
  if (!data) throw malformed(url, `${error.issues[0]!.path.join('.')} is missing or malformed`);
  if (!fileUrl(data.location).startsWith('s3://')) {
    const fault = `puts the table at ${shownUrl(data.location)}, which is not in S3`;
    throw unsupportedMetadata(
      url,
      fault,
      'A copy keeps its old paths: rewrite them, or write the table to S3 anew.',
    );
  }
  return data;
}

function currentSchema(url: string, table: TableMetadata): IcebergSchema {
  const id = table['current-schema-id'];
  const schema = table.schemas?.length
    ? table.schemas.find((each) => (each['schema-id'] ?? 0) === (id ?? 0))
    : table.schema;
  if (!schema) throw malformed(url, 'its current schema is missing');
  return schema;
}

function partitionKeys(table: TableMetadata): string[] {
  const spec = table['partition-specs']?.find((each) => each['spec-id'] === table['default-spec-id']);
  // Format version 1 drops a key by giving it this transform.
  const fields = (spec?.fields ?? table['partition-spec'] ?? []).filter(
    ({ transform }) => transform !== 'void',
  );
  return fields.map(({ name }) => plainText(name, 255));
}

function lastDataTime(url: string, table: TableMetadata, snapshots: Snapshots): number | undefined {
  if (snapshots.hasMalformed) throw malformed(url, 'one of its snapshots is malformed');
  const id = table['current-snapshot-id'] ?? NO_SNAPSHOT;
  if (id !== NO_SNAPSHOT && !snapshots.has(id)) throw malformed(url, 'its current snapshot is missing');
  return snapshots.lastDataTime(id);
}

function otherPlaces(url: string, table: TableMetadata, snapshots: Snapshots): string[] {
  const statisticsFiles = [...(table.statistics ?? []), ...(table['partition-statistics'] ?? [])];
  const places = placesOutside(table.location, [
    ...PATH_PROPERTIES.map((key) => table.properties?.[key]).filter((path) => typeof path === 'string'),
    ...statisticsFiles.map((file) => placeOf(file['statistics-path'])),
    ...(table['metadata-log'] ?? []).map((entry) => placeOf(entry['metadata-file'])),
    ...snapshots.places,
  ]);
  if (places.length <= MAX_PLACES) return places;
  throw badMetadata(url, `names over ${MAX_PLACES} folders outside the table's own`, SHRINK);
}

function interpret(url: string, bytes: Buffer): Metadata {
  const snapshots = new Snapshots();
  const table = checked(url, readMembers(url, bytes, snapshots));
  for (const snapshot of table.snapshots ?? []) snapshots.add(snapshot);
  const schema = currentSchema(url, table);
  const earlierFiles = (table['metadata-log'] ?? []).map((entry) => fileUrl(entry['metadata-file']));
  const comment = table.properties?.comment;
  const leftHadoop = versionOf(url)?.style === 'catalog';
  return {
    summary: {
      uuid: table['table-uuid']?.toLowerCase(),
      formatVersion: table['format-version'],
      location: table.location,
      otherPlaces: otherPlaces(url, table, snapshots),
      partitionKeys: partitionKeys(table),
      lastDataTime: lastDataTime(url, table, snapshots),
      description: typeof comment === 'string' ? glueDescription(comment) : undefined,
      unfitColumn: unfitColumn(schema),
      lastHadoopFile: leftHadoop
        ? earlierFiles.findLast((file) => versionOf(file)?.style === 'hadoop')
        : undefined,
    },
    columns: glueColumns(schema, table.schemas ?? []),
    earlierFiles,
    written: table['last-updated-ms'],
  };
}

/** Throws a Problem that names `url` unless the bytes are the whole metadata of a table. */
export function parseMetadata(url: string, bytes: Buffer): Metadata {
  try {
    return interpret(url, bytes);
  } catch (error) {
    if (error instanceof BadType) {
      throw malformed(url, `the type of ${error.column} is malformed or too deep`);
    }
    if (error instanceof SyntaxError) throw new DamagedFile(url, 'is cut short, or is not JSON');
    throw error;
  }
}
