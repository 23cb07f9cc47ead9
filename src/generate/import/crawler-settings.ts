import { z } from 'zod';
import type { TableSpec } from '../../api/table.ts';
import type { Crawler } from '../../aws/ports.ts';
import { decodeJson } from '../../sync/state/entry-state.ts';
import type { Note } from '../discover/proposal.ts';
import { intervalOf } from './schedule.ts';

const configuration = z.object({
  CreatePartitionIndex: z.boolean().optional(),
  Grouping: z
    .object({
      TableGroupingPolicy: z.string().optional(),
      TableLevelConfiguration: z.coerce.number().optional(),
    })
    .optional(),
  CrawlerOutput: z
    .object({
      Partitions: z.object({ AddOrUpdateBehavior: z.string().optional() }).optional(),
      Tables: z
        .object({ AddOrUpdateBehavior: z.string().optional(), TableThreshold: z.coerce.number().optional() })
        .optional(),
    })
    .optional(),
});

/** Undefined if the text cannot be read. */
export function configurationOf(crawler: Crawler): z.infer<typeof configuration> | undefined {
  return configuration.safeParse(decodeJson(crawler.Configuration || '{}')).data;
}

const followsEvents = ({ RecrawlPolicy }: Crawler): boolean =>
  RecrawlPolicy?.RecrawlBehavior === 'CRAWL_EVENT_MODE';

/** The fields that all of a crawler's tables share, where they differ from our defaults. */
export function settingsOf(crawler: Crawler): Partial<TableSpec> {
  const { SchemaChangePolicy, RecrawlPolicy, Schedule } = crawler;
  const { UpdateBehavior, DeleteBehavior = 'DEPRECATE_IN_DATABASE' } = SchemaChangePolicy ?? {};
  const recrawl = RecrawlPolicy?.RecrawlBehavior;
  return {
    updateBehavior: UpdateBehavior === 'LOG' ? UpdateBehavior : undefined,
    deleteBehavior: DeleteBehavior === 'LOG' ? undefined : DeleteBehavior,
    recrawlBehavior: recrawl === 'CRAWL_EVERYTHING' ? undefined : recrawl,
    interval: followsEvents(crawler) ? undefined : intervalOf(Schedule?.ScheduleExpression ?? ''),
  };
}

function scheduleNote(crawler: Crawler): string {
  const { ScheduleExpression, State } = crawler.Schedule ?? {};
  const { interval } = settingsOf(crawler);
  if (followsEvents(crawler)) return 'Events are handled as they come, with a full pass every 6h.';
  if (!ScheduleExpression) {
    return 'It runs on demand. Tables get a pass every 10m; reconcile asks for one now.';
  }
  if (!interval) {
    return `${ScheduleExpression} cannot be read. Tables get a pass every 10m, unless you set interval.`;
  }
  const paused = State === 'NOT_SCHEDULED' ? ' It is paused, and the tables are not: set suspend.' : '';
  return `${ScheduleExpression} became interval: ${interval}, which keeps no time of day.${paused}`;
}

/** The crawler's own settings that a manifest cannot say, or that work another way here. */
export function settingNotes(crawler: Crawler): Note[] {
  const config = configurationOf(crawler);
  const { Tables, Partitions } = config?.CrawlerOutput ?? {};
  const { updateBehavior, deleteBehavior } = settingsOf(crawler);
  const messages = {
    Schedule: scheduleNote(crawler),
    Role:
      crawler.Role && `The operator has its own role. To use ${crawler.Role}, set roleArn on a GlueCatalog.`,
    Configuration: !config && 'It cannot be read, and was left out.',
    UpdateBehavior:
      !updateBehavior &&
      Tables?.AddOrUpdateBehavior !== 'MergeNewColumns' &&
      'The crawler may drop columns. Here they are only added and widened, unless schemaEvolution is Overwrite.',
    DeleteBehavior: deleteBehavior && 'It applies to partitions only: a table whose data is gone stays.',
    'Partitions.AddOrUpdateBehavior':
      Partitions?.AddOrUpdateBehavior &&
      'No field is needed: partitions are rewritten whenever engines need it.',
    CreatePartitionIndex:
      config?.CreatePartitionIndex && 'Indexes that exist stay. Declare new ones in partitionIndexes.',
    CrawlerSecurityConfiguration:
      crawler.CrawlerSecurityConfiguration && 'It has no counterpart: no logs go to CloudWatch.',
    LineageConfiguration:
      crawler.LineageConfiguration?.CrawlerLineageSettings === 'ENABLE' && 'It has no counterpart.',
    LakeFormationConfiguration:
      crawler.LakeFormationConfiguration?.UseLakeFormationCredentials &&
      "It has no counterpart: S3 is read with the operator's role.",
  };
  return Object.entries(messages).flatMap(([subject, message]) => (message ? { subject, message } : []));
}
