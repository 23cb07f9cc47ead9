import fc from 'fast-check';
import { compileExclusions } from '../../../src/partitions/exclusions.ts';
import { parseSegment } from '../../../src/partitions/hive-path.ts';
import { compareKeys, compareNaturally } from '../../../src/partitions/order.ts';
import { TemplateError, templateLayout } from '../../../src/partitions/template.ts';

const text = fc.string({ unit: 'binary', minLength: 1 });
const hex = (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

test.each([
  ['Hive', (value) => value.replace(/[^ -~\u0080-\u{10ffff}]|["#%'*/:=?\\{[\]^]/gu, hex)],
  ['PyArrow', encodeURIComponent],
])("a value survives %s's escaping", (_, escape) => {
  const value = fc.oneof(text, fc.string({ minLength: 1 }));
  fc.assert(
    fc.property(value, (original) => parseSegment(`k=${escape(original)}`).value === original),
    { seed: 4, numRuns: 500 },
  );
});

test('keys are ordered as their UTF-8 bytes', () => {
  const key = fc.string({ unit: fc.constantFrom('a', '/', 'é', '\uffee', '😀'), maxLength: 3 });
  fc.assert(
    fc.property(
      key,
      key,
      (a, b) => Math.sign(compareKeys(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    ),
    { seed: 5, numRuns: 1000 },
  );
});

test('the natural order is a total order in which numbers rise', () => {
  expect(['h10', 'h9', 'h', 'h9x', 'g100'].sort(compareNaturally)).toEqual(['g100', 'h', 'h9', 'h9x', 'h10']);
  const value = fc.string({ unit: fc.constantFrom('0', '1', '9', 'a', '-', '\0'), maxLength: 4 });
  const property = fc.property(fc.uniqueArray(value, { minLength: 3, maxLength: 6 }), (values) => {
    const sorted = values.toSorted(compareNaturally);
    return sorted.every((a, index) =>
      sorted.slice(index + 1).every((b) => compareNaturally(a, b) < 0 && compareNaturally(b, a) > 0),
    );
  });
  fc.assert(property, { seed: 6, numRuns: 2000 });
});

test.each([
  ['**.csv', ['a.csv', 'x/y/a.csv'], ['a.csv.gz']],
  ['a**/b', ['a/b', 'ax/y/b'], ['ab']],
  ['*.csv', ['a.csv'], ['x/a.csv']],
  ['**/tmp/**', ['tmp/a', 'x/tmp/y/a'], ['xtmp/a']],
  ['2015/0[!2-9]', ['2015/01/a'], ['2015/02/a']],
  ['{a,b(}?', ['ax', 'b(x'], ['a', 'cx']],
  ['a\\*', ['a*'], ['ab']],
  [`${'*a'.repeat(30)}b`, [], ['a'.repeat(1000)]],
])('the exclusion %s', (glob, excluded, kept) => {
  expect([...excluded, ...kept].filter(compileExclusions([glob]))).toEqual(excluded);
});

describe('a template', () => {
  test.each([
    ['{a}/x/{d:3}', '1/x/2024/03', ['1']],
    ['{a}/x/{d:3}', '1/x/2024/03/01/deeper', ['1', '2024-03-01']],
    ['{a}/x/{d:3}', '1/y', 'outside'],
    ['{a}', '_temporary', 'outside'],
    ['_raw/{Day}', '_raw/day=7', ['7']],
    ['{y}-{m}', '2024-03-x', ['2024', '03-x']],
  ])('%s reads %s as %j', (template, path, expected) => {
    expect(templateLayout(template).match(path.split('/'))).toEqual(expected);
  });

  test('of any text is read or refused with a TemplateError', () => {
    const template = fc.string({
      unit: fc.constantFrom('{', '}', '{a}', '{b:2}', ':', '/', 'x', '*', '9'),
      maxLength: 7,
    });
    const property = fc.property(template, (source) => {
      try {
        const layout = templateLayout(source);
        const values = layout.match(Array(layout.depth).fill('x'));
        return values === 'outside' || values.length === layout.keys.length;
      } catch (error) {
        return error instanceof TemplateError;
      }
    });
    fc.assert(property, { seed: 7, numRuns: 3000 });
  });
});
