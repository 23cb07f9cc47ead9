import { type Conversions, fitsDecimal, isInteger, isNumber, isText } from '../../schema/conversions.ts';
import { sameType } from '../../schema/print.ts';
import { type HiveType, isNested } from '../../schema/types.ts';

/** A column of the null type is stored as this. */
const INT: HiveType = { kind: 'int' };
const MAX_SHORT_DECIMAL = 18;

function readsNested(stored: HiveType, declared: HiveType): boolean {
  if ([stored, declared].every((type) => type.kind === 'string' || type.kind === 'binary')) return true;
  return stored.kind === 'float'
    ? declared.kind === 'double'
    : stored.kind === 'decimal' && fitsDecimal(stored, declared);
}

function reads(stored: HiveType, declared: HiveType): boolean {
  if (declared.kind === 'string') return isNumber(stored) || isText(stored) || stored.kind === 'binary';
  if (declared.kind === 'double') return isInteger(stored) || stored.kind === 'float';
  return readsNested(stored, declared);
}

export const PARQUET_CONVERSIONS: Conversions = {
  castsPartitions: true,
  reads,
  nested: {
    reads: readsNested,
    opens: ({ stored = INT }, declared) =>
      stored.kind === declared.kind || readsNested(stored, declared) || [stored, declared].every(isInteger),
  },
  opens({ stored = INT, rowless }, declared) {
    if (sameType(stored, declared) || reads(stored, declared)) return true;
    if (isNested(stored) || isNested(declared)) return rowless === true && stored.kind === declared.kind;
    if (rowless || stored.kind === declared.kind || (isText(stored) && isText(declared))) return true;
    if (declared.kind === 'decimal') return stored.kind === 'int' && declared.precision <= MAX_SHORT_DECIMAL;
    return isInteger(stored) && (isNumber(declared) || declared.kind === 'date');
  },
};
