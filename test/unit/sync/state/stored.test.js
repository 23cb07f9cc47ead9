// What a release has stored in Glue must open whole in every later one. The fixtures are never regenerated:
// a new version of the format gets a new file, and the old ones keep passing.
import { readdirSync, readFileSync } from 'node:fs';
import { useLake } from '../../../support/lake.js';
import { reasonOf } from '../../../support/status.js';

const FIXTURES = new URL('../../../fixtures/stored/', import.meta.url);
const cases = readdirSync(FIXTURES).flatMap((file) =>
  Object.entries(JSON.parse(readFileSync(new URL(file, FIXTURES), 'utf8'))).map(([name, stored]) => [
    file,
    name,
    stored,
  ]),
);
const lake = useLake();

test.each(cases)('%s: the %s table needs no write and no file', async (_file, _name, stored) => {
  const { files, spec, status, TableInput, PartitionInputList, databaseSpec, DatabaseInput } = stored;
  for (const [path, body] of Object.entries(files)) {
    lake.put({ [path]: body.base64 ? Buffer.from(body.base64, 'base64') : body });
  }
  lake.glue('UpdateDatabase', { Name: 'db', DatabaseInput });
  lake.glue('CreateTable', { TableInput, PartitionIndexes: stored.PartitionIndexes });
  if (PartitionInputList.length > 0) lake.glue('BatchCreatePartition', { PartitionInputList });

  const now = await lake.sync(spec, { status });
  expect([reasonOf(now), lake.changes, lake.aws.counts().GetObject]).toEqual(['Synced', [], undefined]);
  expect([now.warnings, now.partitions.total]).toEqual([status.warnings, status.partitions.total]);
  expect((await lake.engine.database('db', databaseSpec)).changes).toEqual([]);
});
