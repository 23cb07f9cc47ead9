import fc from 'fast-check';
import { likeMatcher } from '../../../../src/partitions/predicate/like.ts';
import { filter, NULL } from './filter.js';

/** A condition is null when neither it nor its negation matches. */
function truth(text, value, type = 'string') {
  const matches = (condition) => filter(condition, { k: type }).outcome([value]) === 'all';
  return matches(text) ? true : matches(`not (${text})`) ? false : null;
}

test.each([
  ["k == '01'", '01', true],
  ['K = "01"', '01', true],
  ["`K` != '01'", '01', false],
  ["k = '1'", '01', false],
  ['k = 1', '01', true],
  ['k = 1', 'x', null],
  ['k = 1', '1.9', true],
  ['k > 1.5', '1.9', true],
  ['k > -2', '-1', true],
  ['k > 9', '10', true],
  ["k > '9'", '10', false],
  ['k = 9007199254740993', '9007199254740992', false],
  ['k = true', 'TRUE', true],
  ["k > '\\uffff'", '😀', true],
  ['k in (1, 2)', '02', true],
  ["k not in ('a', null)", 'b', null],
  ["k in ('a', null)", 'a', true],
  ['k between 1 and 3 and k <> 2', '03', true],
  ['k not between 1 and 3', '04', true],
  ["k = 'a' or k = 'b' and k = 'c'", 'a', true],
  ["not k = 'a' and k = 'b'", 'a', false],
  ["k = 'it\\'s' and k = 'it''s' and k = \"it's\"", "it's", true],
  ["k like 'a_c%'", 'a😀cde', true],
  ["k like 'a\\_c'", 'abc', false],
  ["k like 'a\\%'", 'a%', true],
  ["k like 'a.c'", 'abc', false],
  ["k not like 'A%'", 'abc', true],
  ['k is null', NULL, true],
  ['k is not null', 'x', true],
  ["k <> 'x'", NULL, null],
  [`k = '${NULL}'`, NULL, null],
  ["k <=> 'x'", NULL, false],
  ["k = 'x' or true", NULL, true],
  ["k = 'x' and false", NULL, false],
  ["concat(k, 'x') is null", NULL, true],
  ["concat(k, '-', 7) = 'a-7'", 'a', true],
  ['cast(k as int) = 7', ' 07 ', true],
  ['cast(k as tinyint) is null', '128', true],
  ['cast(k as decimal(4,2)) = 1.01', '1.005', true],
  ["cast(cast(k as int) as string) = '7'", '007', true],
  ["cast(k as timestamp) = timestamp '2021-03-05 10:00:00'", '2021-03-05T12:00:00+02:00', true],
  ["cast(cast(k as timestamp) as string) = '2021-03-05 10:00:00'", '2021-3-5 10', true],
  [
    "substr(k, 2, 2) = 'bc' and substr(k, 0, 1) = 'a' and substr(k, -2) = 'cd' and substr(k, -5, 2) = 'a'",
    'abcd',
    true,
  ],
  ['k = current_date', '2021-3-5', true],
  ['k >= date_sub(current_date(), 5)', '2021-02-28', true],
  ['k >= date_sub(current_date(), 4)', '2021-02-28', false],
  ["date_add(k, 1) = '2020-02-29'", '2020-02-28', true],
  ['date_add(k, 99999999999) is null', '2020-02-28', true],
  ['to_date(k) is null', '2021-02-29', true],
  ["to_date(k, 'yyyyMMdd') = date '2021-03-05'", '20210305', true],
  ["to_date(k, 'd/M/yy') = current_date", '5/3/21', true],
  ["to_date(k, 'yyyy-MM-dd') is null", '2021-03-05x', true],
  ['to_date(k, "yyyy-MM-dd\'T\'HH") = current_date', '2021-03-05T23', true],
  ["k = date_format(date_sub(current_date, 5), 'yyyy/MM/d')", '2021/02/28', true],
])('%s of %j is %s', (text, value, expected) => {
  expect(truth(text, value)).toBe(expected);
});

test.each([
  ['int', "k > '9'", '10', true],
  ['int', "k = '01'", '1', true],
  ['int', 'k is null', 'x', true],
  ['bigint', 'k < 1.5', '1', true],
  ['date', "k < '2021-10-1'", '2021-09-30', true],
  ['date', "k < timestamp '2021-09-30 00:00:01'", '2021-09-30', true],
  ['date', "k like '2021-%'", '2021-09-30', true],
  ['boolean', 'k', 'true', true],
  ['float', 'k = 0.1', '0.1', true],
  ['varchar(3)', "k = 'abc'", 'abc', true],
])('with a key of type %s, %s of %j is %s', (type, text, value, expected) => {
  expect(truth(text, value, type)).toBe(expected);
});

test('keys may be named like types, keywords or anything else', () => {
  const keys = { date: 'string', in: 'string', 'a-b`c': 'string' };
  expect(filter("date = '1' and `in` = '2' and `a-b``c` = '3'", keys).outcome(['1', '2', '3'])).toBe('all');
});

test('LIKE agrees with a regular expression', () => {
  const made = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  const agrees = (pattern, text) => {
    const regex = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 's');
    expect(likeMatcher(pattern)(text)).toBe(regex.test(text));
  };
  fc.assert(fc.property(made('a', 'b', '%', '_'), made('a', 'b', '\n'), agrees), { seed: 1, numRuns: 2000 });
});

test('LIKE ends on a pattern that would make a backtracking matcher run for ever', () => {
  expect(truth(`k like '${'%a'.repeat(300)}b'`, 'a'.repeat(1024))).toBe(false);
});
