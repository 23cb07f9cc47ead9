import type { Warning } from '../../api/status.ts';
import type { Table, TableInput } from '../../aws/ports.ts';
import type { Format, Shape } from '../../formats/format.ts';
import { folderUrl } from '../../partitions/location.ts';
import { printWithPlaceholders } from '../../schema/print.ts';
import type { Difference } from '../change.ts';
import { storedFields } from '../descriptor.ts';
import { MEMORY_VERSION, type TableMemory } from '../memory.ts';
import { fingerprint, isEmptied } from '../observe/folder.ts';
import type { Sample } from '../observe/sampler.ts';
import { distinctWarnings, folderWarnings } from './folder-warnings.ts';
import { type Past, pastOf } from './baseline.ts';
import { tableDifferences } from './differences.ts';
import type { Verdict } from './evolve.ts';
import { dialectOf, type Intent } from './intent.ts';
import type { Lead } from './overwrite.ts';
import { planSchema, type SchemaPlan } from './schema.ts';
import { serdeKeysOf, statedComments, statedParameters, tableInput } from './table-input.ts';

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

const MAX_FORMER_LOCATIONS = 5;

const UNMANAGED: Warning = {
  code: 'UnmanagedPartitions',
  message:
    'A column or the SerDe changed, and partitions outside pushDownPredicate were not rewritten to match. Lift the predicate for one pass.',
};

function formerLocations(location: string, current?: Table, before?: TableMemory): string[] {
  const stored = current?.StorageDescriptor?.Location;
  // A location that was set by hand never was the table's: only the remembered one counts.
  const left = before ? before.location : stored && folderUrl(stored);
  const all = new Set([...(before?.formerLocations ?? []), ...(left ? [left] : [])]);
  return [...all].filter((former) => former !== location).slice(-MAX_FORMER_LOCATIONS);
}

/** What an unpartitioned table remembers of its one folder. Refused files are looked at again. */
function folderMemory(
  { keys, inference }: Intent,
  [verdict]: Verdict[],
  before?: TableMemory,
): Pick<TableMemory, 'seen' | 'warnings'> {
  if (keys.length > 0 || !verdict || verdict.refusals.length > 0 || isEmptied(verdict.sample.folder))
    return { seen: before?.seen, warnings: before?.warnings };
  return { seen: fingerprint(verdict.sample.folder, inference), warnings: folderWarnings(verdict) };
}

function memoryOf(
  intent: Intent,
  format: Format,
  shape: Shape,
  schema: SchemaPlan,
  current?: Table,
  past?: Past,
): TableMemory {
  const { spec, inference, location } = intent;
  const before = past?.memory;
  const serdeKeys = Object.keys(spec.serdeParameters ?? {}).sort();
  const inUse = new Set(serdeKeysOf({ storage: shape.storage, serdeKeys }));
  const lasting = (before?.aftermath ?? []).filter(({ code }) =>
    code === UNMANAGED.code ? spec.pushDownPredicate : before?.inference === inference,
  );
  return {
    version: MEMORY_VERSION,
    format: format.name,
    dialect: dialectOf(spec),
    inference,
    location,
    columns: schema.proven.map(({ name, type }) => [name, printWithPlaceholders(type)]),
    storage: shape.storage,
    adopted: past?.adopted && !past.respecified,
    described: spec.description !== undefined,
    parameterKeys: Object.keys(statedParameters(spec)).sort(),
    serdeKeys,
    retiredSerdeKeys: [...new Set([...(before?.retiredSerdeKeys ?? []), ...serdeKeysOf(before)])]
      .filter((key) => !inUse.has(key))
      .sort(),
    commented: [...statedComments(spec).keys()].sort(),
    indexes: [...intent.indexes],
    formerLocations: formerLocations(location, current, before),
    aftermath: distinctWarnings([...lasting, ...schema.aftermath]),
    ...folderMemory(intent, schema.verdicts, before),
  };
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
    const memory = memoryOf(intent, format, shape, { ...schema, aftermath }, current, existing?.past);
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
