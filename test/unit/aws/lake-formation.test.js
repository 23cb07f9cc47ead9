import { ROOT, useLake } from '../../support/lake.js';

const lake = useLake();
const DELETE = { database: 'db', location: ROOT, deletionPolicy: 'Delete' };
const hide = (...hidden) => (lake.aws.settings.lakeFormation = { hidden });
const denied = (text) => ({ reason: 'AccessDenied', message: expect.stringContaining(text) });

beforeEach(() => {
  lake.put({ 'day=1/a.json': '{"a":1}' });
  hide();
});

test('a database and a table are created, though Lake Formation denies that they are missing', async () => {
  expect((await lake.engine.database('fresh')).report.problem).toBeUndefined();
  await lake.sync({ database: 'fresh' });
  expect([lake.report.problem, lake.aws.glue.partitionCount('fresh', 't')]).toEqual([undefined, 1]);
  await lake.expectIdle({ database: 'fresh' });
});

test('a hidden table is left as it is, and the cure is a grant on it', async () => {
  await lake.sync();
  const before = [lake.table(), lake.partitions()];
  hide('db.t');
  lake.put({ 'day=2/a.json': '{"b":1}' });
  await lake.sync();
  expect(lake.report.problem).toMatchObject(denied('table db.t exists, but Lake Formation hides it'));
  expect([lake.table(), lake.partitions(), lake.changes]).toEqual([...before, []]);
});

test('so is a hidden database', async () => {
  hide('db');
  const { report, changes } = await lake.engine.database('db', { adopt: true });
  expect([report.problem, changes]).toMatchObject([
    denied('database db exists, but Lake Formation hides it'),
    [],
  ]);
});

test('a denial is never taken for a finished deletion', async () => {
  await lake.sync(DELETE);
  await lake.engine.database('empty', { deletionPolicy: 'Delete' });
  hide('db.t', 'empty');
  expect((await lake.engine.delete(DELETE)).report.problem).toMatchObject(denied('DESCRIBE on the table'));
  const { report } = await lake.engine.deleteDatabase('empty', { deletionPolicy: 'Delete' });
  expect(report.problem).toMatchObject(denied('DESCRIBE on the database'));
});

test.each([
  [{}, { dryRun: true }],
  [{ enableUpdateCatalog: false }, {}],
])('a pass that will not create does not guess, and gives both cures: %j %j', async (spec, options) => {
  await lake.sync(spec, options);
  expect(lake.report.problem).toMatchObject(denied('If the table does not exist, grant CREATE_TABLE'));
  expect(lake.changes).toEqual([]);
});

test('a table whose database may be missing says so', async () => {
  await lake.sync({ database: 'absent' });
  expect(lake.report.problem).toMatchObject(denied('If the database does not exist, create it'));
});

test('a denial by IAM leads to no create', async () => {
  const message = 'User: x is not authorized to perform: glue:GetTable on resource: table/db/lakeformation';
  lake.once('GetTable', () => ({ error: 'AccessDeniedException', message }));
  await lake.sync();
  expect([lake.report.problem, lake.aws.counts().glueWrites]).toMatchObject([
    denied('Allow glue:GetTable'),
    0,
  ]);
});
