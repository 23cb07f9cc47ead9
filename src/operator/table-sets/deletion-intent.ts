import { keyOf } from '../../kube/resource.ts';
import type { Accident } from '../../sync/removal.ts';
import { setOwning } from '../../table-set/member-edits.ts';
import { memberIn, setNameOf } from '../../table-set/member.ts';
import type { StoredResource } from '../resources.ts';
import type { StoredTable } from './children.ts';

const isOrphaning = ({ metadata }: StoredResource): boolean =>
  metadata.finalizers?.includes('orphan') ?? false;

/**
 * Whether a set was deleted with --cascade=orphan. Kubernetes shows that only for a moment, by a finalizer that it
 * removes once it has taken the owner off the set's tables. Those may then go too, and leave no trace.
 */
export class DeletionIntents {
  private readonly seen = new Map<string, 'orphan' | 'cascade'>();

  note(before: StoredResource | undefined, after: StoredResource | undefined, isNext: boolean): void {
    if (!after) this.seen.delete(keyOf(before!));
    else if (!after.metadata.deletionTimestamp) return;
    else if (isOrphaning(after)) this.seen.set(keyOf(after), 'orphan');
    else if (isNext && before && !before.metadata.deletionTimestamp) this.seen.set(keyOf(after), 'cascade');
  }

  /** `tables` are those of the namespace, listed after the set was seen as it is given. */
  accident(set: StoredResource, tables: readonly StoredTable[]): Accident | null {
    const { name, deletionTimestamp } = set.metadata;
    const seen = this.seen.get(keyOf(set));
    const own = tables.filter((table) => setNameOf(table) === name && memberIn(table.metadata.annotations));
    if (seen === 'orphan' || own.some((table) => !setOwning(table))) return 'Orphaned';
    // A table that was made as the set went has an owner either way.
    const showsCascade = own.some(({ metadata }) => metadata.creationTimestamp < deletionTimestamp!);
    return seen === 'cascade' || set.status?.dropsTables || showsCascade ? null : 'MayBeOrphaned';
  }
}
