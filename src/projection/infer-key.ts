// Chooses one key's settings from the texts that its folders have. The choice never depends on the time.
import { type KeySettings, MAX_ENUM_VALUES, type ProjectionType, typesAllowedBy } from '../api/projection.ts';
import { compareNaturally, evenlySpaced } from '../partitions/order.ts';
import type { Field } from '../schema/types.ts';
import { type DateSpelling, dateSpelling } from './date-format.ts';
import { addUnits, isFinerThanDays } from './dates.ts';
import { ProjectionError } from './key-types.ts';
import { isWholeNumber, keyValues } from './key-values.ts';

export interface KeyEvidence {
  key: Field;
  /** Distinct, and in order. */
  texts: readonly string[];
  stated: KeySettings;
  /** The whole range of a month, day, hour or minute. */
  cycle?: readonly [number, number];
  /** Whether some key of the table has a number that is not padded. */
  seenUnpadded: boolean;
  /** Whether an enum may list the value. */
  mayList: (text: string) => boolean;
}

const END_OF_TIME = Date.UTC(9000, 0);
const MAX_ENUM_BYTES = 200_000;
const MAX_INT = 2n ** 31n - 1n;
/** A range this short is never too empty. */
const SHORT_RANGE = 32;
/** An integer key cannot be an enum in Trino, so its range may be much emptier. */
const SHORT_RANGE_OF_INTEGER_KEY = 100_000;
const MONTHS_AHEAD = 12;

const YEAR = '(?:19[7-9]\\d|20\\d\\d)';
const IS_YEAR = new RegExp(`^${YEAR}$`);
const COMPACT_DATE = new RegExp(`^${YEAR}\\d{4}(?:([-_T/])?(\\d\\d))?$`);
const SEPARATED_DATE = /^\d{4}([-_./])(\d\d?)(?:\1(\d\d?)(?:([-_./T ])(\d\d?))?)?$/;
const MONTH = new RegExp(`^${YEAR}([-_./]?)(?:0[1-9]|1[0-2])$`);

export const isYear = (text: string): boolean => IS_YEAR.test(text);
const isText = ({ type }: Field): boolean => type.kind === 'string' || type.kind === 'varchar';

/** The formats, from a month to an hour, that could have printed the text. */
function formatsOf(text: string): string[] {
  const hourAfter = (separator = ''): string => (separator === 'T' ? "'T'" : separator);
  const compact = COMPACT_DATE.exec(text);
  if (compact) return [compact[2] ? `yyyyMMdd${hourAfter(compact[1])}HH` : 'yyyyMMdd'];
  const [matched, separator, , day, beforeHour, hour] = SEPARATED_DATE.exec(text) ?? [];
  if (!matched) return isYear(text) ? ['yyyy'] : MONTH.test(text) ? ['yyyyMM'] : [];
  return [2, 1].map(
    (width) =>
      `yyyy${separator}${'M'.repeat(width)}` +
      (day ? separator + 'd'.repeat(width) : '') +
      (hour ? hourAfter(beforeHour) + 'H'.repeat(width) : ''),
  );
}

function inferDate({ texts, stated }: KeyEvidence): KeySettings | undefined {
  const examples = texts.length > 0 ? evenlySpaced(texts, 20) : (stated.range?.split(',') ?? []);
  const formats = stated.format ? [stated.format] : [...new Set(examples.flatMap(formatsOf))];
  let best: { format: string; spelling: DateSpelling; times: number[] } | undefined;
  for (const format of formats) {
    const spelling = dateSpelling(format);
    const times = texts.map((text) => spelling.parse(text)).filter((time) => time !== undefined);
    if (times.length > (best?.times.length ?? -1)) best = { format, spelling, times };
    if (times.length === texts.length) break;
  }
  if (!best) return undefined;
  const { format, spelling, times } = best;
  const { precision } = spelling;
  const isCoarse = precision === 'YEARS' || precision === 'MONTHS';
  // Trino cannot step by months or years, so those are dates only if the spec asks for it.
  if (isCoarse && typesAllowedBy(stated).length > 1 && !stated.range?.includes('NOW')) return undefined;
  if (!stated.range && times.length === 0) return undefined;
  const range = stated.range ?? `${spelling.print(times.reduce((a, b) => Math.min(a, b)))},NOW`;
  const needsStep = precision === 'YEARS' || isFinerThanDays(precision);
  return { format, range, ...(needsStep && { interval: 1, intervalUnit: precision }) };
}

function inferDigits(numbers: readonly string[], { cycle, seenUnpadded }: KeyEvidence): number | undefined {
  const padded = numbers.find((text) => /^-?0\d/.test(text));
  if (padded) return padded.length;
  // October to December do not show whether January will be 1 or 01.
  return cycle && !seenUnpadded ? 2 : undefined;
}

function inferInteger(evidence: KeyEvidence): KeySettings | undefined {
  const { key, texts, stated, cycle } = evidence;
  const numbers = texts.filter(isWholeNumber);
  const digits = inferDigits(numbers, evidence);
  if (stated.range ?? cycle) return { range: cycle?.join(), digits };
  if (numbers.length === 0) return undefined;
  const values = [...numbers, ...numbers.filter(isYear).flatMap(textsAhead)].map(BigInt);
  const [first, last] = [values.reduce((a, b) => (b < a ? b : a)), values.reduce((a, b) => (b > a ? b : a))];
  const longest = Math.max(2 * numbers.length, isText(key) ? SHORT_RANGE : SHORT_RANGE_OF_INTEGER_KEY);
  const suitsEngines = last - first < longest && last < MAX_INT && first >= -MAX_INT;
  return suitsEngines || typesAllowedBy(stated).length < 3
    ? { range: `${first},${last}`, digits }
    : undefined;
}

/** The year, or the twelve months, after a year or a month. They are projected before their folders exist. */
export function textsAhead(text: string): string[] {
  if (isYear(text)) return [String(Number(text) + 1)];
  const separator = MONTH.exec(text)?.[1];
  if (separator === undefined) return [];
  const spelling = dateSpelling(`yyyy${separator}MM`);
  const time = spelling.parse(text)!;
  return Array.from({ length: MONTHS_AHEAD }, (_, index) =>
    spelling.print(addUnits(time, index + 1, 'MONTHS')),
  );
}

/** A comma would cut the value in two, and Trino takes `$` and `\` for part of a pattern, which fails every query. */
export const canBeListed = (text: string): boolean => text !== '' && !/[,$\\]/.test(text);

function inferEnum({ texts, stated, mayList }: KeyEvidence): KeySettings | undefined {
  if (stated.values) return {};
  const listed = texts.filter((text) => canBeListed(text) && mayList(text));
  const areMonths = listed.length > 0 && listed.every((text) => MONTH.test(text));
  const values = [...listed, ...(areMonths ? textsAhead(listed.at(-1)!) : [])].sort(compareNaturally);
  const fits = values.length <= MAX_ENUM_VALUES && Buffer.byteLength(values.join()) <= MAX_ENUM_BYTES;
  return values.length > 0 && fits ? { values } : undefined;
}

const INFER: Record<ProjectionType, (evidence: KeyEvidence) => KeySettings | undefined> = {
  date: inferDate,
  integer: inferInteger,
  enum: inferEnum,
  injected: () => ({}),
};

/** In order of preference. Only what both Athena and Trino take for the key's type is tried unasked. */
function typesToTry({ key, stated, texts }: KeyEvidence): ProjectionType[] {
  const allowed = typesAllowedBy(stated);
  if (allowed.length === 1) return allowed;
  const { kind } = key.type;
  const ofText: ProjectionType[] =
    texts.length > 0 && texts.every((text) => MONTH.test(text))
      ? ['date', 'enum', 'integer']
      : ['date', 'integer', 'enum'];
  const ofOthers: ProjectionType[] =
    kind === 'int' || kind === 'bigint'
      ? ['integer']
      : kind === 'date' || kind === 'timestamp'
        ? ['date']
        : [];
  return (isText(key) ? ofText : ofOthers).filter((type) => allowed.includes(type));
}

/** The settings that reach most of the texts. Undefined if nothing fits, and an error if what is stated cannot. */
export function inferKey(evidence: KeyEvidence): KeySettings | ProjectionError | undefined {
  const { texts, stated } = evidence;
  const isStated = Object.keys(stated).length > 0;
  let best: { settings: KeySettings; reached: number } | undefined;
  let failure: ProjectionError | undefined;
  for (const type of typesToTry(evidence)) {
    try {
      const inferred = INFER[type](evidence);
      if (!inferred) continue;
      const settings = { ...inferred, ...stated, type };
      const values = keyValues(settings, END_OF_TIME);
      const reached = texts.filter((text) => values.has(text)).length;
      const isEnough = isStated || (reached > 0 && reached * 2 >= texts.length);
      if (isEnough && reached > (best?.reached ?? -1)) best = { settings, reached };
      if (best?.reached === texts.length) break;
    } catch (error) {
      if (!(error instanceof ProjectionError)) throw error;
      failure ??= error;
    }
  }
  return best?.settings ?? failure;
}
