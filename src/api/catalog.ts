import { z } from 'zod';
import { duration, metadata, readBudget } from './common.ts';
import { labelSelector } from './label-selector.ts';
import { API_VERSION } from './names.ts';
import { matching, withRules } from './rules.ts';
import { commonStatus } from './status.ts';

const text = (maxLength: number, pattern: RegExp, message: string): z.ZodString =>
  withRules(z.string().max(maxLength), matching(pattern, message));

const url = text(
  1024,
  /^https?:\/\/[^\s/@]+(\/\S*)?$/,
  'must be an http:// or https:// URL without credentials',
);

// Plain patterns: CEL's cost budget does not stretch to rules on lists within lists.
const nameGlob = z
  .string()
  .max(255)
  .regex(/^[^?[{!]+$/, 'must be a name, with only * as a wildcard: list alternatives one by one');
const databaseGlob = z
  .string()
  .max(255)
  .regex(
    /^([^?[{!]|\$\{namespace\})+$/,
    'must be a name, with only * as a wildcard: list alternatives one by one',
  );
const locationGlob = z
  .string()
  .max(1024)
  .regex(
    /^(\*\*?|s3:\/\/([a-z0-9.*-]|\$\{namespace\})+(\/(\*|\*?(([^/?[{*]|\$\{namespace\})\*?)+))*(\/|\/\*\*)?)$/,
    'must be * or a folder such as s3://bucket/team-*, with only * as a wildcard',
  );
const globs = (glob: z.ZodString): z.ZodArray<z.ZodString> => z.array(glob).max(256);

const grantFields = z.strictObject({
  namespaces: globs(nameGlob)
    .optional()
    .describe('The namespaces that this grant is for. * matches any text.'),
  namespaceSelector: labelSelector
    .optional()
    .describe('Chooses the namespaces by their labels. With namespaces, both must match.'),
  databases: globs(databaseGlob).describe(
    'The Glue databases that they may use. * matches any text, and ${namespace} stands for the namespace.',
  ),
  locations: globs(locationGlob).describe(
    'The S3 folders that they may use, with everything beneath. * matches within one bucket or folder name, and ${namespace} stands for the namespace.',
  ),
});

const grant = withRules(grantFields, {
  path: ['namespaces'],
  message: 'is required, unless the grant has a namespaceSelector',
  holds: ({ namespaces, namespaceSelector }) => namespaces !== undefined || namespaceSelector !== undefined,
  cel: 'has(self.namespaces) || has(self.namespaceSelector)',
  jsonSchema: { anyOf: [{ required: ['namespaces'] }, { required: ['namespaceSelector'] }] },
});

const limits = z
  .strictObject({
    minInterval: duration.describe('The shortest interval and staleAfter that a resource may have.'),
    maxPartitions: z.int().min(0).describe('The most partitions that one table may manage.'),
    maxReadBudget: readBudget.describe(
      'The largest readBudget that a table may have. It also keeps sampleSize from being raised.',
    ),
    allowAdopt: z
      .boolean()
      .describe('If false, neither adopt nor the annotation takeOverFrom takes an entry over.'),
    allowDelete: z
      .boolean()
      .describe('If false, deletionPolicy: Delete and deleteBehavior: DELETE_FROM_DATABASE are refused.'),
  })
  .partial();

const catalogSpec = z.strictObject({
  region: text(64, /^[a-z]+(-[a-z0-9]+)+$/, 'must be an AWS region such as eu-west-1')
    .optional()
    .describe("The AWS region. If unset, the operator's own."),
  catalogId: text(255, /^[0-9]{12}(:\S+)?$/, 'must be an AWS account id of 12 digits')
    .optional()
    .describe("The account whose catalog is used. If unset, the caller's."),
  roleArn: text(
    2048,
    /^arn:[a-z-]+:iam::[0-9]{12}:role\/\S+$/,
    'must look like arn:aws:iam::111122223333:role/name',
  )
    .optional()
    .describe('A role to assume for every call.'),
  externalId: z.string().min(2).max(1224).optional().describe('The external id that the role asks for.'),
  endpoints: z
    .strictObject({
      glue: url.describe('Glue endpoint.'),
      s3: url.describe('S3 endpoint.'),
      sqs: url.describe('SQS endpoint.'),
      sts: url.describe('STS endpoint.'),
    })
    .partial()
    .optional()
    .describe("Endpoints to use instead of the region's."),
  requesterPays: z
    .boolean()
    .optional()
    .describe('Whether to accept the charges for reading Requester Pays buckets. If unset, they refuse.'),
  eventQueueUrl: url.optional().describe('The SQS queue that receives S3 events, for tables in event mode.'),
  access: z
    .array(grant)
    .max(256)
    .optional()
    .describe('Who may use what. Without it, nobody may use this catalog.'),
  limits: limits.optional().describe('What no user of this catalog may exceed. None is set by default.'),
});

export const glueCatalog = z
  .strictObject({
    apiVersion: z.literal(API_VERSION),
    kind: z.literal('GlueCatalog'),
    metadata: metadata.omit({ namespace: true }),
    spec: withRules(catalogSpec, {
      path: ['externalId'],
      message: 'is used only to assume a role: set roleArn, or remove it',
      holds: (spec) => spec.externalId === undefined || spec.roleArn !== undefined,
      cel: '!has(self.externalId) || has(self.roleArn)',
    })
      .prefault({})
      .describe('One account and region, and who may use it.'),
    status: commonStatus.optional().describe('Whether the catalog can be reached.'),
  })
  .describe('An AWS account and region, and who may use it. Written by administrators.');

export type GlueCatalog = z.infer<typeof glueCatalog>;
export type CatalogSpec = GlueCatalog['spec'];
export type Grant = z.infer<typeof grant>;
export type Limits = z.infer<typeof limits>;
