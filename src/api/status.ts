import { z } from 'zod';

const condition = z.object({
  type: z
    .string()
    .describe(
      'Ready, Reconciling, Stalled, Degraded, Queryable or Stale. Reconciling, Stalled and Degraded are present only while true.',
    ),
  status: z.enum(['True', 'False', 'Unknown']).describe('Whether the condition holds.'),
  reason: z.string().describe('A stable word for the cause.'),
  message: z.string().describe('The cause and the cure.'),
  observedGeneration: z.int().optional().describe('The generation that this condition speaks of.'),
  lastTransitionTime: z.iso.datetime().describe('When the status last changed.'),
});

const warning = z.object({
  code: z.string().describe('A stable word for the kind of warning.'),
  message: z.string().describe('The cause and the cure.'),
  object: z.string().optional().describe('The S3 object or folder concerned.'),
});

const count = (meaning: string): z.ZodNumber => z.int().describe(meaning);

const problem = z.object({
  code: warning.shape.code,
  category: z.string().describe('Who must act.'),
  effect: z.enum(['QueryFails', 'WrongRows', 'MissingRows', 'None']).describe('What it does to queries.'),
  column: z.string().optional().describe('The column concerned.'),
  object: z.string().optional().describe('The first S3 object or folder that has it.'),
  message: warning.shape.message,
  partitions: count('How many folders have it.').optional(),
  files: count('How many of the files that were read have it.').optional(),
  rows: count('The rows in those files, if they are known.').optional(),
  since: z.iso.datetime().optional().describe('When the oldest of those files was written.'),
  cure: z
    .looseObject({})
    .meta({ 'x-kubernetes-preserve-unknown-fields': true })
    .optional()
    .describe('A JSON merge patch of the spec that ends it, if a setting does.'),
});

export const commonStatus = z.object({
  observedGeneration: z.int().default(-1).describe('The last generation whose pass has ended.'),
  conditions: z.array(condition).optional().describe("The state, in Flux's conventions."),
  lastHandledReconcileAt: z
    .string()
    .optional()
    .describe('The last requestedAt annotation whose pass has ended.'),
  lastSyncTime: z.iso.datetime().optional().describe('When the last good pass ended.'),
});

export const ownedStatus = commonStatus.extend({
  owner: z.string().optional().describe('The ownership marker that this resource holds in Glue.'),
  createTime: z.iso
    .datetime()
    .optional()
    .describe('When Glue created the entry, which tells it from a later one of the same name.'),
});

export const tableStatus = ownedStatus.extend({
  set: z
    .object({
      name: z.string().describe('Name of the set.'),
      uid: z.string().describe('Tells it from a later set of the same name.'),
    })
    .optional()
    .describe('The GlueTableSet that keeps this GlueTable, in case its labels and annotations are replaced.'),
  format: z.string().optional().describe('The stated or detected format.'),
  partitionKeys: z.array(z.string()).optional().describe("The table's partition keys."),
  lastDataTime: z.iso.datetime().optional().describe('When the newest data file was written to S3.'),
  columnCount: count('Data columns, without the partition keys.').optional(),
  partitions: z
    .object({
      total: count('Partitions in Glue.'),
      added: count('Added by the last pass.'),
      updated: count('Updated by the last pass.'),
      removed: count('Deleted by the last pass.'),
      rejected: count('Folders whose data the table cannot take. The warnings say why.'),
    })
    .optional()
    .describe('Partition counts.'),
  data: z
    .object({
      files: count('Files in the folders that the table has taken.'),
      bytes: count('Their size.'),
      rows: count('Their rows, if every file was counted.').optional(),
    })
    .optional()
    .describe('How much data the table has.'),
  problems: z.array(problem).optional().describe('What was found, grouped by cause, worst first.'),
  pending: z.array(z.string()).optional().describe('Changes that policy held back.'),
  pendingOmitted: count('Pending changes beyond those listed.').optional(),
  warnings: z.array(warning).optional().describe('What an engine would refuse or misread, and the cure.'),
  warningsOmitted: count('Warnings beyond those listed.').optional(),
  partitionIndexes: z
    .array(
      z.object({
        name: z.string().describe('Name of the index.'),
        state: z.string().describe('CREATING, ACTIVE, DELETING or FAILED.'),
      }),
    )
    .optional()
    .describe('The partition indexes in Glue.'),
  progress: z
    .object({ done: count('Folders handled.'), total: count('New and changed folders in all.') })
    .optional()
    .describe('Present while a long pass runs.'),
  lastPass: z
    .object({
      durationSeconds: z.number().describe('How long it took.'),
      s3Requests: count('Listings and reads, retries included.'),
      glueRequests: count('Reads and writes, retries included.'),
      glueWrites: count('Glue requests that write.'),
      filesOpened: count('Data files that were read or sampled.'),
    })
    .optional()
    .describe('What the last pass cost.'),
});

const skippedFolder = z.object({
  location: z.string().describe('The S3 folder or object.'),
  reason: z.string().describe('A stable word for the cause.'),
  message: z.string().describe('The cause and the cure.'),
});

export const tableSetStatus = commonStatus.extend({
  tables: z
    .object({
      total: count('GlueTables in the set. Each is ready, failed, progressing or suspended.'),
      ready: count('Those whose last pass ended well.'),
      failed: count('Those whose last pass failed.'),
      progressing: count('Those that wait for a pass over their present spec.'),
      suspended: count('Those that are suspended.'),
      degraded: count('Those that are ready, but leave some data out.'),
      notQueryable: count('Those on which a query would fail, or return wrong or missing rows.'),
    })
    .optional()
    .describe('The tables, by state.'),
  skipped: z.array(skippedFolder).optional().describe('What the set keeps no table for, and why.'),
  skippedOmitted: count('Skipped folders and objects beyond those listed.').optional(),
  notes: z
    .array(skippedFolder.omit({ reason: true }))
    .optional()
    .describe('What is worth knowing about a table, such as why it has its name.'),
  notesOmitted: count('Notes beyond those listed.').optional(),
  warnings: z.array(warning).optional().describe('What is wrong with the set itself, and the cure.'),
  dropsTables: z
    .boolean()
    .optional()
    .describe(
      'True once a deleted set has seen that its tables were not orphaned, and so are to go with it.',
    ),
  lastPass: tableStatus.shape.lastPass.describe("What the last search cost, without the tables' own passes."),
});

export type Condition = z.infer<typeof condition>;
export type Warning = z.infer<typeof warning>;
export type TableStatus = z.infer<typeof tableStatus>;
export type TableSetStatus = z.infer<typeof tableSetStatus>;
export type StatusProblem = z.infer<typeof problem>;
