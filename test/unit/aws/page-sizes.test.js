import { createEngine } from '../../support/engine.js';
import { startStandIn } from '../../support/stand-in/index.js';

test.each([
  [20, 1000, 1000],
  [2000, 20, 60],
])('the partitions of a table of %i columns are read %i to %i at a time', async (width, least, most) => {
  const aws = await startStandIn();
  const { account } = createEngine(aws.endpoint);
  const Columns = Array.from({ length: width }, (_, index) => ({
    Name: `measurement_${index}`,
    Type: 'bigint',
  }));
  const [StorageDescriptor, name] = [{ Columns }, { database: 'shop', name: 't' }];
  aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'shop' } });
  const writer = account.session().catalog;
  await writer.createTable(
    'shop',
    { Name: 't', StorageDescriptor, PartitionKeys: [{ Name: 'd', Type: 'string' }] },
    [],
  );
  await writer.createPartitions(
    name,
    Array.from({ length: 70 }, (_, day) => ({ Values: [`${day}`], StorageDescriptor })),
  );

  const { catalog } = account.session();
  const days = new Set();
  await catalog.getTable(name);
  await catalog.scanPartitions(name, {}, (page) => page.forEach(({ Values }) => days.add(Values[0])));
  const asked = aws.requests.flatMap(({ operation, input }) =>
    operation === 'GetPartitions' ? input.MaxResults : [],
  );
  account.close();
  await aws.stop();
  expect(days.size).toBe(70);
  expect(asked.filter((size) => size < least || size > most)).toEqual([]);
});
