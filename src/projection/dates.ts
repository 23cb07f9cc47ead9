// The values of a projected date: those from the first of its range, in steps, up to the last. All are in UTC.
import type { IntervalUnit, KeySettings } from '../api/projection.ts';
import { DAY_MS, withinCalendar } from '../partitions/predicate/dates.ts';
import { type DateSpelling, dateSpelling } from './date-format.ts';
import { type KeyValues, ProjectionError, UncheckedProjection } from './key-types.ts';

const MONTHS_IN = { YEARS: 12, MONTHS: 1 };
const MS_IN = {
  WEEKS: 7 * DAY_MS,
  DAYS: DAY_MS,
  HOURS: 3_600_000,
  MINUTES: 60_000,
  SECONDS: 1000,
  MILLIS: 1,
};
const RELATIVE = /^\s*NOW\s*(?:([+-])\s*(\d+)\s*(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND)S?\s*)?$/;

const isInMonths = (unit: IntervalUnit): unit is keyof typeof MONTHS_IN => unit in MONTHS_IN;

export function addUnits(time: number, count: number, unit: IntervalUnit): number {
  if (!isInMonths(unit)) return time + count * MS_IN[unit];
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + count * MONTHS_IN[unit]);
  // A day that the month lacks becomes its last, as in Java.
  return date.getUTCDate() === day ? date.getTime() : date.setUTCDate(0);
}

/** How many whole units lie between two times. */
function unitsBetween(from: number, to: number, unit: IntervalUnit): number {
  if (!isInMonths(unit)) return Math.floor((to - from) / MS_IN[unit]);
  const month = (time: number): number => new Date(time).getUTCFullYear() * 12 + new Date(time).getUTCMonth();
  const months = month(to) - month(from);
  return Math.floor((addUnits(from, months, 'MONTHS') > to ? months - 1 : months) / MONTHS_IN[unit]);
}

export const isFinerThanDays = (unit: IntervalUnit): boolean => !isInMonths(unit) && MS_IN[unit] < DAY_MS;

function boundOf(text: string, spelling: DateSpelling, now: number): number | undefined {
  const relative = RELATIVE.exec(text);
  if (relative && !spelling.hasYear) {
    throw new UncheckedProjection('format can be checked against NOW only if it has a year');
  }
  const [, sign = '+', count = '0', unit = 'DAY'] = relative ?? [];
  const time = relative
    ? addUnits(now, Number(sign + count), `${unit}S` as IntervalUnit)
    : (spelling.parse(text) ?? spelling.parseLoosely(text));
  if (time === undefined || withinCalendar(time) === null) return undefined;
  // Engines cut it to what the format shows.
  return spelling.parse(spelling.print(time));
}

/** Throws ProjectionError. */
export function dateValues(
  { format, range = '', interval = 1, intervalUnit }: KeySettings,
  now: number,
): KeyValues {
  if (!format) throw new ProjectionError('format must spell a date, as yyyy-MM-dd does');
  const spelling = dateSpelling(format);
  const { precision } = spelling;
  const bounds = range.split(',');
  const [first, last, ...more] = bounds.map((bound) => boundOf(bound, spelling, now));
  const misspelled = `range must be two dates, each spelled ${format} or like NOW or NOW-30DAYS`;
  if (first === undefined || last === undefined || more.length > 0) throw new ProjectionError(misspelled);
  if (first > last && !range.includes('NOW')) {
    throw new ProjectionError('range must have the earlier date first');
  }
  if (!intervalUnit && isFinerThanDays(precision)) {
    throw new ProjectionError('interval.unit must be set for a format that shows the time of day');
  }
  const unit = intervalUnit ?? precision;

  function has(text: string): boolean {
    const time = spelling.parse(text);
    if (time === undefined || time < first! || time > last!) return false;
    if (interval === 1 && unit === precision) return true;
    const steps = Math.floor(unitsBetween(first!, time, unit) / interval);
    return [steps, steps + 1]
      .map((step) => addUnits(first!, step * interval, unit))
      .some((generated) => generated <= last! && spelling.print(generated) === text);
  }
  const steps = Math.min(unitsBetween(first, last, unit) / interval, unitsBetween(first, last, precision));
  const examples = [first, last, 0].map((time) => spelling.print(time).split('/'));
  const values: KeyValues = {
    count: Math.max(0, Math.floor(steps) + 1),
    slashes: examples[0]!.length - 1,
    has,
    // Folders that the range reaches hold its first date, its last, or their own first.
    continues(folders) {
      const depth = folders.split('/').length - 1;
      return examples.some((example) => has(folders + example.slice(depth).join('/')));
    },
  };
  const isExact = (bound: string): boolean =>
    RELATIVE.test(bound) || (spelling.parse(bound) ?? spelling.parse(bound.trim())) !== undefined;
  // Trino takes a loosely spelled range. Athena may refuse it, and reads no more if it does not.
  if (!bounds.every(isExact)) throw new UncheckedProjection(misspelled, values);
  return values;
}
