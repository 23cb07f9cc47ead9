// Which files a pass reads, and what it then says of the table.
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { filesOf, ROOT, useLake } from '../../../support/lake.js';
import { parquet } from '../../../support/samples/parquet.js';
import { codesOf, conditionOf, queryableOf } from '../../../support/status.js';

const lake = useLake();
const at = (second) => ({ modified: new Date(1_700_000_000_000 + second * 1000) });
const opened = () => [...new Set(lake.inputs('GetObject').map(({ Key }) => Key.slice(2)))].sort();
const requests = () => lake.aws.counts().GetObject ?? 0;
const serde = () => lake.table().StorageDescriptor.SerdeInfo;
const BROKEN = gzipSync('{"n":1}\n').subarray(0, 14);

/** Puts the files one second apart, so that the last is the newest. */
function putInOrder(files, from = 0) {
  Object.entries(files).forEach(([path, body], index) => lake.put({ [path]: body }, at(from + index)));
}
const jsonFiles = (folder, count) => filesOf(count, (n) => [`${folder}${n}.json`, '{"n":1}\n']);
/** CSV of about this many KiB, whose last row has the only fraction. */
const lateFraction = (kib) => `id,v\n${'1,2\n'.repeat(kib * 256)}2,3.9\n`;

describe('values that a sample misses', () => {
  test.each([
    ['after 5,001 rows', `id,v\n${'1,2\n'.repeat(5001)}2,3.9\n`, 5002],
    ['after a megabyte', lateFraction(1024), 262_145],
  ])('a fraction %s makes the column double, and the count of records is exact', async (_, body, records) => {
    lake.put({ 'd=1/a.csv': body });
    expect(queryableOf(await lake.sync({ format: 'csv' }))).toBe('True Checked');
    expect([lake.columns(), requests()]).toEqual([['id bigint', 'v double'], 1]);
    expect(lake.partition('1').Parameters.recordCount).toBe(String(records));
    await lake.expectIdle({ format: 'csv' });
  });

  test('a fraction in the second of four one-line files', async () => {
    putInOrder(filesOf(4, (n) => [`d=1/${n}.json`, `{"price":${n === 1 ? 19.99 : 20}}\n`]));
    await lake.sync();
    expect([lake.columns(), requests()]).toEqual([['price double'], 4]);
  });

  test('a key after 8,000 lines', async () => {
    lake.put({ 'd=1/a.json.gz': gzipSync(`${'{"id":1}\n'.repeat(8000)}{"id":2,"coupon":"x"}\n`) });
    await lake.sync();
    expect(lake.columns()).toEqual(['id bigint', 'coupon string']);
  });

  const threeFiles = (folder, middle, usual = '1,Ann,3') =>
    putInOrder(filesOf(3, (n) => [`${folder}${n}.csv`, `id,name,n\n${n === 1 ? middle : usual}\n`]));

  test('quotes in the middle file choose the SerDe, or reject it from a published typed table', async () => {
    threeFiles('d=1/', '2,"Lee, Ann",3');
    await lake.sync();
    expect(serde().SerializationLibrary).toMatch(/OpenCSVSerde/);

    lake.reset();
    threeFiles('d=1/', '2,Lee,3');
    await lake.sync();
    threeFiles('d=2/', '2,"Lee, Ann",3');
    const status = await lake.sync();
    expect(status.warnings).toMatchObject([{ code: 'IncompatibleFiles', object: `${ROOT}d=2/1.csv` }]);
    expect([queryableOf(status), lake.values()]).toEqual(['False IncompatibleFiles', ['1']]);
  });

  test('a backslash in the middle file is kept', async () => {
    threeFiles('d=1/', '2,"C:\\temp",3', '1,"Lee, Ann",3');
    await lake.sync();
    expect(serde().Parameters.escapeChar).toBe('\x7f');
  });

  test.each([undefined, 0])(
    'with readBudget %s, newer files hide no bad one, also from a process with no status',
    async (readBudget) => {
      const each = (name, body) => filesOf(30, (n) => [`d=${n + 1}/${name}`, body]);
      lake.put({ 'd=0/a.json': '{"n":1}\n', ...each('a.json', '{"n":1}\n') }, at(0));
      lake.put(each('b.json.gz', BROKEN), at(1));
      expect((await lake.sync({ readBudget })).partitions).toMatchObject({ total: 1, rejected: 30 });
      lake.put(each('c.json', '{"n":1}\n'), at(2));
      expect((await lake.sync({ readBudget }, { status: undefined })).partitions).toMatchObject({
        total: 1,
        rejected: 30,
      });
      await lake.expectIdle({ readBudget });
      lake.remove(...Object.keys(each('b.json.gz')));
      expect((await lake.sync({ readBudget })).partitions).toMatchObject({ total: 31, rejected: 0 });
      expect(lake.table().Parameters['gluecatalog.dev/state']).not.toContain('rejected');
    },
  );

  test('a rejected folder is read in full before it is accepted for a reason that has gone', async () => {
    lake.put({ 'd=0/a.json': '{"n":1}\n' });
    await lake.sync();
    putInOrder({ ...jsonFiles('d=1/', 4), 'd=1/1.json': '{"n":1,"late":2}\n', 'd=1/2.json': '{"n":"x"}\n' });
    await lake.sync();
    await lake.expectIdle();
    expect(queryableOf(await lake.sync({ columns: [{ name: 'n', type: 'string' }] }))).toBe('True Checked');
    expect(lake.columns()).toEqual(['n string', 'late bigint']);
  });

  test.each([
    ['decimal(4,2)', '123.456', 'decimal(6,3)'],
    ['varchar(3)', 'abcde', 'varchar(5)'],
    ['tinyint', '300', 'smallint'],
  ])(
    'a late value that a pinned %s cannot hold is named, with the type that can',
    async (type, value, needed) => {
      lake.put({ 'd=1/a.csv': `id,v\n${'1,2\n'.repeat(20_000)}2,${value}\n` });
      const status = await lake.sync({ columns: [{ name: 'v', type }] });
      expect([queryableOf(status), status.warnings[0].message]).toEqual([
        'False PinnedTypeMismatch',
        expect.stringContaining(needed),
      ]);
      expect(queryableOf(await lake.sync({ columns: [{ name: 'v', type: needed }] }))).toBe('True Checked');
    },
  );
});

describe.each([
  ['a partition', 'd=1/', {}],
  ['a partition in event mode', 'd=1/', { recrawlBehavior: 'CRAWL_EVENT_MODE' }],
  ['an unpartitioned table', '', {}],
])('a file is read once in %s', (_, folder, spec) => {
  const sync = (name) => lake.sync(spec, { touched: spec.recrawlBehavior && [ROOT + folder + name] });
  beforeEach(async () => {
    putInOrder(jsonFiles(folder, 6), 10);
    await lake.sync(spec);
  });

  test.each([
    ['a new file', 'x.json', 20],
    ['a file with an older time', 'x.json', 0],
    ['a replaced file', '3.json', 20],
  ])('%s costs one read', async (_, name, second) => {
    lake.put({ [folder + name]: '{"n":1.5}\n{"n":2}\n' }, at(second));
    expect(queryableOf(await sync(name))).toBe('True Checked');
    expect([opened(), requests(), lake.columns()]).toEqual([[folder + name], 1, ['n double']]);
    if (folder) expect(lake.partition('1').Parameters.recordCount).toBe(name === 'x.json' ? '8' : '7');
    await lake.expectIdle(spec);
  });

  test('a deleted file costs none', async () => {
    lake.remove(`${folder}2.json`);
    expect([queryableOf(await sync('2.json')), requests()]).toEqual(['True Checked', 0]);
  });

  test('a warning outlasts newer files, and goes with the last file that deserves it', async () => {
    putInOrder({ [`${folder}x.json`]: '{"n":1}{"n":2}\n', [`${folder}y.json`]: '{"n":1}{"n":2}\n' }, 20);
    await sync('x.json');
    lake.put({ [`${folder}z.json`]: '{"n":1}\n' }, at(30));
    expect([queryableOf(await sync('z.json')), requests()]).toEqual(['False RecordsShareLine', 1]);
    lake.remove(`${folder}x.json`);
    expect((await sync('x.json')).warnings).toMatchObject([{ object: `${ROOT}${folder}y.json` }]);
    lake.remove(`${folder}y.json`);
    expect(queryableOf(await sync('y.json'))).toBe('True Checked');
  });
});

describe('what is known of a folder is not forgotten', () => {
  test('once its bad file is gone, its other files are read to their ends', async () => {
    lake.put({
      'd=0/a.json': '{"v":1}\n',
      'd=1/bad.json.gz': BROKEN,
      'd=1/big.json': `${'{"v":1}\n'.repeat(30_000)}{"v":3.9}\n`,
    });
    await lake.sync();
    lake.remove('d=1/bad.json.gz');
    expect([queryableOf(await lake.sync()), lake.columns()]).toEqual(['True Checked', ['v double']]);
  });

  test.each(['GetPartitions', 'ListObjectsV2'])(
    'a fault at the end of a file rejects it again, also when %s is slow',
    async (slow) => {
      lake.put({ 'd=0/a.json': '{"v":1}\n' });
      await lake.sync({ readBudget: 0 });
      lake.put({
        'd=1/a.json.gz': gzipSync('{"v":1}\n'.repeat(40_000)).subarray(0, -12),
        'd=2/a.json': '{"v":1}\n',
      });
      await lake.sync({ readBudget: 0 }, { readBudget: 'all' });
      lake.once(slow, () => sleep(100));
      expect(queryableOf(await lake.sync({ readBudget: 0 }))).toBe('False UnreadableFile');
    },
  );

  test('a warning from a sample stays while its file does', async () => {
    const spec = { readBudget: 0 };
    putInOrder({ 'd=1/0.csv': 'a,b\n1,2\n', 'd=1/1.csv': `a,b\n1,2\n3\n${'1,2\n'.repeat(30_000)}` });
    await lake.sync(spec);
    putInOrder({ 'd=1/2.csv': 'a,b\n1,2\n', 'd=1/3.csv': 'a,b\n1,2\n' }, 10);
    await lake.sync(spec);
    lake.remove('d=1/2.csv');
    expect(queryableOf(await lake.sync(spec))).toBe('False RaggedRows');
  });

  test('an event that mends the listed folders does not hide one that was cut off the list', async () => {
    const spec = { recrawlBehavior: 'CRAWL_EVENT_MODE' };
    lake.put({ ...filesOf(21, (n) => [`d=${10 + n}/b.json.gz`, BROKEN]), 'd=0/a.json': '{"n":1}' });
    await lake.sync(spec);
    const mended = filesOf(20, (n) => [`d=${10 + n}/b.json.gz`, gzipSync('{"n":1}')]);
    lake.put(mended);
    const status = await lake.sync(spec, { touched: Object.keys(mended).map((path) => ROOT + path) });
    expect([queryableOf(status), status.warnings]).toMatchObject([
      'False UnreadableFile',
      [{ object: `${ROOT}d=30/b.json.gz` }],
    ]);
  });
});

describe('Parquet files that arrive one by one', () => {
  test("keep their partition's own types", async () => {
    lake.put({
      'd=1/a.parquet': parquet({ a: 'INT64', b: 'INT64', c: 'INT64' }),
      'd=2/a.parquet': parquet({ a: 'INT32', c: 'INT32' }),
    });
    await lake.sync();
    lake.put({ 'd=2/b.parquet': parquet({ b: 'INT32' }) });
    await lake.sync();
    expect([lake.partition('2').StorageDescriptor.Columns.map(({ Type }) => Type), requests()]).toEqual([
      ['int', 'int', 'int'],
      1,
    ]);
  });

  test('must still agree in an unpartitioned table', async () => {
    lake.put({ 'a.parquet': parquet({ n: 'INT32' }) });
    await lake.sync();
    lake.put({ 'b.parquet': parquet({ n: 'INT64' }) });
    expect([queryableOf(await lake.sync()), lake.columns()]).toEqual(['False TypeConflict', ['n int']]);
  });
});

describe('past the budget', () => {
  const threeFolders = () =>
    putInOrder({ ...jsonFiles('d=3/', 5), ...jsonFiles('d=1/', 5), ...jsonFiles('d=2/', 5) });
  const samples = ['d=1/0.json', 'd=1/4.json', 'd=2/0.json', 'd=2/4.json', 'd=3/0.json', 'd=3/4.json'];

  test('every folder gets its sample, the newest files get the rest, and the table says so', async () => {
    threeFolders();
    const status = await lake.sync({ readBudget: '1Mi' });
    expect(opened()).toEqual([...samples, 'd=1/3.json', 'd=2/1.json', 'd=2/2.json', 'd=2/3.json'].sort());
    expect(conditionOf(status, 'Queryable')).toMatchObject({
      status: 'True',
      reason: 'Sampled',
      message: expect.stringMatching(/5 files are not read.*Raise readBudget/),
    });
    await lake.expectIdle({ readBudget: '1Mi' });
  });

  test('0 reads only samples, and a sampled folder that gains a file costs one read', async () => {
    threeFolders();
    await lake.sync({ readBudget: 0 });
    expect(opened()).toEqual(samples);
    lake.put({ 'd=1/x.json': '{"n":1}\n' }, at(100));
    const status = await lake.sync(
      { readBudget: 0, recrawlBehavior: 'CRAWL_EVENT_MODE' },
      { touched: [`${ROOT}d=1/x.json`] },
    );
    expect([opened(), conditionOf(status, 'Queryable').message]).toEqual([
      ['d=1/x.json'],
      expect.stringContaining('9 files'),
    ]);
  });

  test('each raise reads more of what was left, once, and never a file that was read', async () => {
    threeFolders();
    await lake.sync({ readBudget: 0 });
    await lake.sync({ readBudget: '512Ki' });
    expect(opened()).toEqual(['d=2/2.json', 'd=2/3.json']);
    await lake.expectIdle({ readBudget: '512Ki' });
    expect([queryableOf(await lake.sync()), requests()]).toEqual(['True Checked', 7]);
    await lake.expectIdle();
  });

  test('a plan with a larger budget shows what the samples missed, and stores nothing', async () => {
    lake.put({ 'd=1/a.csv': lateFraction(100) });
    expect(queryableOf(await lake.sync({ readBudget: 0 }))).toBe('True Sampled');
    const status = await lake.sync({ readBudget: 0 }, { dryRun: true, readBudget: 'all' });
    expect(lake.changes[0].differences).toContainEqual({
      field: 'column v',
      before: 'bigint',
      after: 'double',
    });
    expect([queryableOf(status), lake.columns()]).toEqual(['True Checked', ['id bigint', 'v bigint']]);
  });

  test('a plan that widens a column knows, as the pass does, what the older partitions held', async () => {
    const spec = { typedView: {} };
    lake.put({ 'd=1/a.csv': 'day,v\nsoon,2\n' });
    await lake.sync(spec);
    lake.put({ 'd=2/a.csv': 'day,v\n2024-03-01,2.5\n' });
    const planned = await lake.sync(spec, { dryRun: true });
    const { changes } = lake;
    const synced = await lake.sync(spec);
    expect([queryableOf(planned), queryableOf(synced)]).toEqual(['True Checked', 'True Checked']);
    expect(changes.map(({ differences }) => differences)).toEqual(
      lake.changes.map(({ differences }) => differences),
    );
  });

  test('a bad file that a raise finds in an unchanged folder stays reported', async () => {
    putInOrder({ ...jsonFiles('d=1/', 3), 'd=1/1.json': BROKEN });
    await lake.sync({ readBudget: 0 });
    const spec = { recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' };
    expect(queryableOf(await lake.sync(spec))).toBe('False UnreadableFile');
    await lake.expectIdle(spec);
  });

  test('text counts as inflated, and a file that does not fit is passed over for smaller ones', async () => {
    const noise = filesOf(400, (n) => [n, `${n},${(n * 7919) % 1000}\n`]);
    lake.put({ 'd=1/a.csv.gz': gzipSync(`id,v\n${Object.values(noise).join('').repeat(700)}2,3.9\n`) });
    expect([queryableOf(await lake.sync({ readBudget: '1Mi' })), lake.columns()[1]]).toEqual([
      'True Sampled',
      'v bigint',
    ]);

    lake.reset();
    putInOrder({ 'd=1/a.csv': lateFraction(300), 'd=2/a.csv': lateFraction(2000) });
    const status = await lake.sync({ readBudget: '1Mi' });
    expect([conditionOf(status, 'Queryable').message, lake.columns()[1]]).toEqual([
      expect.stringContaining('1 file is'),
      'v double',
    ]);
  });
});

describe('a read that goes wrong', () => {
  const secondRange = ({ input }) => /^bytes=[1-9]/.test(input.Range ?? '');

  test('a dropped connection is retried, and never passes for the end of the file', async () => {
    lake.put({ 'd=1/a.csv': lateFraction(3000) });
    let drops = 2;
    lake.aws.intercept((request) => secondRange(request) && drops-- > 0 && { drop: 'mid-body' });
    expect([queryableOf(await lake.sync({ format: 'csv' })), lake.columns()[1], drops < 0]).toEqual([
      'True Checked',
      'v double',
      true,
    ]);
  });

  test('a file that is replaced again and again in mid-read costs its partition', async () => {
    lake.put({ 'd=1/a.csv': 'id,v\n1,2\n', 'd=2/a.csv': lateFraction(2100) });
    let version = 0;
    lake.aws.intercept(
      (request) => secondRange(request) && lake.put({ 'd=2/a.csv': `${lateFraction(2100)}${version++},1\n` }),
    );
    const status = await lake.sync({ format: 'csv' });
    expect([codesOf(status), lake.values(), lake.report.unsettled]).toEqual([['FileChanged'], ['1'], true]);
  });
});

describe('Queryable', () => {
  test.each([
    ['a JSON array', { 'a.json': '[{"n":1},{"n":2}]' }, {}, 'False WrappedRecords'],
    [
      'a separator that is overridden',
      { 'a.csv': 'a,b\n1,2\n' },
      { serdeParameters: { 'field.delim': ';' } },
      'False DialectOverridden',
    ],
    ['a note', { 'a.csv': 'n,n\n1,2\n' }, {}, 'True Checked'],
    [
      'a declared schema',
      { 'a.csv': '1\n' },
      { inferSchema: false, format: 'csv', columns: [{ name: 'n', type: 'int' }] },
      'Unknown NotRead',
    ],
    [
      'a table that is not written',
      { 'a.json': '{"n":1}\n' },
      { enableUpdateCatalog: false },
      'Unknown NotWritten',
    ],
    ['long Ion', { 'a.ion': '{n:1}\n'.repeat(40_000) }, {}, 'True Sampled'],
    ['no readable file', { 'a.json.gz': BROKEN }, {}, 'False UnreadableFile'],
  ])('of %s', async (_, files, spec, expected) => {
    lake.put(files);
    expect(queryableOf(await lake.sync(spec))).toBe(expected);
  });

  test('does not vouch for a partition that the spec has since excluded', async () => {
    lake.put({ ...jsonFiles('d=1/', 1), ...jsonFiles('d=2/', 1) });
    await lake.sync();
    const { reason, message } = conditionOf(await lake.sync({ exclusions: ['d=1/**'] }), 'Queryable');
    expect([reason, message]).toEqual(['Sampled', expect.stringContaining('no pass reads 1 partition')]);
  });

  test('does not vouch for a type that was narrowed by hand under LOG', async () => {
    const spec = { updateBehavior: 'LOG' };
    lake.put({ 'd=1/a.json': '{"v":19.99}\n' });
    await lake.sync(spec);
    lake.editTable(({ StorageDescriptor }) => (StorageDescriptor.Columns[0].Type = 'bigint'));
    expect(queryableOf(await lake.sync(spec))).toBe('False SchemaHeld');
    await lake.expectIdle(spec);
  });

  test('can always be made Checked with a budget for one pass', async () => {
    putInOrder({ ...jsonFiles('d=1/', 4), ...jsonFiles('d=2/', 4) });
    await lake.sync({ readBudget: 0 });
    await lake.sync({ readBudget: 'all', pushDownPredicate: "d = '1'" });
    expect(queryableOf(await lake.sync({ readBudget: 'all' }, { readBudget: 'all' }))).toBe('True Checked');
  });

  test('does not vouch for files that CRAWL_NEW_FOLDERS_ONLY cannot see', async () => {
    lake.put(jsonFiles('d=1/', 1));
    await lake.sync({ recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' });
    expect(queryableOf(await lake.sync({ recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' }))).toBe('True Sampled');
  });

  test('outlasts a pass that fails before it has looked', async () => {
    lake.put({ 'a.json': '[{"n":1}]' });
    await lake.sync();
    lake.once('GetTable', () => ({ error: 'AccessDeniedException', status: 400 }));
    const status = await lake.sync();
    expect([conditionOf(status, 'Ready').status, queryableOf(status)]).toEqual([
      'False',
      'False WrappedRecords',
    ]);
  });
});
