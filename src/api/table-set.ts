import { z } from 'zod';
import { duration, glueIdentifier, metadata, s3Location, sharedFields, singleLine } from './common.ts';
import { icebergSettings } from './iceberg.ts';
import { API_VERSION, GROUP } from './names.ts';
import { immutable, matching, withRules } from './rules.ts';
import { tableSetStatus } from './status.ts';
import { glueTable, type TableSpec } from './table.ts';
import { typedView } from './typed-view.ts';

/** The label that names the set on each of its GlueTables. */
export const SET_LABEL = `${GROUP}/set`;
/** How a set found a table. It is an annotation on the GlueTable, whose pass stores it in Glue under the same key. */
export const MEMBER_KEY = `${GROUP}/member`;

/** Fingerprints of the record and the spec as the set wrote them, which show an edit by anyone else. */
export const DIGEST_ANNOTATION = `${GROUP}/digest`;
/** The `match` by which an override of the set reaches this table. */
export const MATCH_ANNOTATION = `${GROUP}/match`;

export const DEFAULT_MAX_TABLES = 1000;

/** The fields that cannot be the same for many tables. */
const OWN_FIELDS = ['database', 'name', 'location', 'catalogRef', 'partitions'] as const;

export type Template = Partial<Omit<TableSpec, (typeof OWN_FIELDS)[number]>>;

const tableFields = glueTable.shape.spec.shape;

/** A template holds only what its author wrote. Each table then gets the defaults that suit its format. */
function withoutDefault(field: z.ZodType): z.ZodType {
  if (!(field instanceof z.ZodDefault)) return field;
  return (field.unwrap() as z.ZodType).optional().describe(field.description!);
}

const templateFields = z.strictObject({
  ...Object.fromEntries(
    Object.entries(tableFields)
      .filter(([name]) => !OWN_FIELDS.some((own) => own === name))
      .map(([name, field]) => [name, withoutDefault(field)]),
  ),
  iceberg: z
    .strictObject({ follow: icebergSettings.shape.follow })
    .optional()
    .describe("Settings for the set's Iceberg tables."),
  typedView: z
    .strictObject({ catalog: typedView.shape.catalog, keepText: typedView.shape.keepText })
    .optional()
    .describe(tableFields.typedView.description!),
});

const template = templateFields as z.ZodType<Template, Template>;

const override = z.strictObject({
  match: withRules(z.string().min(1).max(1024), singleLine).describe(
    "A glob on a table's folder, relative to location, such as orders or eu/*. A dot is the location itself.",
  ),
  template: (
    templateFields.omit({ deletionPolicy: true } as never) as z.ZodType<Template, Template>
  ).describe(
    "Any field of the set's template but deletionPolicy. The operator checks its rules, not the API server.",
  ),
});

const tableSetSpec = z.strictObject({
  database: glueIdentifier.describe(
    'The Glue database for the tables. The set waits until it exists. Immutable.',
  ),
  location: s3Location.describe('The bucket or folder under which the tables lie.'),
  tableLevel: z
    .int()
    .min(1)
    .max(64)
    .optional()
    .describe(
      "The depth of the tables' folders, where the bucket is 1. If unset, each folder is judged by itself.",
    ),
  exclusions: tableFields.exclusions.describe(
    'Globs of folders in which no table is looked for, relative to location.',
  ),
  tablePrefix: withRules(z.string().max(64), matching(/^[A-Za-z0-9_]*$/, 'must be letters, digits and _'))
    .optional()
    .describe('Goes before the name of each new table.'),
  maxTables: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe(`No table is added beyond this number. If unset, ${DEFAULT_MAX_TABLES}.`),
  catalogRef: sharedFields.catalogRef,
  interval: duration
    .optional()
    .describe(
      'Time between searches for new tables: 10m, or 6h in event mode. The tables have template.interval.',
    ),
  suspend: z
    .boolean()
    .optional()
    .describe('Stops the set. Its tables go on, unless template.suspend stops them.'),
  prune: z
    .boolean()
    .optional()
    .describe('If true, a table whose folder is empty leaves the set, within template.maxDeletePercent.'),
  template: template
    .optional()
    .describe(
      `GlueTable fields for every table: any but ${OWN_FIELDS.join(', ')}, typedView.name and iceberg.metadataLocation.`,
    ),
  overrides: z
    .array(override)
    .max(DEFAULT_MAX_TABLES)
    .meta({ exceedsCelBudget: true })
    .optional()
    .describe('Settings for some of the tables. Each that matches is laid over the template, in order.'),
});

export const glueTableSet = z
  .strictObject({
    apiVersion: z.literal(API_VERSION),
    kind: z.literal('GlueTableSet'),
    metadata,
    spec: withRules(tableSetSpec, immutable('database'), immutable('catalogRef')).describe(
      'Where to look for tables, and what to make of them.',
    ),
    status: tableSetStatus.optional().describe('What the last search found, and how the tables are.'),
  })
  .describe('Keeps a GlueTable for each table under an S3 folder.');

export type GlueTableSet = z.infer<typeof glueTableSet>;
