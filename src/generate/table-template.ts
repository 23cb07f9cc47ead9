// Lays a GlueTableSet's template and overrides over what a search found in a folder.
import { formatsTaking } from '../api/format-options.ts';
import { type Issue, parseResource } from '../api/manifest.ts';
import { API_VERSION } from '../api/names.ts';
import { fitsFormat, isTableFormat } from '../api/table-formats.ts';
import type { GlueTableSet, Template } from '../api/table-set.ts';
import type { GlueTable, TableSpec } from '../api/table.ts';
import { compileFolderGlob, GlobError } from '../partitions/exclusions.ts';
import { isKeyed } from '../partitions/hive-path.ts';
import { folderUrl, parentOf, segmentsOf } from '../partitions/location.ts';
import { checkTableSpec, statedLayout } from '../sync/table/spec.ts';
import { isValue } from './discover/folder-names.ts';
import type { ReadSettings } from './discover/identify-file.ts';
import { isExact, type Override, overridesFor, settingFor } from './overrides.ts';

/** A label's value can be no longer, and a label names the set on each of its tables. */
const MAX_SET_NAME = 63;

/** The fields of a table's spec that come from its folder. */
export type FolderSpec = Partial<TableSpec> & { location: string };

export type TableOrIssues = { table: GlueTable } | { issues: Issue[] };

/** The template without the fields that mean nothing for a table of this format. */
function fitting(format: FolderSpec['format'], template: Template): Template {
  return Object.fromEntries(
    Object.entries(template).filter(([field, value]) => fitsFormat(format, field, value)),
  );
}

function withTemplate(found: FolderSpec, template: Template): FolderSpec {
  const pinned = new Set(template.columns?.map(({ name }) => name.toLowerCase()));
  const unpinned = found.columns?.filter(({ name }) => !pinned.has(name.toLowerCase())) ?? [];
  const exclusions = [...new Set([...(found.exclusions ?? []), ...(template.exclusions ?? [])])];
  return {
    ...found,
    ...(template.pathTemplate && { partitionKeys: undefined }),
    ...template,
    // A template that was found tells its table from the others in the same folder.
    ...(found.pathTemplate && { pathTemplate: found.pathTemplate }),
    ...(template.formatOptions && { formatOptions: { ...found.formatOptions, ...template.formatOptions } }),
    ...(template.columns && { columns: [...unpinned, ...template.columns] }),
    ...(template.exclusions && { exclusions }),
  };
}

/** An override that names one table means every field, so what does not fit there is an error. */
function withOverride(spec: FolderSpec, { match, template }: Override): FolderSpec {
  const fields = isExact(match) ? template : fitting(spec.format, template);
  const { pathTemplate, parameters, serdeParameters } = fields;
  return {
    ...withTemplate(spec, fields),
    ...(pathTemplate && { pathTemplate }),
    ...(parameters && { parameters: { ...spec.parameters, ...parameters } }),
    ...(serdeParameters && { serdeParameters: { ...spec.serdeParameters, ...serdeParameters } }),
  };
}

function keysOf(spec: FolderSpec): readonly string[] {
  try {
    return statedLayout(spec as TableSpec)?.keys ?? [];
  } catch {
    // The check of the whole spec says what is wrong with it.
    return [];
  }
}

/** Without a header or inference, pins are a table's columns. */
const pinsAreColumns = ({ inferSchema, formatOptions }: Template): boolean =>
  inferSchema === false || formatOptions?.withHeader === false;

/** The template's pins that reach a table. */
function pinsFor(spec: FolderSpec, { columns }: Template, has: (column: string) => boolean): Template {
  const keys = keysOf(spec);
  const pins = columns?.filter(({ name }) => has(name.toLowerCase()) || keys.includes(name.toLowerCase()));
  return { columns: pins?.length ? pins : undefined };
}

const asWritten = (format?: string): string | undefined => (format === 'glueparquet' ? 'parquet' : format);

async function checkedTable(
  { spec: { database, catalogRef } }: GlueTableSet,
  metadata: object,
  fields: FolderSpec,
): Promise<TableOrIssues> {
  const spec = { ...fields, database, catalogRef };
  const parsed = parseResource({ apiVersion: API_VERSION, kind: 'GlueTable', metadata, spec });
  if ('issues' in parsed) return parsed;
  const table = parsed.resource as GlueTable;
  const issues = await checkTableSpec(table.spec);
  return issues.length > 0 ? { issues } : { table };
}

/** Any text is detected as CSV, so only an override can say that a table's lines are a log. */
function asOverridden(found: FolderSpec, overrides: readonly Override[]): FolderSpec {
  const isLog = overrides.some(({ template }) => template.formatOptions?.logFormat);
  return isLog && found.format === 'csv' ? { ...found, format: 'grokLog', formatOptions: undefined } : found;
}

/** The GlueTable that a set makes of a folder, or why its settings do not fit there. `has` takes a lower-case name. */
export async function applyTemplate(
  set: GlueTableSet,
  metadata: object,
  folder: FolderSpec,
  has: (column: string) => boolean,
): Promise<TableOrIssues> {
  const { template = {} } = set.spec;
  const overrides = overridesFor(set.spec, folder);
  const found = asOverridden(folder, overrides);
  const format = settingFor(set.spec, folder, 'format');
  if (format && asWritten(format) !== asWritten(found.format)) {
    const message = `is ${format}, but the data is ${found.format}`;
    return { issues: [{ path: ['spec', 'format'], message }] };
  }
  const layered = (base: Template): FolderSpec =>
    overrides.reduce(withOverride, withTemplate(found, fitting(found.format, base)));
  const unpinned = { ...template };
  delete unpinned.columns;
  // The one Parquet table of a set of CSV has no use for its separator.
  const isOtherFormat = format !== template.format;
  if (isOtherFormat && !formatsTaking(template.formatOptions ?? {}).some((each) => each === format)) {
    delete unpinned.formatOptions;
  }
  const trial = layered(unpinned);
  const hasOwnColumns = !pinsAreColumns(template) && overrides.some((each) => each.template.columns);
  const { columns } = pinsAreColumns(trial) && !hasOwnColumns ? template : pinsFor(trial, template, has);
  const spec = layered(columns ? { ...unpinned, columns } : unpinned);
  const mustProject = overrides.some((each) => isExact(each.match) && each.template.partitionProjection);
  if (!spec.pathTemplate && !spec.partitionKeys?.length && !mustProject) delete spec.partitionProjection;
  return checkedTable(set, metadata, spec);
}

/** How the set says to read the file at this URL, for a search to try before it detects a format. */
export function readSettingsAt({ spec }: GlueTableSet, url: string): ReadSettings[] {
  // The table is not known yet. Most likely it is the last folder above the file that is not named like a partition.
  const folders = segmentsOf(parentOf(url.slice(folderUrl(spec.location).length)));
  const named = folders.slice(0, folders.findLastIndex((name) => !isKeyed(name) && !isValue(name)) + 1);
  const overrides = overridesFor(spec, { location: folderUrl(spec.location) + named.join('/') });
  const { template = {} } = spec;
  const { format, formatOptions: options } = overrides.reduce(withOverride, { ...template, location: url });
  if (isTableFormat(format) || !options) return [];
  return (format ? [format] : formatsTaking(options)).map((each) => ({ format: each, options }));
}

function globIssues(glob: string, ...path: Issue['path']): Issue[] {
  try {
    compileFolderGlob(glob);
    return [];
  } catch (error) {
    if (!(error instanceof GlobError)) throw error;
    return [{ path: ['spec', ...path], message: error.message }];
  }
}

async function trialIssues(set: GlueTableSet, fields: Template, ...at: Issue['path']): Promise<Issue[]> {
  const trial = await checkedTable(set, { name: 'trial' }, { ...fields, location: set.spec.location });
  const issues = 'issues' in trial ? trial.issues : [];
  return issues.map(({ path, message }) => ({ path: ['spec', ...at, ...path.slice(1)], message }));
}

/** What is wrong with a set beyond its JSON shape, as far as that shows without AWS. */
export async function checkTableSet(set: GlueTableSet): Promise<Issue[]> {
  const { location, tableLevel = Infinity, exclusions = [], template, overrides = [] } = set.spec;
  const issues = exclusions.flatMap((glob, index) => globIssues(glob, 'exclusions', index));
  if (set.metadata.name.length > MAX_SET_NAME) {
    issues.push({
      path: ['metadata', 'name'],
      message: `must have at most ${MAX_SET_NAME} characters, since it becomes a label`,
    });
  }
  const level = location.split('/').filter(Boolean).length - 1;
  if (tableLevel < level) {
    issues.push({
      path: ['spec', 'tableLevel'],
      message: `is above the location: the bucket is level 1, so use ${level} or more`,
    });
  }
  // With no format stated, the settings for Iceberg may stand beside those for plain files.
  const iceberg = template?.format && template.iceberg;
  issues.push(...(await trialIssues(set, { ...template, iceberg }, 'template')));
  for (const [index, override] of overrides.entries()) {
    // Whether its other fields are right depends on the table.
    const { columns, exclusions, pathTemplate, pushDownPredicate } = override.template;
    const fields = { columns, exclusions, pathTemplate, pushDownPredicate };
    issues.push(...globIssues(override.match, 'overrides', index, 'match'));
    issues.push(...(await trialIssues(set, fields, 'overrides', index, 'template')));
  }
  return issues;
}
