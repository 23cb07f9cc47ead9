import { z } from 'zod';
import { DURATION_PATTERN, durationMs } from './duration.ts';
import { DEFAULT_CATALOG, DEFAULT_NAMESPACE, PARAMETER_PREFIX } from './names.ts';
import { READ_BUDGET_FORM, READ_BUDGET_PATTERN } from './read-budget.ts';
import { celMatch, matching, without, withRules } from './rules.ts';

const MAX_PARAMETERS = 4096;

const resourceName = withRules(
  z.string().max(253),
  matching(
    /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/,
    'must be a Kubernetes name: lower-case letters and digits, with - or . between them',
  ),
);

const namespaceName = withRules(
  z.string().max(63),
  matching(/^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/, 'must be lower-case letters and digits, with - between them'),
);

export const metadata = z.looseObject({
  name: resourceName,
  namespace: namespaceName.default(DEFAULT_NAMESPACE),
  uid: z.string().optional(),
  resourceVersion: z.string().optional(),
  generation: z.int().optional(),
  creationTimestamp: z.string().nullish(),
  deletionTimestamp: z.string().optional(),
  labels: z.record(z.string(), z.string()).optional(),
  annotations: z.record(z.string(), z.string()).optional(),
  finalizers: z.array(z.string()).optional(),
});

export const singleLine = without(/\p{Cc}/u, 'must not hold line breaks or control characters: remove them');

export const glueIdentifier = withRules(z.string().min(1).max(255), singleLine);

export const s3Location = withRules(
  z.string().max(1024),
  matching(/^s3:\/\//, 'must start with s3://, as in s3://bucket/prefix'),
  matching(
    /^s3:\/\/[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](\/|$)/,
    'needs a bucket name of 3 to 63 lower-case letters, digits, dots and hyphens',
  ),
  without(/^s3:\/\/[^/]*\.\./, 'needs a bucket name without two dots in a row'),
  without(/\/\.\.?(\/|$)/, 'must not have . or .. as a folder: write the path in full'),
  without(/\/.*\/\//, 'must not have // in its path: Athena reads it as one slash'),
  without(/[*?[{]/, 'must be one folder, not a glob: use exclusions or pathTemplate to choose within it'),
  singleLine,
);

const PARAMETER_KEY = /^\P{Cc}{1,255}$/u;

export const glueParameters = withRules(
  z.record(z.string(), z.string().max(512_000)),
  {
    message: `must not have keys under ${PARAMETER_PREFIX}, where the operator keeps its records: remove them`,
    holds: (values) => Object.keys(values).every((key) => !key.toLowerCase().startsWith(PARAMETER_PREFIX)),
    cel: `self.all(key, !key.lowerAscii().startsWith('${PARAMETER_PREFIX}'))`,
  },
  {
    message: 'must have keys of 1 to 255 characters on one line',
    holds: (values) => Object.keys(values).every((key) => PARAMETER_KEY.test(key)),
    cel: `self.all(key, ${celMatch('key', PARAMETER_KEY)})`,
  },
  {
    message: `must have at most ${MAX_PARAMETERS} keys`,
    holds: (values) => Object.keys(values).length <= MAX_PARAMETERS,
    keywords: { maxProperties: MAX_PARAMETERS },
  },
);

export const duration = withRules(
  z.string().max(32),
  matching(DURATION_PATTERN, 'must be a duration in h, m or s, such as 10m or 1h30m'),
  {
    message: 'must be from 1s to 8760h',
    holds: (text) => durationMs(text) >= durationMs('1s') && durationMs(text) <= durationMs('8760h'),
    cel: `!${celMatch('self', DURATION_PATTERN)} || duration(self) >= duration('1s') && duration(self) <= duration('8760h')`,
  },
);

const BUDGET_MESSAGE = `must be ${READ_BUDGET_FORM}`;
export const readBudget = withRules(z.union([z.int(), z.string().max(32)], BUDGET_MESSAGE), {
  message: BUDGET_MESSAGE,
  holds: (value) => READ_BUDGET_PATTERN.test(String(value)),
  cel: `type(self) == int ? self >= 0 : ${celMatch('self', READ_BUDGET_PATTERN)}`,
  jsonSchema: {
    anyOf: [
      { type: 'integer', minimum: 0 },
      { type: 'string', pattern: READ_BUDGET_PATTERN.source },
    ],
  },
});

/** Fields that tables and databases share. */
export const sharedFields = {
  description: z.string().max(2048).optional().describe('Description in Glue.'),
  parameters: glueParameters
    .optional()
    .describe(
      'Parameters in Glue. A key removed here is removed there; keys that others set are left alone.',
    ),
  catalogRef: resourceName.default(DEFAULT_CATALOG).describe('Name of the GlueCatalog to use. Immutable.'),
  interval: duration.optional().describe('Time between passes, with jitter: 10m, or 6h in event mode.'),
  suspend: z.boolean().default(false).describe('Stops reconciling.'),
  adopt: z.boolean().default(false).describe('Takes over an entry that exists in Glue without an owner.'),
  deletionPolicy: z
    .enum(['Retain', 'Delete'])
    .default('Retain')
    .describe('Delete removes the Glue entry, never the data, when the resource is deleted.'),
};
