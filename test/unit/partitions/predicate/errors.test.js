import fc from 'fast-check';
import { PredicateError } from '../../../../src/partitions/predicate/index.ts';
import { filter, NULL } from './filter.js';

function errorOf(text) {
  try {
    const { outcome } = filter(text);
    for (const values of [
      [],
      ['2021'],
      ['2021-03-05', '1e999', NULL],
      ['0000', '-1', '9999-12-31 23:59-10:00'],
    ]) {
      outcome(values);
    }
  } catch (error) {
    return error;
  }
}

test.each([
  ['', 1, 'expected a partition key or a value, found the end'],
  ["year = '2021", 8, "this ' is never closed"],
  ["(year = '1'", 12, 'expected ")"'],
  ["year = '1' month = '2'", 12, 'expected "and", "or" or the end, found "month"'],
  ["year = '1' && day = '2'", 12, 'write and, or'],
  ["year = '1' and", 15, 'expected a partition key or a value'],
  ['year in ()', 10, 'expected a partition key or a value'],
  ['year not 1', 10, 'expected "in", "between" or "like"'],
  ["day = 1 or UPPER(year) = 'X'", 12, 'the function "upper" is not supported'],
  ['constructor(year)', 1, 'the function "constructor" is not supported'],
  ["substr(year) = '1'", 1, 'substr takes 2 or 3 arguments, not 1'],
  ['day > current_date - 7', 20, 'use date_add or date_sub'],
  ['cast(year as number) = 1', 14, '"number" is not a type'],
  ["day = 1 and hour = '1'", 13, '"hour" is not a partition key; the keys are year, month, day'],
  ['year', 1, 'is not a condition'],
  ['current_date > 20210101', 16, 'date cannot be compared with integer'],
  ["to_date(day) > '2021-13-01'", 16, '"2021-13-01" is not a valid date'],
  ["date_format(day, 'YYYY') = '1'", 18, '"YYYY" is not supported in a date format'],
  ['year like day', 11, 'the pattern must be text in quotes'],
  ['`a\nb` = 1', 1, '"a\\u000ab"'],
])('%j fails at column %i: %s', (text, column, cause) => {
  const error = errorOf(text);
  expect(error).toBeInstanceOf(PredicateError);
  expect(error.column).toBe(column);
  expect(error.message).toMatch(new RegExp(`^column ${column}: `));
  expect(error.message).toContain(cause);
});

test.each(['(', 'not ', 'concat(', 'cast(', 'day in (('])('deep nesting of %j is refused', (opener) => {
  expect(errorOf(opener.repeat(20_000)).message).toContain('nested deeper than 100 levels');
});

test('long lists and chains are not nesting', () => {
  const numbers = Array.from({ length: 20_000 }, (_, index) => index);
  expect(errorOf(`day in (${numbers})`)).toBeUndefined();
  expect(errorOf(numbers.map((number) => `day = '${number}'`).join(' or '))).toBeUndefined();
});

const WORDS =
  `year month day ( ) , = <> < >= <=> and or not in between like is null true as cast( concat( substr( to_date(
  date_format( date_add( current_date date int decimal(3,1) 1 -1 1e999 .5 'a' '2021-03-05' 'yyyy' ' " \` \\ %`.split(
    /\s+/,
  );
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      'year',
      'month',
      'day',
      'null',
      'true',
      '0',
      '-7',
      '1e999',
      '9'.repeat(400),
      "'yyyy'",
      "'2021-03-05'",
      'current_date',
    ),
    fc
      .tuple(
        fc.constantFrom('concat', 'substr', 'to_date', 'date_format', 'date_add', 'date_sub'),
        tie('value'),
        tie('value'),
      )
      .map(([name, ...args]) => `${name}(${args})`),
    fc
      .tuple(
        tie('value'),
        fc.constantFrom(
          'int',
          'double',
          'decimal(38,38)',
          'string',
          'date',
          'timestamp',
          'boolean',
          'binary',
        ),
      )
      .map(([operand, type]) => `cast(${operand} as ${type})`),
  ),
}));

test.each([
  ['any text', fc.string({ unit: 'binary' })],
  ['any words', fc.array(fc.constantFrom(...WORDS)).map((words) => words.join(' '))],
  [
    'any mix of types',
    fc.tuple(value, fc.constantFrom('=', '<', 'like'), value).map((words) => words.join(' ')),
  ],
])('%s either works or gives a one-line PredicateError within the text', (_, texts) => {
  const failsWell = (text) => {
    const error = errorOf(text);
    if (!error) return;
    if (!(error instanceof PredicateError)) throw error;
    expect(error.column).toBeLessThanOrEqual(text.length + 1);
    expect(error.message).toMatch(/^column [1-9]\d*: .+$/);
  };
  fc.assert(fc.property(texts, failsWell), { seed: 4, numRuns: 3000 });
});
