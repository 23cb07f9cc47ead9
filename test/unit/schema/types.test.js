import fc from 'fast-check';
import { parseType, TypeSyntaxError } from '../../../src/schema/parse.ts';
import { printType, printWithPlaceholders } from '../../../src/schema/print.ts';
import { untypedTextType } from '../../../src/schema/text-values.ts';
import { hiveType } from './arbitraries.js';

test('a printed type parses back to itself', () => {
  fc.assert(
    fc.property(hiveType, (type) => void expect(parseType(printWithPlaceholders(type))).toEqual(type)),
    { seed: 1 },
  );
});

test.each([
  ['ARRAY< Struct<A : INTEGER, b:decimal(5)> >', 'array<struct<a:int,b:decimal(5,0)>>'],
  ['map<string,varchar(3)>', 'map<string,varchar(3)>'],
  ['struct<`a:b`:int>', 'struct<`a:b`:int>'],
  ['array<struct<>>', 'array<string>'],
])('%s is published as %s', (text, printed) => {
  expect(printType(parseType(text))).toBe(printed);
});

test.each([
  ['array<int', 'expected ">" at character 10'],
  ['decimal(39,0)', 'the precision must be from 1 to 38'],
  ['struct<a:int,a:int>', 'the field "a" is repeated'],
  ['int; drop table', 'expected the end of the type'],
  [`${'array<'.repeat(20_000)}int`, 'nested deeper than 100 levels'],
])('a wrong type says why (%#)', (text, message) => {
  expect(() => parseType(text)).toThrow(message);
});

test('any text gives a type or a TypeSyntaxError', () => {
  const piece = fc.constantFrom(
    'array',
    'struct',
    'map',
    'int',
    'decimal',
    'char',
    'a',
    '<',
    '>',
    '(',
    ')',
    ',',
    ':',
    '`',
    ' ',
    '9',
    '\0',
  );
  const outcome = (text) => {
    try {
      return typeof printType(parseType(text)) === 'string';
    } catch (error) {
      return error instanceof TypeSyntaxError;
    }
  };
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => outcome(pieces.join(''))),
    { seed: 2, numRuns: 5000 },
  );
});

test.each([
  ['127', 'bigint', 'tinyint'],
  ['-128', 'bigint', 'tinyint'],
  ['128', 'bigint', 'smallint'],
  ['2147483648', 'bigint', 'float'],
  ['-9223372036854775808', 'bigint', 'float'],
  ['9223372036854775808', 'string', 'double'],
  ['1e3', 'double', 'float'],
  ['01234', 'string', undefined],
  ['2024-03-01', 'string', 'date'],
  ['2021-01-01T10:01:02', 'string', undefined],
  ['TRUE', 'boolean', undefined],
])('the text %s is %s, and at its narrowest %s', (text, kind, narrowest) => {
  const type = untypedTextType(text);
  expect([type.kind, type.parsesAs?.[0]]).toEqual([kind, narrowest]);
});
