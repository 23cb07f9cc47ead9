import fc from 'fast-check';
import { mergeColumns, mergeTypes, SchemaConflict } from '../../../src/schema/merge.ts';
import { parseType } from '../../../src/schema/parse.ts';
import { printType } from '../../../src/schema/print.ts';
import { columns, mergeRules } from './arbitraries.js';

/** Runs the check on every pair that merges. */
function forAllMerges(check) {
  let merges = 0;
  const property = fc.property(columns, columns, mergeRules, (known, seen, rules) => {
    let merged;
    try {
      merged = mergeColumns(known, seen, rules);
    } catch (error) {
      if (error instanceof SchemaConflict) return;
      throw error;
    }
    merges++;
    check({ known, seen, rules, merged });
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
  expect(merges).toBeGreaterThan(500);
}

const childrenOf = (type) =>
  type.fields ?? [type.element, type.value].filter(Boolean).map((inner) => ({ name: '[]', type: inner }));

function expectKept(before, after, rules) {
  expect(after.slice(0, before.length).map(({ name }) => name)).toEqual(before.map(({ name }) => name));
  for (const [index, { type }] of before.entries()) {
    const now = after[index].type;
    if (now.kind === 'string' && !['string', 'void', 'varchar'].includes(type.kind)) {
      expect(rules.fallBackToString).toBe(true);
    } else expectKept(childrenOf(type), childrenOf(now), rules);
  }
}

test('a merge never drops or reorders a column or field, nor makes a published one a string', () => {
  forAllMerges(({ known, merged, rules }) => expectKept(known, merged, rules));
});

test('merging either side again changes nothing', () => {
  forAllMerges(({ known, seen, merged, rules }) => {
    expect(mergeColumns(merged, seen, rules)).toEqual(merged);
    expect(mergeColumns(merged, known, rules)).toEqual(merged);
  });
});

test.each([
  ['tinyint', 'bigint', 'binary', 'bigint'],
  ['double', 'float', 'binary', 'double'],
  ['bigint', 'double', 'text', 'double'],
  ['string', 'struct<a:int>', 'text', 'string'],
  ['map<string,bigint>', 'struct<a:double>', 'text', 'map<string,double>'],
  ['array<struct<a:int>>', 'array<struct<b:int,a:bigint>>', 'binary', 'array<struct<a:bigint,b:int>>'],
  ['bigint', 'double', 'binary', /column c is double here and bigint/],
  ['bigint', 'string', 'text', /column c is string here and bigint/],
  ['decimal(5,2)', 'decimal(6,2)', 'binary', 'decimal(6,2)'],
  ['decimal(5,1)', 'decimal(4,3)', 'binary', 'decimal(7,3)'],
  ['decimal(38,0)', 'decimal(6,2)', 'binary', /decimal\(6,2\) here and decimal\(38,0\)/],
  ['struct<a:int>', 'struct<a:string>', 'binary', /column c.a is string here and int/],
])('%s meets %s in %s files: %s', (known, seen, values, expected) => {
  const merge = () =>
    printType(
      mergeTypes(
        parseType(known),
        parseType(seen),
        { matchBy: 'name', matchFieldsBy: 'name', values, widen: true },
        'c',
      ),
    );
  if (expected instanceof RegExp) expect(merge).toThrow(expected);
  else expect(merge()).toBe(expected);
});
