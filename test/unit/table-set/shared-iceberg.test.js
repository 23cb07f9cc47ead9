import { foldersOf, handWritten, reasonsOf, useSets } from './setup.js';
import { reportOnSet } from '../../../src/table-set/index.ts';

const lake = useSets();
const METADATA = 't/metadata/00000-a.metadata.json';

function register(DatabaseName, Name = 'live') {
  lake.aws.glue.call('CreateDatabase', { DatabaseInput: { Name: DatabaseName } });
  const Parameters = { table_type: 'ICEBERG', metadata_location: `s3://lake/${METADATA}` };
  lake.aws.glue.call('CreateTable', { DatabaseName, TableInput: { Name, Parameters } });
}

beforeEach(() => lake.put({ [METADATA]: '{}' }));

test('a new Iceberg table that another database has is skipped by name', async () => {
  register('prod');
  const result = await lake.sync();
  expect([result.tables, lake.inGlue(), reasonsOf(result).Degraded]).toEqual([[], [], undefined]);
  expect(result.skipped).toMatchObject([
    { reason: 'ExistsInGlue', message: expect.stringMatching(/prod\.live.*optimizers/) },
  ]);
});

test('so is one that a GlueTable is about to register there', async () => {
  const others = [handWritten('live', { database: 'prod', location: 's3://lake/t', format: 'iceberg' })];
  expect((await lake.plan({}, { others })).tables).toEqual([]);
});

test('a database that the namespace is not granted counts, and is not named', async () => {
  register('prod');
  const catalog = { access: [{ namespaces: ['default'], databases: ['shop'], locations: ['s3://lake/'] }] };
  const plan = await lake.plan({}, { catalog });
  expect([plan.tables, plan.skipped[0].message]).toEqual([[], expect.not.stringContaining('prod')]);
});

test.each(['GetDatabases', 'GetTables'])(
  'if %s is denied, it is registered, and a note says so',
  async (denied) => {
    register('prod');
    lake.aws.intercept(
      ({ operation, input }) =>
        operation === denied && input.DatabaseName !== 'shop' && { error: 'AccessDeniedException' },
    );
    const plan = await lake.plan();
    expect(foldersOf(plan)).toEqual({ t: 't/' });
    expect(plan.notes).toMatchObject([
      { message: expect.stringMatching(new RegExp(`may not look.*${denied}`)) },
    ]);
  },
);

test('a table that the set has already stays, with a warning', async () => {
  const { tables: others } = await lake.plan();
  register('prod');
  const plan = await lake.plan({}, { others });
  expect([foldersOf(plan), plan.removed]).toEqual([{ t: 't/' }, []]);
  expect(reportOnSet(plan, others).facts.warnings).toMatchObject([
    { code: 'SharedIcebergLocation', object: 's3://lake/t/', message: expect.stringContaining('prod.live') },
  ]);
});

test('an entry counts whose pointer lies in the folder, wherever its location is', async () => {
  register('prod');
  const { Name, Parameters } = lake.aws.glue.table('prod', 'live');
  const TableInput = { Name, Parameters, StorageDescriptor: { Location: 's3://lake/warehouse/t' } };
  lake.aws.glue.call('UpdateTable', { DatabaseName: 'prod', TableInput });
  expect((await lake.plan()).tables).toEqual([]);
});
