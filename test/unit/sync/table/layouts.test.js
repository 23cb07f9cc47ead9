import { gzipSync } from 'node:zlib';
import { BUCKET, filesOf, ROOT, useLake } from '../../../support/lake.js';
import { codesOf, conditionOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
const ROW = '{"a":1}';
const put = (...paths) => lake.put(Object.fromEntries(paths.map((path) => [path, ROW])));

test.each(['CRAWL_EVERYTHING', 'CRAWL_NEW_FOLDERS_ONLY', 'CRAWL_EVENT_MODE'])(
  'bare folders take names by position, though 10 sorts before 9: %s',
  async (recrawlBehavior) => {
    const spec = { partitionKeys: ['year', 'month', 'day', 'hour'], recrawlBehavior };
    put('2024/3/9/7/a.json');
    await lake.sync(spec);
    put('2024/3/10/11/b.json');
    await lake.sync(spec, {
      touched: recrawlBehavior === 'CRAWL_EVENT_MODE' ? [`${ROOT}2024/3/10/11/b.json`] : undefined,
    });
    expect([lake.values(), lake.locations()]).toEqual([
      ['2024/3/10/11', '2024/3/9/7'],
      ['2024/3/10/11/', '2024/3/9/7/'],
    ]);
  },
);

test.each([
  [['siteId=North/a.json'], ['siteid'], ['North']],
  [['2024/03/a.json'], ['partition_0', 'partition_1'], ['2024/03']],
  [['eu/year=2024/a.json'], ['partition_0', 'year'], ['eu/2024']],
  [['d=1/a.json', '2/a.json'], ['d'], ['1', '2']],
  [['d=1/a.json', 'd=2/batch-7/a.json'], ['d'], ['1', '2']],
  [['_day=1/a.json'], ['_day'], ['1']],
  [['at=10%3A30+x%2Fy%zz/a.json'], ['at'], ['10:30+x/y%zz']],
  [['city=M%C3%BCnchen/a.json', 'city=Köln/a.json'], ['city'], ['Köln', 'München']],
  [['d=__HIVE_DEFAULT_PARTITION__/a.json'], ['d'], ['__HIVE_DEFAULT_PARTITION__']],
])('%j gives the keys %j', async (paths, keys, values) => {
  put(...paths);
  const status = await lake.sync();
  expect([status.partitionKeys, lake.values(), status.warnings]).toEqual([keys, values, undefined]);
  for (const location of lake.locations()) expect(paths.some((path) => path.startsWith(location))).toBe(true);
  await lake.expectIdle();
});

test('keys are discovered past a first page of other things', async () => {
  lake.put(filesOf(1100, (index) => [`_temporary/${index}.json`, ROW]));
  lake.put(filesOf(1100, (index) => [`archive/2019/01/${index}.json`, ROW]));
  put('year=2024/a.json');
  expect((await lake.sync()).partitionKeys).toEqual(['year']);
});

test('a typed key rejects a folder whose value does not parse', async () => {
  put('shard=03/a.json', 'shard=null/a.json', 'shard=__HIVE_DEFAULT_PARTITION__/a.json');
  const status = await lake.sync({ columns: [{ name: 'shard', type: 'int' }] });
  expect([lake.keys(), lake.values()]).toEqual([['shard int'], ['03', '__HIVE_DEFAULT_PARTITION__']]);
  expect(status.warnings).toMatchObject([{ code: 'InvalidPartitionValue', object: `${ROOT}shard=null/` }]);
  lake.reset();
  put('shard=3/a.json', 'shard=null/a.json');
  expect((await lake.sync()).partitions).toMatchObject({ total: 2, rejected: 0 });
});

test('a key is retyped only if every registered partition fits', async () => {
  const spec = { columns: [{ name: 'shard', type: 'int' }], exclusions: ['shard=null'] };
  put('shard=3/a.json', 'shard=null/a.json');
  await lake.sync();
  expect(conditionOf(await lake.sync(spec), 'Stalled').message).toContain('shard=null');
  lake.glue('DeletePartition', { PartitionValues: ['null'] });
  await lake.sync(spec);
  expect(lake.keys()).toEqual(['shard int']);
});

test('hidden files and markers add nothing, and a stray file a warning', async () => {
  put('d=1/a.json', 'd=2/_temporary/0/a.json');
  lake.put({
    'd=1/_SUCCESS': '',
    'd=1/.a.json.crc': 'x',
    'd=3_$folder$': '',
    'd=4/': '',
    'readme.txt': 'hello,world',
  });
  const status = await lake.sync();
  expect([lake.values(), lake.columns()]).toEqual([['1'], ['a bigint']]);
  expect(status.warnings).toMatchObject([{ code: 'StrayFile', object: `${ROOT}readme.txt` }]);
  expect(conditionOf(status, 'Degraded')).toBeUndefined();
});

test('a folder beside the location, with a longer name, is not touched', async () => {
  put('d=1/a.json');
  lake.aws.s3.put(BUCKET, 't-old/d=2/a.json', ROW);
  await lake.sync({ location: 's3://lake/t' });
  expect(lake.values()).toEqual(['1']);
  for (const { service, input } of lake.aws.requests) {
    if (service === 's3') expect(input.Key ?? input.Prefix).toMatch(/^t\//);
  }
});

test('unrelated files in one folder get a warning', async () => {
  lake.put({ 'ships.json': '{"imo":1}', 'ports.json': '{"code":"A"}' });
  expect(codesOf(await lake.sync())).toEqual(['UnrelatedFiles']);
});

test('empty and archived objects get warnings, and are not opened', async () => {
  put('d=1/a.json');
  lake.put({ 'd=1/empty.json': '', 'd=3/empty.json': '' });
  lake.put({ 'd=2/old.json': ROW }, { storageClass: 'GLACIER' });
  const status = await lake.sync();
  expect([lake.values(), codesOf(status), status.warnings.length, lake.aws.counts().GetObject]).toEqual([
    ['1', '2'],
    ['ArchivedObject', 'EmptyObject'],
    3,
    1,
  ]);
  await lake.expectIdle();
});

describe('keys that differ', () => {
  test.each([[['month', 'year']], [['year', 'day']], [['year']], [['year', 'month', 'day']]])(
    "%j from the folders' or the table's give a mismatch and no write",
    async (partitionKeys) => {
      put('year=2024/month=01/a.json');
      for (const exists of [false, true]) {
        if (exists) await lake.sync();
        const status = await lake.sync({ partitionKeys });
        expect([reasonOf(status), lake.aws.counts().glueWrites]).toEqual(['PartitionKeysMismatch', 0]);
        expect(conditionOf(status, 'Stalled').message).toContain('[year, month]');
      }
    },
  );

  test('in one folder only cost that folder', async () => {
    put('d=1/a.json', 'd=2/a.json', 'day=3/a.json');
    const status = await lake.sync();
    expect([lake.values(), status.partitions.rejected, codesOf(status)]).toEqual([
      ['1', '2'],
      1,
      ['PartitionKeysMismatch'],
    ]);
  });

  test('[] over key=value folders gives one table and a warning', async () => {
    put('d=1/a.json');
    expect(codesOf(await lake.sync({ partitionKeys: [] }))).toEqual(['IgnoredFolderKeys']);
    expect(lake.keys()).toEqual([]);
  });

  test('bare keys are renamed in place, but not swapped, nor under an index', async () => {
    put('2024/03/a.json');
    await lake.sync();
    await lake.sync({ partitionKeys: ['year', 'month'] });
    expect([lake.keys(), lake.values(), lake.aws.counts().glueWrites]).toEqual([
      ['year string', 'month string'],
      ['2024/03'],
      1,
    ]);
    expect(reasonOf(await lake.sync({ partitionKeys: ['month', 'year'] }))).toBe('PartitionKeysMismatch');
    const partitionIndexes = [{ name: 'i', keys: ['year'] }];
    await lake.sync({ partitionIndexes });
    const status = await lake.sync({ partitionKeys: ['year', 'mon'], partitionIndexes });
    expect(conditionOf(status, 'Ready')).toMatchObject({
      reason: 'PartitionKeysMismatch',
      message: expect.stringContaining('index'),
    });
  });
});

describe('two folders with the same values', () => {
  test.each(['CRAWL_EVERYTHING', 'CRAWL_NEW_FOLDERS_ONLY', 'CRAWL_EVENT_MODE'])(
    'are reported, and the registered one stays: %s',
    async (recrawlBehavior) => {
      put('d=1/a.json');
      await lake.sync({ recrawlBehavior });
      put('D=1/a.json');
      const status = await lake.sync(
        { recrawlBehavior },
        { touched: recrawlBehavior === 'CRAWL_EVENT_MODE' ? [`${ROOT}D=1/a.json`] : undefined },
      );
      expect(lake.locations()).toEqual(['d=1/']);
      expect(status.warnings).toMatchObject([{ code: 'DuplicatePartition', object: `${ROOT}D=1/` }]);
      await lake.expectIdle({ recrawlBehavior });
    },
  );
});

describe('pathTemplate', () => {
  test("reads CloudTrail's layout", async () => {
    lake.put({
      '022222222222/CloudTrail/eu-west-1/2024/03/01/a.json.gz': gzipSync('{"Records":[{"eventName":"X"}]}'),
      '022222222222/CloudTrail-Digest/eu-west-1/2024/03/01/a.json.gz': gzipSync('{"digest":1}'),
    });
    await lake.sync({
      pathTemplate: '{account}/CloudTrail/{region}/{year}/{month}/{day}',
      format: 'json',
      formatOptions: { jsonPath: '$.Records[*]' },
    });
    expect([lake.columns(), lake.values()]).toEqual([
      ['eventname string'],
      ['022222222222/eu-west-1/2024/03/01'],
    ]);
  });

  test('a key may span folders, or share one', async () => {
    put('site-a_v2/2024/03/01/10/a.json', 'site-a_v2/2024/03/01/11/a.json');
    const spec = { pathTemplate: 'site-{site}_v{version}/{dt:3}', columns: [{ name: 'dt', type: 'date' }] };
    await lake.sync(spec);
    expect([lake.keys(), lake.values(), lake.locations()]).toEqual([
      ['site string', 'version string', 'dt date'],
      ['a/2/2024-03-01'],
      ['site-a_v2/2024/03/01/'],
    ]);
    await lake.expectIdle(spec);
  });
});

describe('exclusions', () => {
  test('leave out folders and files, with a warning for a file that Athena still reads', async () => {
    put('d=1/a.json', 'd=2/a.json', 'scratch/x/a.json');
    lake.put({ 'd=1/notes.txt': 'not,json', 'top.txt': 'x' });
    const spec = { exclusions: ['**.txt', 'scratch/**', 'd=2'] };
    const status = await lake.sync(spec);
    expect([lake.values(), lake.partition('1').Parameters.objectCount]).toEqual([['1'], '1']);
    expect(status.warnings).toMatchObject([
      { code: 'ExcludedFileStillRead', object: `${ROOT}d=1/notes.txt` },
    ]);
    await lake.expectIdle(spec);
  });

  test('do not get a registered partition deleted', async () => {
    put('d=1/a.json', 'd=2/a.json');
    await lake.sync();
    await lake.sync({ exclusions: ['d=2/**'], deleteBehavior: 'DELETE_FROM_DATABASE' });
    expect(lake.values()).toEqual(['1', '2']);
  });
});

test('declared partitions lie anywhere, beside discovered ones, and go by deleteBehavior', async () => {
  put('d=1/a.json', 'legacy/a.json');
  lake.aws.s3.put('archive', 'x/a.json', '{"a":1,"old":true}');
  const partitions = [
    { values: ['0'], location: 's3://archive/x' },
    { values: ['-1'], location: `${ROOT}legacy` },
    { values: ['9'], location: 's3://archive/none' },
  ];
  const spec = { partitionKeys: ['d'], partitions };
  const status = await lake.sync(spec);
  expect([lake.values(), lake.locations()]).toEqual([
    ['-1', '0', '1', '9'],
    ['legacy/', 's3://archive/x/', 'd=1/', 's3://archive/none/'],
  ]);
  expect([lake.columns(), codesOf(status)]).toEqual([['a bigint', 'old boolean'], ['MissingData']]);
  await lake.expectIdle(spec);
  await lake.sync({ ...spec, partitions: partitions.slice(1, 2), deleteBehavior: 'DELETE_FROM_DATABASE' });
  expect(lake.values()).toEqual(['-1', '1']);
});

test.each(['_SUCCESS', 'READY'])(
  'a folder waits for the readyMarker %s, and stays when that goes',
  async (readyMarker) => {
    put('d=1/a.json', 'd=2/a.json');
    lake.put({ [`d=1/${readyMarker}`]: '', [`d=2/sub/${readyMarker}`]: '' });
    const spec = { readyMarker, deleteBehavior: 'DELETE_FROM_DATABASE' };
    const status = await lake.sync(spec);
    expect([lake.values(), status.pending, status.warnings]).toEqual([
      ['1'],
      [`register ${ROOT}d=2/ once it holds ${readyMarker}`],
      readyMarker === 'READY'
        ? [expect.objectContaining({ code: 'EmptyObject', object: `${ROOT}d=1/READY` })]
        : undefined,
    ]);
    lake.put({ [`d=2/${readyMarker}`]: '' });
    lake.remove(`d=1/${readyMarker}`);
    await lake.sync(spec);
    expect(lake.values()).toEqual(['1', '2']);
  },
);

describe('a changed location', () => {
  const moved = { location: 's3://lake/new' };
  beforeEach(async () => {
    put('d=1/a.json', 'd=2/a.json');
    await lake.sync();
  });

  test.each(['CRAWL_EVERYTHING', 'CRAWL_NEW_FOLDERS_ONLY'])(
    'moves the table and its partitions, even if stopped between the two: %s',
    async (recrawlBehavior) => {
      lake.aws.s3.put(BUCKET, 'new/d=1/a.json', ROW);
      lake.once('BatchUpdatePartition', () => ({ error: 'AccessDeniedException' }));
      await lake.sync({ ...moved, recrawlBehavior });
      await lake.sync({ ...moved, recrawlBehavior });
      expect([lake.table().StorageDescriptor.Location, ...lake.locations()]).toEqual([
        's3://lake/new/',
        's3://lake/new/d=1/',
        'd=2/',
      ]);
      expect((await lake.sync(moved)).pending).toEqual(['delete partition d=2']);
    },
  );

  test("leaves alone another's partition at the old one", async () => {
    lake.aws.s3.put(BUCKET, 'new/d=1/a.json', ROW);
    await lake.sync(moved);
    lake.addPartition(['7'], `${ROOT}d=7/`);
    await lake.sync({ ...moved, deleteBehavior: 'DELETE_FROM_DATABASE' });
    expect(lake.values()).toEqual(['1', '7']);
  });

  test.each([{}, { inferSchema: false, format: 'json', columns: [{ name: 'a', type: 'int' }] }])(
    'is not followed to an empty folder: %j',
    async (spec) => {
      expect([reasonOf(await lake.sync({ ...moved, ...spec })), lake.aws.counts().glueWrites]).toEqual([
        'NoData',
        0,
      ]);
    },
  );
});
