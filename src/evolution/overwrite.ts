import type { Warning } from '../api/status.ts';
import { mergeColumns, type MergeRules, SchemaConflict, tryMergeTypes } from '../schema/merge.ts';
import { printType } from '../schema/print.ts';
import { counterparts, project } from '../schema/project.ts';
import { type Field, VOID } from '../schema/types.ts';
import { describeDifference } from '../sync/change.ts';
import type { Sample } from '../reading/folder-reader.ts';
import { admit, type Known, type Policy } from './merge-files.ts';
import { columnDifferences } from '../sync/state/differences.ts';
import { type Evolution, evolve, shapesOf } from './merge-folders.ts';

/** The folder whose schema becomes the table's. */
export interface Lead {
  /** By value. The last that can be read leads, so that a bad file does not hold the schema back. */
  ids: readonly string[];
  /** Whether the table has no data but this folder's. */
  alone: boolean;
}

export interface Overwriting extends Evolution {
  pending: string[];
  aftermath: Warning[];
}

/** What the last folder, or the newest file, shows. A new table falls back on the ones before. */
function leadingShape(
  start: Known,
  samples: readonly Sample[],
  lead: Lead | undefined,
  policy: Policy,
): Known | undefined {
  const single = (sample: Sample): Sample[] =>
    sample.files
      .toSorted((a, b) => Number(a.newest) - Number(b.newest))
      .map((file) => ({ ...sample, files: [file] }));
  const candidates = policy.keys.length === 0 ? samples.flatMap(single) : samples;
  const leads =
    policy.keys.length === 0
      ? candidates.slice(-1)
      : candidates.filter(({ folder }) => lead?.ids.includes(folder.id));
  const eligible = start.columns.length === 0 ? candidates : leads;
  for (const sample of eligible.toReversed()) {
    const { known, refusals } = admit({ columns: [], storage: start.storage }, shapesOf(sample), {
      ...policy,
      mode: 'merge',
      names: start.columns,
    });
    if (known.columns.length > 0 && refusals.length === 0 && !sample.files.some(({ refusal }) => refusal)) {
      return known;
    }
  }
  return undefined;
}

function shifts(old: readonly Field[], fresh: readonly Field[], rules: MergeRules): boolean {
  const blank = (field: Field): Field => ({
    ...field,
    type: project(field.type, field.type, 'position', () => VOID),
  });
  try {
    mergeColumns(old, fresh.map(blank), rules);
    return false;
  } catch (error) {
    if (error instanceof SchemaConflict) return error.shifted;
    throw error;
  }
}

/** A column keeps its old type where that is the wider, so that whole numbers today do not spoil yesterday's fractions. */
function carryTypes(
  old: readonly Field[],
  fresh: readonly Field[],
  rules: MergeRules,
): { columns: Field[]; broken: Warning[] } {
  const broken: Warning[] = [];
  const before = counterparts(fresh, old, 'name');
  const columns = fresh.map(({ name, type }, index) => {
    const was = before[index]?.type;
    const merged = was && tryMergeTypes(type, was, rules);
    if (was && !merged) {
      const cause = `Overwrite changed column ${name} from ${printType(was)} to ${printType(type)}, which older data may not fit.`;
      broken.push({
        code: 'OverwriteChangedType',
        message: `${cause} Rewrite that data, or pin the column.`,
      });
    }
    return { name, type: project(type, merged, rules.matchFieldsBy) };
  });
  return { columns, broken };
}

/** `schemaEvolution: Overwrite`: the lead's schema replaces the table's, and other folders must fit it. */
export function overwrite(
  start: Known,
  samples: readonly Sample[],
  lead: Lead | undefined,
  policy: Policy,
): Overwriting {
  const fitInto = (known: Known): Evolution =>
    evolve(known, samples, { ...policy, mode: known.columns.length > 0 ? 'fit' : 'merge' });
  const fresh = leadingShape(start, samples, lead, policy);
  if (!fresh?.storage) return { ...fitInto(start), pending: [], aftermath: [] };

  if (lead?.alone) {
    const replaced = fitInto(fresh);
    if (replaced.verdicts.every(({ refusals }) => refusals.length === 0)) {
      return { ...replaced, pending: [], aftermath: [] };
    }
  }
  const rules = policy.format.rules(fresh.storage);
  if (shifts(start.columns, fresh.columns, rules)) {
    const why = 'held back: it would shift older data, which is read by position';
    const pending = columnDifferences(start.columns, fresh.columns).map(
      (change) => `${describeDifference(change)} (${why})`,
    );
    return { ...fitInto(start), pending, aftermath: [] };
  }
  const { columns, broken } = carryTypes(start.columns, fresh.columns, rules);
  return { ...fitInto({ ...fresh, columns }), pending: [], aftermath: lead?.alone ? [] : broken };
}
