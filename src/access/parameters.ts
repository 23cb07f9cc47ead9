import { PARAMETER_PREFIX } from '../api/names.ts';
import { canClimb } from './globs.ts';

const LOCATION_TEMPLATE = 'storage.location.template';

/** Engines read from where these point, whatever the scheme, and in place of the table's location. */
const LOCATION_KEYS = new Set([
  'path',
  'option.path',
  'basepath',
  'option.basepath',
  'location',
  'external_location',
  'avro.schema.url',
  LOCATION_TEMPLATE,
]);

/** Keys that select another reader, with the values that leave the table a folder of files. */
const KIND_KEYS = new Map<string, string[]>([
  ['table_type', ['hive', 'external_table']],
  ['spark.sql.sources.provider', ['hive', 'csv', 'json', 'avro', 'parquet', 'orc', 'text', 'xml']],
  ['typeofdata', ['file']],
  ['external', ['true']],
  ['presto_view', ['false']],
  ['metadata_location', []],
  ['previous_metadata_location', []],
  ['storage_handler', []],
  ['connectionname', []],
  ['streamarn', []],
  // Hive lets parameters override the storage descriptor, and a symlink format reads files that name other files.
  ['file.inputformat', []],
  ['serialization.lib', []],
]);

const folded = (text: string): string => text.trim().toLowerCase();

/** Whether the parameter turns a table into a view, a stream, or one whose metadata can list any file. */
export function changesKind(key: string, value: string): boolean {
  const harmless = KIND_KEYS.get(folded(key));
  return harmless !== undefined && !harmless.includes(folded(value));
}

/** What an engine might open because of the parameter. Anything but an S3 URL is in no grant. */
export function locationsIn(key: string, value: string): string[] {
  const name = folded(key);
  if (key.startsWith(PARAMETER_PREFIX)) return [];
  if (name === LOCATION_TEMPLATE) return templateLocations(value);
  // Athena puts a projection's values into the path.
  if (name.startsWith('projection.')) return value.replaceAll("'", '').split(',').filter(canClimb);
  return LOCATION_KEYS.has(name) || /^[\s["']*s3[an]?:\//i.test(value) ? [value] : [];
}

/** A placeholder can become any text, so the folder before the first one has to be granted. */
function templateLocations(template: string): string[] {
  const [fixed = '', ...rest] = template.split(/\$\{[^{}]*\}/);
  if (rest.length === 0) return [template];
  return [fixed.slice(0, fixed.lastIndexOf('/') + 1), [fixed, ...rest].join('x')];
}
