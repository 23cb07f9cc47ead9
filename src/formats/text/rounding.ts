import type { Finding } from '../format.ts';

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
  const message = `Column ${column} holds fractions as well as numbers with more digits than a double keeps, so those are rounded. Pin it as decimal or string.`;
  return [{ code: 'RoundedNumbers', message }];
}
