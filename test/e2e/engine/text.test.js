import { engineSuite } from '../../support/engine-suite.js';
import { compressed } from '../../support/samples/compressed.js';
import { warningCodes } from '../../support/status.js';

const suite = engineSuite();
let tables = 0;

/** A new table with one partition, d=1. */
async function tableOf(content, spec, name = 'a') {
  const table = suite.table(`text_${++tables}`);
  await table.put({ [`d=1/${name}`]: content });
  const { status } = await table.sync(spec);
  return { ...table, status };
}

async function addPartition(table, content, spec) {
  await table.put({ 'd=2/a': content });
  return (await table.sync(spec)).status;
}

const rowsOf = (table) => table.rows('*', 'ORDER BY d, 1');
const pin = (name, type) => ({ columns: [{ name, type }] });

describe('evolution', () => {
  // prettier-ignore
  test.each([
    ['CSV: an appended column', 'id\n1\n', 'id,n\n2,5\n', [[1, '1']], [[1, null, '1'], [2, 5, '2']]],
    ['CSV: a missing last column', 'id,n\n1,5\n', 'id\n2\n', [[1, 5, '1']], [[1, 5, '1'], [2, null, '2']]],
    ['CSV: bigint to double', 'n\n1\n', 'n\n2.5\n', [[1, '1']], [[1, '1'], [2.5, '2']]],
    ['CSV: an empty column takes a type', 'id,n\n1,\n', 'id,n\n2,5\n', [[1, '', '1']], [[1, null, '1'], [2, 5, '2']]],
    ['CSV: no quotes in a quoted table', 'id\n"1,a"\n', 'id,n\n2,5\n', [['1,a', '1']], [['1,a', null, '1'], ['2', '5', '2']]],
    ['CSV: backslashes in a quoted table', 'name\n"A,B"\n', 'name\nC:\\d\n', [['A,B', '1']], [['A,B', '1'], ['C:\\d', '2']]],
    ['CSV: quotes after backslashes', 'name\nC:\\d\n', 'name\n"E,F"\n', [['C:\\d', '1']], [['C:\\d', '1'], ['E,F', '2']]],
    ['CSV: quotes in a table of strings', 'name\nA\n', 'name\n"B,C"\n', [['A', '1']], [['A', '1'], ['B,C', '2']]],
    ['JSON: an appended key', '{"a":1}', '{"b":"x","a":2}', [[1, '1']], [[1, null, '1'], [2, 'x', '2']]],
    ['JSON: a missing key', '{"a":1,"b":"x"}', '{"b":"y"}', [[1, 'x', '1']], [[1, 'x', '1'], [null, 'y', '2']]],
    ['JSON: reordered keys', '{"a":1,"b":"x"}', '{"b":"y","a":2}', [[1, 'x', '1']], [[1, 'x', '1'], [2, 'y', '2']]],
    ['JSON: bigint to double', '{"o":{"n":1}}', '{"o":{"n":2.5}}', [[[1], '1']], [[[1], '1'], [[2.5], '2']]],
    ['JSON: a new field in a list of structs', '{"i":1,"w":[{"s":"q","c":1.5}]}', '{"i":2,"w":[{"s":"q","z":"z","c":2.5}]}',
      [[1, [['q', 1.5]], '1']], [[1, [['q', 1.5, null]], '1'], [2, [['q', 2.5, 'z']], '2']]],
    ['JSON: null and [] take types', '{"z":null,"l":[]}', '{"z":{"a":1},"l":[2]}', [[null, [], '1']], [[null, [], '1'], [[1], [2], '2']]],
    ['JSON: a key that needs a mapping', '{"a":1}', '{"a":2,"b.c":3}', [[1, '1']], [[1, null, '1'], [2, 3, '2']]],
    ['JSON: case starts to count', '{"Id":1}', '{"Id":2,"Ref":"a","ref":"b"}', [[1, '1']], [[1, null, null, '1'], [2, 'a', 'b', '2']]],
  ])('%s', async (_, first, second, before, after) => {
    const table = await tableOf(first);
    expect(await rowsOf(table)).toEqual(before);
    expect(warningCodes(await addPartition(table, second))).toEqual([]);
    expect(await rowsOf(table)).toEqual(after);
    expect((await table.sync()).changes).toEqual([]);
  });

  test.each([
    ['CSV text among numbers', 'n\n1\n', 'n\none\n', 'one'],
    ['CSV quotes in a typed table', 'n\n1\n', 'n\n"2,a"\n', '2,a'],
    ['JSON text among numbers', '{"n":1}', '{"n":"one"}', 'one'],
    ['a JSON object among numbers', '{"n":1}', '{"n":{"a":2}}', '{"a":2}'],
  ])('%s: rejected, until the column is pinned to string', async (_, first, second, value) => {
    const table = await tableOf(first);
    expect((await addPartition(table, second)).partitions.rejected).toBe(1);
    expect(await rowsOf(table)).toEqual([[1, '1']]);
    await table.sync(pin('n', 'string'));
    expect(await rowsOf(table)).toEqual([
      ['1', '1'],
      [value, '2'],
    ]);
  });

  test('CSV columns in another order are rejected', async () => {
    const table = await tableOf('sku,qty\nk1,4');
    expect((await addPartition(table, 'qty,sku\n5,k2')).partitions.rejected).toBe(1);
    expect(await rowsOf(table)).toEqual([['k1', 4, '1']]);
  });

  test('quotes in one partition of a new table make every partition readable', async () => {
    const table = suite.table('text_quotes');
    await table.put({
      'd=1/a': 'id,ok\n1,true\n',
      'd=2/a': 'id,ok\n"2",false\n',
      'd=3/a': 'id,ok,n\n3,true,4\n',
    });
    await table.sync();
    expect(await table.rows('id, ok, n')).toEqual([
      ['1', 'true', null],
      ['2', 'false', null],
      ['3', 'true', '4'],
    ]);
  });
});

describe('files that read right, with no warning', () => {
  // prettier-ignore
  test.each([
    ['\ufeffsku,qty\r\nk1,4\r\n', {}, ['k1', 4]],
    ['\ufeffk1,4\n', {}, ['k1', 4]],
    ['sku,qty\rk1,4\r', {}, ['k1', 4]],
    ['sep=;\nsku;qty\nk1;4\n', {}, ['k1', 4]],
    ['Stock\n\nsku\tqty\nk1\t4\n', {}, ['k1', 4]],
    ['"SKU (new)"|"Größe"\nk1|4\n', {}, ['k1', 4]],
    ['zip,n\n01234,5', {}, ['01234', 5]],
    ['a,b,c\nTRUE,-1e3,.5\n', {}, [true, -1000, 0.5]],
    ['"id","place"\n"1","Dock ""4"", east"', {}, ['1', 'Dock "4", east']],
    ['id,t\n1,"C:\\a, b\\"\n', {}, ['1', 'C:\\a, b\\']],
    ['id,t\n1,"a \\"b\\" c"\n', {}, ['1', 'a "b" c']],
    ['id,t\n1,"a\\\\b"\n', {}, ['1', 'a\\\\b']],
    ['id,t\n1,a\\,b\n', {}, [1, 'a,b']],
    ['a,b\nkg,m\n1,2\n', { formatOptions: { withHeader: true, skipFirst: true } }, [1, 2]],
    ["a,b\n1,'x,y'\n", { formatOptions: { quoteChar: "'" } }, ['1', 'x,y']],
    ['a,b\n1,"x"\n', { formatOptions: { quoteChar: -1 } }, [1, '"x"']],
    ['a§b\n1§2\n', { formatOptions: { separator: '§' } }, ['1', '2']],
    ['\ufeff{"orderId":1,"o":{"inKey":2}}\r\n', {}, [1, [2]]],
    ['{"id":9007199254740993,"r":1.0}', {}, [9007199254740993n, 1]],
    ['{"Ref":"a","ref":"b","o":{"inKey":1}}', {}, ['a', 'b', [1]]],
    ['{"detail-type":1,"@t":2,"a b":3,"a:b/c#":4,"x,y":5}', {}, [1, 2, 3, 4, 5]],
    ['{"o":{"Content-Type":1,"x:int>":2,"a b":3,"$id":4,"é":5,"1":6,"":7}}', {}, [[1, 2, 3, 4, 5, 6, 7]]],
    ['{"m":{"A-b":"x"}}', pin('m', 'map<string,string>'), [{ 'A-b': 'x' }]],
    ['{"t":"2024-03-01T10:00:00Z"}', pin('t', 'timestamp'), [expect.stringMatching(/^2024-03-01 10:00:00/)]],
  ])('%j with %j', async (content, spec, row) => {
    const table = await tableOf(content, spec);
    expect(warningCodes(table.status)).toEqual([]);
    expect(await table.rows('*', '')).toEqual([[...row, '1']]);
  });

  test.each(['NA', '-', '?', 'None'])('%s among numbers and truth values is NULL', async (mark) => {
    const table = await tableOf(`id,n,r,ok\n1,${mark},${mark},${mark}\n2,5,0.5,true\n`);
    expect(await table.rows('n, r, ok', 'ORDER BY id')).toEqual([
      [null, null, null],
      [5, 0.5, true],
    ]);
  });

  test('every codec, mixed in one table', async () => {
    const files = await compressed('id,name\n1,Ada\n');
    const extensions = { gzip: 'gz', zstd: 'zst', bzip2: 'bz2', snappy: 'snappy', lz4: 'lz4' };
    const table = suite.table('text_codecs');
    for (const [codec, extension] of Object.entries(extensions)) {
      await table.put({ [`d=${codec}/a.csv.${extension}`]: files[codec] });
    }
    expect(warningCodes((await table.sync()).status)).toEqual([]);
    expect(await rowsOf(table)).toEqual(
      Object.keys(extensions)
        .sort()
        .map((codec) => [1, 'Ada', codec]),
    );
  }, 600_000);
});

describe('each warning is of something that the engine really gets wrong', () => {
  const outcome = (table) =>
    table.rows('*', '').then(
      (rows) => rows.map((row) => row.slice(0, -1)),
      () => 'fails',
    );

  // prettier-ignore
  test.each([
    ['TextEncoding', Buffer.from('id,city\n1,Zürich\n', 'latin1'), [[1, 'Z\ufffdrich']]],
    ['NumberFormat', 'a;b\n1,5;2\n', [['1,5', 2]]],
    ['PaddedCells', 'a, b\n1, 2\n', [[1, ' 2']]],
    ['BlankRows', 'a,b\n1,2\n\n', [[1, 2], [null, null]]],
    ['BlankRows', '{"a":1}\n\n{"a":2}', [[1], [null], [2]]],
    ['RaggedRows', 'a,b\n1,2,3\n', [[1, 2]]],
    ['MultiLineRecords', 'id,text\n1,"first\nsecond"', [['1', null], [null, null]]],
    ['RecordsShareLine', '{"a":1}{"a":2}', [[1]]],
    ['WrappedRecords', '[\n{"a":1}\n]', 'fails'],
    ['MalformedRecords', '{"a":1}\n{"a":', 'fails'],
    ['DuplicateKeys', '{"a":1,"a":2}', [[2]]],
  ])('%s', async (code, content, rows) => {
    const table = await tableOf(content);
    expect(warningCodes(table.status)).toEqual([code]);
    expect(await outcome(table)).toEqual(rows);
  });

  test.each([
    ['CompressionExtension', 'gzip', 'a'],
    ['CompressionExtension', 'gzip', 'a.GZ'],
    ['CompressionFraming', 'snappyFrames', 'a.snappy'],
    ['CompressionFraming', 'lz4Frames', 'a.lz4'],
  ])('%s: %s as %s', async (code, codec, name) => {
    const table = await tableOf((await compressed('1,2\n'))[codec], {}, name);
    expect(warningCodes(table.status)).toEqual([code]);
    expect(await outcome(table)).not.toEqual([[1, 2]]);
  });
});
