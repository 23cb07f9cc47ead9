import fc from 'fast-check';
import { bindPredicate, parsePredicate } from '../../../../src/partitions/predicate/index.ts';
import { parseType } from '../../../../src/schema/parse.ts';

export const NULL = '__HIVE_DEFAULT_PARTITION__';

/** `keys` maps each name to its type. Today is 2021-03-05. */
export function filter(text, keys = { year: 'string', month: 'string', day: 'string' }) {
  const fields = Object.entries(keys).map(([name, type]) => ({ name, type: parseType(type) }));
  return bindPredicate(parsePredicate(text), fields, new Date('2021-03-05T23:59:00Z'));
}

const DOMAINS = [
  ['2020', '2021', '202', "o'x", NULL],
  ['1', '02', '03', '12', NULL],
  ['01', '5', '31', '101', 'é', NULL],
];

/** Every partition that can be made of a few awkward values. */
export const PARTITIONS = DOMAINS.reduce(
  (heads, domain) => heads.flatMap((head) => domain.map((value) => [...head, value])),
  [[]],
);

const oneOf = fc.constantFrom;
const phrase = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((words) => words.join(' '));
const key = oneOf('year', 'month', 'day');
const text = oneOf(
  ...[...DOMAINS.flat(), '2021-03-01', '202103', '20210301', '', 'a\\\\b'].map((value) => `"${value}"`),
);
const textual = fc.oneof(
  { weight: 5, arbitrary: key },
  oneOf(
    "concat(year, '-', month, '-', day)",
    'concat(year, month, day)',
    'concat(concat(year, day), month)',
    'substr(year, 3)',
  ),
);
const date = oneOf(
  "to_date(concat(year, '-', month, '-', day))",
  "to_date(concat(year, month, day), 'yyyyMMdd')",
  "to_date(concat(year, month, day), 'yyyyMd')",
  "to_date(concat(year, '/', month, '/', day), 'yyyy/d/M')",
  "date_add(concat(year, '-', month, '-', day), 40)",
  "concat(year, '-', month, '-', day)",
);
const day = oneOf(
  'current_date',
  'date_sub(current_date(), 64)',
  "date '2020-12-31'",
  "date '2021-11-01'",
  "to_date('2021-03-31')",
);
const operator = oneOf('=', '==', '!=', '<>', '<', '<=', '>', '>=', '<=>');
const not = oneOf('', 'not');
const value = fc.oneof({ weight: 4, arbitrary: text }, oneOf('1', '3', '2021', '2.5', 'null'), key);

export const { predicates } = fc.letrec((tie) => ({
  predicates: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      phrase(textual, operator, value),
      phrase(value, operator, key),
      phrase(date, operator, day),
      phrase(day, operator, date),
      phrase(textual, not, 'in (', value, ',', value, ')'),
      phrase(textual, not, 'between', value, 'and', value),
      phrase(textual, not, 'like', oneOf("'20%'", "'0_'", "'%1'", "'2021-0%'", '"o\'%"', "'202'")),
      phrase(textual, 'is', not, 'null'),
    ),
    phrase('not', tie('predicates')),
    phrase('(', tie('predicates'), 'and', tie('predicates'), ')'),
    phrase('(', tie('predicates'), 'or', tie('predicates'), ')'),
  ),
}));
