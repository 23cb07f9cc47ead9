import { coerce, convert } from './casts.ts';
import {
  type DateFormat,
  DAY_MS,
  estimateDateWithFormat,
  parseDateWithFormat,
  parseFormat,
  printWithFormat,
  startOfDay,
  withinCalendar,
} from './dates.ts';
import { PredicateError } from './error.ts';
import type { FunctionName } from './syntax.ts';
import { ANYTHING, constantTerm, derivedTerm, strict, type Term, Unknown, type Value } from './values.ts';

/** The text of an argument that must not depend on the partition. */
export function constantText(term: Term, what: string): string {
  const text = term.constant && term.evaluate([]);
  if (typeof text === 'string') return text;
  throw new PredicateError(term.column, `${what} must be text in quotes`);
}

const formatOf = (term: Term): DateFormat => parseFormat(constantText(term, 'the date format'), term.column);

function knownPrefix(parts: Value[]): Unknown {
  let prefix = '';
  for (const part of parts) {
    if (part instanceof Unknown) return new Unknown({ prefix: prefix + part.prefix });
    prefix += part as string;
  }
  return new Unknown({ prefix });
}

function concat(args: Term[], column: number): Term {
  const parts = args.map((arg) => convert(arg, 'string'));
  return derivedTerm(
    'string',
    column,
    parts,
    strict<string[]>((texts) => texts.join(''), knownPrefix),
  );
}

/** Positions count from 1, or back from the end if negative. */
function substring([text, position, length]: [string, bigint] | [string, bigint, bigint]): string {
  const characters = [...text];
  const start = position < 0n ? characters.length + Number(position) : Math.max(Number(position) - 1, 0);
  const end = length === undefined ? Infinity : start + Number(length);
  return characters.slice(Math.max(start, 0), Math.max(end, 0)).join('');
}

function toDate(text: Term, formatTerm: Term | undefined, column: number): Term {
  if (!formatTerm || text.type === 'date' || text.type === 'timestamp') {
    return convert(text.type === 'integer' ? convert(text, 'string') : text, 'date');
  }
  const format = formatOf(formatTerm);
  const compute = strict<[string]>(
    ([value]) => parseDateWithFormat(value, format),
    (operands) => estimateDateWithFormat(knownPrefix(operands).prefix, format),
  );
  return derivedTerm('date', column, [convert(text, 'string')], compute);
}

function dateFormat(time: Term, formatTerm: Term, column: number): Term {
  const format = formatOf(formatTerm);
  return derivedTerm(
    'string',
    column,
    [coerce(time, 'timestamp')],
    strict<[number]>(([value]) => printWithFormat(value, format)),
  );
}

function addDays(date: Term, days: Term, sign: number, column: number): Term {
  const shift = (time: number, count: bigint): number => time + sign * Number(count) * DAY_MS;
  const compute = strict<[number, bigint]>(
    ([time, count]) => withinCalendar(shift(time, count)),
    ([time, count]) =>
      time instanceof Unknown && time.range && typeof count === 'bigint'
        ? new Unknown({ range: [shift(time.range[0], count), shift(time.range[1], count)] })
        : ANYTHING,
  );
  return derivedTerm('date', column, [coerce(date, 'date'), coerce(days, 'integer')], compute);
}

export function applyFunction(name: FunctionName, args: Term[], column: number, today: Date): Term {
  // The parser has checked how many there are.
  const [first, second] = args as [Term, Term];
  switch (name) {
    case 'concat':
      return concat(args, column);
    case 'substr': {
      const operands = args.map((arg, index) => coerce(arg, index === 0 ? 'string' : 'integer'));
      return derivedTerm('string', column, operands, strict(substring));
    }
    case 'to_date':
      return toDate(first, args[1], column);
    case 'date_format':
      return dateFormat(first, second, column);
    case 'current_date':
      return constantTerm('date', column, startOfDay(today.getTime()));
    case 'date_add':
    case 'date_sub':
      return addDays(first, second, name === 'date_add' ? 1 : -1, column);
  }
}
