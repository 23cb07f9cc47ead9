import fc from 'fast-check';
import { filter, PARTITIONS, predicates } from './filter.js';

const EXAMPLE = "(year == '2021' and month == '01' and day in ('04','05','06'))";
const RECENT = "to_date(concat(year, '-', month, '-', day)) >= date_sub(current_date, 7)";

test.each([
  [EXAMPLE, [], 'some'],
  [EXAMPLE, ['2020'], 'none'],
  [EXAMPLE, ['2021', '01'], 'some'],
  [EXAMPLE, ['2021', '01', '05'], 'all'],
  ['year = 2021 or day = 1', ['2021'], 'all'],
  ['year = 2021 or day = 1', ['2020'], 'some'],
  ['year = 2021 and day = 1', ['junk'], 'none'],
  [RECENT, ['2020'], 'none'],
  [RECENT, ['2021', '01'], 'none'],
  [RECENT, ['2021', '02'], 'some'],
  [RECENT, ['2022'], 'some'],
  ["to_date(concat(year, month, day), 'yyyyMMdd') = current_date", ['2021', '02'], 'none'],
  ["concat(year, month, day) >= '20210301'", ['2021', '02'], 'none'],
  ["concat(year, month, day) like '202103%'", ['2020'], 'none'],
])('%s below %j matches %s', (text, values, outcome) => {
  expect(filter(text).outcome(values)).toBe(outcome);
});

test('pruning never changes the result', () => {
  const agrees = (text) => {
    const { outcome } = filter(text);
    const wrong = PARTITIONS.filter((values) => {
      const whole = outcome(values);
      const early = [0, 1, 2].map((length) => outcome(values.slice(0, length)));
      return whole === 'some' || early.some((verdict) => verdict !== 'some' && verdict !== whole);
    });
    expect(wrong).toEqual([]);
  };
  fc.assert(fc.property(predicates, agrees), { seed: 2, numRuns: 400 });
});
