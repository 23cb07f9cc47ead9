import { useLake } from '../../support/lake.js';
import { reasonOf } from '../../support/status.js';

const lake = useLake();
const stored = (Name = 'sales') => lake.aws.glue.call('GetDatabase', { Name }).Database;

test('a database is created, follows its spec, and then rests', async () => {
  await lake.engine.database('Sales', {
    description: 'Orders',
    locationUri: 's3://lake/sales',
    parameters: { team: 'a' },
  });
  expect(stored()).toMatchObject({
    Description: 'Orders',
    LocationUri: 's3://lake/sales',
    Parameters: { team: 'a' },
  });
  const { Name, Description, LocationUri, Parameters } = stored();
  const DatabaseInput = {
    Name,
    Description,
    LocationUri,
    Parameters: { ...Parameters, theirs: '1' },
    CreateTableDefaultPermissions: [],
  };
  lake.aws.glue.call('UpdateDatabase', { Name, DatabaseInput });

  await lake.engine.database('Sales');
  expect([stored().Description, stored().LocationUri, stored().Parameters.team]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(stored()).toMatchObject({ Parameters: { theirs: '1' }, CreateTableDefaultPermissions: [] });
  expect((await lake.engine.database('Sales')).changes).toEqual([]);
});

test('one that exists needs adopt', async () => {
  expect(reasonOf((await lake.engine.database('db')).status)).toBe('NotOwned');
  expect((await lake.engine.database('db', { adopt: true })).status.owner).toBe('default/default/db');
});

test('Delete waits until it is empty', async () => {
  await lake.engine.database('db', { adopt: true });
  lake.put({ 'a.json': '{"a":1}' });
  await lake.sync();
  const remove = async () =>
    reasonOf((await lake.engine.deleteDatabase('db', { deletionPolicy: 'Delete' })).status);
  expect(await remove()).toBe('DatabaseNotEmpty');
  lake.glue('DeleteTable', { Name: 't' });
  expect(await remove()).toBe('Synced');
  expect(() => stored('db')).toThrow();
});

test("Delete leaves another's database", async () => {
  await lake.engine.deleteDatabase('db', { deletionPolicy: 'Delete' });
  expect(stored('db').Name).toBe('db');
});
