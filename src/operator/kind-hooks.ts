import type { Problem } from '../api/problem.ts';
import type { MemberStore } from '../reconcile/kinds.ts';
import type { PassReport } from '../sync/pass.ts';
import type { Accident } from '../sync/removal.ts';
import type { Batch } from './event-mode/held-messages.ts';
import type { StoredResource } from './resources.ts';

/** What a kind needs of the cluster, beyond its KindReconciler. The driver has a default for each. */
export interface KindHooks {
  /** Hears of every change of any kind. `isNext` says that no state of the resource lay between the two. */
  onChange?(before: StoredResource | undefined, after: StoredResource | undefined, isNext: boolean): void;
  /** Drops what it remembers of earlier passes. */
  forget?(key: string): void;
  /** Why this spec must not reach Glue. */
  refusal?(resource: StoredResource, signal: AbortSignal): Promise<Problem | undefined>;
  /** Deals with a run for messages alone. False if they need a pass. */
  answer?(resource: StoredResource, batch: Batch | undefined): Promise<boolean>;
  members?(resource: StoredResource, signal: AbortSignal): MemberStore;
  /** The report of a pass, as the status is to give it. */
  reword?(resource: StoredResource, report: PassReport): PassReport;
  /** Writes the status after a pass, and its Event. Resolves to the report by which the next pass is timed. */
  publish?(resource: StoredResource, report: PassReport): Promise<PassReport>;
  /** Why a deletion may not have been meant for what is in Glue. */
  accident?(resource: StoredResource, signal: AbortSignal): Promise<Accident | null>;
}
