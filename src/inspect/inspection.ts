import { conditionOf } from '../api/conditions.ts';
import type { Condition, Warning } from '../api/status.ts';
import { isTableFormat } from '../api/table-formats.ts';
import type { ObjectStore } from '../aws/ports.ts';
import type { Difference } from '../evolution/differences.ts';
import type { Finding } from '../findings/finding.ts';
import { parentOf, parseLocation } from '../partitions/location.ts';
import { compareNaturally } from '../partitions/order.ts';
import { openObject } from '../reading/open-object.ts';
import { columnsWithReasons } from '../sync/change.ts';
import { MAX_LISTED, shownWarning, WarningList } from '../sync/report/warning-list.ts';
import type { DryPass } from './dry-pass.ts';
import { firstRows, type Preview } from './rows/index.ts';
import { objectAt } from './source.ts';

export interface Fit {
  /** As `database.table`. */
  table: string;
  fits: boolean;
  /** Why not: a warning's code, a reason of the Ready condition, or NotRead. */
  reason?: string;
  /** Whether the table was taken from Glue and S3, or from the manifest alone. */
  against: 'live' | 'manifest';
  /** Where the files were taken to go. */
  destination: string;
  /** What the files would change in the table that Glue has. */
  differences: Difference[];
  /** How many of the files the pass did not open. */
  unopened: number;
}

/** What `inspect -o json` prints. */
export interface Inspection {
  /** Why the data gives no table. */
  error?: { reason: string; message: string };
  format?: string;
  columns: ReturnType<typeof columnsWithReasons>;
  partitionKeys: { name: string; type?: string }[];
  partitions?: number;
  /** Whether some of the data would be rejected. */
  rejected: boolean;
  queryable?: Pick<Condition, 'status' | 'reason' | 'message'>;
  warnings: Warning[];
  warningsOmitted: number;
  preview?: Preview & { file: string };
  fit?: Fit;
}

/** The part of a pass that is about the inspected files. */
export interface Subject {
  warnings: readonly Finding[];
  /** The URLs of those that the pass opened. */
  opened: readonly string[];
  /** Turns the URLs in a text into the names by which the user knows the files. */
  rename: (text: string) => string;
}

async function previewOf(
  { table }: DryPass,
  { warnings, opened, rename }: Subject,
  store: ObjectStore,
  count: number,
): Promise<Inspection['preview']> {
  const rejected = new Set(
    warnings.flatMap(({ rejects, object }) => (rejects && object ? [parentOf(object)] : [])),
  );
  const [url] = opened.filter((each) => !rejected.has(parentOf(each))).sort(compareNaturally);
  const object = table && url && count > 0 && (await objectAt(store, url));
  if (!object) return undefined;
  const file = openObject(store, parseLocation(url).bucket, object);
  return { file: rename(url), ...(await firstRows(file, table, count)) };
}

export async function inspectionOf(
  pass: DryPass,
  subject: Subject,
  store: ObjectStore,
  rows: number,
): Promise<Inspection> {
  const {
    report: { problem },
    status,
    table,
  } = pass;
  const { rename } = subject;
  const list = new WarningList();
  for (const warning of subject.warnings) list.add(warning);
  const warnings = list.kept
    .slice(0, MAX_LISTED)
    .map(({ object, message, ...rest }) =>
      shownWarning({ ...rest, message: rename(message), object: object && rename(object) }),
    );
  const queryable = problem ? undefined : conditionOf(status, 'Queryable');
  return {
    error: problem && { reason: problem.reason, message: rename(problem.message) },
    format: status.format,
    columns: columnsWithReasons(table, pass.differences),
    // The keys of a table format are among its columns, or computed from them.
    partitionKeys: (status.partitionKeys ?? []).map((name) => ({
      name,
      type: table?.PartitionKeys?.find(({ Name }) => Name === name)?.Type,
    })),
    partitions: table?.PartitionKeys?.length ? status.partitions?.added : undefined,
    rejected: subject.warnings.some(({ rejects }) => rejects),
    queryable: queryable && {
      status: queryable.status,
      reason: queryable.reason,
      message: rename(queryable.message),
    },
    warnings,
    warningsOmitted: list.count - warnings.length,
    preview: isTableFormat(status.format) ? undefined : await previewOf(pass, subject, store, rows),
  };
}
