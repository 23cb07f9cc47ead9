import { engineSuite } from '../../support/engine-suite.js';
import { writeBinaryFiles } from '../../support/samples/python-writers.js';
import { conditionOf, warningCodes } from '../../support/status.js';

const FORMATS = ['parquet', 'orc', 'avro'];
const INT32 = 'pa.array([1], pa.int32())';
const NARROW_STRUCT = 'pa.array([{"n": 1}], pa.struct([("n", pa.int32())]))';

// The columns of an older and a newer file, the row that the older gives alone, and the rows of both.
// `refusedBy` lists the formats in which the newer file must be rejected instead, with what the warning names.
const EVOLUTIONS = {
  appended: {
    files: ['{"id": [1]}', '{"id": [2], "note": ["b"]}'],
    before: [1],
    after: [
      [1, null],
      [2, 'b'],
    ],
  },
  missing_last: {
    files: ['{"id": [1], "note": ["a"]}', '{"id": [2]}'],
    before: [1, 'a'],
    after: [
      [1, 'a'],
      [2, null],
    ],
  },
  missing_middle: {
    files: ['{"id": [1], "a": [10], "b": [11]}', '{"id": [2], "b": [21]}'],
    before: [1, 10, 11],
    after: [
      [1, 10, 11],
      [2, null, 21],
    ],
    refusedBy: { orc: /Position 2/ },
  },
  reordered: {
    files: ['{"id": [1], "a": [10], "b": [11]}', '{"id": [2], "b": [21], "a": [20]}'],
    before: [1, 10, 11],
    after: [
      [1, 10, 11],
      [2, 20, 21],
    ],
    refusedBy: { orc: /Position 2/ },
  },
  struct_fields: {
    files: [
      '{"id": [1], "s": [{"l": [{"a": 1, "c": "x"}], "gone": True}]}',
      '{"id": [2], "s": [{"new": 5, "l": [{"c": "y", "b": 2.5, "a": 2}]}]}',
    ],
    before: [1, [[[1, 'x']], true]],
    after: [
      [1, [[[1, 'x', null]], true, null]],
      [2, [[[2, 'y', 2.5]], null, 5]],
    ],
  },
  widened: {
    files: [
      `{"id": ${INT32}, "ratio": pa.array([0.5], pa.float32()), "s": ${NARROW_STRUCT}}`,
      '{"id": [2**40], "ratio": [0.1], "s": [{"n": 2**40}]}',
    ],
    before: [1, 0.5, [1]],
    after: [
      [1, 0.5, [1]],
      [2 ** 40, 0.1, [2 ** 40]],
    ],
  },
  narrower: {
    files: ['{"id": [-2**40]}', `{"id": ${INT32}}`],
    before: [-(2 ** 40)],
    after: [[-(2 ** 40)], [1]],
  },
  conflict: {
    files: ['{"id": [1], "n": [5]}', '{"id": [2], "n": ["five"]}'],
    before: [1, 5],
    refusedBy: Object.fromEntries(FORMATS.map((format) => [format, /string.*bigint/])),
  },
  recased: {
    files: ['{"Id": [1]}', '{"ID": [2]}'],
    before: [1],
    after: [[1], [2]],
    refusedBy: { avro: /spelled "ID"/ },
  },
};

const OTHER_FILES = {
  untyped_0: 'parquet({"id": [1], "a": [None], "b": [None]})',
  untyped_1: 'parquet({"id": [2], "a": [2.5], "b": ["x"]})',
  keyedOrc: 'orc({"id": [1], "d": ["inner"], "n": [2]})',
  unsigned: 'parquet({"n": pa.array([4_000_000_000], pa.uint32())})',
  oddNames:
    'parquet({"Unit Price": [1], "$path": [2], "s": [{"a-b": 3, "c:d": 4, "é f": 5}], "Ref": [6], "ref": ["x"]})',
  oddOrcNames: 'orc({"Ref": [1], "ref": ["x"], "$path": [2], "s": [{"a-b": 3, "c": 4}]})',
  logical: `avro({"day": [3], "ms": [1000], "us": [1000000]}, record("r",
    day={"type": "int", "logicalType": "date"},
    ms={"type": "long", "logicalType": "timestamp-millis"},
    us={"type": "long", "logicalType": "timestamp-micros"}))`,
  named1: `avro({"a": [{"x": 1}], "b": [{"x": 2}], "e": ["A"], "z": [None]}, record("one.Row",
    a=record("P", x="int"), b="P", e={"type": "enum", "name": "E", "symbols": ["A"]}, z="null"))`,
  named2: `avro({"a": [{"x": 3}], "b": [{"x": 4, "y": "q"}], "e": ["B"], "z": [7]}, record("two.Line",
    a=["null", record("P", x="int")], b=record("Q", x="long", y="string"), e={"type": "enum", "name": "E", "symbols": ["B"]}, z="int"))`,
  keyed: 'avro({"d": ["inner"], "Id": [1]})',
};

const suite = engineSuite();
let files;

beforeAll(async () => {
  const versions = FORMATS.flatMap((format) =>
    Object.entries(EVOLUTIONS).flatMap(([name, evolution]) =>
      evolution.files.map((columns, index) => [`${format}_${name}_${index}`, `${format}(${columns})`]),
    ),
  );
  files = await writeBinaryFiles({ ...Object.fromEntries(versions), ...OTHER_FILES });
});

const condition = (status, type) => conditionOf(status, type)?.status;
const withoutKey = (rows) => rows.map((row) => row.slice(0, -1));

/** Syncs the older file, then both. Resolves to the last status, and the rows after each pass. */
async function evolve(table, source, keys, spec) {
  await table.put({ [keys[0]]: files[`${source}_0`] });
  expect(warningCodes((await table.sync(spec)).status)).toEqual([]);
  const before = await table.rows();
  await table.put({ [keys[1]]: files[`${source}_1`] });
  const { status } = await table.sync(spec);
  expect((await table.sync(spec)).changes).toEqual([]);
  return { status, before };
}

describe.each(FORMATS)('%s', (format) => {
  test.each(Object.entries(EVOLUTIONS))('partitioned: %s', async (name, evolution) => {
    const table = suite.table(`${format}_${name}`);
    const { status, before } = await evolve(table, `${format}_${name}`, ['d=1/f', 'd=2/f']);
    expect(withoutKey(before)).toEqual([evolution.before]);
    const refusal = evolution.refusedBy?.[format];
    expect(withoutKey(await table.rows())).toEqual(refusal ? [evolution.before] : evolution.after);
    const warning = {
      object: expect.stringContaining('d=2/'),
      message: expect.stringMatching(refusal ?? ''),
    };
    expect(status.warnings ?? []).toMatchObject(refusal ? [warning] : []);
    expect(status.partitions.rejected).toBe(refusal ? 1 : 0);
  });

  test.each(['appended', 'missing_last', 'struct_fields'])('unpartitioned: %s', async (name) => {
    const table = suite.table(`${format}_flat_${name}`);
    const { status, before } = await evolve(table, `${format}_${name}`, ['a', 'b']);
    expect(before).toEqual([EVOLUTIONS[name].before]);
    expect(await table.rows()).toEqual(EVOLUTIONS[name].after);
    expect(warningCodes(status)).toEqual([]);
  });

  test('unpartitioned: a conflict names the file', async () => {
    const { status } = await evolve(suite.table(`${format}_flat_conflict`), `${format}_conflict`, ['a', 'b']);
    expect(condition(status, 'Degraded')).toBe('True');
    expect(status.warnings).toMatchObject([{ object: expect.stringMatching(/\/b$/) }]);
  });

  test('Overwrite drops a column, and old partitions still read', async () => {
    const table = suite.table(`${format}_overwrite`);
    await evolve(table, `${format}_missing_last`, ['d=1/f', 'd=2/f'], { schemaEvolution: 'Overwrite' });
    expect(withoutKey(await table.rows())).toEqual([[1], [2]]);
  });

  test('Overwrite adds a column, and old partitions still read', async () => {
    const table = suite.table(`${format}_overwrite_added`);
    await evolve(table, `${format}_appended`, ['d=1/f', 'd=2/f'], { schemaEvolution: 'Overwrite' });
    expect(withoutKey(await table.rows())).toEqual(EVOLUTIONS.appended.after);
  });

  test('Overwrite changes struct fields, and old partitions still read', async () => {
    const table = suite.table(`${format}_overwrite_struct`);
    await evolve(table, `${format}_struct_fields`, ['d=1/f', 'd=2/f'], { schemaEvolution: 'Overwrite' });
    expect(await table.rows('id, s.new, s.l[1].a, s.l[1].b')).toEqual([
      [1, null, 1, null],
      [2, 5, 2, 2.5],
    ]);
  });

  test('a first pass takes both versions at once', async () => {
    const table = suite.table(`${format}_at_once`);
    await table.put({ 'd=1/f': files[`${format}_widened_0`], 'd=2/f': files[`${format}_widened_1`] });
    expect(warningCodes((await table.sync()).status)).toEqual([]);
    expect(withoutKey(await table.rows())).toEqual(EVOLUTIONS.widened.after);
  });

  test('pins widen a column and add one that no file has', async () => {
    const table = suite.table(`${format}_wide_pins`);
    await table.put({ 'd=1/f': files[`${format}_widened_0`] });
    await table.sync();
    const columns = [
      { name: 'id', type: 'bigint' },
      { name: 'ratio', type: 'double' },
      { name: 'later', type: 'date' },
    ];
    expect(warningCodes((await table.sync({ columns })).status)).toEqual([]);
    expect(await table.rows('id, ratio, later')).toEqual([[1, 0.5, null]]);
  });

  test('declared columns read without a file being opened', async () => {
    const table = suite.table(`${format}_declared`);
    await table.put({ 'd=1/f': files[`${format}_appended_0`], 'd=2/f': files[`${format}_appended_1`] });
    const columns = [
      { name: 'id', type: 'bigint' },
      { name: 'note', type: 'string' },
    ];
    await table.sync({ format, inferSchema: false, columns });
    expect(withoutKey(await table.rows())).toEqual(EVOLUTIONS.appended.after);
  });

  test('pinning string over a conflict reads both partitions, or rejects one by name', async () => {
    const table = suite.table(`${format}_pinned`);
    await table.put({ 'd=1/f': files[`${format}_conflict_0`], 'd=2/f': files[`${format}_conflict_1`] });
    const { status } = await table.sync({ columns: [{ name: 'n', type: 'string' }] });
    // An Avro reader cannot cast a number to a string.
    const casts = format !== 'avro';
    expect(await table.rows('id, n')).toEqual([...(casts ? [[1, '5']] : []), [2, 'five']]);
    const code = casts ? 'UndocumentedCast' : 'TypeConflict';
    expect(status.warnings).toMatchObject([{ code, object: expect.stringContaining('d=1/') }]);
  });
});

test('avro: an unpartitioned table widens', async () => {
  const table = suite.table('avro_flat_widened');
  await evolve(table, 'avro_widened', ['a', 'b']);
  expect(await table.rows()).toEqual(EVOLUTIONS.widened.after);
});

test('glueparquet takes a new column and refuses a wider type', async () => {
  const spec = { format: 'glueparquet' };
  const growing = suite.table('glue_appended');
  await evolve(growing, 'parquet_appended', ['d=1/f', 'd=2/f'], spec);
  expect(withoutKey(await growing.rows())).toEqual(EVOLUTIONS.appended.after);
  const widening = suite.table('glue_widened');
  const { status } = await evolve(widening, 'parquet_widened', ['d=1/f', 'd=2/f'], spec);
  expect(status.partitions.rejected).toBe(1);
  expect(withoutKey(await widening.rows())).toEqual([EVOLUTIONS.widened.before]);
});

test.each([
  ['unsigned', [4_000_000_000 - 2 ** 32], 'UnsignedOverflow'],
  ['oddNames', [1, [5]], 'UnusableName'],
  ['oddOrcNames', [1, 'x', 2, [4]], 'UnusableName'],
])('%s: the table reads, with a warning', async (name, row, code) => {
  const table = suite.table(name.toLowerCase());
  await table.put({ f: files[name] });
  expect(warningCodes((await table.sync()).status)).toContain(code);
  expect(await table.rows()).toEqual([row]);
});

test.each([
  [undefined, ['1970-01-04', '1970-01-01 00:00:01.000', '1970-01-01 00:00:01.000']],
  ['1.8', ['1970-01-04', '1970-01-01 00:00:01.000', 1000000]],
  ['1.7', [3, 1000, 1000000]],
])('avro: logical types under version %s', async (version, row) => {
  const table = suite.table(`version_${version?.at(-1)}`);
  await table.put({ f: files.logical });
  await table.sync(version && { formatOptions: { version } });
  expect(await table.rows()).toEqual([row]);
});

test('avro: named types, enums and a field of nulls evolve across renamed records', async () => {
  const table = suite.table('named');
  await table.put({ 'd=1/f': files.named1 });
  await table.sync();
  expect(await table.rows()).toEqual([[[1], [2], 'A', null, '1']]);
  await table.put({ 'd=2/f': files.named2 });
  await table.sync();
  expect(withoutKey(await table.rows())).toEqual([
    [[1], [2, null], 'A', null],
    [[3], [4, 'q'], 'B', 7],
  ]);
});

test('avro: a field named like a partition key gives way to the key', async () => {
  const table = suite.table('keyed');
  await table.put({ 'd=1/f': files.keyed });
  await table.sync();
  expect(await table.rows()).toEqual([[1, '1']]);
});

test('orc: a column named like a partition key keeps its place', async () => {
  const table = suite.table('keyed_orc');
  await table.put({ 'd=1/f': files.keyedOrc });
  await table.sync();
  expect(await table.rows('id, n, d')).toEqual([[1, 2, '1']]);
});

test('parquet: columns without a type take one from a later file', async () => {
  const table = suite.table('untyped');
  await table.put({ 'd=1/f': files.untyped_0 });
  await table.sync();
  expect(await table.rows()).toEqual([[1, null, null, '1']]);
  await table.put({ 'd=2/f': files.untyped_1 });
  await table.sync();
  expect(withoutKey(await table.rows())).toEqual([
    [1, null, null],
    [2, 2.5, 'x'],
  ]);
});

test.each(['parquet', 'orc'])(
  '%s: an unpartitioned table does not widen, and names the file',
  async (format) => {
    const table = suite.table(`${format}_flat_widened`);
    const { status } = await evolve(table, `${format}_widened`, ['a', 'b']);
    expect(status.warnings).toMatchObject([{ code: 'TypeConflict', object: expect.stringMatching(/\/b$/) }]);
  },
);

test('avro: a declared small integer is refused, since Trino could not read it', async () => {
  const table = suite.table('avro_small');
  await table.put({ f: files.avro_widened_0 });
  const { report } = await table.sync({
    format: 'avro',
    inferSchema: false,
    columns: [{ name: 'id', type: 'smallint' }],
  });
  expect(report.problem).toMatchObject({
    reason: 'InvalidSpec',
    message: expect.stringContaining('Declare it as int'),
  });
});
