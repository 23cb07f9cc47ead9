import type { Finding } from '../../findings/finding.ts';
import type { HiveType } from '../../schema/types.ts';

const LONG_NUMBER = /^-?(\d{16,})(\.\d*)?$/;

/** Whether a double would change a digit before the decimal point of this number. */
export function roundsAsDouble(text: string): boolean {
  const digits = text.length < 16 ? undefined : LONG_NUMBER.exec(text)?.[1];
  if (digits === undefined) return false;
  const value = Number(digits);
  return !Number.isFinite(value) || BigInt(value) !== BigInt(digits);
}

export function roundingFindings(column: string | undefined): Finding[] {
  if (column === undefined) return [];
  const message = `Column ${column} holds fractions as well as numbers with more digits than a double keeps, so those are rounded. Pin ${column} as string.`;
  return [{ code: 'RoundedNumbers', message, column }];
}

/** The type of values of which a double would round some, so that no other file can make them one. */
export function beyondDouble(type: HiveType): HiveType {
  if (type.kind !== 'bigint' && type.kind !== 'string') return type;
  const parsesAs = type.parsesAs?.filter((kind) => kind !== 'double' && kind !== 'float');
  if (type.kind === 'bigint') return { ...type, parsesAs, exceedsDouble: true };
  return parsesAs?.length ? { ...type, parsesAs } : type;
}
