// The values that an engine generates for one projected key. They are text, as a folder's name spells them.
import type { KeySettings } from '../api/projection.ts';
import { dateValues } from './dates.ts';
import { type KeyValues, ProjectionError } from './key-types.ts';

export const isWholeNumber = (text: string): boolean => /^-?\d{1,19}$/.test(text);

export function printInteger(value: bigint, digits = 0): string {
  return value < 0n ? `-${String(-value).padStart(digits - 1, '0')}` : String(value).padStart(digits, '0');
}

function integerValues({ range = '', interval = 1, digits }: KeySettings): KeyValues {
  const bounds = range.split(',').map((bound) => bound.trim());
  if (bounds.length !== 2 || !bounds.every(isWholeNumber)) {
    throw new ProjectionError('range must be two integers, as in 0,23');
  }
  const [first, last] = bounds.map(BigInt) as [bigint, bigint];
  if (first > last) throw new ProjectionError('range must have the lower integer first');
  const step = BigInt(interval);
  return {
    count: Number((last - first) / step) + 1,
    slashes: 0,
    continues: () => false,
    has(text) {
      if (!/^-?\d+$/.test(text)) return false;
      const value = BigInt(text);
      const isGenerated = value >= first && value <= last && (value - first) % step === 0n;
      return isGenerated && printInteger(value, digits) === text;
    },
  };
}

function enumValues({ values }: KeySettings): KeyValues {
  if (!values) throw new ProjectionError('values must list the values of an enum');
  // Athena keeps the spaces around a value and Trino drops them, so one of the two always misses its folder.
  const listed = new Set(values.filter((value) => value !== '' && value === value.trim()));
  const deep = [...listed].filter((value) => value.includes('/'));
  return {
    count: new Set(values).size,
    slashes: (deep[0] ?? '').split('/').length - 1,
    has: (text) => listed.has(text),
    continues: (folders) => deep.some((value) => value.startsWith(folders)),
  };
}

const INJECTED: KeyValues = {
  count: undefined,
  slashes: 0,
  has: (text) => text !== '' && !text.includes('/'),
  continues: () => false,
};

/** Stands in for a date whose format is not understood, so that the other keys can still be checked. */
export const anyDate = (format = ''): KeyValues => ({
  count: undefined,
  slashes: format.split('/').length - 1,
  has: (text) => text !== '',
  continues: () => true,
});

/** Throws ProjectionError. `now` is the time of the query. */
export function keyValues(settings: KeySettings, now: number): KeyValues {
  switch (settings.type) {
    case 'enum':
      return enumValues(settings);
    case 'integer':
      return integerValues(settings);
    case 'date':
      return dateValues(settings, now);
    case 'injected':
      return INJECTED;
    default:
      throw new ProjectionError('type must be enum, integer, date or injected');
  }
}
