import fc from 'fast-check';
import { startStandIn } from '../../../support/stand-in/index.js';
import { filter, NULL, PARTITIONS, predicates } from './filter.js';

test.each([
  ["year == '2021' and day in ('04','05')", "year = '2021' AND day IN ('04', '05')"],
  ["year != '1' and month = 1", "year <> '1'"],
  ["year = '1' or month = 1", undefined],
  ["not (year = '1' and month = 1)", undefined],
  ["not (year < '1' or month in ('a', 'b'))", "year >= '1' AND month <> 'a' AND month <> 'b'"],
  ["'1' < year and day not between 'a' and 'b'", "year > '1' AND (day < 'a' OR day > 'b')"],
  ["year = date_format(current_date, 'yyyy')", "year = '2021'"],
  ['year >= current_date', undefined],
  ["year like '20%1'", "year >= '20' AND year < '21'"],
  ['year is null', `year = '${NULL}'`],
  ['year = "x\' OR year <> \'x"', "year = 'x'' OR year <> ''x'"],
  ["year = 'a\\\\'", undefined],
  [`year in ('${'x'.repeat(2048)}') and day = '1'`, "day = '1'"],
])('%s becomes %s', (text, expression) => {
  expect(filter(text).glueExpression).toBe(expression);
});

test('typed keys, reserved words and unusual names are left out', () => {
  const keys = { n: 'int', group: 'string', 'a b': 'string', k: 'string' };
  expect(filter("n = '1' and group = 'a' and `a b` = 'a' and k = 'a'", keys).glueExpression).toBe("k = 'a'");
});

test('a long predicate gives at most 2,048 characters', () => {
  const terms = Array.from({ length: 300 }, (_, index) => `(year <> '${index}' or day = '1')`);
  const { length } = filter(terms.join(' and ')).glueExpression;
  expect(length).toBeGreaterThan(2000);
  expect(length).toBeLessThanOrEqual(2048);
});

test('Glue selects at least what the predicate does', async () => {
  const aws = await startStandIn();
  try {
    const table = { DatabaseName: 'db', TableName: 't' };
    const PartitionKeys = ['year', 'month', 'day'].map((Name) => ({ Name, Type: 'string' }));
    aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'db' } });
    aws.glue.call('CreateTable', { DatabaseName: 'db', TableInput: { Name: 't', PartitionKeys } });
    for (const Values of PARTITIONS) {
      aws.glue.call('CreatePartition', { ...table, PartitionInput: { Values } });
    }
    const covers = (text) => {
      const { outcome, glueExpression: Expression } = filter(text);
      fc.pre(Expression !== undefined);
      const selected = new Set(
        aws.glue
          .call('GetPartitions', { ...table, Expression })
          .Partitions.map(({ Values }) => Values.join()),
      );
      expect(
        PARTITIONS.filter((values) => outcome(values) === 'all' && !selected.has(values.join())),
      ).toEqual([]);
    };
    fc.assert(fc.property(predicates, covers), { seed: 3, numRuns: 400 });
  } finally {
    await aws.stop();
  }
});
