import { partition, partitions, TABLE, useStandIn } from './setup.js';

const rig = useStandIn();
const reason = (promise) =>
  promise.then(
    () => 'no problem',
    (error) => error.reason ?? error,
  );

/** Partition calls go directly once any call has gone through the SDK. */
async function open(settings) {
  const { catalog } = rig.connect(settings).session();
  await catalog.getTable(TABLE);
  rig.aws.resetCounts();
  return catalog;
}

async function scan(catalog, query = {}) {
  const found = new Map();
  await catalog.scanPartitions(TABLE, query, (page) =>
    page.forEach((item) => found.set(item.Values[0], item)),
  );
  return [...found.values()];
}

describe('databases and tables', () => {
  test('what is missing is undefined, and deleting it succeeds', async () => {
    const catalog = await open();
    const missing = { database: 'none', name: 't' };
    const calls = [
      catalog.getDatabase('none'),
      catalog.getTable(missing),
      catalog.getCrawler('c'),
      catalog.getClassifier('c'),
    ];
    calls.push(catalog.deleteDatabase('none'), catalog.deleteTable(missing), catalog.deleteIndex(TABLE, 'i'));
    expect(await Promise.all(calls)).toEqual(Array(7).fill(undefined));
  });

  test('races and missing databases have their own reasons', async () => {
    const catalog = await open();
    expect(await reason(catalog.createTable('none', { Name: 't' }, []))).toBe('DatabaseNotFound');
    expect(await reason(catalog.listTables('none').next())).toBe('DatabaseNotFound');
    const gone = { database: 'db', name: 'gone' };
    const races = [
      catalog.createDatabase({ Name: 'db' }),
      catalog.createTable('db', { Name: 't' }, []),
      catalog.updateTable('db', { Name: 't' }, { versionId: '7', skipArchive: true }),
      catalog.updateTable('db', { Name: 'gone' }, { skipArchive: true }),
      catalog.createPartitions(gone, partitions(1)),
      catalog.getPartitions(gone, [['1']]),
      catalog.scanPartitions(gone, {}, () => {}),
    ];
    expect(await Promise.all(races.map(reason))).toEqual(Array(7).fill('ConcurrentModification'));
  });

  test('tables are listed across pages, empty ones too', async () => {
    rig.aws.settings.tablePageSize = 1;
    const catalog = await open();
    for (const Name of ['a', 'b']) await catalog.createTable('db', { Name }, []);
    const names = [];
    for await (const { Name } of catalog.listTables('db')) names.push(Name);
    expect(names.sort()).toEqual(['a', 'b', 't']);
  });

  test('every call carries the catalog id', async () => {
    const catalog = await open({ catalogId: '999' });
    await catalog.ping();
    await catalog.createDatabase({ Name: 'db' });
    await catalog.createTable('db', { Name: 't', PartitionKeys: [{ Name: 'k', Type: 'string' }] }, []);
    await catalog.createPartitions(TABLE, partitions(1));
    await scan(catalog);
    expect(rig.aws.requests.map(({ input }) => input.CatalogId)).toEqual(Array(5).fill('999'));
  });

  test('an index that is still changing is in the way; a fourth exceeds the quota', async () => {
    rig.aws.settings.indexPolls = Infinity;
    const catalog = await open();
    const PartitionKeys = [...'abcd'].map((Name) => ({ Name, Type: 'string' }));
    rig.aws.glue.call('UpdateTable', { DatabaseName: 'db', TableInput: { Name: 't', PartitionKeys } });
    const create = (name, keys = [name]) => catalog.createIndex(TABLE, { name, keys });
    for (const name of ['a', 'a', 'b', 'c']) await create(name);
    expect(await reason(create('d'))).toBe('ConcurrentModification');
    expect(await reason(catalog.deleteIndex(TABLE, 'a'))).toBe('ConcurrentModification');
    rig.aws.glue.settleIndexes();
    expect(await reason(create('d'))).toBe('QuotaExceeded');
    expect(await reason(create('same_keys', ['a']))).toBe('AwsRejected');
    expect(await reason(create('a', ['d']))).toBe('AwsRejected');
  });
});

describe('batches', () => {
  test('are as large as Glue allows', async () => {
    const catalog = await open();
    const inputs = partitions(1001);
    const values = inputs.map(({ Values }) => Values);
    expect(await catalog.createPartitions(TABLE, inputs)).toEqual([]);
    expect(await catalog.updatePartitions(TABLE, inputs)).toEqual([]);
    expect(await catalog.getPartitions(TABLE, [...values, ['absent']])).toHaveLength(1001);
    expect(await catalog.deletePartitions(TABLE, values)).toEqual([]);
    expect(await catalog.updatePartitions(TABLE, [])).toEqual([]);
    expect(rig.aws.counts()).toMatchObject({
      BatchCreatePartition: 11,
      BatchUpdatePartition: 11,
      BatchGetPartition: 2,
      BatchDeletePartition: 41,
    });
  });

  test('retry only the transient items, and return the others', async () => {
    const catalog = await open();
    await catalog.createPartitions(TABLE, [partition('0')]);
    const codes = { 1: 'ThrottlingException', 2: 'InternalServiceException', 3: 'AccessDeniedException' };
    rig.failNext('BatchCreatePartition', { itemError: ([value]) => codes[value] });
    expect(await catalog.createPartitions(TABLE, partitions(5))).toMatchObject([
      { values: ['0'], code: 'AlreadyExistsException' },
      { values: ['3'], code: 'AccessDeniedException' },
    ]);
    expect(rig.aws.requests.at(-1).input.PartitionInputList.map(({ Values }) => Values)).toEqual([
      ['1'],
      ['2'],
    ]);
    const missing = [{ values: ['3'], code: 'EntityNotFoundException' }];
    expect(await catalog.updatePartitions(TABLE, partitions(5))).toMatchObject(missing);
    expect(await catalog.deletePartitions(TABLE, [['3'], ['4']])).toMatchObject(missing);
  });

  test('return an item that never stops failing', async () => {
    const catalog = await open({ timeoutMs: 300 });
    rig.failAll('BatchCreatePartition', {
      itemError: ([value]) => value === '1' && 'OperationTimeoutException',
    });
    expect(await catalog.createPartitions(TABLE, partitions(3))).toMatchObject([
      { values: ['1'], code: 'OperationTimeoutException' },
    ]);
  });

  test('lose only the item that makes Glue refuse the whole request', async () => {
    const catalog = await open();
    const tooLong = partition('x'.repeat(1025));
    expect(await catalog.createPartitions(TABLE, [...partitions(50), tooLong])).toMatchObject([
      { values: tooLong.Values },
    ]);
    expect(rig.aws.glue.partitionCount('db', 't')).toBe(50);
  });

  test('fail as a whole when every item is invalid', async () => {
    const catalog = await open();
    rig.failAll('BatchCreatePartition', { error: 'InvalidInputException' });
    expect(await reason(catalog.createPartitions(TABLE, partitions(100)))).toBe('AwsRejected');
  });

  test('ask again for unprocessed keys', async () => {
    const catalog = await open();
    await catalog.createPartitions(TABLE, partitions(3));
    rig.failNext('BatchGetPartition', { unprocessed: 2 }, { unprocessed: 2 });
    expect(await catalog.getPartitions(TABLE, [['0'], ['1'], ['2']])).toHaveLength(3);
  });

  test('write and read the same through the SDK and directly', async () => {
    const input = { ...partition('é "x"'), LastAccessTime: new Date(1700000000000), Parameters: { a: '😀' } };
    await rig.connect().session().catalog.createPartitions(TABLE, [input]);
    const [viaSdk] = rig.aws.requests;
    const catalog = await open();
    await catalog.createPartitions(TABLE, [input]);
    expect(rig.aws.requests[0].input).toEqual(viaSdk.input);
    const found = await scan(catalog);
    expect(found).toMatchObject([input]);
    expect(found).toEqual(await scan(rig.connect().session().catalog));
  });
});

describe('a scan', () => {
  test.each([
    [10, undefined, 1],
    [10, 10, 1],
    [8760, undefined, 11],
    [8760, 8760, 10],
    [8760, 1800, 12],
  ])('of %i partitions, expecting %s, finds all in %i requests', async (count, expected, requests) => {
    const catalog = await open();
    await catalog.createPartitions(TABLE, partitions(count));
    expect(await scan(catalog, { expected })).toHaveLength(count);
    expect(rig.aws.counts().GetPartitions).toBe(requests);
  });

  test('reads everything if Glue refuses the expression', async () => {
    const catalog = await open();
    await catalog.createPartitions(TABLE, partitions(3));
    expect(await scan(catalog, { expression: "k = '1'" })).toHaveLength(1);
    expect(await scan(catalog, { expression: "other = '1'" })).toHaveLength(3);
  });
});
