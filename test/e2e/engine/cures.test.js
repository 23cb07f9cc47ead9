// Every pair of types meets in one column. The pairs are judged one by one without an engine, and the fixes that the
// messages give are then applied to one wide table for each format, which Trino reads.
import { makesQueriesWrong } from '../../../src/findings/catalogue.ts';
import { mergeFolders } from '../../../src/evolution/merge-folders.ts';
import { loadFormat } from '../../../src/formats/registry.ts';
import { engineSuite } from '../../support/engine-suite.js';
import { memoryFile } from '../../support/memory-file.js';
import { writeBinaryFiles } from '../../support/samples/python-writers.js';
import { queryableOf } from '../../support/status.js';

const decimal = (precision, scale) => ({ type: 'bytes', logicalType: 'decimal', precision, scale });

// A value in Python, its Arrow type, its Avro type, and how it may look in a result.
// prettier-ignore
const BINARY = {
  boolean: ['True', 'pa.bool_()', 'boolean', /^true$/i],
  tinyint: ['1', 'pa.int8()', undefined, /^1(\.0+)?$/],
  smallint: ['300', 'pa.int16()', undefined, /^300(\.0+)?$/],
  int: ['70000', 'pa.int32()', 'int', /^70000(\.0+)?$/],
  bigint: ['-4', 'pa.int64()', 'long', /^-4(\.0+)?$/],
  float: ['1.5', 'pa.float32()', 'float', /^1\.5$/],
  double: ['0.1', 'pa.float64()', 'double', /^0\.1$/],
  cents: ['Decimal("1.25")', 'pa.decimal128(4, 2)', decimal(4, 2), /^1\.250*$/],
  more_cents: ['Decimal("123.25")', 'pa.decimal128(5, 2)', decimal(5, 2), /^123\.250*$/],
  long_decimal: ['Decimal("7.0625")', 'pa.decimal128(24, 4)', decimal(24, 4), /^7\.0625$/],
  string: ['"abc"', 'pa.string()', 'string', /^abc$/],
  // Trino sends bytes as base64, and casts ORC's to their hexadecimal digits.
  binary: ['b"x"', 'pa.binary()', 'bytes', /^(eA==|x|78)$/],
  date: ['datetime.date(2024, 3, 1)', 'pa.date32()', { type: 'int', logicalType: 'date' }, /^2024-03-01$/],
  timestamp: ['datetime.datetime(2024, 3, 1, 1, 2, 3)', 'pa.timestamp("ms")', { type: 'long', logicalType: 'timestamp-millis' }, /^2024-03-01 01:02:03/],
  ints: ['[5]', 'pa.list_(pa.int32())', { type: 'array', items: 'int' }, /^\["?5"?\]$/],
  strings: ['["s"]', 'pa.list_(pa.string())', { type: 'array', items: 'string' }, /^\["s"\]$/],
  untyped: ['None', 'pa.null()', undefined, /^null$/],
};
// A value as it is written, and how it may look in a result.
const CSV = {
  whole: ['7', /^7$/],
  huge: ['9007199254740993', /^9007199254740993$/],
  endless: ['12345678901234567890123', /^12345678901234567890123$/],
  fraction: ['1.5', /^1\.5$/],
  flag: ['true', /^true$/],
  text: ['abc', /^abc$/],
};
const JSON_VALUES = {
  ...CSV,
  text: ['"abc"', /^abc$/],
  object: ['{"k":1}', /^(\[1\]|\["1"\]|\{"k":1\})$/],
  worded: ['{"k":"w"}', /^(\["w"\]|\{"k":"w"\})$/],
  list: ['[2]', /^\[2\]$/],
};

const kindsOf = (format) =>
  ({
    csv: Object.keys(CSV),
    json: Object.keys(JSON_VALUES),
    parquet: Object.keys(BINARY),
    orc: Object.keys(BINARY).filter((kind) => kind !== 'untyped'),
    avro: Object.keys(BINARY).filter((kind) => BINARY[kind][2]),
  })[format];
const valueOf = (format, kind) => ({ csv: CSV, json: JSON_VALUES })[format]?.[kind] ?? BINARY[kind];

/** A text file, or a Python expression for a binary one. `columns` are pairs of a name and a kind. */
function sourceOf(format, columns, content) {
  const each = (print) => columns.map(([name, kind]) => print(name, valueOf(format, kind))).join();
  if (format === 'csv') return `id,${each((name) => name)}\n1,${each((_, [text]) => text)}\n`;
  if (format === 'json') return `{${each((name, [text]) => `"${name}":${text}`)}}\n`;
  const list = (value) => ({ values: `[${value}]`, nulls: '[None]', 'no rows': '[]' })[content];
  if (format !== 'avro') {
    return `${format}({${each((name, [value, type]) => `"${name}":pa.array(${list(value)},${type})`)}})`;
  }
  const fields = each((name, [, , type]) => `${name}=${JSON.stringify(type)}`);
  return `avro({${each((name, [value]) => `"${name}":${list(value)}`)}}, record("r",${fields}))`;
}

async function filesOf(requests) {
  const sources = requests.map(([key, format, columns, content]) => [
    key,
    sourceOf(format, columns, content),
    format,
  ]);
  const isText = ([, , format]) => format === 'csv' || format === 'json';
  const binary = await writeBinaryFiles(Object.fromEntries(sources.filter((source) => !isText(source))));
  return { ...Object.fromEntries(sources.filter(isText)), ...binary };
}

// The format, what the older file holds, and whether the table has partitions.
const SCENES = [
  ...['csv', 'json', 'parquet', 'orc', 'avro'].map((format) => [format, 'values']),
  ...['parquet', 'orc'].map((format) => [format, 'nulls']),
  ...['parquet', 'orc', 'avro'].map((format) => [format, 'no rows']),
].flatMap((scene) => [true, false].map((partitioned) => [...scene, partitioned]));

/** What a table made from `older` says about `newer`. */
function refusalsOf(format, older, newer, partitioned) {
  const keys = partitioned ? [{ name: 'd', type: { kind: 'string' } }] : [];
  const policy = { format, options: {}, keys, pins: [], published: false, mode: 'merge' };
  const folder = (url, shape) => ({
    folder: { location: 's3://lake/' },
    files: [{ url, shape, findings: [] }],
  });
  const first = mergeFolders({ columns: [] }, [folder('older', older)], policy);
  const earlier = { columns: first.results[0].folderColumns, warnings: [] };
  const folders = partitioned
    ? [folder('newer', newer), folder('older', older)]
    : [{ ...folder('newer', newer), earlier }];
  return mergeFolders(first.known, folders, { ...policy, published: true }).results.flatMap(
    ({ refusals }) => refusals,
  );
}

const suite = engineSuite();
const pairsOf = new Map();
let wide;

beforeAll(async () => {
  const singles = await filesOf(
    SCENES.filter(([, , partitioned]) => partitioned).flatMap(([format, content]) =>
      kindsOf(format).map((kind) => [`${format} ${content} ${kind}`, format, [['c', kind]], content]),
    ),
  );
  const requests = [];
  for (const [name, content, partitioned] of SCENES) {
    const format = await loadFormat(name);
    const read = (key) => format.read(memoryFile('f', singles[`${name} ${key}`]), {});
    const pairs = [];
    for (const older of kindsOf(name)) {
      for (const newer of kindsOf(name).filter((kind) => kind !== older)) {
        const shapes = [await read(`${content} ${older}`), await read(`values ${newer}`)];
        const [refusal] = refusalsOf(format, ...shapes, partitioned);
        const pin = refusal?.pins?.[0]?.type;
        pairs.push({ column: `${older}_then_${newer}`, older, newer, refusal, pin });
      }
    }
    const scene = [name, content, partitioned].join();
    pairsOf.set(scene, pairs);
    const usable = pairs.filter(({ refusal, pin }) => !refusal || pin);
    for (const [age, holds] of Object.entries({ older: content, newer: 'values' })) {
      requests.push([`${scene} ${age}`, name, usable.map((pair) => [pair.column, pair[age]]), holds]);
    }
  }
  wide = await filesOf(requests);
});

const shown = (value) => (typeof value === 'object' ? JSON.stringify(value) : String(value));

test.each(SCENES)('%s, after a file with %s, partitioned: %s', async (format, content, partitioned) => {
  const scene = [format, content, partitioned].join();
  const pairs = pairsOf.get(scene);
  const usable = pairs.filter(({ refusal, pin }) => !refusal || pin);
  const left = pairs.filter((pair) => !usable.includes(pair));
  // Without values there is no conflict. With them, a refusal that has no pin asks for the file to be rewritten.
  const isExplained = ({ refusal: { code, message }, older, newer }) =>
    code === 'UntypedColumn'
      ? /Write it as \S+,/.test(message) && (content !== 'values' || [older, newer].includes('untyped'))
      : content === 'values' && /rewrite the file/i.test(message);
  expect(left.filter((pair) => !isExplained(pair))).toEqual([]);
  if (format === 'csv' || format === 'json') expect(left).toEqual([]);
  if (content !== 'values') expect(usable.filter(({ pin }) => pin)).toEqual([]);

  const table = suite.table(scene.replace(/\W/g, '_'));
  await table.put({ [partitioned ? 'd=1/f' : 'a']: wide[`${scene} older`] });
  await table.sync({ format });
  await table.put({ [partitioned ? 'd=2/f' : 'b']: wide[`${scene} newer`] });
  const columns = usable.filter(({ pin }) => pin).map(({ column, pin }) => ({ name: column, type: pin }));
  const spec = { format, ...(columns.length > 0 && { columns }) };
  const { status } = await table.sync(spec);
  expect(status.warnings?.filter(({ code }) => makesQueriesWrong(code)) ?? []).toEqual([]);
  expect(queryableOf(status)).toBe('True Checked');
  expect((await table.sync(spec)).changes).toEqual([]);

  const select = (some) => table.rows(some.map(({ column }) => column).join(), 'ORDER BY "$path"');
  // A failed query is halved until it names a column.
  const misread = async (some) => {
    const rows = await select(some).catch((error) => error);
    if (rows instanceof Error) {
      if (some.length === 1) return [`${some[0].column} as ${some[0].pin}: ${rows.message}`];
      const half = some.length >> 1;
      const first = await misread(some.slice(0, half));
      return first.length > 0 ? first : misread(some.slice(half));
    }
    return some.flatMap(({ column, older, newer, pin }, index) => {
      const before = { values: [valueOf(format, older).at(-1)], nulls: [/^null$/], 'no rows': [] }[content];
      const expected = [...before, valueOf(format, newer).at(-1)];
      const values = rows.map((row) => shown(row[index]));
      const isRight =
        values.length === expected.length && values.every((value, row) => expected[row].test(value));
      return isRight ? [] : [`${column} as ${pin}: ${values}`];
    });
  };
  expect(await misread(usable)).toEqual([]);
  process.stdout.write(
    `${scene}: ${usable.length - columns.length} pairs read as they are, ${columns.length} with the pin, ${left.length} need a rewrite\n`,
  );
});

test.each([
  ['parquet', 'cents_then_more_cents', 'accepted'],
  ['avro', 'cents_then_more_cents', 'accepted'],
  ['parquet', 'timestamp_then_untyped', 'accepted'],
  ['parquet', 'bigint_then_double', 'double'],
  ['orc', 'int_then_cents', 'decimal(12,2)'],
  ['orc', 'date_then_timestamp', 'string'],
  ['avro', 'int_then_double', 'double'],
  ['json', 'object_then_worded', 'struct<k:string>'],
])('%s, %s: %s', (format, column, outcome) => {
  const { refusal, pin } = pairsOf.get(`${format},values,true`).find((pair) => pair.column === column);
  expect(refusal ? pin : 'accepted').toBe(outcome);
});
