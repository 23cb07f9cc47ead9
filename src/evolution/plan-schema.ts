import type { Warning } from '../api/status.ts';
import type { Table } from '../aws/ports.ts';
import type { Format, Shape } from '../formats/format.ts';
import { isAnonymous } from '../schema/merge.ts';
import { sameType } from '../schema/print.ts';
import type { Field } from '../schema/types.ts';
import { describeDifference } from '../sync/change.ts';
import { storedFields } from '../sync/state/descriptor.ts';
import type { Sample } from '../reading/folder-reader.ts';
import { finished, type Known, type Policy } from './merge-files.ts';
import { type Baseline, baselineOf, type Past } from '../sync/table/files/existing-table.ts';
import { columnDifferences } from '../sync/state/differences.ts';
import { evolve, type Verdict, verdictOf } from './merge-folders.ts';
import { type Intent, optionsOf } from '../sync/table/files/settings.ts';
import { type Lead, overwrite, type Overwriting } from './overwrite.ts';
import { namedByPins, withPinnedTypes } from './pins.ts';

export interface SchemaQuestion {
  intent: Intent;
  format: Format;
  existing?: { table: Table; past: Past };
  samples: readonly Sample[];
  lead?: Lead;
}

export interface SchemaPlan {
  /** Undefined while no file has shown how the data is read. */
  shape?: Shape;
  /** Those of its columns that data has shown. */
  proven: readonly Field[];
  verdicts: Verdict[];
  pending: string[];
  aftermath: Warning[];
}

function appendMissing(columns: readonly Field[], extra: readonly Field[]): Field[] {
  const merged = new Map(columns.map((column) => [column.name, column]));
  for (const column of extra) if (!merged.has(column.name)) merged.set(column.name, column);
  return [...merged.values()];
}

const startingStorage = ({ existing }: SchemaQuestion): Known['storage'] =>
  existing?.past.holds ? existing.past.storage : undefined;

function evolveBySpec(start: Known, { intent, samples, lead }: SchemaQuestion, policy: Policy): Overwriting {
  if (intent.spec.schemaEvolution === 'Overwrite') return overwrite(start, samples, lead, policy);
  return { ...evolve(start, samples, policy), pending: [], aftermath: [] };
}

/** Columns found under other options may be nonsense, such as a whole header under the wrong separator. */
function evolveOrStartOver(start: Known, question: SchemaQuestion, policy: Policy): Overwriting {
  const kept = evolveBySpec(start, question, policy);
  const past = question.existing?.past;
  if (!past?.respecified) return kept;
  const fresh = evolveBySpec({ columns: [] }, question, { ...policy, published: false });
  // The storage is open until some file fits the columns.
  if (!fresh.known.storage) return kept;
  if (!kept.known.storage) return fresh;
  const { format } = policy;
  // The names of an adopted table were chosen by a person, and are better than none.
  const isRenaming = ({ name }: Field, index: number): boolean =>
    name !== (start.columns[index]?.name ?? name) && !(past.adopted && isAnonymous(name));
  const renamed =
    format.rules(fresh.known.storage).matchBy === 'position' && fresh.known.columns.some(isRenaming);
  const flaws = ({ known }: Overwriting): number => format.review?.(known as Shape).length ?? 0;
  return renamed || flaws(kept) > flaws(fresh) ? fresh : kept;
}

/**
 * Overwrite leaves columns out of the table that files still hold. Where files are read by position, a column that
 * no data has shown would move up into such a place and return another column's values. So then none is left out.
 */
function withoutGaps(
  outcome: Overwriting,
  start: Known,
  last: readonly Field[],
  { intent, samples }: SchemaQuestion,
  policy: Policy,
): Overwriting {
  const { columns, storage } = outcome.known;
  const mover = appendMissing(columns, last)[columns.length];
  if (intent.spec.schemaEvolution !== 'Overwrite' || !mover || !storage) return outcome;
  if (policy.format.rules(storage).matchBy !== 'position') return outcome;
  const held = [start.columns, ...outcome.verdicts.map(({ own }) => own)];
  if (held.every(({ length }) => length <= columns.length)) return outcome;
  const merged = evolve(start, samples, policy);
  const why = `held back: ${mover.name} would read another column's data, which is read by position`;
  const pending = columnDifferences(merged.known.columns, columns).map(
    (change) => `${describeDifference(change)} (${why})`,
  );
  return { ...merged, pending, aftermath: [] };
}

function wantedSchema(question: SchemaQuestion, baseline: Baseline, policy: Policy): SchemaPlan {
  const { intent, format, samples } = question;
  const { pins } = intent;
  if (!intent.spec.inferSchema) {
    const shape = finished({ columns: pins, storage: format.declare(pins, policy.options) }, policy);
    const verdicts = samples.map((sample) => verdictOf(sample));
    return { shape, proven: shape.columns, verdicts, pending: [], aftermath: [] };
  }
  const start = {
    columns: withPinnedTypes(namedByPins(baseline.columns, pins), pins),
    storage: startingStorage(question),
  };
  const last = withPinnedTypes([...baseline.trailing, ...pins], pins);
  const evolved = evolveOrStartOver(start, question, policy);
  const { known, ...outcome } = withoutGaps(evolved, start, last, question, policy);
  if (!known.storage) return { ...outcome, proven: [] };

  const columns = appendMissing(known.columns, last);
  const shape = finished({ columns, storage: known.storage }, policy);
  const shown = new Set(
    [...new Set(outcome.verdicts.filter(({ refusals }) => refusals.length === 0).map(({ own }) => own))]
      .flat()
      .map(({ name }) => name),
  );
  const isProven = ({ name }: Field): boolean => !baseline.unproven.has(name) || shown.has(name);
  return { ...outcome, shape, proven: shape.columns.slice(0, known.columns.length).filter(isProven) };
}

/** `updateBehavior: LOG`: the table keeps its columns, and what would have changed is pending. */
function heldSchema(
  question: SchemaQuestion,
  table: Table,
  baseline: Baseline,
  policy: Policy,
  wanted: SchemaPlan,
): SchemaPlan {
  const columns = storedFields(table.StorageDescriptor?.Columns);
  const pins = policy.pins.filter((pin) =>
    columns.some(({ name, type }) => name === pin.name && sameType(type, pin.type)),
  );
  const holding: Policy = { ...policy, pins, mode: 'hold' };
  const { known, verdicts } = evolve(
    { columns, storage: startingStorage(question) },
    question.samples,
    holding,
  );
  const storage =
    known.storage ??
    (question.intent.spec.inferSchema ? undefined : policy.format.declare(columns, policy.options));
  const changes = columnDifferences(columns, wanted.shape?.columns ?? columns);
  return {
    shape: storage && { columns, storage: finished({ columns, storage }, holding).storage },
    proven: baseline.columns.filter(({ name }) => !baseline.unproven.has(name)),
    verdicts,
    pending: [...wanted.pending, ...changes.map(describeDifference)],
    aftermath: [],
  };
}

/** With LOG, a new table takes just the partitions that it would take if the pass were stopped and made again. */
function firstSchema(question: SchemaQuestion, policy: Policy): SchemaPlan {
  const { spec, keys } = question.intent;
  const plan = wantedSchema(question, { columns: [], trailing: [], unproven: new Set() }, policy);
  if (!plan.shape || spec.updateBehavior !== 'LOG' || !spec.inferSchema || keys.length === 0) return plan;
  const holding: Policy = { ...policy, published: true, mode: 'hold' };
  return { ...plan, verdicts: evolve(plan.shape, question.samples, holding).verdicts };
}

/** The table's columns and storage once these samples are in it. */
export function planSchema(question: SchemaQuestion): SchemaPlan {
  const { intent, format, existing } = question;
  const { spec, keys, pins } = intent;
  const policy: Policy = {
    format,
    options: optionsOf(spec),
    keys,
    pins,
    published: existing !== undefined,
    mode: 'merge',
  };
  if (!existing) return firstSchema(question, policy);
  const { table, past } = existing;
  const baseline = baselineOf(table, past.memory, intent, format.rules(past.storage));
  const wanted = wantedSchema(question, baseline, policy);
  return spec.updateBehavior === 'LOG' ? heldSchema(question, table, baseline, policy, wanted) : wanted;
}
