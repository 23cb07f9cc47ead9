import { checkTableSpec } from '../../../../src/sync/table/spec.ts';
import { resourceOf } from '../../../support/engine.js';
import { ROOT, useLake } from '../../../support/lake.js';
import { codesOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
const byYear = { name: 'by_year', keys: ['year'] };
const stored = () =>
  lake
    .glue('GetPartitionIndexes')
    .PartitionIndexDescriptorList.map(
      ({ IndexName, Keys }) => `${IndexName} ${Keys.map(({ Name }) => Name)}`,
    );

async function settle(spec) {
  for (let passes = 0; passes < 12; passes++) {
    const status = await lake.sync(spec);
    if (!lake.report.unsettled) return status;
  }
  throw new Error('The indexes never settled');
}

beforeEach(() => lake.put({ 'year=2024/day=1/a.json': '{"a":1}' }));

test('a new table is created with its indexes', async () => {
  const spec = { partitionIndexes: [byYear] };
  await lake.sync(spec);
  expect([stored(), lake.table().Parameters['partition_filtering.enabled']]).toEqual([
    ['by_year year'],
    'true',
  ]);
  await lake.expectIdle(spec);
});

test('on a live table they are created, changed and dropped in place', async () => {
  await lake.sync();
  const { CreateTime } = lake.table();
  expect((await lake.sync({ partitionIndexes: [byYear] })).partitionIndexes).toEqual([
    { name: 'by_year', state: 'CREATING' },
  ]);
  const status = await settle({
    partitionIndexes: [
      { ...byYear, keys: ['year', 'day'] },
      { name: 'by_day', keys: ['day'] },
    ],
  });
  expect(stored().sort()).toEqual(['by_day day', 'by_year year,day']);
  expect(status.partitionIndexes.map(({ state }) => state)).toEqual(['ACTIVE', 'ACTIVE']);

  expect((await settle({})).partitionIndexes).toBeUndefined();
  expect([stored(), lake.table().Parameters['partition_filtering.enabled'], lake.table().CreateTime]).toEqual(
    [[], undefined, CreateTime],
  );
  await lake.expectIdle();
});

test("another's index is never dropped", async () => {
  await lake.sync();
  lake.glue('CreatePartitionIndex', { PartitionIndex: { IndexName: 'by_year', Keys: ['year'] } });
  await settle({ partitionIndexes: [byYear] });
  expect(codesOf(await settle({ partitionIndexes: [{ ...byYear, keys: ['day'] }] }))).toEqual([
    'IndexFailed',
  ]);
  await settle({});
  expect(stored()).toEqual(['by_year year']);
});

test('one that fails says why, and is not tried on every pass', async () => {
  lake.put({ 'year=__HIVE_DEFAULT_PARTITION__/day=1/a.json': '{"a":1}' });
  const columns = [{ name: 'year', type: 'int' }];
  await lake.sync({ columns });
  const spec = { columns, partitionIndexes: [byYear] };
  const status = await settle(spec);
  expect(status.partitionIndexes).toEqual([{ name: 'by_year', state: 'FAILED' }]);
  expect(status.warnings).toMatchObject([
    { code: 'IndexFailed', message: expect.stringContaining('INVALID_PARTITION_TYPE_DATA_ERROR') },
  ]);
  await lake.expectIdle(spec);
});

const issuesOf = (spec) =>
  checkTableSpec(resourceOf('GlueTable', { database: 'db', location: ROOT, ...spec }).spec);

describe('Glue allows one index for each list of keys', () => {
  test("a crawler's index serves in place of ours, which is made once that one is gone", async () => {
    await lake.sync();
    lake.glue('CreatePartitionIndex', { PartitionIndex: { IndexName: 'crawler', Keys: ['year'] } });
    const spec = { partitionIndexes: [byYear] };
    const status = await settle(spec);
    expect([status.partitionIndexes, codesOf(status)]).toEqual([[{ name: 'crawler', state: 'ACTIVE' }], []]);
    await lake.expectIdle(spec);

    lake.glue('DeletePartitionIndex', { IndexName: 'crawler' });
    await settle(spec);
    expect(stored()).toEqual(['by_year year']);
  });

  test('a renamed index waits until the old one is gone', async () => {
    await lake.sync({ partitionIndexes: [byYear] });
    const spec = { partitionIndexes: [{ ...byYear, name: 'renamed' }] };
    expect((await lake.sync(spec)).partitionIndexes).toEqual([{ name: 'by_year', state: 'DELETING' }]);
    await settle(spec);
    expect(stored()).toEqual(['renamed year']);
  });

  test('a second in one spec is invalid, and a pass makes only the first', async () => {
    const spec = { partitionIndexes: [byYear, { name: 'again', keys: ['YEAR'] }] };
    expect(await issuesOf(spec)).toEqual([
      {
        path: ['spec', 'partitionIndexes', 1, 'keys'],
        message: expect.stringContaining('by_year has the same keys'),
      },
    ]);
    await lake.sync(spec);
    expect(stored()).toEqual(['by_year year']);
    await lake.expectIdle(spec);
  });
});

describe('the type of an indexed key', () => {
  const typed = (type) => ({
    columns: [{ name: 'day', type }],
    partitionIndexes: [{ name: 'i', keys: ['Day'] }],
  });

  test.each(['string', 'varchar(9)', 'char(2)', 'tinyint', 'smallint', 'INTEGER', 'bigint', 'date'])(
    'may be %s',
    async (type) => {
      expect(await issuesOf(typed(type))).toEqual([]);
    },
  );

  test.each(['timestamp', 'decimal(4,0)', 'double', 'boolean'])('may not be %s', async (type) => {
    expect(await issuesOf(typed(type))).toMatchObject([
      { message: expect.stringContaining(`cannot index the ${type} key day`) },
    ]);
  });

  test('costs only the index, whether the spec or the table gives it', async () => {
    lake.remove('year=2024/day=1/a.json');
    lake.put({ 'year=2024/day=2024-03-01 10%3A00%3A00/a.json': '{"a":1}' });
    const { columns, partitionIndexes } = typed('timestamp');
    for (const spec of [{ columns, partitionIndexes }, { partitionIndexes }]) {
      const status = await lake.sync(spec);
      expect([reasonOf(status), codesOf(status), stored()]).toEqual(['Synced', ['IndexFailed'], []]);
      expect(lake.partitions()).toHaveLength(1);
      await lake.expectIdle(spec);
    }
  });
});
