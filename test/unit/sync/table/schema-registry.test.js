import { connect } from '../../../../src/aws/account.ts';
import { importTable } from '../../../../src/generate/import/index.ts';
import { useLake } from '../../../support/lake.js';
import { reasonOf } from '../../../support/status.js';

const lake = useLake();

function referToRegistry({ StorageDescriptor }) {
  Object.assign(StorageDescriptor, { Columns: [], SchemaReference: { SchemaVersionId: 'version' } });
}

beforeEach(async () => {
  lake.put({ 'day=1/a.json': '{"a":1}' });
  await lake.sync();
});

test('import, plan and sync all refuse a table whose columns come from the registry', async () => {
  lake.editTable(referToRegistry);
  lake.put({ 'day=2/a.json': '{"a":1,"b":2}' });
  const refusal = { reason: 'UnsupportedTable', message: expect.stringContaining('Schema Registry') };
  for (const dryRun of [true, false]) {
    await lake.sync({}, { dryRun });
    expect([lake.report.problem, lake.aws.counts().glueWrites]).toMatchObject([refusal, 0]);
  }
  const account = connect({ endpoints: { glue: lake.aws.endpoint, s3: lake.aws.endpoint } });
  const imported = importTable(account.session(), { database: 'db', name: 't' });
  await expect(imported.finally(() => account.close())).rejects.toMatchObject(refusal);
});

test('a partition that refers to the registry gets columns in place of the reference', async () => {
  lake.editPartition(['1'], referToRegistry);
  lake.put({ 'day=1/b.json': '{"a":1,"b":2}' });
  expect(reasonOf(await lake.sync())).toBe('Synced');
  const { Columns, SchemaReference } = lake.partition('1').StorageDescriptor;
  expect([Columns.map(({ Name }) => Name), SchemaReference]).toEqual([['a', 'b'], undefined]);
  await lake.expectIdle();
});
