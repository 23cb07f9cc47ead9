import { useLake } from '../../../support/lake.js';
import { codesOf } from '../../../support/status.js';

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
