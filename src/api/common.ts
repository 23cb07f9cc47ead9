import { z } from 'zod';
import { DURATION_PATTERN } from './duration.ts';
import { DEFAULT_CATALOG, DEFAULT_NAMESPACE } from './names.ts';

export const metadata = z.looseObject({
  name: z.string().min(1).max(253),
  namespace: z.string().min(1).max(63).default(DEFAULT_NAMESPACE),
  uid: z.string().optional(),
  resourceVersion: z.string().optional(),
  generation: z.int().optional(),
  creationTimestamp: z.string().nullish(),
  deletionTimestamp: z.string().optional(),
  labels: z.record(z.string(), z.string()).optional(),
  annotations: z.record(z.string(), z.string()).optional(),
  finalizers: z.array(z.string()).optional(),
});

export const glueIdentifier = z.string().min(1).max(255);
export const s3Location = z
  .string()
  .max(1024)
  .regex(/^s3:\/\/[^/]+(\/.*)?$/);
export const glueParameters = z.record(z.string().min(1).max(255), z.string().max(512_000));
export const duration = z.string().max(32).regex(DURATION_PATTERN);

/** Fields that tables and databases share. */
export const managedFields = {
  description: z.string().max(2048).optional().describe('Description in Glue.'),
  parameters: glueParameters
    .optional()
    .describe(
      'Parameters in Glue. A key removed here is removed there; keys that others set are left alone.',
    ),
  catalogRef: z.string().min(1).max(253).default(DEFAULT_CATALOG).describe('Name of the GlueCatalog to use.'),
  interval: duration.optional().describe('Time between passes, with jitter: 10m, or 6h in event mode.'),
  suspend: z.boolean().default(false).describe('Stops reconciling.'),
  adopt: z.boolean().default(false).describe('Takes over an entry that exists in Glue without an owner.'),
  deletionPolicy: z
    .enum(['Retain', 'Delete'])
    .default('Retain')
    .describe('Delete removes the Glue entry, never the data, when the resource is deleted.'),
};
