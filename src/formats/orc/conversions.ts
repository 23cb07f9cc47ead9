import {
  type Conversions,
  fitsDecimal,
  isFloating,
  isInteger,
  isNumber,
  isText,
} from '../../schema/conversions.ts';
import { sameType } from '../../schema/print.ts';
import { type HiveType, isNested } from '../../schema/types.ts';

function reads(stored: HiveType, declared: HiveType): boolean {
  if (declared.kind === 'string') return !isNested(stored);
  if (declared.kind === 'double') return isNumber(stored);
  return fitsDecimal(stored, declared);
}

export const ORC_CONVERSIONS: Conversions = {
  castsPartitions: true,
  reads,
  opens({ stored }, declared) {
    if (!stored || sameType(stored, declared) || reads(stored, declared)) return true;
    if (isText(stored)) return !isNested(declared) && declared.kind !== 'date' && declared.kind !== 'decimal';
    if (isInteger(stored)) {
      return declared.kind === 'decimal' || declared.kind === 'int' || declared.kind === 'bigint';
    }
    return stored.kind === 'decimal'
      ? isNumber(declared)
      : isFloating(stored) && isNumber(declared) && !isInteger(declared);
  },
};
