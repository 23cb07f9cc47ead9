import type { Warning } from '../../../api/status.ts';
import type { Table, TableInput } from '../../../aws/ports.ts';
import type { Format, Shape } from '../../../formats/format.ts';
import type { Difference } from '../../change.ts';
import { storedFields } from '../../state/descriptor.ts';
import type { TableMemory } from '../../state/entry-state.ts';
import type { Sample } from '../../../reading/folder-reader.ts';
import { pastOf } from './existing-table.ts';
import { tableDifferences } from '../../state/differences.ts';
import type { Verdict } from '../../../evolution/merge-folders.ts';
import type { Intent } from './settings.ts';
import type { Lead } from '../../../evolution/overwrite.ts';
import { memoryOf, UNMANAGED } from './table-state.ts';
import { planSchema } from '../../../evolution/plan-schema.ts';
import { tableInput } from './table-input.ts';

export interface TableTarget {
  input: TableInput;
  differences: Difference[];
  memory: TableMemory;
  format: Format;
  /** Whether partitions that were right for the table as it was may be wrong for it now. */
  reshaped: boolean;
  /** About the table itself, not any one file. */
  warnings: Warning[];
}

export interface TablePlan {
  /** Undefined while nothing has shown what the table should be. */
  target?: TableTarget;
  verdicts: Verdict[];
  pending: string[];
}

/** An appended column leaves old partitions right. */
function reshapes(current: Table, differences: readonly Difference[], shape: Shape): boolean {
  const old = storedFields(current.StorageDescriptor?.Columns);
  if (old.some(({ name }, index) => name !== shape.columns[index]?.name)) return true;
  return differences.some(({ field, before }) =>
    field.startsWith('column ')
      ? before !== undefined
      : field.startsWith('serde') && field !== 'serde parameter paths',
  );
}

/** What the table should be, given the spec, the table as it is, and the samples. Pure. */
export function planTable(
  intent: Intent,
  format: Format,
  current: Table | undefined,
  samples: readonly Sample[],
  lead?: Lead,
): TablePlan {
  const existing = current && { table: current, past: pastOf(current, intent.spec, intent.claim) };
  const schema = planSchema({ intent, format, existing, samples, lead });
  const { shape, verdicts, pending } = schema;
  if (!shape || shape.columns.length === 0) return { verdicts, pending };

  const targetWith = (aftermath: Warning[]): TableTarget => {
    const memory = memoryOf(intent, format.name, { ...schema, shape, aftermath }, existing?.past);
    const input = tableInput(intent, shape, memory, current, existing?.past.memory);
    const differences = tableDifferences(current ?? {}, input);
    const warnings = [...(format.review?.(shape) ?? []), ...(memory.aftermath ?? [])];
    return {
      input,
      differences,
      memory,
      format,
      warnings,
      reshaped: current !== undefined && reshapes(current, differences, shape),
    };
  };
  const target = targetWith(schema.aftermath);
  const leavesSomeBehind = target.reshaped && intent.spec.pushDownPredicate !== undefined;
  return {
    target: leavesSomeBehind ? targetWith([...schema.aftermath, UNMANAGED]) : target,
    verdicts,
    pending,
  };
}
