import { type MergeRules, mergeTypes } from '../../schema/merge.ts';
import { untypedTextType } from '../../schema/text-values.ts';
import { type HiveType, type SimpleType, VOID } from '../../schema/types.ts';
import type { Row } from './rows.ts';

/** What the cells of one column hold. */
export interface ColumnValues {
  type: HiveType;
  /** Why it is text although a person would see numbers. */
  misspelled?: 'padded' | 'number';
}

const WITHIN_FILE: MergeRules = {
  matchBy: 'position',
  matchFieldsBy: 'position',
  values: 'text',
  widen: true,
  fallBackToString: true,
};

// In a column of numbers an engine reads these as NULL or NaN, which is what they mean.
const MISSING = new Set(['', '\\N', 'NULL', 'null', 'NA', 'N/A', 'n/a', '#N/A', 'NaN', 'nan']);
const LOCAL_NUMBER = /^[-−]?(\d+|\d{1,3}([.,' \u00a0\u202f]\d{3})+)([.,]\d+)?$/;
const LOCAL_MARK = /[,' \u00a0\u202f−]/;

export const isMissing = (cell: string): boolean => MISSING.has(cell);

function misspelling(cells: readonly string[]): ColumnValues['misspelled'] {
  const isPadded = (cell: string): boolean => cell !== cell.trim();
  const isTyped = (cell: string): boolean =>
    isMissing(cell.trim()) || untypedTextType(cell.trim()).kind !== 'string';
  if (cells.every(isPadded) || (cells.every(isTyped) && cells.some(isPadded))) return 'padded';
  const local = cells.every((cell) => LOCAL_NUMBER.test(cell)) && cells.some((cell) => LOCAL_MARK.test(cell));
  return local ? 'number' : undefined;
}

export function columnValues(rows: readonly Row[], index: number): ColumnValues {
  const cells: string[] = [];
  const types = new Set<SimpleType>();
  let plainText = false;
  for (const row of rows) {
    const cell = row.cells[index] ?? '';
    if (isMissing(cell)) continue;
    cells.push(cell);
    if (plainText) continue;
    const type = untypedTextType(cell);
    types.add(type);
    plainText = type.kind === 'string' && !type.parsesAs;
  }
  const type = [...types].reduce((known: HiveType, seen) => mergeTypes(known, seen, WITHIN_FILE, ''), VOID);
  if (type.kind === 'string') return { type, misspelled: misspelling(cells) };
  // Every inferred type has parsesAs, by which asText tells it from one that a person chose.
  return { type: type.kind === 'boolean' ? { kind: 'boolean', parsesAs: [] } : type };
}

/** An inferred type as string, remembering what its values parse as. A pinned or published type stays. */
export function asText(type: HiveType): HiveType {
  if (type.kind === 'string' || !('parsesAs' in type)) return type;
  return { kind: 'string', parsesAs: [type.kind, ...(type.parsesAs ?? [])] };
}
