// A projected date's format, in the letters of Java's DateTimeFormatter, in English and in UTC.
import type { IntervalUnit } from '../api/projection.ts';
import { DAY_MS } from '../partitions/predicate/dates.ts';
import { ProjectionError, UncheckedProjection } from './key-types.ts';

/** A date format, and the finest unit that it shows. */
export interface DateSpelling {
  precision: IntervalUnit;
  hasYear: boolean;
  print(time: number): string;
  /** Undefined unless the format would print exactly this text. */
  parse(text: string): number | undefined;
  /** As Trino reads a range: padding may be missing, names may have any case, and more text may follow. */
  parseLoosely(text: string): number | undefined;
}

const UNITS = ['YEARS', 'MONTHS', 'DAYS', 'HOURS', 'MINUTES', 'SECONDS', 'MILLIS'] as const;
const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** What a text has shown of a time. Months count from 0. */
const NO_FIELDS = {
  year: 1970,
  month: 0,
  day: 1,
  dayOfYear: 0,
  hour: 0,
  halfDay: 0,
  minute: 0,
  second: 0,
  milli: 0,
  weekday: 0,
};
type Fields = typeof NO_FIELDS;

/** What a run of one letter stands for. */
interface Letters {
  field: keyof Fields;
  unit: (typeof UNITS)[number];
  /** The number that is printed, or the position of the name. */
  of: (date: Date) => number;
  /** Turns that number into the field's value. */
  toField?: (printed: number) => number;
  names?: readonly string[];
  /** The most digits that it prints. */
  digits?: number;
}

const startOfYear = (year: number): number => new Date(0).setUTCFullYear(year);
const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));
const year = { field: 'year', unit: 'YEARS', of: (date: Date) => date.getUTCFullYear() } as const;
const month = { field: 'month', unit: 'MONTHS', of: (date: Date) => date.getUTCMonth() } as const;
const weekday = { field: 'weekday', unit: 'DAYS', of: (date: Date) => date.getUTCDay() } as const;
const hour = { field: 'hour', unit: 'HOURS', of: (date: Date) => date.getUTCHours() } as const;
const dayOfYear = (date: Date): number =>
  Math.floor((date.getTime() - startOfYear(year.of(date))) / DAY_MS) + 1;

const LETTERS: [RegExp, Letters][] = [
  [/^yy$/, { ...year, of: (date) => year.of(date) % 100, toField: (printed) => printed + 2000 }],
  [/^y{1,4}$/, { ...year, digits: 4 }],
  [/^[ML]{1,2}$/, { ...month, of: (date) => month.of(date) + 1, toField: (printed) => printed - 1 }],
  [/^[ML]{3}$/, { ...month, names: short(MONTHS) }],
  [/^[ML]{4}$/, { ...month, names: MONTHS }],
  [/^dd?$/, { field: 'day', unit: 'DAYS', of: (date) => date.getUTCDate() }],
  [/^D{1,3}$/, { field: 'dayOfYear', unit: 'DAYS', of: dayOfYear, digits: 3 }],
  [/^E{1,3}$/, { ...weekday, names: short(WEEKDAYS) }],
  [/^EEEE$/, { ...weekday, names: WEEKDAYS }],
  [/^HH?$/, hour],
  [/^kk?$/, { ...hour, of: (date) => hour.of(date) || 24, toField: (printed) => printed % 24 }],
  [/^KK?$/, { ...hour, of: (date) => hour.of(date) % 12 }],
  [/^hh?$/, { ...hour, of: (date) => hour.of(date) % 12 || 12, toField: (printed) => printed % 12 }],
  [/^a$/, { ...hour, field: 'halfDay', of: (date) => Math.floor(hour.of(date) / 12), names: ['AM', 'PM'] }],
  [/^mm?$/, { field: 'minute', unit: 'MINUTES', of: (date) => date.getUTCMinutes() }],
  [/^ss?$/, { field: 'second', unit: 'SECONDS', of: (date) => date.getUTCSeconds() }],
  [/^SSS$/, { field: 'milli', unit: 'MILLIS', of: (date) => date.getUTCMilliseconds(), digits: 3 }],
];

const KNOWN_LETTERS =
  'which cannot be checked: keep to y, M, d, D, E, H, h, a, m, s and SSS, with other letters in single quotes';
const MISTAKEN_FOR_YEAR: Partial<Record<string, string>> = {
  Y: 'which is the year of a week: the calendar year is yyyy',
  u: 'which Trino takes for a weekday: use yyyy for the year',
};

type Part = string | (Letters & { width: number });

function partsOf(format: string): Part[] {
  return [...format.matchAll(/([a-zA-Z])\1*|'([^']*)'|[^]/g)].map(([text, letter, quoted]) => {
    if (quoted !== undefined) return quoted || "'";
    if (!letter && !"'[]{}#".includes(text)) return text;
    const letters = LETTERS.find(([pattern]) => pattern.test(text))?.[1];
    if (letters) return { ...letters, width: text.length };
    const cure = MISTAKEN_FOR_YEAR[letter ?? ''] ?? KNOWN_LETTERS;
    throw new UncheckedProjection(`format has ${text.slice(0, 8)}, ${cure}`);
  });
}

function patternOf(parts: readonly Part[], isLoose: boolean): RegExp {
  const pieces = parts.map((part, index) => {
    if (typeof part === 'string') return part.replace(/[^\w ]/g, '\\$&');
    const { names, width, digits = 2 } = part;
    if (names) return `(${names.join('|')})`;
    // A number is padded to the width, and never beyond it.
    if (!isLoose) return `(${width < digits ? `[1-9]\\d{${width},${digits - 1}}|` : ''}\\d{${width}})`;
    // Only the width says where a number ends that another follows at once.
    const next = parts[index + 1];
    return typeof next === 'object' && !next.names ? `(\\d{${width}})` : '(\\d{1,9})';
  });
  return isLoose ? new RegExp(`^${pieces.join('')}`, 'i') : new RegExp(`^${pieces.join('')}$`);
}

function timeOf({ year, month, day, dayOfYear, hour, halfDay, minute, second, milli }: Fields): number {
  const date = new Date(0).setUTCFullYear(year, dayOfYear ? 0 : month, dayOfYear || day);
  const hours = halfDay && hour < 12 ? hour + 12 : hour;
  return date + ((hours * 60 + minute) * 60 + second) * 1000 + milli;
}

/** Throws ProjectionError. */
export function dateSpelling(format: string): DateSpelling {
  const parts = partsOf(format);
  const shown = parts.filter((part) => typeof part !== 'string');
  const shows = (field: keyof Fields): boolean => shown.some((part) => part.field === field);
  const precision = UNITS.findLast((unit) => shown.some((part) => part.unit === unit));
  if (!precision) throw new ProjectionError('format must spell a date, as yyyy-MM-dd does');
  if (shows('weekday') && !(shows('year') && (shows('day') || shows('dayOfYear')))) {
    throw new UncheckedProjection('format can be checked with a weekday only if it has the date too');
  }
  const [exact, loose] = [patternOf(parts, false), patternOf(parts, true)];

  function print(time: number): string {
    const date = new Date(time);
    let text = '';
    for (const part of parts) {
      if (typeof part === 'string') text += part;
      else text += part.names?.[part.of(date)] ?? String(part.of(date)).padStart(part.width, '0');
    }
    return text;
  }
  function read(pattern: RegExp, text: string): number | undefined {
    const match = pattern.exec(text);
    if (!match) return undefined;
    const fields = { ...NO_FIELDS };
    const printed = shown.map(({ field, names, toField }, index) => {
      const piece = match[index + 1]!;
      const number = names?.findIndex((name) => name.toLowerCase() === piece.toLowerCase()) ?? Number(piece);
      fields[field] = toField?.(number) ?? number;
      return number;
    });
    const date = new Date(timeOf(fields));
    // The 30th of February has become a day in March.
    return shown.every((part, index) => part.of(date) === printed[index]) ? date.getTime() : undefined;
  }
  return {
    precision,
    hasYear: shows('year'),
    print,
    parse: (text) => read(exact, text),
    parseLoosely: (text) => read(loose, text.trim()),
  };
}
