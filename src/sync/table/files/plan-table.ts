import { sameData } from '../../../api/digest.ts';
import type { Table, TableInput } from '../../../aws/ports.ts';
import type { FolderReading } from '../../../evidence/readings.ts';
import type { Difference } from '../../../evolution/differences.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import { planSchema } from '../../../evolution/plan-schema.ts';
import { textReasons } from '../../../evolution/text-columns.ts';
import type { Finding } from '../../../findings/finding.ts';
import type { Format, Shape } from '../../../formats/format.ts';
import type { Pending } from '../../change.ts';
import { type Descriptor, descriptorOf } from '../../state/descriptor.ts';
import { tableDifferences } from '../../state/differences.ts';
import type { TableState } from '../../state/entry-state.ts';
import { existingTableOf } from './existing-table.ts';
import type { FolderWork, PlannedTable } from './file-pass.ts';
import { type Rejections, storedRejections, withResults } from './rejections.ts';
import { basisOf, type TableSettings } from './settings.ts';
import { tableInput } from './table-input.ts';
import { nextTableState, UNMANAGED_PARTITIONS } from './table-state.ts';

export interface TablePlan {
  /** Undefined while nothing has shown what the table should be. */
  table?: PlannedTable;
  results: FolderResult[];
  pending: Pending[];
  /** With those of these folders. */
  rejections: Rejections;
}

/** What a pass knows about the table beyond the folders at hand. */
export interface TableProgress extends Pick<FolderWork, 'source' | 'folderState' | 'isAllData'> {
  rejections: Rejections;
  /** The budget to remember as used. */
  readBudget: TableState['readBudget'];
  /** The names of its typed views. */
  views: string[];
  /** See `SchemaRequest.hasUnreadFiles`. */
  hasUnreadFiles?: boolean;
  catchUp: boolean;
}

/** An appended column leaves old partitions right, and so does `paths`, which no engine reads. */
function outdatesPartitions(current: Table, input: TableInput): boolean {
  const [old, fresh] = [descriptorOf(current.StorageDescriptor), descriptorOf(input.StorageDescriptor)];
  const reading = ({ columns, serde, serdeParameters }: Descriptor): unknown[] => [
    columns.slice(0, old.columns.length),
    serde,
    { ...serdeParameters, paths: undefined },
  ];
  return !sameData(reading(old), reading(fresh));
}

function withTextReasons(
  differences: Difference[],
  format: Format,
  shape: Shape,
  results: readonly FolderResult[],
): Difference[] {
  if (!differences.some(({ after }) => after === 'string')) return differences;
  const files = results.flatMap(({ reading, refusals }) => (refusals.length > 0 ? [] : reading.files));
  const reasons = textReasons(format, shape, [...new Set(files.flatMap((file) => file.shape ?? []))]);
  const byField = new Map([...reasons].map(([name, reason]) => [`column ${name}`, reason]));
  return differences.map((difference) => {
    const whyText = byField.get(difference.field);
    return whyText ? { ...difference, whyText } : difference;
  });
}

/** What the table should be, given the spec, the table as it is, and what was read of some folders. Pure. */
export function planTable(
  settings: TableSettings,
  format: Format,
  current: Table | undefined,
  readings: readonly FolderReading[],
  {
    source,
    folderState,
    rejections: earlier,
    readBudget,
    views,
    hasUnreadFiles,
    catchUp,
    isAllData,
  }: TableProgress,
): TablePlan {
  const { spec, keys, pins, claim } = settings;
  const existing = current && existingTableOf(current, spec, claim);
  const schema = planSchema({
    spec,
    format,
    keys,
    pins,
    published: existing,
    readings,
    source,
    hasUnreadFiles,
    isAllData,
  });
  const { shape, results, pending } = schema;
  const rejections = withResults(earlier, results, {
    inference: settings.inference,
    basis: basisOf(settings, format.name),
    catchUp,
  });
  if (!shape || shape.columns.length === 0) return { results, pending, rejections };

  const planWith = (lastingWarnings: Finding[]): PlannedTable => {
    const next = nextTableState(settings, format.name, { ...schema, shape, lastingWarnings }, existing);
    // Files that were judged under columns which the table has given up count as unread.
    const outdated = schema.startedOver && readings.some(({ earlier }) => earlier);
    const seen = {
      ...folderState(results, next, existing?.state),
      ...(outdated && { seen: undefined, read: undefined, held: undefined }),
    };
    const state = { ...next, ...seen, ...storedRejections(rejections), readBudget, views };
    const input = tableInput(settings, shape, state, current, existing?.state);
    return {
      input,
      differences: withTextReasons(tableDifferences(current ?? {}, input), format, shape, results),
      state,
      format,
      warnings: [...(format.review?.(shape) ?? []), ...(state.aftermath ?? [])],
      outdatesPartitions: current !== undefined && outdatesPartitions(current, input),
    };
  };
  const table = planWith(schema.lastingWarnings);
  const leavesSomeBehind = table.outdatesPartitions && spec.pushDownPredicate !== undefined;
  return {
    table: leavesSomeBehind ? planWith([...schema.lastingWarnings, UNMANAGED_PARTITIONS]) : table,
    results,
    pending,
    rejections,
  };
}
