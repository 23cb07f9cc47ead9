// What a manifest must say for a projected table to keep each of its parameters.
import { partitionProjection } from '../../api/projection.ts';
import type { TableSpec } from '../../api/table.ts';
import { keyLayout } from '../../partitions/layout.ts';
import { folderUrl, parentOf } from '../../partitions/location.ts';
import { whyInvalid } from '../../partitions/values.ts';
import { dateSpelling } from '../../projection/date-format.ts';
import { ProjectionError } from '../../projection/key-types.ts';
import { FolderTally } from '../../projection/folder-tally.ts';
import { inferProjection, statedKeys } from '../../projection/infer.ts';
import { defaultTemplate, parseTemplate, spanOf } from '../../projection/location-template.ts';
import { type Parameters, readKeySettings, TEMPLATE_PARAMETER } from '../../projection/parameters.ts';
import { Projection } from '../../projection/projection.ts';
import { projectionIssues } from '../../projection/spec.ts';
import { inStoredSpelling } from '../../projection/stored-spelling.ts';
import { printType } from '../../schema/print.ts';
import type { Field } from '../../schema/types.ts';

export interface ProjectedTable {
  location: string;
  keys: readonly Field[];
  parameters: Parameters;
}

/** Where the projected folders lie. */
export type ProjectedLayout = Pick<TableSpec, 'location' | 'pathTemplate'>;

const namesOf = (keys: readonly Field[]): string[] => keys.map(({ name }) => name);

/** Throws ProjectionError if no `pathTemplate` can describe the folders. */
export function projectedLayout({ location, keys: fields, parameters }: ProjectedTable): ProjectedLayout {
  const text = parameters[TEMPLATE_PARAMETER];
  if (text === undefined) return { location };
  const names = namesOf(fields);
  const { literals, keys } = parseTemplate(text, names);
  if (keys.join() !== names.join()) {
    throw new ProjectionError(`must name each key once, in the order [${names.join(', ')}]`);
  }
  const [start = '', ...rest] = literals;
  if (!/^s3:\/\/[^/]+\//.test(start)) throw new ProjectionError('must keep to one bucket of S3');
  const root = start.startsWith(location) ? location : parentOf(start);
  const spans = keys.map((key) => spanOf(parameters, key));
  if (folderUrl(text) === defaultTemplate(root, keys) && spans.every((span) => span === 1)) {
    return { location: root };
  }
  let path = start.slice(root.length);
  for (const [index, key] of keys.entries()) {
    const span = spans[index]!;
    // A key of several folders takes its own label without being told.
    if (span > 1 && path.slice(parentOf(path).length) === `${key}=`) path = parentOf(path);
    path += `{${key}${span > 1 ? `:${span}` : ''}}${rest[index]}`;
  }
  return { location: root, pathTemplate: path.slice(0, -1) };
}

/** Athena converts a projected date to the key's type, but a registered value must be spelled as one. */
export function whyNoPartitions({ keys, parameters }: ProjectedTable): string | undefined {
  for (const key of keys) {
    try {
      const { format } = readKeySettings(parameters, key.name);
      const example = format && dateSpelling(format).print(Date.UTC(2024, 0)).replaceAll('/', '-');
      if (!example || !whyInvalid([key], [example])) continue;
      return `Its folders spell ${key.name} as ${format}, which no partition can hold as a ${printType(key.type)}. Make the key a string first.`;
    } catch (error) {
      if (!(error instanceof ProjectionError)) throw error;
    }
  }
  return undefined;
}

/** States every setting of every key. Throws ProjectionError if a pass would still change a parameter. */
export function statedProjection({
  location,
  keys,
  parameters,
}: ProjectedTable): TableSpec['partitionProjection'] {
  const names = namesOf(keys);
  const { settings } = new Projection(parameters, location, names, Date.now());
  // Without digits, a pass would take the padding from the folders.
  const stated = [...settings].map(
    ([key, own]) => [key, own.type === 'integer' ? { ...own, digits: own.digits ?? 1 } : own] as const,
  );
  const spec = { partitionProjection: { keys: Object.fromEntries(stated) } };
  const [issue] =
    partitionProjection.safeParse(spec.partitionProjection).error?.issues ??
    projectionIssues(spec, undefined);
  if (issue) throw new ProjectionError(`${issue.path.slice(-2).join('.')}: ${issue.message}`);

  const inference = inferProjection(new FolderTally(location, keyLayout(names)), keys, statedKeys(spec));
  if ('unfit' in inference) throw new ProjectionError(`no settings fit ${inference.unfit}`);
  const [changed] =
    Object.entries(inStoredSpelling(inference, names, parameters)).find(
      ([name, value]) => name !== TEMPLATE_PARAMETER && value !== parameters[name],
    ) ?? [];
  if (changed) throw new ProjectionError(`${changed} is missing, and a pass would add it`);
  return spec.partitionProjection;
}
