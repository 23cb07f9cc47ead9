import { z } from 'zod';
import { glueIdentifier, glueParameters, managedFields, metadata, s3Location } from './common.ts';
import { FORMAT_NAMES, formatOptions } from './format-options.ts';
import { API_VERSION } from './names.ts';
import { tableStatus } from './status.ts';

const column = z.strictObject({
  name: glueIdentifier.describe('Name of the column or partition key.'),
  type: z.string().min(1).max(131_072).describe('A Hive type, such as bigint or array<string>.'),
  comment: z.string().max(255).optional().describe('Comment in Glue.'),
});

const declaredPartition = z.strictObject({
  values: z.array(z.string().min(1).max(1024)).min(1).max(64).describe('One value for each partition key.'),
  location: s3Location.describe("The partition's folder, anywhere in S3."),
});

const partitionIndex = z.strictObject({
  name: glueIdentifier.describe('Name of the index.'),
  keys: z.array(glueIdentifier).min(1).max(64).describe('The partition keys to index, in order.'),
});

const tableSpec = z.strictObject({
  database: glueIdentifier.describe('Glue database name. The table waits until it exists.'),
  name: glueIdentifier.optional().describe('Glue table name. If unset, metadata.name with - and . as _.'),
  location: s3Location.describe('The folder that holds the data: s3://bucket/prefix.'),
  format: z.enum(FORMAT_NAMES).optional().describe('The file format. If unset, detected from content.'),
  formatOptions: formatOptions
    .optional()
    .describe('Options as Glue spells them. A stated option beats detection.'),
  partitionKeys: z
    .array(glueIdentifier)
    .max(64)
    .optional()
    .describe('Ordered key names; [] means unpartitioned. If unset, discovered from the folders.'),
  columns: z
    .array(column)
    .max(4096)
    .optional()
    .describe(
      'Pins these columns; the data supplies the rest. An entry named like a partition key types that key.',
    ),
  inferSchema: z
    .boolean()
    .default(true)
    .describe('If false, columns is the whole schema and no file is opened.'),
  enableUpdateCatalog: z
    .boolean()
    .default(true)
    .describe('If false, nothing is written and status lists what would change.'),
  updateBehavior: z
    .enum(['UPDATE_IN_DATABASE', 'LOG'])
    .default('UPDATE_IN_DATABASE')
    .describe(
      "With LOG, an existing table's schema never changes, and only partitions that fit it are added.",
    ),
  schemaEvolution: z
    .enum(['Merge', 'Overwrite'])
    .default('Merge')
    .describe("Merge appends and widens, and never drops. Overwrite takes the last partition's schema."),
  deleteBehavior: z
    .enum(['LOG', 'DEPRECATE_IN_DATABASE', 'DELETE_FROM_DATABASE'])
    .default('LOG')
    .describe('What happens to a partition whose data is gone.'),
  maxDeletePercent: z
    .int()
    .min(0)
    .max(100)
    .default(50)
    .describe('A pass that would delete more of the partitions than this, and more than 10, deletes none.'),
  recrawlBehavior: z
    .enum(['CRAWL_EVERYTHING', 'CRAWL_NEW_FOLDERS_ONLY', 'CRAWL_EVENT_MODE'])
    .default('CRAWL_EVERYTHING')
    .describe('List every object, look only for unregistered folders, or follow S3 events.'),
  sampleSize: z
    .int()
    .min(0)
    .default(2)
    .describe(
      'Files opened in each new or changed partition; 0 is all. An unpartitioned table gets at least 100.',
    ),
  readyMarker: z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('A folder is registered only once it holds a file of this name.'),
  exclusions: z
    .array(z.string().min(1).max(1024))
    .max(256)
    .optional()
    .describe('Globs to leave out, relative to location.'),
  pathTemplate: z
    .string()
    .min(1)
    .max(1024)
    .optional()
    .describe('The folder layout, such as {account}/logs/{dt:3}. {dt:3} reads 2024/03/01 as 2024-03-01.'),
  pushDownPredicate: z
    .string()
    .min(1)
    .max(8192)
    .optional()
    .describe('A Spark SQL predicate on partition keys. Folders outside it are neither listed nor managed.'),
  partitions: z.array(declaredPartition).max(1000).optional().describe('Partitions declared one by one.'),
  partitionIndexes: z
    .array(partitionIndex)
    .max(3)
    .optional()
    .describe('Partition indexes, managed in place.'),
  serdeParameters: glueParameters.optional().describe('SerDe parameters of the table and its partitions.'),
  ...managedFields,
});

export const glueTable = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('GlueTable'),
  metadata,
  spec: tableSpec.describe('The table that Glue should have.'),
  status: tableStatus.optional().describe('What the last pass found and did.'),
});

export type GlueTable = z.infer<typeof glueTable>;
export type TableSpec = GlueTable['spec'];
