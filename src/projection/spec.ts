import type { Issue } from '../api/manifest.ts';
import { type KeySettings, typesAllowedBy } from '../api/projection.ts';
import type { TableSpec } from '../api/table.ts';
import type { Layout } from '../partitions/layout.ts';
import { STRING } from '../schema/types.ts';
import { dateSpelling } from './date-format.ts';
import { ProjectionError } from './key-types.ts';
import { inferKey } from './infer-key.ts';
import { isProjectionParameter } from './parameters.ts';

type ProjectionFields = Pick<TableSpec, 'partitionProjection' | 'parameters'>;

/** Why no folders could make these settings work. */
function whyUnusable(name: string, stated: KeySettings): string | undefined {
  try {
    if (stated.format) dateSpelling(stated.format);
  } catch (error) {
    if (error instanceof ProjectionError) return error.message;
    throw error;
  }
  if (stated.values?.some((value) => value !== value.trim())) {
    return 'values must not start or end with a space, which Athena keeps and Trino drops';
  }
  if (!stated.range) return undefined;
  // A range such as NOW-30DAYS,NOW does not show how folders spell a date.
  const format =
    stated.format ??
    (/^\s*NOW.*,\s*NOW/.test(stated.range) && typesAllowedBy(stated).includes('date')
      ? 'yyyy-MM-dd'
      : undefined);
  const evidence = { key: { name, type: STRING }, texts: [], seenUnpadded: false, mayList: () => true };
  const settings = inferKey({ ...evidence, stated: { ...stated, ...(format && { format }) } });
  const needsFormat = 'range can be read only with a format: state one, such as yyyy-MM-dd';
  if (settings instanceof ProjectionError) {
    return settings.message + (format ? '' : ', or dates with their format');
  }
  return settings ? undefined : needsFormat;
}

/** Issues for the settings of keys that the table does not have. */
export function unknownKeyIssues(
  { partitionProjection }: ProjectionFields,
  keys: readonly string[],
): Issue[] {
  return Object.keys(partitionProjection?.keys ?? {})
    .filter((name) => !keys.includes(name.toLowerCase()))
    .map((name) => ({
      path: ['spec', 'partitionProjection', 'keys', name],
      message: `is not a partition key: use some of [${keys.join(', ')}]`,
    }));
}

/** What is wrong with `partitionProjection`, as far as that shows without the folders. */
export function projectionIssues(spec: ProjectionFields, layout: Layout | undefined): Issue[] {
  if (!spec.partitionProjection) return [];
  const path = ['spec', 'partitionProjection'];
  const issues = layout ? unknownKeyIssues(spec, layout.keys) : [];
  if (layout?.followsLatest) {
    issues.push({ path, message: 'cannot choose the newest folder for {:latest}: remove one of the two' });
  }
  for (const name of Object.keys(spec.parameters ?? {}).filter(isProjectionParameter)) {
    const message = 'is written by partitionProjection: remove it, and state what you need there';
    issues.push({ path: ['spec', 'parameters', name], message });
  }
  for (const [name, stated] of Object.entries(spec.partitionProjection.keys ?? {})) {
    const message = whyUnusable(name, stated);
    if (message) issues.push({ path: [...path, 'keys', name], message });
  }
  return issues;
}
