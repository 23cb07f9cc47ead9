import type { Problem } from '../api/problem.ts';
import type { TableSetStatus } from '../api/status.ts';
import type { GlueTable } from '../api/table.ts';
import type { Finding } from '../findings/finding.ts';
import type { ResourceName } from '../sync/pass.ts';
import type { Skipped } from './skipped.ts';

/** What one search has decided for a set. */
export interface SetPlan {
  /** Why the search failed. The lists are then empty, and nothing is to change. */
  problem?: Problem;
  /** The GlueTables that the set should have. One that is in neither list stays as it is. */
  tables: GlueTable[];
  /** The tables that have left the set. Those that say Delete go from Glue too. */
  removed: GlueTable[];
  skipped: Skipped[];
  notes: { location: string; message: string }[];
  warnings: Finding[];
  /** The GlueTables whose tables the set would take over if they went. */
  rivals: ResourceName[];
  /** Whether an object with this URL lies where a new table could begin. */
  mayStartTable: (url: string) => boolean;
  lastPass?: TableSetStatus['lastPass'];
}
