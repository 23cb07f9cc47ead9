import { z } from 'zod';
import { metadata } from './common.ts';
import { API_VERSION } from './names.ts';
import { commonStatus } from './status.ts';

const url = z
  .string()
  .max(1024)
  .regex(/^https?:\/\/\S+$/);
const globs = z.array(z.string().min(1).max(1024)).max(256);

const grant = z.strictObject({
  namespaces: globs.describe('Globs of the namespaces that this grant is for.'),
  databases: globs.describe('Globs of the Glue databases that they may use.'),
  locations: globs.describe('Globs of the S3 folders that they may use, with everything beneath.'),
});

const catalogSpec = z.strictObject({
  region: z.string().max(64).optional().describe("The AWS region. If unset, the operator's own."),
  catalogId: z
    .string()
    .max(255)
    .optional()
    .describe("The account whose catalog is used. If unset, the caller's."),
  roleArn: z.string().max(2048).optional().describe('A role to assume for every call.'),
  externalId: z.string().max(1224).optional().describe('The external id that the role asks for.'),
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
  eventQueueUrl: url.optional().describe('The SQS queue that receives S3 events, for tables in event mode.'),
  access: z
    .array(grant)
    .max(256)
    .optional()
    .describe('Who may use what. Without it, nobody may use this catalog.'),
});

export const glueCatalog = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('GlueCatalog'),
  metadata: metadata.omit({ namespace: true }),
  spec: catalogSpec.prefault({}).describe('One account and region, and who may use it.'),
  status: commonStatus.optional().describe('Whether the catalog can be reached.'),
});

export type GlueCatalog = z.infer<typeof glueCatalog>;
export type CatalogSpec = GlueCatalog['spec'];
