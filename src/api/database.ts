import { z } from 'zod';
import { glueIdentifier, metadata, s3Location, sharedFields } from './common.ts';
import { API_VERSION } from './names.ts';
import { immutable, withRules } from './rules.ts';
import { ownedStatus } from './status.ts';

const databaseSpec = z.strictObject({
  name: glueIdentifier
    .optional()
    .describe('Glue database name. If unset, metadata.name with - and . as _. Immutable.'),
  locationUri: s3Location
    .optional()
    .describe('Where engines put tables that are created without a location.'),
  ...sharedFields,
});

export const glueDatabase = z
  .strictObject({
    apiVersion: z.literal(API_VERSION),
    kind: z.literal('GlueDatabase'),
    metadata,
    spec: withRules(databaseSpec, immutable('name'), immutable('catalogRef'))
      .prefault({})
      .describe('The database that Glue should have.'),
    status: ownedStatus.optional().describe('What the last pass found and did.'),
  })
  .describe('A Glue database.');

export type GlueDatabase = z.infer<typeof glueDatabase>;
