// Rules of Glue that moto ignores.
import { paginateGetPartitions } from '@aws-sdk/client-glue';
import { createTable, failsWith, partition, partitions, pathsOf, tableInput, useStandIn } from './clients.js';

const aws = useStandIn();

async function tableWith(PartitionInputList, keys) {
  const table = await createTable(aws.glue, keys);
  await aws.glue.batchCreatePartition({ ...table, PartitionInputList });
  return table;
}

async function pagesOf(input) {
  const pages = [];
  for await (const page of paginateGetPartitions({ client: aws.glue }, input)) pages.push(page.Partitions);
  return pages;
}

test.each([
  ['batchCreatePartition', 'PartitionInputList', 100],
  ['batchUpdatePartition', 'Entries', 100],
  ['batchDeletePartition', 'PartitionsToDelete', 25],
  ['batchGetPartition', 'PartitionsToGet', 1000],
])('%s has a limit', async (call, field, limit) => {
  const table = await createTable(aws.glue);
  const asEntry = (item) => ({ ...item, PartitionValueList: item.Values, PartitionInput: item });
  const send = (count) => aws.glue[call]({ ...table, [field]: partitions(count).map(asEntry) });
  await failsWith(send(limit + 1), 'ValidationException');
  await expect(send(limit)).resolves.toBeDefined();
});

test('pages come in no useful order, and one is empty unless that is turned off', async () => {
  const input = { ...(await tableWith(partitions(25))), MaxResults: 10 };
  const pages = await pagesOf({ ...input });
  expect(pages.map((page) => page.length)).toEqual([10, 0, 10, 5]);
  expect(pages.flat()).not.toMatchObject(partitions(25));
  aws.server.settings.emptyPages = false;
  expect((await pagesOf({ ...input })).map((page) => page.length)).toEqual([10, 10, 5]);
});

test('segments share the partitions out, and their tokens do not mix', async () => {
  const table = await tableWith(partitions(100));
  const segment = (SegmentNumber) => ({
    ...table,
    MaxResults: 9,
    Segment: { SegmentNumber, TotalSegments: 3 },
  });
  const segments = await Promise.all([0, 1, 2].map((number) => pagesOf(segment(number))));
  expect(pathsOf(segments.flat(2))).toEqual(pathsOf(partitions(100)));
  for (const pages of segments) expect(pages.flat().length).toBeGreaterThan(15);
  const { NextToken } = await aws.glue.getPartitions(segment(0));
  await failsWith(aws.glue.getPartitions({ ...segment(1), NextToken }), 'InvalidInputException');
  await failsWith(aws.glue.getPartitions(segment(3)), 'ValidationException');
});

test('ExcludeColumnSchema keeps the location', async () => {
  const table = await tableWith([partition('1')]);
  const { Partitions } = await aws.glue.getPartitions({ ...table, ExcludeColumnSchema: true });
  expect(Partitions[0].StorageDescriptor.Location).toBe('s3://data/events/1/');
  expect(Partitions[0].StorageDescriptor.Columns).toBeUndefined();
});

test('a stale VersionId conflicts, and SkipArchive keeps no version', async () => {
  const table = await createTable(aws.glue);
  const update = {
    DatabaseName: table.DatabaseName,
    TableInput: tableInput({}),
    VersionId: '0',
    SkipArchive: true,
  };
  await aws.glue.updateTable(update);
  await failsWith(aws.glue.updateTable(update), 'ConcurrentModificationException');
  expect((await aws.glue.getTableVersions(table)).TableVersions).toMatchObject([{ VersionId: '1' }]);
});

test('names are stored in lower case, but struct fields are not', async () => {
  const StorageDescriptor = { Columns: [{ Name: 'UserId', Type: 'struct<Inner:int>' }] };
  const { DatabaseName } = await createTable(
    aws.glue,
    { Day: 'string' },
    { Name: 'Mixed', StorageDescriptor },
  );
  const { Table } = await aws.glue.getTable({ DatabaseName: DatabaseName.toUpperCase(), Name: 'MIXED' });
  expect(Table).toMatchObject({ Name: 'mixed', PartitionKeys: [{ Name: 'day' }] });
  expect(Table.StorageDescriptor.Columns).toEqual([{ Name: 'userid', Type: 'struct<Inner:int>' }]);
});

test.each([
  ['a name of 256 bytes', { Name: 'é'.repeat(128) }, 'ValidationException'],
  ['a line break in a column', { StorageDescriptor: { Columns: [{ Name: 'a\nb' }] } }, 'ValidationException'],
  ['a long parameter', { Parameters: { key: 'x'.repeat(512_001) } }, 'ValidationException'],
  ['a complex key', { PartitionKeys: [{ Name: 'k', Type: 'array<int>' }] }, 'InvalidInputException'],
  [
    'a key with parameters',
    { PartitionKeys: [{ Name: 'k', Parameters: { a: 'b' } }] },
    'InvalidInputException',
  ],
])('a table with %s is refused', async (_what, fields, code) => {
  await failsWith(createTable(aws.glue, {}, fields), code);
});

test('partition values are never empty, miscounted or changed', async () => {
  const table = await tableWith([partition('1')]);
  const create = (item) => aws.glue.batchCreatePartition({ ...table, PartitionInputList: [item] });
  await failsWith(create(partition('')), 'ValidationException');
  await failsWith(create(partition('1', '2')), 'InvalidInputException');
  const change = { ...table, PartitionValueList: ['1'], PartitionInput: partition('2') };
  await failsWith(aws.glue.updatePartition(change), 'InvalidInputException');
  expect((await create(partition('2'))).Errors).toEqual([]);
});

test('each CatalogId is a catalog of its own', async () => {
  const table = await createTable(aws.glue);
  await failsWith(aws.glue.getPartitions({ ...table, CatalogId: '111122223333' }), 'EntityNotFoundException');
});

describe('Expression', () => {
  async function matching(Expression) {
    const table = await tableWith([partition("it's", '01'), partition('b', '2')], {
      key: 'string',
      n: 'int',
    });
    return pathsOf((await aws.glue.getPartitions({ ...table, Expression })).Partitions);
  }

  test.each([
    [' ', ['b/2', "it's/01"]],
    ["`key` = 'it''s'", ["it's/01"]],
    ["NOT n != '1'", ["it's/01"]],
    ['n IS NULL', []],
  ])('"%s" is accepted', async (expression, expected) => {
    expect(await matching(expression)).toEqual(expected);
  });

  test.each([
    "key = 'b'",
    "n = '__HIVE_DEFAULT_PARTITION__'",
    'n == 1',
    'm = 1',
    'abs(n) = 1',
    'n = 1;',
    'n = 1 2',
  ])('"%s" is refused', async (expression) => {
    await failsWith(matching(expression), 'InvalidInputException');
  });
});

describe('partition indexes', () => {
  const addIndex = (table, IndexName, Keys = ['n']) =>
    aws.glue.createPartitionIndex({ ...table, PartitionIndex: { IndexName, Keys } });
  const indexesOf = async (table) => (await aws.glue.getPartitionIndexes(table)).PartitionIndexDescriptorList;

  test('an index passes through its states as it is polled', async () => {
    aws.server.settings.indexPolls = 1;
    const table = await tableWith([partition('1')], { n: 'int' });
    await addIndex(table, 'by_n');
    await failsWith(aws.glue.deletePartitionIndex({ ...table, IndexName: 'by_n' }), 'ConflictException');
    expect(await indexesOf(table)).toMatchObject([{ IndexStatus: 'CREATING' }]);
    expect(await indexesOf(table)).toMatchObject([{ IndexStatus: 'ACTIVE' }]);
    await aws.glue.deletePartitionIndex({ ...table, IndexName: 'by_n' });
    expect(await indexesOf(table)).toMatchObject([{ IndexStatus: 'DELETING' }]);
    expect(await indexesOf(table)).toEqual([]);
  });

  test('a value of the wrong type fails the backfill', async () => {
    const table = await tableWith([partition('x')], { n: 'int' });
    await addIndex(table, 'by_n');
    aws.server.glue.settleIndexes();
    const BackfillErrors = [{ Code: 'INVALID_PARTITION_TYPE_DATA_ERROR', Partitions: [{ Values: ['x'] }] }];
    expect(await indexesOf(table)).toMatchObject([{ IndexStatus: 'FAILED', BackfillErrors }]);
  });

  test('indexes limit their own number, new values and changes to keys', async () => {
    const table = await createTable(aws.glue, { n: 'int', o: 'int' });
    for (const name of ['n', 'o', 'no']) await addIndex(table, name, [...name]);
    await failsWith(addIndex(table, 'same_keys'), 'AlreadyExistsException');
    await failsWith(addIndex(table, 'on', ['o', 'n']), 'ResourceNumberLimitExceededException');
    await failsWith(
      aws.glue.createPartition({ ...table, PartitionInput: { ...partition('x'), Values: ['x', '1'] } }),
      'InvalidInputException',
    );
    const rename = { DatabaseName: table.DatabaseName, TableInput: tableInput({ m: 'int', o: 'int' }) };
    await failsWith(aws.glue.updateTable(rename), 'InvalidInputException');
  });
});
