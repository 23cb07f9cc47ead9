import { columnsOf, filesOf, ROOT, useLake } from '../../../support/lake.js';
import { reasonOf } from '../../../support/status.js';

const lake = useLake();
const CSV = { 'd=1/a.csv': 'id,name,n\n1,a,2\n', 'd=2/a.csv': 'id,name,n\n1,a,2\n' };
const managed = ({ StorageDescriptor, Parameters, PartitionKeys }) =>
  structuredClone({ StorageDescriptor, Parameters, PartitionKeys });
const catalog = () => [lake.table(), ...lake.partitions()].map(managed);

describe('what was changed by hand is repaired', () => {
  const table = (edit) => () => lake.editTable(edit);
  const partition = (edit) => () => lake.editPartition(['1'], edit);

  test.each([
    ['the table deleted', () => lake.glue('DeleteTable', { Name: 't' })],
    ['a partition deleted', () => lake.glue('DeletePartition', { PartitionValues: ['1'] })],
    ['a middle column dropped', table((t) => t.StorageDescriptor.Columns.splice(1, 1))],
    ['columns reordered', table((t) => t.StorageDescriptor.Columns.reverse())],
    ['a type changed', table((t) => (t.StorageDescriptor.Columns[0].Type = 'string'))],
    ['a type narrowed', table((t) => (t.StorageDescriptor.Columns[0].Type = 'int'))],
    ['the location', table((t) => (t.StorageDescriptor.Location = 's3://elsewhere/'))],
    ['the SerDe', table((t) => (t.StorageDescriptor.SerdeInfo = { SerializationLibrary: 'other' }))],
    ['the delimiter', table((t) => (t.StorageDescriptor.SerdeInfo.Parameters['field.delim'] = ';'))],
    ['all parameters wiped', table((t) => (t.Parameters = {}))],
    ['the memory mangled', table((t) => (t.Parameters['gluecatalog.dev/state'] = '{"version":1,'))],
    ["a partition's columns", partition((p) => p.StorageDescriptor.Columns.pop())],
    ["a partition's SerDe", partition((p) => (p.StorageDescriptor.SerdeInfo.SerializationLibrary = 'other'))],
    ["a partition's location", partition((p) => (p.StorageDescriptor.Location = `${ROOT}d=2/`))],
    ["a partition's parameters wiped", partition((p) => (p.Parameters = {}))],
  ])('%s', async (_, damage) => {
    lake.put(CSV);
    await lake.sync();
    const right = catalog();
    damage();
    expect(reasonOf(await lake.sync())).toBe('Synced');
    expect(catalog()).toEqual(right);
    await lake.expectIdle();
  });
});

describe('other writers', () => {
  test('their parameters, comments and Owner survive every update', async () => {
    lake.put(CSV);
    await lake.sync();
    lake.editTable((table) => {
      Object.assign(table, { Owner: 'finance', Retention: 7, Description: 'Theirs' }).Parameters.tier =
        'gold';
      table.StorageDescriptor.Columns[0].Comment = 'the id';
      table.PartitionKeys[0].Comment = 'the day';
      table.StorageDescriptor.SerdeInfo.Parameters.theirs = '1';
    });
    lake.editPartition(['1'], (partition) => (partition.Parameters.numRows = '1'));
    await lake.expectIdle();

    lake.put({ 'd=3/a.csv': 'id,name,n,more\n1.5,a,2,x\n' });
    await lake.sync();
    expect(lake.table()).toMatchObject({
      Owner: 'finance',
      Retention: 7,
      Description: 'Theirs',
      Parameters: { tier: 'gold' },
      PartitionKeys: [{ Comment: 'the day' }],
    });
    expect(lake.table().StorageDescriptor.Columns[0]).toEqual({
      Name: 'id',
      Type: 'double',
      Comment: 'the id',
    });
    expect(lake.table().StorageDescriptor.SerdeInfo.Parameters.theirs).toBe('1');
    expect([columnsOf(lake.partition('1'))[0], lake.partition('1').Parameters.numRows]).toEqual([
      'id double',
      '1',
    ]);
  });

  test.each([
    ['by name', '{"a":1}', '{"a":1,"x":1}', ['a bigint', 'y string', 'x bigint']],
    ['by position', 'a,b\n1,2\n', 'a,b,x\n1,2,3\n', ['a bigint', 'b bigint', 'x bigint', 'y string']],
  ])('a column added between our read and our update survives, %s', async (_, first, second, columns) => {
    lake.put({ 'd=1/a': first });
    await lake.sync();
    lake.put({ 'd=2/a': second });
    lake.once('UpdateTable', () =>
      lake.editTable((table) => table.StorageDescriptor.Columns.push({ Name: 'y', Type: 'string' })),
    );
    expect(reasonOf(await lake.sync())).toBe('Synced');
    expect(lake.columns()).toEqual(columns);
    expect(lake.inputs('UpdateTable').map(({ VersionId }) => VersionId)).toEqual(['0', '1']);
    await lake.expectIdle();
  });

  test("a column of a type that is not Hive's keeps its text", async () => {
    lake.put({ 'd=1/a': '{"a":1}' });
    await lake.sync();
    lake.editTable((table) =>
      table.StorageDescriptor.Columns.push({ Name: 'z', Type: 'timestamp with time zone' }),
    );
    lake.put({ 'd=2/a': '{"a":1,"b":2}' });
    await lake.sync();
    expect(lake.columns()).toEqual(['a bigint', 'z timestamp with time zone', 'b bigint']);
    await lake.expectIdle();
  });

  test('100 of 250 partitions registered during the pass are no error', async () => {
    lake.put(filesOf(250, (index) => [`d=${index}/a.json`, '{"a":1}']));
    lake.once('BatchCreatePartition', () => {
      for (let index = 0; index < 200; index += 2) lake.addPartition([`${index}`], `${ROOT}d=${index}`);
    });
    const status = await lake.sync();
    expect([reasonOf(status), status.warnings]).toEqual(['Synced', undefined]);
    expect(status.partitions).toMatchObject({ total: 250, rejected: 0 });
    expect(lake.partitions()).toHaveLength(250);
    await lake.expectIdle();
  });

  test('an item that Glue refuses inside a good reply costs that partition only', async () => {
    lake.put(CSV);
    lake.once('BatchCreatePartition', () => ({
      itemError: ([value]) => (value === '2' ? 'InvalidInputException' : undefined),
    }));
    const status = await lake.sync();
    expect(status.partitions).toMatchObject({ total: 1, added: 1, rejected: 1 });
    expect(status.warnings).toMatchObject([{ code: 'PartitionRefused', object: `${ROOT}d=2/` }]);
  });

  test('one that is refused for a quota fails the pass', async () => {
    lake.put(CSV);
    lake.once('BatchCreatePartition', () => ({ itemError: () => 'ResourceNumberLimitExceededException' }));
    expect(reasonOf(await lake.sync())).toBe('QuotaExceeded');
  });

  test('a table deleted in mid-pass is made again', async () => {
    lake.put(CSV);
    lake.once('BatchCreatePartition', () => void lake.glue('DeleteTable', { Name: 't' }));
    expect(reasonOf(await lake.sync())).toBe('Synced');
    expect(lake.values()).toEqual(['1', '2']);
  });

  test('a partition outside the location keeps it through a schema change, and is not taken for deleted', async () => {
    lake.put(CSV);
    const spec = { deleteBehavior: 'DELETE_FROM_DATABASE' };
    await lake.sync(spec);
    lake.addPartition(['0'], 's3://archive/old');
    lake.put({ 'd=3/a.csv': 'id,name,n\n1,a,2.5\n' });
    const status = await lake.sync(spec);
    expect(lake.partition('0').StorageDescriptor.Location).toBe('s3://archive/old');
    expect(columnsOf(lake.partition('0'))).toEqual(['id bigint', 'name string', 'n double']);
    expect([status.warnings, status.partitions.total]).toEqual([undefined, 4]);
    await lake.expectIdle(spec);
  });

  test.each([['s3://archive/old/'], [`${ROOT}d=1/v2/`]])(
    'a partition moved to %s stays there, and its folder is reported',
    async (location) => {
      lake.put(CSV);
      await lake.sync();
      lake.editPartition(['1'], (partition) => (partition.StorageDescriptor.Location = location));
      const status = await lake.sync();
      expect(lake.partition('1').StorageDescriptor.Location).toBe(location);
      expect(status.warnings).toMatchObject([{ code: 'DuplicatePartition', object: `${ROOT}d=1/` }]);
    },
  );

  test('a folder registered under other values is not registered twice', async () => {
    lake.put({ 'd=01/a.json': '{"a":1}' });
    await lake.sync();
    lake.put({ 'd=02/a.json': '{"a":1}' });
    lake.addPartition(['2'], `${ROOT}d=02/`);
    await lake.sync();
    await lake.expectIdle();
    await lake.expectIdle({ recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' });
    lake.put({ 'd=02/b.json': '{"a":1}' });
    await lake.sync({ recrawlBehavior: 'CRAWL_EVENT_MODE' }, { touched: [`${ROOT}d=02/b.json`] });
    expect([lake.values(), lake.partition('2').Parameters.objectCount]).toEqual([['01', '2'], '2']);
  });
});

describe('a file that changes after the listing', () => {
  test.each([
    ['vanishes', () => lake.remove('d=1/b.json'), ['a bigint']],
    ['is replaced', () => lake.put({ 'd=1/b.json': '{"a":1,"longer":2}' }), ['a bigint', 'longer bigint']],
  ])('one that %s is taken as it now is', async (_, change, columns) => {
    lake.put({ 'd=1/a.json': '{"a":1}', 'd=1/b.json': '{"a":1,"b":1}' });
    lake.once('GetObject', change);
    expect((await lake.sync()).warnings).toBeUndefined();
    expect(lake.columns()).toEqual(columns);
    await lake.expectIdle();
  });

  test('a folder that is emptied is not registered', async () => {
    lake.put({ 'd=1/a.json': '{"a":1}', 'd=2/a.json': '{"a":1}' });
    lake.once('GetObject', () => lake.remove('d=2/a.json'));
    await lake.sync();
    expect(lake.values()).toEqual(['1']);
  });
});
