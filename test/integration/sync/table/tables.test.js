import { columnsOf, filesOf, ROOT, useLake } from '../../../support/lake.js';
import { parquet } from '../../../support/samples/parquet.js';
import { codesOf, conditionOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
const SALES =
  'created,firstname,unitprice,quantity\r\n2021-01-01T10:01:02,Ann,1.5,2\r\n2021-01-01T11:01:02,Bo,2.5,3\r\n';

describe('a first pass', () => {
  test('creates the table and its partitions as a crawler would', async () => {
    lake.put({ 'year=2021/day=01/a.json': SALES, 'year=2021/day=02/a.json': SALES });
    const status = await lake.sync();

    expect(status).toMatchObject({
      format: 'csv',
      partitionKeys: ['year', 'day'],
      columnCount: 4,
      owner: 'default/default/t',
    });
    expect(status.partitions).toEqual({ total: 2, added: 2, updated: 0, removed: 0, rejected: 0 });
    expect(status.warnings).toBeUndefined();
    expect(lake.columns()).toEqual([
      'created string',
      'firstname string',
      'unitprice double',
      'quantity bigint',
    ]);
    expect(lake.table()).toMatchObject({
      TableType: 'EXTERNAL_TABLE',
      StorageDescriptor: { Location: ROOT },
    });
    expect(lake.locations()).toEqual(['year=2021/day=01/', 'year=2021/day=02/']);
    const crawlers = {
      classification: 'csv',
      delimiter: ',',
      'skip.header.line.count': '1',
      typeOfData: 'file',
    };
    const counts = {
      objectCount: '1',
      sizeKey: String(SALES.length),
      recordCount: '2',
      averageRecordSize: '50',
    };
    expect(lake.table()).toMatchObject({ Parameters: crawlers, StorageDescriptor: { Parameters: crawlers } });
    const Parameters = { ...crawlers, ...counts };
    expect(lake.partitions()[0]).toMatchObject({
      Parameters,
      StorageDescriptor: { Parameters, SerdeInfo: { Parameters: { 'field.delim': ',' } } },
    });
    await lake.expectIdle();
  });

  test('reports the requests that it really made', async () => {
    lake.put({ 'd=1/a.json': '{"a":1}' });
    const { lastPass } = await lake.sync();
    const { s3, glue, glueWrites, GetObject } = lake.aws.counts();
    expect(lastPass).toMatchObject({
      s3Requests: s3,
      glueRequests: glue,
      glueWrites,
      filesOpened: GetObject,
    });
    expect(lake.aws.counts()).toMatchObject({ ListObjectsV2: 1, GetObject: 1, glueWrites: 2 });
  });

  test('stores names in lower case, and then rests', async () => {
    lake.put({ 'a.csv': 'OrderId,Total\n1,2\n' });
    const spec = { database: 'DB', name: 'T', columns: [{ name: 'Total', type: 'DECIMAL(10, 2)' }] };
    await lake.sync(spec);
    expect(lake.columns()).toEqual(['orderid bigint', 'total decimal(10,2)']);
    expect(lake.table().PartitionKeys).toEqual([]);
    await lake.expectIdle(spec);
  });

  test('with inferSchema: false opens no file, and follows the declared columns', async () => {
    lake.put({ 'd=1/a.json': 'not even JSON' });
    const spec = {
      format: 'json',
      inferSchema: false,
      columns: [
        { name: 'a', type: 'int' },
        { name: 'd', type: 'int' },
      ],
    };
    await lake.sync(spec);
    expect([lake.columns(), lake.keys()]).toEqual([['a int'], ['d int']]);
    expect(lake.aws.counts().GetObject).toBeUndefined();
    expect(lake.partition('1').Parameters).toMatchObject({ objectCount: '1' });
    expect(lake.partition('1').Parameters.recordCount).toBeUndefined();

    spec.columns = [{ name: 'b', type: 'string' }];
    await lake.sync(spec);
    expect([lake.columns(), columnsOf(lake.partition('1'))]).toEqual([['b string'], ['b string']]);
    await lake.expectIdle(spec);
  });

  test('with inferSchema: false and stated keys needs no data', async () => {
    const status = await lake.sync({
      format: 'csv',
      inferSchema: false,
      partitionKeys: ['d'],
      columns: [{ name: 'a', type: 'int' }],
    });
    expect([reasonOf(status), lake.columns()]).toEqual(['Synced', ['a int']]);
  });
});

describe('later passes', () => {
  test('500 partitions that arrive one by one cost one CreateTable and no UpdateTable', async () => {
    const writes = [];
    lake.aws.intercept(({ operation }) => void (operation.endsWith('teTable') && writes.push(operation)));
    for (let day = 0; day < 500; day++) {
      lake.put({ [`d=${day}/a.json`]: `{"n":${day}}` });
      await lake.sync();
    }
    expect(writes).toEqual(['CreateTable']);
    expect(lake.partitions()).toHaveLength(500);
  }, 300_000);

  test('only a changed partition is opened and updated', async () => {
    lake.put({ 'd=1/a.json': '{"a":1}', 'd=2/a.json': '{"a":1}' });
    await lake.sync();
    lake.put({ 'd=2/b.json': '{"a":1}\n{"a":2}' });
    const status = await lake.sync();
    expect(
      lake
        .inputs('GetObject')
        .map(({ Key }) => Key)
        .sort(),
    ).toEqual(['t/d=2/b.json']);
    expect(status.partitions).toMatchObject({ added: 0, updated: 1 });
    expect(lake.partition('2').Parameters).toMatchObject({ objectCount: '2', recordCount: '3' });
  });

  test('a file replaced by another of the same size is noticed', async () => {
    lake.put({ 'd=1/a.json': '{"a":1}' });
    await lake.sync();
    lake.put({ 'd=1/a.json': '{"b":1}' });
    await lake.sync();
    expect(lake.columns()).toEqual(['a bigint', 'b bigint']);
  });

  test('an update that only records what was seen is not archived', async () => {
    lake.put({ 'a.json': '{"a":1}' });
    await lake.sync();
    lake.put({ 'b.json': '{"a":2}' });
    await lake.sync();
    expect(lake.inputs('UpdateTable')).toMatchObject([{ SkipArchive: true }]);
    lake.put({ 'c.json': '{"a":2,"c":true}' });
    await lake.sync();
    expect(lake.inputs('UpdateTable').map(({ SkipArchive }) => Boolean(SkipArchive))).toEqual([false]);
    expect(lake.columns()).toEqual(['a bigint', 'c boolean']);
    await lake.expectIdle();
  });

  test.each([[{ 'd=1/a.json': '{"a":1}{"a":2}' }], [{ 'a.json': '{"a":1}{"a":2}' }]])(
    'an idle pass repeats the warnings of %j',
    async (files) => {
      lake.put(files);
      expect((await lake.sync()).warnings).toHaveLength(1);
      await lake.expectIdle();
    },
  );

  test('description and parameters follow the spec, and those of others stay', async () => {
    lake.put({ 'd=1/a.json': '{"a":1}' });
    const columns = [{ name: 'a', type: 'bigint', comment: 'ours' }];
    await lake.sync({
      description: 'Ours',
      parameters: { team: 'x' },
      serdeParameters: { 'ignore.malformed.json': 'true' },
      columns,
    });
    expect(lake.table()).toMatchObject({
      Description: 'Ours',
      Parameters: { team: 'x' },
      StorageDescriptor: { Columns: [{ Comment: 'ours' }] },
    });
    expect(lake.partition('1').StorageDescriptor.SerdeInfo.Parameters['ignore.malformed.json']).toBe('true');
    lake.editTable((table) => (table.Parameters.theirs = 'kept'));

    await lake.sync();
    const { Description, Parameters, StorageDescriptor } = lake.table();
    expect([Description, Parameters.team, Parameters.theirs, StorageDescriptor.Columns[0].Comment]).toEqual([
      undefined,
      undefined,
      'kept',
      undefined,
    ]);
    for (const { SerdeInfo } of [StorageDescriptor, lake.partition('1').StorageDescriptor]) {
      expect(Object.keys(SerdeInfo.Parameters)).not.toContain('ignore.malformed.json');
    }
    await lake.expectIdle();
  });

  test.each([
    ['csv', 'a,b\n1,2\n', { writeHeader: false }],
    ['parquet', parquet({ a: 'INT32' }), { compression: 'zstd', blockSize: 1048576, pageSize: 4096 }],
  ])(
    'options for writers of %s are table parameters, and reopen no file',
    async (format, content, formatOptions) => {
      lake.put({ 'd=1/a': content });
      await lake.sync({ format });
      await lake.sync({ format, formatOptions });
      for (const [name, value] of Object.entries(formatOptions)) {
        expect(lake.table().Parameters[name]).toBe(String(value));
      }
      expect(lake.aws.counts().GetObject).toBeUndefined();
      await lake.sync({ format });
      for (const name of Object.keys(formatOptions)) expect(lake.table().Parameters).not.toHaveProperty(name);
    },
  );

  test('a schema too large to remember as plain text is compressed', async () => {
    lake.put({
      'a.csv': `${Array.from({ length: 2000 }, (_, index) => `measure_${index}`)}\n${Array(2000).fill(1)}\n`,
    });
    await lake.sync();
    expect(lake.table().Parameters['gluecatalog.dev/state']).toMatch(/^deflate:/);
    await lake.expectIdle();
  });
});

describe('with no budget, sampleSize', () => {
  const opened = () =>
    lake
      .inputs('GetObject')
      .map(({ Key }) => Key.split('/').at(-1))
      .sort();
  const nineFiles = Object.fromEntries([...'ebcdaifgh'].map((name) => [`d=1/${name}`, '{"a":1}']));

  test.each([
    [1, ['h']],
    [2, ['e', 'h']],
    [0, [...'abcdefghi']],
  ])('%i opens %j', async (sampleSize, expected) => {
    lake.put(nineFiles);
    await lake.sync({ sampleSize, readBudget: 0 });
    expect(opened()).toEqual(expected);
  });

  test('5 opens the newest, the oldest and three more', async () => {
    lake.put(nineFiles);
    await lake.sync({ sampleSize: 5, readBudget: 0 });
    expect(opened()).toHaveLength(5);
    expect(opened()).toEqual(expect.arrayContaining(['e', 'h']));
  });

  test('an unpartitioned table gets 100', async () => {
    lake.put(filesOf(300, (index) => [`${index}.json`, '{"a":1}']));
    await lake.sync({ readBudget: 0 });
    expect(opened()).toHaveLength(100);
  });
});

describe('writing nothing', () => {
  test('a dry run reports the very changes that a pass then makes', async () => {
    lake.put({ 'd=1/a.json': '{"a":1}' });
    await lake.sync();
    lake.put({ 'd=2/a.json': '{"a":1.5,"b":1}' });
    await lake.sync({}, { dryRun: true });
    const planned = lake.changes;
    expect(lake.aws.counts().glueWrites).toBe(0);
    await lake.sync();
    expect(planned).toEqual(lake.changes);
    expect(planned.map(({ action, name }) => `${action} ${name}`)).toEqual([
      'update db.t',
      'create d=2',
      'update d=1',
    ]);
  });

  test('enableUpdateCatalog: false lists what would change', async () => {
    lake.put(filesOf(30, (index) => [`d=${index}/a.json`, '{"a":1}']));
    const status = await lake.sync({ enableUpdateCatalog: false });
    expect(lake.aws.counts().glueWrites).toBe(0);
    expect(status.pending.slice(0, 2)).toEqual(['create table db.t', 'create partition d=0']);
    expect(status).toMatchObject({ pendingOmitted: 11, partitions: { total: 0, added: 0 } });
    expect([status.owner, lake.changes]).toEqual([undefined, []]);
  });
});

describe('what stops a pass', () => {
  const failure = (status) => [reasonOf(status), conditionOf(status, 'Ready').message];

  test.each([
    ['a missing database', { database: 'nowhere' }, 'DatabaseNotFound', /nowhere does not exist. Create it/],
    ['a missing bucket', { location: 's3://nowhere/t' }, 'BucketNotFound', /nowhere/],
    [
      'an empty location',
      { location: 's3://lake/empty' },
      'NoData',
      /s3:\/\/lake\/empty\/. Check the location/,
    ],
    [
      'an empty location with keys',
      { location: 's3://lake/empty', partitionKeys: ['d'] },
      'NoData',
      /Check the location/,
    ],
    [
      'a location that is one object',
      { location: `${ROOT}d=1/a.json` },
      'InvalidSpec',
      /Use its folder, s3:\/\/lake\/t\/d=1\/$/,
    ],
    [
      'a bad type',
      { columns: [{ name: 'a', type: 'array<intt>' }] },
      'InvalidSpec',
      /columns.0.type: "intt" is not a Hive type at character 7/,
    ],
    ['a bad predicate', { pushDownPredicate: 'nokey = 1' }, 'InvalidSpec', /pushDownPredicate.*nokey/],
    ['a bad template', { pathTemplate: '{a}{b}' }, 'InvalidSpec', /pathTemplate.*needs text between/],
    ['a bad glob', { exclusions: ['{a,b'] }, 'InvalidSpec', /exclusions.0.*not closed/],
    [
      'an index on no key',
      { partitionIndexes: [{ name: 'i', keys: ['x'] }] },
      'InvalidSpec',
      /x is not a partition key/,
    ],
  ])('%s gives a reason and a cure, and no write', async (_, spec, reason, message) => {
    lake.put({ 'd=1/a.json': '{"a":1}' });
    expect(failure(await lake.sync(spec))).toEqual([reason, expect.stringMatching(message)]);
    expect(lake.aws.counts().glueWrites).toBe(0);
  });

  test('a Lake Formation denial names action, database and grant, and recovers alone', async () => {
    lake.put({ 'a.json': '{"a":1}' });
    lake.once('CreateTable', () => ({
      error: 'AccessDeniedException',
      message: 'Insufficient Lake Formation permission(s) on db',
    }));
    const status = await lake.sync();
    expect(failure(status)).toEqual(['AccessDenied', expect.stringMatching(/CreateTable.*db.*CREATE_TABLE/)]);
    expect(conditionOf(status, 'Stalled')).toBeUndefined();
    expect(reasonOf(await lake.sync())).toBe('Synced');
  });

  test('files that may not be read give AccessDenied', async () => {
    lake.put({ 'a.json': '{"a":1}' });
    lake.aws.intercept(({ operation }) =>
      operation === 'GetObject' ? { error: 'AccessDenied', status: 403 } : undefined,
    );
    expect(failure(await lake.sync())).toEqual(['AccessDenied', expect.stringContaining('s3:GetObject')]);
  });

  test('a location of unreadable files names one', async () => {
    lake.put({ 'a.parquet': Buffer.from('PAR1\0\0\0\0broken') });
    const status = await lake.sync();
    expect(failure(status)).toEqual(['UnreadableData', expect.stringContaining(`${ROOT}a.parquet`)]);
    expect(codesOf(status)).toEqual(['UnreadableFile']);
  });
});
