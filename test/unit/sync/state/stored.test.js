// What a release has stored in Glue must open whole in every later one. The fixtures are never regenerated:
// a new version of the format gets a new file, and the old ones keep passing.
import { readdirSync, readFileSync } from 'node:fs';
import { makesQueriesWrong } from '../../../../src/findings/catalogue.ts';
import { useLake } from '../../../support/lake.js';
import { queryableOf, reasonOf } from '../../../support/status.js';

const FIXTURES = new URL('../../../fixtures/stored/', import.meta.url);
// Delta and Iceberg entries have files of other names, and tests of their own.
const cases = readdirSync(FIXTURES)
  .filter((file) => file.startsWith('version-'))
  .flatMap((file) =>
    Object.entries(JSON.parse(readFileSync(new URL(file, FIXTURES), 'utf8'))).map(([name, stored]) => [
      file,
      name,
      stored,
    ]),
  );
const FROM_BEFORE_READ_RECORDS = ['version-1.json', 'version-1-evolved.json'];
const lake = useLake();

function restore(stored) {
  const { files, TableInput, PartitionInputList, DatabaseInput } = stored;
  for (const [path, body] of Object.entries(files)) {
    lake.put({ [path]: body.base64 ? Buffer.from(body.base64, 'base64') : body });
  }
  lake.glue('UpdateDatabase', { Name: 'db', DatabaseInput });
  lake.glue('CreateTable', { TableInput, PartitionIndexes: stored.PartitionIndexes });
  if (stored.ViewInput) lake.glue('CreateTable', { TableInput: stored.ViewInput });
  if (PartitionInputList.length > 0) lake.glue('BatchCreatePartition', { PartitionInputList });
}

test.each(cases)('%s: the %s table needs no write and no file', async (_file, _name, stored) => {
  const { spec, status, databaseSpec } = stored;
  restore(stored);
  const now = await lake.sync(spec, { status });
  expect([reasonOf(now), lake.changes, lake.aws.counts().GetObject]).toEqual(['Synced', [], undefined]);
  expect([now.warnings, now.partitions.total]).toEqual([status.warnings, status.partitions.total]);
  expect((await lake.engine.database('db', databaseSpec)).changes).toEqual([]);
});

test.each(cases.filter(([file]) => FROM_BEFORE_READ_RECORDS.includes(file)))(
  '%s: the %s table counts as sampled until a larger budget asks for its files',
  async (_file, _name, stored) => {
    restore(stored);
    const before = lake.columns();
    const verdicts = [
      queryableOf(await lake.sync(stored.spec)),
      queryableOf(await lake.sync(stored.spec, { readBudget: 'all' })),
    ];
    const isWrong = stored.status.warnings?.some(({ code }) => makesQueriesWrong(code));
    expect(verdicts).toEqual(isWrong ? [verdicts[0], verdicts[0]] : ['True Sampled', 'True Checked']);
    expect(verdicts[0].startsWith('False')).toBe(Boolean(isWrong));
    expect(lake.columns()).toEqual(before);
    await lake.expectIdle(stored.spec);
  },
);

test('projection parameters that were written by hand beside a release are checked, and cause no write', async () => {
  const [, , stored] = cases.find(([file, name]) => file === 'version-1.json' && name === 'partitioned JSON');
  restore(stored);
  const byHand = {
    'projection.enabled': 'TRUE',
    'projection.d.type': 'integer',
    'projection.d.range': '1, 9',
  };
  lake.editTable(({ Parameters }) => Object.assign(Parameters, byHand));
  const now = await lake.sync(stored.spec, { status: stored.status });
  expect([reasonOf(now), lake.aws.counts().glueWrites]).toEqual(['Synced', 0]);
  const hidden = now.warnings.filter(({ code }) => code === 'ProjectionHidesFolder');
  expect(hidden.map(({ object }) => object)).toEqual(['s3://lake/t/legacy/']);
});

describe('a table of the release that stored no outcomes', () => {
  const [, , stored] = cases.find(([, name]) => name === 'partitioned CSV with faults, a pin and a view');
  const faultsIn = ({ problems }) => problems.map(({ code, object }) => `${code} ${object}`);
  const FAULTS = ['RaggedRows s3://lake/t/d=1/c.csv', 'SideFile s3://lake/t/d=2/README.md'];
  beforeEach(() => restore(stored));

  test('opens only a new file, and keeps its faults', async () => {
    lake.put({ 'd=1/d.csv': stored.files['d=1/a.csv'] });
    const status = await lake.sync(stored.spec);
    expect([faultsIn(status), status.lastPass.filesOpened]).toEqual([FAULTS, 1]);
    await lake.expectIdle(stored.spec);
  });

  test('keeps its faults through an edit with no budget', async () => {
    const spec = { ...stored.spec, columns: [], readBudget: 0, sampleSize: 1 };
    expect(faultsIn(await lake.sync(spec))).toEqual(FAULTS);
    await lake.expectIdle(spec);
  });

  test('is read once more with a budget of all, and then counts its rows', async () => {
    const status = await lake.sync(stored.spec, { readBudget: 'all' });
    expect([faultsIn(status), status.lastPass.filesOpened, status.data.rows]).toEqual([FAULTS, 5, 11]);
    expect((await lake.sync(stored.spec, { readBudget: 'all' })).lastPass.filesOpened).toBe(0);
  });
});

test('folders that a release rejected need no write, and are not read again once a budget has been given', async () => {
  const stored = JSON.parse(readFileSync(new URL('rejected-1.json', FIXTURES), 'utf8'));
  restore(stored);
  const now = await lake.sync(stored.spec, { status: stored.status });
  expect([now.warnings, lake.changes]).toEqual([stored.status.warnings, []]);
  await lake.sync(stored.spec, { readBudget: 'all' });
  await lake.expectIdle(stored.spec);
});
