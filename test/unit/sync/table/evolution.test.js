import { columnsOf, filesOf, ROOT, useLake } from '../../../support/lake.js';
import { parquet } from '../../../support/samples/parquet.js';
import { codesOf, conditionOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
const partitionColumns = () => lake.partitions().map(columnsOf);

/** One pass after each partition. */
async function arrive(contents, spec) {
  let status;
  for (const [index, content] of contents.entries()) {
    lake.put({ [`d=${index + 1}/a`]: content });
    status = await lake.sync(spec);
  }
  return status;
}

describe('Merge', () => {
  test('an appended column leaves old partitions untouched', async () => {
    const status = await arrive(['a,b\n1,2\n', 'a,b,c\n1,2,x\n']);
    expect(partitionColumns()).toEqual([
      ['a bigint', 'b bigint'],
      ['a bigint', 'b bigint', 'c string'],
    ]);
    expect(status.partitions).toMatchObject({ added: 1, updated: 0 });
  });

  test('so does one in JSON, where a partition with missing and reordered keys lists them as the table does', async () => {
    const status = await arrive(['{"a":1,"b":1}', '{"c":1,"a":1}']);
    expect(partitionColumns()).toEqual([
      ['a bigint', 'b bigint'],
      ['a bigint', 'b bigint', 'c bigint'],
    ]);
    expect(status.partitions.updated).toBe(0);
  });

  test('a new struct field goes last, in old partitions too', async () => {
    await arrive(['{"why":[{"svc":"q","cost":1.5}]}', '{"why":[{"svc":"q","zone":"z","cost":2.5}]}']);
    const columns = ['why array<struct<svc:string,cost:double,zone:string>>'];
    expect([lake.columns(), ...partitionColumns()]).toEqual([columns, columns, columns]);
    await lake.expectIdle();
  });

  test('text widens from integer to double without reopening old files, the table first', async () => {
    await arrive(['{"n":1}', '{"n":1.5}']);
    expect(partitionColumns()).toEqual([['n double'], ['n double']]);
    expect(lake.aws.counts().GetObject).toBe(1);
    const writes = lake.aws.requests
      .map(({ operation }) => operation)
      .filter((name) => /Update|Create/.test(name));
    expect(writes).toEqual(['UpdateTable', 'BatchCreatePartition', 'BatchUpdatePartition']);
    expect(lake.locations()).toEqual(['d=1/', 'd=2/']);
  });

  test('a rewrite that was stopped is ended by the next pass', async () => {
    await arrive(['{"n":1}']);
    lake.put({ 'd=2/a': '{"n":1.5}' });
    lake.once('BatchUpdatePartition', () => ({ error: 'AccessDeniedException' }));
    expect(reasonOf(await lake.sync())).toBe('AccessDenied');
    await lake.sync();
    expect(partitionColumns()).toEqual([['n double'], ['n double']]);
  });

  test('a published column never becomes string: the partition is rejected until it is pinned', async () => {
    const status = await arrive(['{"n":1}', '{"n":"one"}']);
    expect([lake.columns(), lake.values(), reasonOf(status)]).toEqual([['n bigint'], ['1'], 'Synced']);
    expect(status.warnings).toEqual([
      {
        code: 'TypeConflict',
        object: `${ROOT}d=2/a`,
        message: expect.stringMatching(/n is string here and bigint.*Pin n as string/),
      },
    ]);
    expect(conditionOf(status, 'Degraded').message).toContain(`${ROOT}d=2/a`);
    await lake.expectIdle();

    const cured = await lake.sync({ columns: [{ name: 'n', type: 'string' }] });
    expect([partitionColumns(), conditionOf(cured, 'Degraded')]).toEqual([
      [['n string'], ['n string']],
      undefined,
    ]);
  });

  test('a new table sees its whole history before it publishes a type', async () => {
    lake.put(filesOf(900, (index) => [`d=${index}/a`, index < 800 ? '{"n":1}' : '{"n":"one"}']));
    const status = await lake.sync();
    expect([lake.columns(), status.partitions.added]).toEqual([['n string'], 900]);
    await lake.expectIdle();
  });

  test("a new table with quotes keeps an earlier file's backslashes", async () => {
    lake.put({ 'd=1/a': 'id,path\n1,C:\\logs\n', 'd=2/a': 'id,path\n2,"a, b"\n' });
    await lake.sync();
    expect(lake.table().StorageDescriptor.SerdeInfo.Parameters.escapeChar).toBe('\x7f');
    expect(lake.table().Parameters.backslashes).toBeUndefined();
    await lake.expectIdle();
  });

  test('columns of nulls take a type once data shows one', async () => {
    await arrive(['{"id":9007199254740993,"r":1.0,"z":null,"l":[]}']);
    expect(lake.columns()).toEqual(['id bigint', 'r double', 'z string', 'l array<string>']);
    await arrive(['{"id":9007199254740993,"r":1.0,"z":null,"l":[]}', '{"z":true,"l":[1]}']);
    const columns = ['id bigint', 'r double', 'z boolean', 'l array<bigint>'];
    expect([lake.columns(), ...partitionColumns()]).toEqual([columns, columns, columns]);
  });

  test('Parquet widens on the table, and each partition keeps its own type to be cast from', async () => {
    await arrive([parquet({ id: 'INT32', ratio: 'FLOAT' }), parquet({ ratio: 'DOUBLE', id: 'INT64' })]);
    expect(lake.columns()).toEqual(['id bigint', 'ratio double']);
    expect(partitionColumns()).toEqual([
      ['id int', 'ratio float'],
      ['id bigint', 'ratio double'],
    ]);
    await lake.expectIdle();
  });

  test.each([
    ['parquet', 'DOUBLE', /n is double here and int/],
    ['parquet', 'STRING', /n is string here and int/],
    ['glueparquet', 'INT64', /n is bigint here and int/],
  ])('%s refuses int to %s, with both types', async (format, type, message) => {
    const status = await arrive([parquet({ n: 'INT32' }), parquet({ n: type })], { format });
    expect(status.warnings).toMatchObject([
      { code: 'TypeConflict', message: expect.stringMatching(message) },
    ]);
  });

  test('unpartitioned Parquet widens only if all its files agree', async () => {
    lake.put({ a: parquet({ n: 'INT32' }) });
    await lake.sync();
    lake.put({ 0: parquet({ n: 'INT64' }) });
    expect((await lake.sync()).warnings).toMatchObject([{ code: 'TypeConflict', object: `${ROOT}0` }]);
    expect(lake.columns()).toEqual(['n int']);
    lake.remove('a');
    await lake.sync();
    expect(lake.columns()).toEqual(['n bigint']);
  });

  test('the result does not depend on which read ends first', async () => {
    const run = async (delay) => {
      lake.reset();
      lake.put(filesOf(8, (index) => [`d=${index}/a`, `{"c${index}":1}`]));
      lake.aws.intercept(
        ({ input }) =>
          input.Key && new Promise((resolve) => setTimeout(resolve, delay(Number(input.Key[4])))),
      );
      await lake.sync();
      return [lake.columns(), partitionColumns()];
    };
    expect(await run((index) => 80 - index * 10)).toEqual(await run((index) => index * 10));
  });
});

describe('one bad file', () => {
  test('costs one new partition', async () => {
    lake.put({
      'd=1/a': parquet({ n: 'INT32' }),
      'd=2/a': parquet({ n: 'INT32', m: 'INT32' }),
      'd=2/b': 'PAR1 broken',
      'd=3/a': '{"n":1}',
      'd=4/a': parquet({ n: 'INT32' }),
    });
    const status = await lake.sync();
    expect([lake.values(), lake.columns(), codesOf(status)]).toEqual([
      ['1', '4'],
      ['n int'],
      ['MixedFormats', 'UnreadableFile'],
    ]);
    expect(status.partitions.rejected).toBe(2);
    await lake.expectIdle();
  });

  test.each([['d=1/'], ['']])('in the registered folder "%s" leaves the catalog as it is', async (folder) => {
    lake.put({ [`${folder}a.csv`]: 'sku,qty\nk1,4' });
    await lake.sync({ sampleSize: 3 });
    lake.put({ [`${folder}0.csv`]: 'sku,qty,more\nk1,4,5' });
    lake.put({ [`${folder}b.csv`]: 'qty,sku\n5,k2' });
    const last = await lake.sync({ sampleSize: 3 });
    // The table only remembers the rejection.
    expect(lake.changes).toMatchObject([{ kind: 'table', differences: [{ bookkeeping: true }] }]);
    expect(lake.aws.counts().glueWrites).toBe(1);
    expect(last.warnings).toMatchObject([{ code: 'ColumnsShifted', object: `${ROOT}${folder}b.csv` }]);
    expect(conditionOf(last, 'Degraded').message).toContain('b.csv');
  });

  test('whose first row may be data does not get its cells into status', async () => {
    const status = await arrive(['Ann,Oslo\nBob,Rome\n', 'Cid,Bern\nDan,Graz\n']);
    expect(status.warnings[0]).toMatchObject({
      code: 'ColumnsShifted',
      message: expect.stringContaining('withHeader'),
    });
    expect(JSON.stringify(status)).not.toMatch(/cid|bern/i);
  });

  test('is not forgotten when a newer file arrives', async () => {
    await arrive([parquet({ n: 'INT32' })]);
    lake.put({ 'd=1/bad': 'PAR1 broken' });
    await lake.sync();
    lake.put({ 'd=1/newer': parquet({ n: 'INT32' }) });
    expect((await lake.sync()).warnings).toMatchObject([{ object: `${ROOT}d=1/bad` }]);
    lake.remove('d=1/bad');
    expect((await lake.sync()).warnings).toBeUndefined();
  });

  test('a new unpartitioned table is made from the others', async () => {
    lake.put({ 'a.csv': 'sku,qty\nk1,4', 'b.csv': 'qty,sku\n5,k2' });
    expect((await lake.sync()).warnings).toMatchObject([{ code: 'ColumnsShifted', object: `${ROOT}b.csv` }]);
    expect(lake.columns()).toEqual(['sku string', 'qty bigint']);
    await lake.expectIdle();
  });
});

describe('pins', () => {
  test('a narrower pin stays, with a warning', async () => {
    const status = await arrive([parquet({ ratio: 'DOUBLE' })], {
      columns: [{ name: 'ratio', type: 'float' }],
    });
    expect([lake.columns(), lake.values(), codesOf(status)]).toEqual([
      ['ratio float'],
      ['1'],
      ['PinnedTypeMismatch'],
    ]);
  });

  test('text that parses as the pin needs no warning', async () => {
    const columns = [
      { name: 'day', type: 'date' },
      { name: 'n', type: 'smallint' },
    ];
    const status = await arrive(['id,day,n\n1,2024-03-01,7\n'], { columns });
    expect([lake.columns(), status.warnings]).toEqual([['id bigint', 'day date', 'n smallint'], undefined]);
  });

  test('a type under OpenCSVSerde gets a warning', async () => {
    const spec = { columns: [{ name: 'id', type: 'int' }] };
    expect(codesOf(await arrive(['"id","place"\n"1","Dock 4, east"\n'], spec))).toEqual(['TypedQuotedCsv']);
    await lake.expectIdle(spec);
  });

  test('string reads Parquet of any plain type', async () => {
    await arrive([parquet({ n: 'INT32' }), parquet({ n: 'STRING' })], {
      columns: [{ name: 'n', type: 'string' }],
    });
    expect([lake.columns(), ...partitionColumns()]).toEqual([['n string'], ['n int'], ['n string']]);
  });

  test('they name the columns of a file without a header', async () => {
    const spec = {
      columns: [
        { name: 'id', type: 'int' },
        { name: 'price', type: 'double' },
      ],
    };
    await arrive(['1,2.5,3\n4,5.5,6\n', '1,2.5,3\n4,5.5,6\n'], spec);
    expect(lake.columns()).toEqual(['id int', 'price double', 'col2 bigint']);
    await lake.expectIdle(spec);
  });

  test.each([['UPDATE_IN_DATABASE'], ['LOG']])(
    'one that no file has is a last column, with %s',
    async (updateBehavior) => {
      const spec = { columns: [{ name: 'later', type: 'int' }], updateBehavior };
      await arrive(['a,b\n1,2\n'], spec);
      expect(lake.columns()).toEqual(['a bigint', 'b bigint', 'later int']);
      await lake.expectIdle(spec);
    },
  );
});

test.each([
  ['{"d":"1","a":1}', ['a bigint']],
  ['d,a\n1,2\n', ['d_in_file bigint', 'a bigint']],
])('a column named like a key does not repeat it: %j', async (content, columns) => {
  await arrive([content, content]);
  expect([lake.columns(), lake.values()]).toEqual([columns, ['1', '2']]);
});

describe('a spec edit that affects inference', () => {
  test('reads again, and drops columns that the wrong separator made up', async () => {
    await arrive(['a;b\n1;2\n'], { format: 'csv', formatOptions: { separator: '|', withHeader: true } });
    expect(lake.columns()).toHaveLength(1);
    await lake.sync({ format: 'csv' });
    expect([lake.columns(), ...partitionColumns()]).toEqual([
      ['a bigint', 'b bigint'],
      ['a bigint', 'b bigint'],
    ]);
    expect(lake.partition('1').StorageDescriptor.SerdeInfo.Parameters['field.delim']).toBe(';');
    await lake.expectIdle({ format: 'csv' });
  });

  test('stating quoteChar, the cure for quotes that came later, gives a table that engines read', async () => {
    expect(codesOf(await arrive(['id,place\n1,Dock\n', 'id,place\n2,"Dock 4, east"\n']))).toEqual([
      'IncompatibleFiles',
    ]);
    const spec = { formatOptions: { quoteChar: '"' } };
    expect((await lake.sync(spec)).warnings).toBeUndefined();
    expect(partitionColumns()).toEqual([
      ['id string', 'place string'],
      ['id string', 'place string'],
    ]);
    await lake.expectIdle(spec);
  });

  test('makes no published column a string for the sake of a rejected partition', async () => {
    await arrive(['{"n":1}', '{"n":"one"}']);
    await lake.sync({ formatOptions: { multiLine: false } });
    expect([lake.columns(), lake.values()]).toEqual([['n bigint'], ['1']]);
  });

  test('takes a parameter that no longer holds off the partitions too', async () => {
    await arrive(['a,b\nx,y\n'], { formatOptions: { withHeader: true } });
    await lake.sync({ formatOptions: { withHeader: false } });
    expect(lake.columns()).toEqual(['col0 string', 'col1 string']);
    for (const { Parameters, StorageDescriptor } of [lake.table(), lake.partition('1')]) {
      expect(Object.keys({ ...Parameters, ...StorageDescriptor.Parameters })).not.toContain(
        'skip.header.line.count',
      );
    }
  });

  test('leaves the table as it is if nothing can be read that way', async () => {
    await arrive(['{"a":1}']);
    expect(reasonOf(await lake.sync({ format: 'parquet' }))).toBe('UnreadableData');
    expect(lake.aws.counts().glueWrites).toBe(0);
  });
});

describe('updateBehavior: LOG', () => {
  const spec = { updateBehavior: 'LOG' };

  test.each([
    ['the same columns', 'a,b,c\n1,2.5,x\n'],
    ['leading columns', 'a,b\n1,2.5\n'],
    ['text that parses', 'a,b,c\n1,2,3\n'],
  ])('takes %s', async (_, content) => {
    const status = await arrive(['a,b,c\n1,2.5,x\n', content], spec);
    expect([lake.values(), status.warnings, status.pending]).toEqual([['1', '2'], undefined, undefined]);
    expect(lake.aws.counts().UpdateTable).toBeUndefined();
  });

  test.each([
    ['a new column', 'a,b,c\n1,2,3\n', 'SchemaHeld', ['add column c bigint']],
    ['a wider type', 'a,b\n1,2.5\n', 'SchemaHeld', ['change column b from bigint to double']],
    ['a subset that is not leading', 'b,c\n1,2\n', 'ColumnsShifted', undefined],
  ])('rejects %s, and says what is pending', async (_, content, code, pending) => {
    const status = await arrive(['a,b\n1,2\n', content], spec);
    expect([lake.values(), codesOf(status), status.pending, reasonOf(status)]).toEqual([
      ['1'],
      [code],
      pending,
      'Synced',
    ]);
    await lake.expectIdle(spec);
  });

  test('takes any subset by name, and a partition once the table is changed by hand', async () => {
    await arrive(['{"a":1,"b":1}', '{"b":1}', '{"c":1}'], spec);
    expect(lake.values()).toEqual(['1', '2']);
    lake.editTable((table) => table.StorageDescriptor.Columns.push({ Name: 'c', Type: 'int' }));
    await lake.sync(spec);
    expect([lake.values(), lake.columns()]).toEqual([
      ['1', '2', '3'],
      ['a bigint', 'b bigint', 'c int'],
    ]);
    await lake.expectIdle(spec);
  });

  test('holds back pins too', async () => {
    await arrive(['{"a":1}'], spec);
    const status = await lake.sync({
      ...spec,
      columns: [
        { name: 'a', type: 'string' },
        { name: 'd', type: 'int' },
      ],
    });
    expect([lake.columns(), lake.keys()]).toEqual([['a bigint'], ['d string']]);
    expect(status.pending).toEqual([
      'change partition key d from string to int',
      'change column a from bigint to string',
    ]);
  });
});

describe('schemaEvolution: Overwrite', () => {
  const spec = { schemaEvolution: 'Overwrite' };

  test('takes the last partition by value, whichever arrives last', async () => {
    lake.put({ 'd=9/a': '{"a":1,"b":1}', 'd=10/a': '{"b":1,"c":1}' });
    await lake.sync(spec);
    lake.put({ 'd=8/a': '{"z":1,"b":1}' });
    await lake.sync(spec);
    expect([lake.columns(), lake.values()]).toEqual([
      ['b bigint', 'c bigint'],
      ['10', '8', '9'],
    ]);
    await lake.expectIdle(spec);
  });

  test('does not take the null partition for the last', async () => {
    lake.put({ 'd=__HIVE_DEFAULT_PARTITION__/a': '{"a":1}' });
    await arrive(['{"a":1}', '{"a":1,"b":1}'], spec);
    expect(lake.columns()).toEqual(['a bigint', 'b bigint']);
  });

  test('nor the last inside a predicate', async () => {
    await arrive(['{"a":1}', '{"a":1,"b":1}'], spec);
    lake.put({ 'd=0/a': '{"a":1}' });
    await lake.sync({ ...spec, pushDownPredicate: "d = '0'" });
    expect([lake.columns(), lake.values()]).toEqual([
      ['a bigint', 'b bigint'],
      ['0', '1', '2'],
    ]);
  });

  test('drops columns, and rewrites old partitions to match by position', async () => {
    await arrive(['{"a":1,"b":"x"}', '{"b":"x","c":1}'], spec);
    expect([lake.columns(), ...partitionColumns()]).toEqual([
      ['b string', 'c bigint'],
      ['b string'],
      ['b string', 'c bigint'],
    ]);
    await lake.expectIdle(spec);
  });

  test('holds back a change that would shift data read by position', async () => {
    const status = await arrive(['a,b,c\n1,2,3\n', 'a,c\n1,3\n'], spec);
    expect([lake.columns().length, lake.values()]).toEqual([3, ['1']]);
    expect(status.pending).toEqual([expect.stringMatching(/^remove column b .*shift/)]);
    await lake.expectIdle(spec);
  });

  test('drops a last CSV column, which shifts nothing', async () => {
    await arrive(['a,b,c\n1,2,3\n', 'a,b\n1,2\n'], spec);
    expect(partitionColumns()).toEqual([
      ['a bigint', 'b bigint'],
      ['a bigint', 'b bigint'],
    ]);
  });

  test('keeps the wider type, and warns of one that old data may not fit', async () => {
    const status = await arrive(['{"p":1.5,"s":"x"}', '{"p":2,"s":1}'], spec);
    expect([lake.columns(), codesOf(status)]).toEqual([['p double', 's bigint'], ['OverwriteChangedType']]);
    await lake.expectIdle(spec);
  });

  test('an unpartitioned table takes its newest file, and any order once no old file is left', async () => {
    lake.put({ 'z.csv': 'a,b\n1,2\n' });
    await lake.sync(spec);
    lake.put({ 'a.csv': 'b,a\n1,2\n' });
    expect((await lake.sync(spec)).pending).toHaveLength(1);
    lake.remove('z.csv');
    await lake.sync(spec);
    expect(lake.columns()).toEqual(['b bigint', 'a bigint']);
  });
});
