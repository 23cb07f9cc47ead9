import type { TableStatus } from '../api/status.ts';
import type { GlueTable } from '../api/table.ts';
import type { AwsAccount, AwsSession, Catalog, ObjectStore, Table, TableInput } from '../aws/ports.ts';
import type { Difference } from '../evolution/differences.ts';
import type { Finding } from '../findings/finding.ts';
import { NO_RIVALS, type PassContext, type PassReport } from '../sync/pass.ts';
import { statusAfter } from '../sync/report/status.ts';
import { tableNameOf } from '../sync/table/claim.ts';
import { syncTable } from '../sync/table/index.ts';

/** The S3 and the Glue that a pass is shown. */
export type Services = Pick<AwsSession, 'store' | 'catalog'>;

export type PassSettings = Pick<PassContext, 'clusterId' | 'catalog' | 'readBudget' | 'signal'>;

export interface DryPass {
  report: PassReport;
  status: TableStatus;
  /** The table as the pass would leave it. */
  table?: Table | TableInput;
  /** How it would change the table. */
  differences: Difference[];
  /** All of them, by `warningKey`. */
  warnings: Map<string, Finding>;
  /** The URLs of the files that it opened. */
  opened: Set<string>;
}

export const warningKey = ({ code, object, message }: Finding): string =>
  JSON.stringify([code, object, message]);

/** A Glue that holds at most this table. A dry run only reads, so it needs no more. */
export function catalogOf(table?: TableInput): Catalog {
  const reads: Partial<Catalog> = {
    getDatabase: (Name) => Promise.resolve({ Name }),
    getTable: ({ name }) =>
      Promise.resolve(table?.Name === name ? { ...table, ViewDefinition: undefined } : undefined),
    scanPartitions: () => Promise.resolve(),
    getPartitions: () => Promise.resolve([]),
    getIndexes: () => Promise.resolve([]),
  };
  return reads as Catalog;
}

export function accountOf(services: Services): AwsAccount {
  const counts = { s3Lists: 0, s3Reads: 0, glueReads: 0, glueWrites: 0 };
  return { session: () => ({ ...services, counts }) as AwsSession, close() {} };
}

/** The pass that `plan` makes, so that `inspect` cannot come to another verdict than a later `sync`. */
export async function dryPass(
  resource: GlueTable,
  { store, catalog }: Services,
  settings: PassSettings,
): Promise<DryPass> {
  const name = tableNameOf(resource);
  const found: Omit<DryPass, 'report' | 'status'> = {
    differences: [],
    warnings: new Map(),
    opened: new Set(),
  };
  const watched: ObjectStore = {
    list: (request) => store.list(request),
    read(bucket, object, start, end) {
      found.opened.add(`s3://${bucket}/${object.key}`);
      return store.read(bucket, object, start, end);
    },
  };
  const report = await syncTable(resource, {
    ...settings,
    account: accountOf({ store: watched, catalog }),
    rivals: NO_RIVALS,
    dryRun: true,
    plannedDatabases: new Set([name.database]),
    onWarning: (warning) => found.warnings.set(warningKey(warning), warning),
    onChange(change) {
      if (change.kind !== 'table' || change.name !== `${name.database}.${name.name}`) return;
      found.table = change.input;
      found.differences.push(...change.differences.filter((each) => !each.bookkeeping));
    },
  });
  if (!report.problem) found.table ??= await catalog.getTable(name);
  return { ...found, report, status: statusAfter(resource, report, new Date()) };
}
