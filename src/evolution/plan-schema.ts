import { sameData } from '../api/digest.ts';
import type { TableSpec } from '../api/table.ts';
import type { Finding } from '../findings/finding.ts';
import type { Format, Shape, Storage } from '../formats/format.ts';
import type { FolderReading } from '../evidence/readings.ts';
import { isAnonymous } from '../schema/merge.ts';
import { sameType } from '../schema/print.ts';
import { type Field, settled } from '../schema/types.ts';
import { type Baseline, baselineOf, type PublishedSchema } from './baseline.ts';
import { columnDifferences, held, type HeldDifference } from './differences.ts';
import { withFormerTypesNamed } from './former-types.ts';
import { finishShape, type MergePolicy, type TableSchema } from './merge-files.ts';
import {
  type FolderResult,
  folderResult,
  judgeAsPublished,
  mergeFolders,
  withRecordsCorrected,
} from './merge-folders.ts';
import { overwrite, type SchemaChange, type SchemaSource, withoutGaps } from './overwrite.ts';
import { namedByPins, withPinnedTypes } from './pins.ts';

export interface SchemaRequest {
  spec: TableSpec;
  format: Format;
  keys: readonly Field[];
  pins: readonly Field[];
  published?: PublishedSchema;
  readings: readonly FolderReading[];
  /** Set under `schemaEvolution: Overwrite`. Without it, the folders are merged. */
  source?: SchemaSource;
  /** Whether the published table has files that no earlier pass has read. */
  hasUnreadFiles?: boolean;
  /** Whether the table has no data but what this pass judges. */
  isAllData?: boolean;
}

export interface SchemaPlan {
  /** Undefined while no file has shown how the data is read. */
  shape?: Shape;
  /** Those of its columns that data has shown. */
  proven: readonly Field[];
  results: FolderResult[];
  pending: HeldDifference[];
  lastingWarnings: Finding[];
  /** Whether the table's columns were replaced, so that the files of earlier passes must be judged again. */
  startedOver?: boolean;
}

function appendMissing(columns: readonly Field[], extra: readonly Field[]): Field[] {
  const merged = new Map(columns.map((column) => [column.name, column]));
  for (const column of extra) if (!merged.has(column.name)) merged.set(column.name, column);
  return [...merged.values()];
}

const startingStorage = ({ published }: SchemaRequest): Storage | undefined =>
  published?.storageIsValid ? published.storage : undefined;

function evolve(start: TableSchema, { readings, source }: SchemaRequest, policy: MergePolicy): SchemaChange {
  if (source) return overwrite(start, readings, source, policy);
  return { ...mergeFolders(start, readings, policy), pending: [], lastingWarnings: [] };
}

/** Columns found under other options may be nonsense, such as a whole header under the wrong separator. */
function evolveOrStartOver(start: TableSchema, request: SchemaRequest, policy: MergePolicy): SchemaChange {
  const kept = evolve(start, request, policy);
  const { published } = request;
  if (!published?.optionsChanged) return kept;
  const fresh = evolve({ columns: [] }, request, { ...policy, published: false });
  // The storage is open until some file fits the columns.
  if (!fresh.known.storage) return kept;
  if (!kept.known.storage) return fresh;
  const { format } = policy;
  // The names of an adopted table were chosen by a person, and are better than none.
  const isRenaming = ({ name }: Field, index: number): boolean =>
    name !== (start.columns[index]?.name ?? name) && !(published.adopted && isAnonymous(name));
  const renamed =
    format.rules(fresh.known.storage).matchBy === 'position' && fresh.known.columns.some(isRenaming);
  const flaws = ({ known }: SchemaChange): number => format.review?.(known as Shape).length ?? 0;
  return renamed || flaws(kept) > flaws(fresh) ? fresh : kept;
}

function wantedSchema(request: SchemaRequest, baseline: Baseline, policy: MergePolicy): SchemaPlan {
  const { spec, format, pins, readings, source } = request;
  if (!spec.inferSchema) {
    const shape = finishShape({ columns: pins, storage: format.declare(pins, policy.options) }, policy);
    const results = readings.map((reading) => folderResult(reading));
    return { shape, proven: shape.columns, results, pending: [], lastingWarnings: [] };
  }
  const start = {
    columns: withPinnedTypes(namedByPins(baseline.columns, pins), pins),
    storage: startingStorage(request),
  };
  const last = withPinnedTypes([...baseline.trailing, ...pins], pins);
  const evolved = evolveOrStartOver(start, request, policy);
  const appended = appendMissing(evolved.known.columns, last)[evolved.known.columns.length];
  const { known, ...outcome } = source ? withoutGaps(evolved, start, appended, policy) : evolved;
  if (!known.storage) return { ...outcome, proven: [] };

  const columns = appendMissing(known.columns, last);
  const shape = finishShape({ columns, storage: known.storage }, policy);
  const shown = new Set(
    [
      ...new Set(
        outcome.results
          .filter(({ refusals }) => refusals.length === 0)
          .map(({ folderColumns }) => folderColumns),
      ),
    ]
      .flat()
      .map(({ name }) => name),
  );
  const isProven = ({ name }: Field): boolean => !baseline.unproven.has(name) || shown.has(name);
  return { ...outcome, shape, proven: shape.columns.slice(0, known.columns.length).filter(isProven) };
}

/** `updateBehavior: LOG`: the table keeps its columns, and what would have changed is pending. */
function heldSchema(
  request: SchemaRequest,
  columns: Field[],
  baseline: Baseline,
  policy: MergePolicy,
  wanted: SchemaPlan,
): SchemaPlan {
  const pins = policy.pins.filter((pin) =>
    columns.some(({ name, type }) => name === pin.name && sameType(type, pin.type)),
  );
  const holding: MergePolicy = { ...policy, pins, mode: 'hold' };
  const { known, results } = mergeFolders(
    { columns, storage: startingStorage(request) },
    request.readings,
    holding,
  );
  const storage =
    known.storage ?? (request.spec.inferSchema ? undefined : policy.format.declare(columns, policy.options));
  const changes = columnDifferences(columns, wanted.shape?.columns ?? columns);
  return {
    shape: storage && { columns, storage: finishShape({ columns, storage }, holding).storage },
    proven: baseline.columns.filter(({ name }) => !baseline.unproven.has(name)),
    results,
    pending: [...wanted.pending, ...held(changes)],
    lastingWarnings: [],
  };
}

function firstSchema(request: SchemaRequest, policy: MergePolicy): SchemaPlan {
  const { spec } = request;
  const plan = wantedSchema(request, { columns: [], trailing: [], unproven: new Set() }, policy);
  if (!plan.shape || spec.updateBehavior !== 'LOG' || !spec.inferSchema) return plan;
  return { ...plan, results: judgeAsPublished(plan.shape, plan.results, policy) };
}

function schemaFor(request: SchemaRequest): SchemaPlan {
  const { spec, format, keys, pins, published } = request;
  const options = spec.formatOptions ?? {};
  const policy: MergePolicy = {
    format,
    options,
    keys,
    pins,
    published: published !== undefined,
    mode: 'merge',
  };
  if (!published) return firstSchema(request, policy);
  const baseline = baselineOf(published, spec, pins, format.rules(published.storage));
  const wanted = wantedSchema(request, baseline, policy);
  return spec.updateBehavior === 'LOG'
    ? heldSchema(request, published.columns, baseline, policy, wanted)
    : wanted;
}

/** Unread files may hold values where the others have none, so a type that this plan would replace is fixed instead. */
function withTypesKept(request: SchemaRequest, plan: SchemaPlan): SchemaPlan {
  const { published, hasUnreadFiles } = request;
  if (!hasUnreadFiles || !published?.remembered || published.optionsChanged || !plan.shape) return plan;
  const planned = new Map(plan.shape.columns.map(({ name, type }) => [name, type]));
  const remembered = published.remembered.map(({ name, type }) => ({
    name,
    type: planned.has(name) && sameType(type, planned.get(name)!) ? type : settled(type),
  }));
  if (sameData(remembered, published.remembered)) return plan;
  return schemaFor({ ...request, published: { ...published, remembered } });
}

/** The table's columns and storage once these folders are in it, and what became of each folder. */
export function planSchema(request: SchemaRequest): SchemaPlan {
  const plan = withTypesKept(request, schemaFor(request));
  const results = plan.results.map(withRecordsCorrected);
  const mayOutliveFiles = request.published && request.isAllData && plan.shape;
  return {
    ...plan,
    results: mayOutliveFiles ? withFormerTypesNamed(results, plan.shape!, request) : results,
  };
}
