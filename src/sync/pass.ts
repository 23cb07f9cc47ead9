import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CatalogSpec } from '../api/catalog.ts';
import { childController } from '../api/child-controller.ts';
import { asProblem, isProblem, type Problem } from '../api/problem.ts';
import type { Condition, TableStatus } from '../api/status.ts';
import type { AwsAccount, AwsSession } from '../aws/ports.ts';
import type { Totals } from '../evidence/totals.ts';
import type { Finding } from '../findings/finding.ts';
import type { ProblemTally } from '../findings/problems.ts';
import type { Change, Pending } from './change.ts';

export interface ResourceName {
  namespace: string;
  name: string;
}

/** A resource that names a Glue entry. */
export interface Rival {
  metadata: { name: string; namespace?: string; annotations?: Record<string, string> };
  spec: { name?: string; location?: string };
}

/** What the caller knows of other resources, of the same kind and cluster id, that name the same Glue entry. */
export interface Rivals {
  /** Whether this resource exists and names the entry. Undefined when the caller cannot know. */
  stillClaims(resource: ResourceName): Promise<boolean | undefined>;
  /** The oldest resource that names the entry and is eligible, which may be the one being synced. */
  oldest(isEligible: (rival: Rival) => boolean): ResourceName | undefined;
}

export const NO_RIVALS: Rivals = { stillClaims: () => Promise.resolve(undefined), oldest: () => undefined };

export interface PassContext {
  account: AwsAccount;
  /** The resource's GlueCatalog. Undefined for the process's own AWS environment, which is open to all. */
  catalog?: CatalogSpec;
  clusterId: string;
  rivals: Rivals;
  /** Plan only: report the changes and write nothing. */
  dryRun?: boolean;
  /** In a dry run: databases that are missing now, but that the same plan creates. */
  plannedDatabases?: ReadonlySet<string>;
  /** In a dry run: the tables, as `database.table`, that exist now, but that the same plan deletes. */
  plannedDeletions?: ReadonlySet<string>;
  /** Aborting stops all requests, and the pass rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Event mode: look only at the partitions that hold these objects, given as s3:// URLs. */
  touched?: readonly string[];
  /** The findings of the last pass that gave any. `touched` has an effect only together with them. */
  previous?: Findings;
  /** Takes the place of the spec's `readBudget` in this one pass. */
  readBudget?: string;
  /** Told of each change once it is in Glue, or in a dry run once it is planned. */
  onChange?: (change: Change) => void;
  /** Told of every warning, also of those that the report has no room for. One may come more than once. */
  onWarning?: (warning: Finding) => void;
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** What a pass found and held back, before it is worded for status. The lists are bounded. */
export interface Findings {
  warnings: Finding[];
  tally: ProblemTally;
  /** How many warnings are not among those that status lists. */
  warningsOmitted: number;
  pending: Pending[];
  pendingOmitted: number;
  rejectedFolders: number;
  /** Of the folders that the table has taken. */
  totals: Totals;
  /** How many partitions point at places that no pass reads. */
  partitionsOutOfSight: number;
  /** A digest of the partition projection with which the folders were compared. */
  checkedProjection?: string;
}

/** How a pass ended. A pass resolves with one of these whatever goes wrong, unless it is aborted. */
export interface PassReport {
  /** Why the resource is not ready. */
  problem?: Problem;
  /** One line for the Ready condition of a good pass. */
  summary: string;
  /** Set if some data was left out. */
  degraded?: { reason: string; message: string };
  /** Whether queries return the right rows. Undefined leaves the last verdict. */
  queryable?: Pick<Condition, 'status' | 'reason' | 'message'>;
  /** The status fields that this pass has found out. One that is present but undefined is cleared. */
  facts: Omit<
    TableStatus,
    'observedGeneration' | 'conditions' | 'lastHandledReconcileAt' | 'lastSyncTime' | 'progress'
  >;
  /** Undefined if the pass ended before it learnt anything about the data. */
  findings?: Findings;
  /** Something in Glue or S3 is still settling, such as an index: another pass is worth it soon. */
  unsettled?: boolean;
}

const ATTEMPTS = 6;
const PAUSE_MS = 50;

/**
 * Runs a pass to its report. If another writer gets in between a read and a write, the pass starts over from what
 * that writer left. Each attempt has a session of its own, so none of its requests outlives it.
 */
export async function runPass(
  context: PassContext,
  attempt: (session: AwsSession, signal: AbortSignal) => Promise<PassReport>,
): Promise<PassReport> {
  for (let count = 1; ; count++) {
    context.signal?.throwIfAborted();
    const { controller: ending, unlink } = childController(context.signal);
    setMaxListeners(0, ending.signal);
    try {
      return await attempt(context.account.session(ending.signal), ending.signal);
    } catch (error) {
      context.signal?.throwIfAborted();
      if (count === ATTEMPTS || !isProblem(error, 'ConcurrentModification')) return failedPass(error);
    } finally {
      unlink();
      ending.abort();
    }
    await sleep(Math.random() * PAUSE_MS * count);
  }
}

export function failedPass(error: unknown): PassReport {
  const problem = asProblem(error);
  return { problem, summary: problem.message, facts: {} };
}
