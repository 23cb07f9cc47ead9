// The verdict is the same in whatever order things happen, is false only for harm, and is never green without rows.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { gzipSync } from 'node:zlib';
import { BUCKET, columnsOf, filesOf, ROOT, useLake } from '../../../support/lake.js';
import { mergePatch } from '../../../support/merge-patch.js';
import { parquet } from '../../../support/samples/parquet.js';
import { codesOf, conditionOf, queryableOf } from '../../../support/status.js';

const lake = useLake();
const rows = (count) =>
  `id,city\n${Array.from({ length: count }, (_, n) => `${n},c${(n * 7919) % 10007}\n`).join('')}`;
const CUT = gzipSync(rows(50)).subarray(0, -40);

describe('a known fault stays', () => {
  test.each([
    ['a pin', { columns: [{ name: 'city', type: 'string' }] }],
    ['a pin that needs sizes', { columns: [{ name: 'city', type: 'varchar(99)' }] }],
    ['a view', { typedView: {} }],
    ['an option', { formatOptions: { separator: ',' } }],
    ['a smaller sample', { sampleSize: 1 }],
  ])('when more data comes than the budget covers, and then %s', async (_what, edit) => {
    const spec = { readBudget: '1Mi' };
    lake.put({ 'd=1/b.csv': `${rows(20_000)}1,2,3\n`, 'd=1/a.csv': rows(1), 'd=1/c.csv': rows(1) });
    expect(queryableOf(await lake.sync(spec))).toBe('False RaggedRows');
    lake.put(filesOf(12, (n) => [`d=${2 + (n % 2)}/${n}.csv`, rows(20_000)]));
    await lake.sync(spec);
    expect(queryableOf(await lake.sync({ ...spec, ...edit }))).toBe('False RaggedRows');
    await lake.expectIdle({ ...spec, ...edit });
  });

  test('when its folder is excluded, for as long as the partition is there', async () => {
    const spec = { exclusions: ['d=2/**'] };
    lake.put({ 'd=1/a.csv': rows(1), 'd=2/a.csv': rows(1) });
    await lake.sync();
    lake.put({ 'd=2/b.csv.gz': CUT });
    await lake.sync();
    expect((await lake.sync(spec)).problems).toMatchObject([
      { code: 'UnreadableFile', effect: 'QueryFails' },
    ]);
    await lake.expectIdle(spec);
    lake.glue('DeletePartition', { PartitionValues: ['2'] });
    expect(queryableOf(await lake.sync(spec))).toBe('True Checked');
  });

  test.each(['warnings', 'read', 'held'])('when the parameter %s is damaged', async (name) => {
    lake.put({ 'd=1/a.csv': `${rows(2)}1,2,3\n` });
    await lake.sync();
    lake.editPartition(['1'], ({ Parameters }) => (Parameters[`gluecatalog.dev/${name}`] = '[{"'));
    expect(queryableOf(await lake.sync())).toBe('False RaggedRows');
  });
});

test.each(['read', 'held'])('a partition whose parameter %s is damaged counts as unread', async (name) => {
  lake.put({ 'd=1/a.csv': rows(2) });
  await lake.sync();
  lake.editPartition(['1'], ({ Parameters }) => (Parameters[`gluecatalog.dev/${name}`] = '9 later'));
  expect(queryableOf(await lake.sync())).toBe('True Sampled');
  expect(queryableOf(await lake.sync({}, { readBudget: 'all' }))).toBe('True Checked');
});

test('a new pin is judged without opening a file, and so is its removal', async () => {
  lake.put({ 'd=1/a.csv': 'id,price\n1,2.5\n', 'd=2/a.csv': 'id,price\n1,cheap\n' });
  await lake.sync();
  const pinned = await lake.sync({ columns: [{ name: 'id', type: 'boolean' }] });
  expect([queryableOf(pinned), pinned.lastPass.filesOpened]).toEqual(['False PinnedTypeMismatch', 0]);
});

test('a budget of all reads again what only older checks have seen, once', async () => {
  lake.put({ 'd=1/a.csv': rows(2), 'd=2/a.csv': rows(2) });
  await lake.sync();
  lake.editPartition(
    ['1'],
    ({ Parameters: p }) => (p['gluecatalog.dev/held'] = p['gluecatalog.dev/held'].replace(/^1 \d+/, '1 0')),
  );
  const opened = async (options) => (await lake.sync({}, options)).lastPass.filesOpened;
  expect([await opened(), await opened({ readBudget: 'all' }), await opened({ readBudget: 'all' })]).toEqual([
    0, 1, 0,
  ]);
});

test("DMS's files are said not to line up when the load file comes second", async () => {
  lake.put({ '20240301-101500123.csv': 'I,k1,a\nI,k2,b\n' });
  await lake.sync();
  lake.put({ 'LOAD00000001.csv': 'k1,a\nk2,b\n' });
  expect(codesOf(await lake.sync())).toContain('FilesMisaligned');
});

test.each(['d=1/', ''])(
  'a view keeps its types when an error page lands in "%s", and a comment is added',
  async (folder) => {
    const view = () => columnsOf(lake.aws.glue.table('db', 't_typed'));
    lake.put({ [`${folder}a.csv`]: '"id","city"\n"1","Oslo, NO"\n' });
    await lake.sync({ typedView: {} });
    const before = view();
    lake.put({ [`${folder}b.csv`]: '<!DOCTYPE html>\n<html><body>503</body></html>\n' });
    await lake.sync({ typedView: {} });
    await lake.sync({ typedView: {}, columns: [{ name: 'city', type: 'string', comment: 'Where' }] });
    expect([view(), before[0]]).toEqual([before, 'id bigint']);
  },
);

describe('a type that no file has any more is named as such, with the patch that replaces it', () => {
  async function expectCured(was, is) {
    const [problem] = (await lake.sync()).problems;
    expect(problem.message).toContain(`is ${is} in the files, and ${was} in the table`);
    expect(queryableOf(await lake.sync(mergePatch({}, problem.cure)))).toBe('True Checked');
    expect([queryableOf(await lake.sync()), lake.columns()]).toEqual(['True Checked', [`code ${is}`]]);
  }

  test('after its pin is removed', async () => {
    const pin = { columns: [{ name: 'code', type: 'string' }] };
    lake.put({ 'd=1/a.parquet': parquet({ code: 'INT64' }), 'd=2/a.parquet': parquet({ code: 'STRING' }) });
    await lake.sync(pin);
    lake.put({ 'd=2/a.parquet': parquet({ code: 'INT64' }) });
    await lake.sync(pin);
    await expectCured('string', 'bigint');
  });

  test('after its only file is replaced', async () => {
    lake.put({ 'a.csv': 'code\n1\n2\n' });
    await lake.sync();
    lake.put({ 'a.csv': 'code\nA1\nB2\n' });
    await expectCured('bigint', 'string');
  });
});

test.each([
  [true, 'compact/00/'],
  [false, 'compact/00/'],
  [false, 't/hour=00/compacted/'],
])(
  'a compacted partition is sound until a file lands in its old folder (parameters kept: %s, at %s)',
  async (keeps, place) => {
    lake.put({ 'hour=00/a.json': '{"n":1}\n' }, { modified: new Date(1e12) });
    await lake.sync();
    lake.aws.s3.put(BUCKET, `${place}a.parquet`, parquet({ n: 'INT64' }), { modified: new Date(1.1e12) });
    lake.editPartition(['00'], (partition) => {
      if (!keeps) partition.Parameters = {};
      Object.assign(partition.StorageDescriptor, {
        Location: `s3://lake/${place}`,
        InputFormat: 'org.apache.hadoop.hive.ql.io.parquet.MapredParquetInputFormat',
        SerdeInfo: { SerializationLibrary: 'org.apache.hadoop.hive.ql.io.parquet.serde.ParquetHiveSerDe' },
      });
    });
    const sound = await lake.sync();
    expect([queryableOf(sound), sound.warnings, lake.changes]).toEqual(['True Sampled', undefined, []]);
    lake.put({ 'hour=00/b.json': '{"n":2}\n' }, { modified: new Date(1.2e12) });
    expect((await lake.sync()).problems).toMatchObject([
      { effect: 'MissingRows', message: expect.stringContaining('Compact the folder again') },
    ]);
  },
);

test('an unread file in a rejected folder is not opened on every pass once it is uploaded again', async () => {
  const spec = { readBudget: 0 };
  const upload = (files, time) => lake.put(files, { modified: new Date(time) });
  upload({ 'd=1/a.csv': rows(1), 'd=2/a.csv': rows(1) }, 1000);
  await lake.sync(spec);
  upload({ 'd=2/b.csv': rows(2) }, 2000);
  upload({ 'd=2/c.csv': rows(3) }, 3000);
  upload({ 'd=2/d.csv': 'id,city\nx,Oslo\n' }, 4000);
  expect(queryableOf(await lake.sync(spec))).toBe('False TypeConflict');
  upload({ 'd=2/c.csv': rows(3) }, 5000);
  await lake.sync(spec);
  await lake.expectIdle(spec);
});

test('a partition follows its table to another location and format, also if its folder comes late', async () => {
  lake.put({ 'd=1/a.csv': 'id\n1\n', 'd=2/a.csv': 'id\n2\n' }, { modified: new Date(1e12) });
  await lake.sync();
  const spec = { location: 's3://lake/new/', format: 'parquet' };
  for (const day of [1, 2]) {
    lake.aws.s3.put(BUCKET, `new/d=${day}/a.parquet`, parquet({ id: 'INT64' }));
    await lake.sync(spec);
  }
  expect(lake.partition('2').StorageDescriptor.Location).toBe('s3://lake/new/d=2/');
});

test('a file that an earlier release took for a manifest is read, and loses its warning', async () => {
  lake.put({ 'd=1/a.json': '{"id":1}\n', 'd=1/cargo_manifest.json': '{"id":2}\n' });
  await lake.sync();
  const warning = { code: 'SideFile', message: 'A manifest.', object: `${ROOT}d=1/cargo_manifest.json` };
  lake.editPartition(
    ['1'],
    ({ Parameters }) => (Parameters['gluecatalog.dev/warnings'] = JSON.stringify([warning])),
  );
  expect(queryableOf(await lake.sync())).toBe('True Checked');
  await lake.expectIdle();
});

describe("Overwrite's change of a type", () => {
  const spec = { schemaEvolution: 'Overwrite' };
  beforeEach(async () => {
    lake.put({ 'd=1/a.parquet': parquet({ id: 'STRING' }) });
    await lake.sync(spec);
    lake.put({ 'd=2/a.parquet': parquet({ id: 'INT64' }) });
    expect(queryableOf(await lake.sync(spec))).toBe('False OverwriteChangedType');
  });

  test('is harmless once the older data is rewritten', async () => {
    lake.put({ 'd=1/a.parquet': parquet({ id: 'INT64' }) });
    expect(queryableOf(await lake.sync(spec))).toBe('True Checked');
    await lake.expectIdle(spec);
  });

  test('stays a fault as an earlier release stored it', async () => {
    lake.editTable(({ Parameters }) => {
      const state = JSON.parse(Parameters['gluecatalog.dev/state']);
      state.aftermath = state.aftermath.map(({ code, message }) => ({ code, message }));
      Parameters['gluecatalog.dev/state'] = JSON.stringify(state);
    });
    expect(queryableOf(await lake.sync(spec))).toBe('False OverwriteChangedType');
  });
});

test('large rejected files are not read again, whatever else lands beside them', async () => {
  lake.put({ 'd=1/a.csv': rows(2) });
  await lake.sync();
  lake.put(filesOf(8, (n) => [`d=2/${n}.csv`, `${rows(30_000)}x${n},y\n`]));
  expect((await lake.sync()).problems).toMatchObject([{ code: 'TypeConflict', files: 8, rows: 8 * 30_001 }]);
  await lake.expectIdle();
  lake.put({ 'd=2/new.csv': rows(2) });
  expect((await lake.sync()).lastPass.filesOpened).toBe(1);
  const cured = await lake.sync({ columns: [{ name: 'id', type: 'string' }] });
  expect([queryableOf(cured), cured.lastPass.filesOpened]).toEqual(['True Checked', 0]);
});

describe('every file counts', () => {
  test('one that is named like a manifest is data', async () => {
    lake.put({ 'dt=1/a.json': '{"n":1}\n', 'dt=2/cargo_manifest.json': '{"n":2}\n' });
    expect([queryableOf(await lake.sync()), lake.values()]).toEqual(['True Checked', ['1', '2']]);
  });

  test.each([
    [{ 'dt=1/a.csv': rows(1), 'README.md': 'hello', 'b.csv': rows(1) }, 'b.csv'],
    [{ 'i=1/a.csv': rows(1), 'i=2/1/a.csv': rows(1), 'i=3/1/a.csv': rows(1) }, 'i=1/a.csv'],
  ])('one in no partition is missing rows: %#', async (files, stray) => {
    lake.put(files);
    const status = await lake.sync();
    expect([queryableOf(status), status.problems]).toMatchObject([
      'False StrayFile',
      [{ effect: 'MissingRows', object: ROOT + stray }],
    ]);
    expect(queryableOf(await lake.sync({ exclusions: [stray] }))).toBe('True Checked');
  });

  test('a Parquet file without columns is rejected', async () => {
    const schema = [{ name: 'root', num_children: 0 }];
    lake.put({
      'd=1/a.parquet': parquet({ n: 'INT64' }),
      'd=2/a.parquet': Buffer.from(parquetWriteBuffer({ columnData: [], schema })),
    });
    expect([(await lake.sync()).problems[0].message, lake.values()]).toEqual([
      expect.stringContaining('no columns'),
      ['1'],
    ]);
  });

  test.each([undefined, 0])(
    'a cut gzip file has one code and one outcome, with readBudget %s',
    async (readBudget) => {
      lake.put({ 'd=1/a.csv': rows(1), 'd=2/a.csv.gz': CUT });
      expect([codesOf(await lake.sync({ readBudget })), lake.values()]).toEqual([['UnreadableFile'], ['1']]);
    },
  );
});

describe('there is no false alarm', () => {
  test.each([
    ['a Delta log in a hidden folder', { 'd=1/a.csv': rows(1), '_staging/job7/_delta_log/0.json': '{}' }],
    ['quoted CSV with an empty column', { 'a.csv': 'id,name,notes\n1,"Lee, Ann",\n2,Bob,\n' }],
  ])('for %s', async (_what, files) => {
    lake.put(files);
    expect(queryableOf(await lake.sync())).toBe('True Checked');
  });

  test('of a failing query once malformed lines are ignored', async () => {
    lake.put({ 'a.json': '{"n":1}\n{"n":\n{"n":3}\n' });
    expect((await lake.sync()).problems).toMatchObject([{ code: 'MalformedRecords', effect: 'QueryFails' }]);
    const status = await lake.sync({ serdeParameters: { 'ignore.malformed.json': 'true' } });
    expect(status.problems).toMatchObject([
      { effect: 'WrongRows', message: expect.stringContaining('a row of NULLs') },
    ]);
    expect(conditionOf(status, 'Queryable').message).not.toContain('or set');
  });

  test('of text where an object column has an empty list', async () => {
    lake.put({ 'd=1/a.json': '{"value":{"a":1}}\n' });
    await lake.sync();
    lake.put({ 'd=2/a.json': '{"value":{"a":1}}\n{"value":[]}\n' });
    expect((await lake.sync()).problems[0].message).toContain('of more than one kind');
  });

  test('in the count of omitted warnings', async () => {
    lake.put({
      ...filesOf(30, (n) => [`d=${n}/a.csv`, rows(1)]),
      ...filesOf(30, (n) => [`d=${n}/README.md`, 'hello']),
    });
    for (let pass = 0; pass < 2; pass++) {
      expect(await lake.sync()).toMatchObject({
        warningsOmitted: 10,
        problems: [{ partitions: 30, files: 30 }],
      });
    }
  });
});
