/** One line of a diff. No `before` is an addition, no `after` a removal. */
export interface Difference {
  /** Such as `location`, `column price`, `partition key year`, `parameter classification` or `serde parameter field.delim`. */
  field: string;
  before?: string;
  after?: string;
  /** The operator's own memory, which says nothing about how the data is read. */
  bookkeeping?: boolean;
}

export type Change =
  | {
      kind: 'database' | 'table';
      action: 'create' | 'update' | 'delete';
      name: string;
      differences: Difference[];
    }
  | {
      kind: 'partition';
      /** `record` only notes what was seen. */
      action: 'create' | 'update' | 'record' | 'deprecate' | 'delete';
      /** Such as `year=2021/month=01`. */
      name: string;
      values: string[];
      location: string;
    }
  | { kind: 'index'; action: 'create' | 'delete'; name: string };

export function describeDifference({ field, before, after }: Difference): string {
  if (before === undefined) return `add ${field} ${after}`;
  return after === undefined ? `remove ${field}` : `change ${field} from ${before} to ${after}`;
}

/** One line, for status and Events. */
export function describeChange(change: Change): string {
  const headline = `${change.action} ${change.kind} ${change.name}`;
  if (!('differences' in change) || change.action !== 'update') return headline;
  const details = change.differences.filter((difference) => !difference.bookkeeping).map(describeDifference);
  return `${headline}: ${details.join(', ') || 'bookkeeping only'}`;
}
