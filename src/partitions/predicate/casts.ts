// Spark's casts outside ANSI mode: what does not convert is null.
import { printType } from '../../schema/print.ts';
import { INTEGER_BITS, type HiveType, type SimpleName } from '../../schema/types.ts';
import { estimateDate, parseDate, parseTimestamp, printDate, printTimestamp, startOfDay } from './dates.ts';
import { PredicateError, quoted } from './error.ts';
import {
  ANYTHING,
  derivedTerm,
  type Known,
  strict,
  type Term,
  Unknown,
  type Value,
  type ValueType,
} from './values.ts';

function parseInteger(text: string): bigint | null {
  const digits = /^([+-]?\d+)(\.\d*)?$/.exec(text.trim())?.[1];
  return digits ? BigInt(digits) : null;
}

function parseDouble(text: string): number | null {
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : null;
}

function parseBoolean(text: string): boolean | null {
  if (/^(t|true|y|yes|1)$/i.test(text.trim())) return true;
  return /^(f|false|n|no|0)$/i.test(text.trim()) ? false : null;
}

const CONVERSIONS: { [From in ValueType]?: { [To in ValueType]?: (value: never) => Known | null } } = {
  string: {
    integer: parseInteger,
    double: parseDouble,
    boolean: parseBoolean,
    date: parseDate,
    timestamp: parseTimestamp,
  },
  integer: { string: String, double: Number, boolean: Boolean },
  double: {
    string: (value: number) => (Number.isInteger(value) ? value.toFixed(1) : String(value)),
    integer: (value: number) => (Number.isFinite(value) ? BigInt(Math.trunc(value)) : null),
    boolean: Boolean,
  },
  boolean: { string: String, integer: BigInt, double: Number },
  date: { string: printDate, timestamp: Number },
  timestamp: { string: printTimestamp, date: startOfDay },
};

function estimate(value: Unknown, from: ValueType, to: ValueType): Unknown {
  if (from === 'date' && to === 'timestamp') return value;
  return from === 'string' && to === 'date' ? estimateDate(value.prefix) : ANYTHING;
}

type Converter = (value: Value) => Value;

function converter({ type: from, column }: Term, to: ValueType): Converter {
  if (from === to || from === 'null') return (value) => value;
  const conversion = CONVERSIONS[from]?.[to];
  if (!conversion) {
    throw new PredicateError(column, `this ${from} cannot be read as ${to}; cast it to string first`);
  }
  return (value) => {
    if (value === null) return null;
    return value instanceof Unknown ? estimate(value, from, to) : conversion(value as never);
  };
}

/** For a conversion that nobody wrote. A constant that fails it is a mistake, which would match nothing in silence. */
export function coercer(term: Term, to: ValueType): Converter {
  const convertValue = converter(term, to);
  if (!term.constant) return convertValue;
  const written = term.evaluate([]);
  const result = convertValue(written);
  if (typeof written === 'string' && result === null) {
    throw new PredicateError(term.column, `${quoted(written)} is not a valid ${to}`);
  }
  return () => result;
}

function converted(term: Term, to: ValueType, convertValue: Converter): Term {
  return term.type === to
    ? term
    : derivedTerm(to, term.column, [term], ([value = null]) => convertValue(value));
}

export const convert = (term: Term, to: ValueType): Term => converted(term, to, converter(term, to));
export const coerce = (term: Term, to: ValueType): Term => converted(term, to, coercer(term, to));

function narrowed<T extends Known>(term: Term, narrow: (value: T) => Known | null): Term {
  return derivedTerm(
    term.type,
    term.column,
    [term],
    strict<[T]>(([value]) => narrow(value)),
  );
}

function roundedDecimal(value: number, precision: number, scale: number): number | null {
  const [digits, exponent] = Math.abs(value).toExponential().split('e');
  const units = Math.round(Number(`${digits}e${Number(exponent) + scale}`));
  return units < 10 ** precision ? (Math.sign(value) * units) / 10 ** scale : null;
}

export function cast(term: Term, to: HiveType): Term {
  const bits = INTEGER_BITS.get(to.kind as SimpleName);
  if (bits) {
    return narrowed<bigint>(convert(term, 'integer'), (value) =>
      BigInt.asIntN(bits, value) === value ? value : null,
    );
  }
  switch (to.kind) {
    case 'char':
    case 'varchar':
      return convert(term, 'string');
    case 'float':
      return convert(term, 'double');
    case 'decimal':
      return narrowed<number>(convert(term, 'double'), (value) =>
        roundedDecimal(value, to.precision, to.scale),
      );
    case 'string':
    case 'double':
    case 'boolean':
    case 'date':
    case 'timestamp':
      return convert(term, to.kind);
    default:
      throw new PredicateError(term.column, `the type ${printType(to)} cannot be used in a predicate`);
  }
}
