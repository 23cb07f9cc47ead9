// Histories in which the simulation once broke a rule, cut down to what matters.
import { columnsOf, ROOT, useLake } from '../../../support/lake.js';
import { codesOf } from '../../../support/status.js';
import { bytesOf } from './files.js';

const lake = useLake();
const OVERWRITE = { schemaEvolution: 'Overwrite' };
const vanish = (path) =>
  lake.aws.intercept(({ input }) => void (input.Key === `t/${path}` && lake.remove(path)));

describe('Overwrite', () => {
  test.each([
    [
      'added by hand',
      {},
      () => lake.editTable((t) => t.StorageDescriptor.Columns.push({ Name: 'note', Type: 'string' })),
    ],
    ['pinned', { columns: [{ name: 'note', type: 'string' }] }, () => {}],
  ])('does not move a column that was %s onto the data of a dropped one', async (_, spec, edit) => {
    lake.put({ 'day=1/a.csv': 'city,amount,rank\nOslo,1,2\n' });
    await lake.sync({ ...OVERWRITE, ...spec });
    edit();
    lake.put({ 'day=2/a.csv': 'city,amount\nOslo,1\n' });
    const { pending } = await lake.sync({ ...OVERWRITE, ...spec });
    expect(lake.columns()).toEqual(['city string', 'amount bigint', 'rank bigint', 'note string']);
    expect(pending).toEqual([expect.stringMatching(/rank.*held back: note would read/)]);
    expect(lake.values()).toEqual(['1', '2']);
  });

  test("gives a new table the last partition's types, so that the next one does not change them", async () => {
    lake.put({ 'day=1/a.json': '{"id":"abc"}', 'day=2/a.json': '{"id":1}' });
    expect(codesOf(await lake.sync(OVERWRITE))).toEqual(['TypeConflict']);
    lake.put({ 'day=3/a.json': '{"id":2}' });
    expect(codesOf(await lake.sync(OVERWRITE))).toEqual(['TypeConflict']);
    expect([lake.columns(), lake.values()]).toEqual([['id bigint'], ['2', '3']]);
  });

  test.each([1, 3])(
    'follows day 2 if day 3 vanishes after the listing, with day %i registered',
    async (day) => {
      lake.put({ [`day=${day}/a.json`]: '{"id":0}' });
      await lake.sync(OVERWRITE);
      lake.put({ 'day=2/a.json': '{"id":1,"city":"Oslo"}', 'day=3/a.json': '{"id":1}' });
      vanish('day=3/a.json');
      await lake.sync(OVERWRITE);
      expect(lake.columns()).toEqual(['id bigint', 'city string']);
    },
  );

  test('follows the partition before the last, if that is unreadable', async () => {
    lake.put({ 'day=1/a.json': '{"id":1}' });
    await lake.sync(OVERWRITE);
    lake.put({
      'day=2/a.json': '{"id":1,"city":"Oslo"}',
      'day=3/a.json': bytesOf('json', { corrupt: true }),
    });
    expect(codesOf(await lake.sync(OVERWRITE))).toEqual(['UnreadableFile']);
    expect(lake.columns()).toEqual(['id bigint', 'city string']);
    await lake.expectIdle(OVERWRITE);
  });

  test('follows an announced folder that is the last one with data', async () => {
    lake.put({ 'day=1/a.json': '{"id":1}', 'day=9/a.json': '{"id":1}' });
    await lake.sync(OVERWRITE);
    lake.remove('day=9/a.json');
    lake.put({ 'day=2/a.json': '{"id":1,"city":"Oslo"}' });
    await lake.sync(OVERWRITE, { touched: [`${ROOT}day=2/a.json`] });
    expect(lake.columns()).toEqual(['id bigint', 'city string']);
  });

  test('with LOG takes the same partitions in the first pass as in any other', async () => {
    const spec = { ...OVERWRITE, updateBehavior: 'LOG' };
    lake.put({ 'day=1/a.json': '{"id":1,"old":2}', 'day=2/a.json': '{"id":1}' });
    expect(codesOf(await lake.sync(spec))).toEqual(['SchemaHeld']);
    expect(lake.values()).toEqual(['2']);
  });
});

test('a partition whose files vanish after the listing is left to deleteBehavior', async () => {
  const spec = { deleteBehavior: 'DELETE_FROM_DATABASE' };
  lake.put({ 'day=1/a.json': '{"id":1}', 'day=2/a.json': '{"id":1}' });
  await lake.sync(spec);
  lake.put({ 'day=1/a.json': '{"id":2}' });
  vanish('day=1/a.json');
  await lake.sync(spec);
  expect([lake.changes, lake.report.unsettled]).toEqual([[], true]);
  await lake.sync(spec);
  expect(lake.values()).toEqual(['2']);
});

test('undoing an edit by hand does not hide that the folder was rejected', async () => {
  const spec = { recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' };
  lake.put({ 'day=1/a.json': '{"id":1}' });
  await lake.sync(spec);
  lake.put({ 'day=1/a.json': '{"id":"abc"}' });
  lake.editPartition(['1'], ({ StorageDescriptor }) => (StorageDescriptor.Columns[0].Type = 'date'));
  expect(codesOf(await lake.sync(spec))).toEqual(['TypeConflict']);
  expect(columnsOf(lake.partition('1'))).toEqual(['id bigint']);
  await lake.expectIdle(spec);
});

test("a CSV partition that cannot be read again follows the table's types when the SerDe changes", async () => {
  lake.put({ 'day=1/a.csv': 'city,open\nOslo,true\n' });
  await lake.sync();
  lake.remove('day=1/a.csv');
  lake.put({ 'day=2/a.csv': 'city,open\n"Oslo, Norway",true\n' });
  await lake.sync({ columns: [{ name: 'open', type: 'string' }] });
  expect(lake.table().StorageDescriptor.SerdeInfo.SerializationLibrary).toMatch(/OpenCSV/);
  expect(columnsOf(lake.partition('1'))).toEqual(['city string', 'open string']);
});

test("a JSON partition's paths are its own columns, whenever the table got the others", async () => {
  lake.put({ 'day=1/a.json': '{"id":1}', 'day=2/a.json': '{"id":1,"city":"Oslo"}' });
  await lake.sync();
  const paths = lake
    .partitions()
    .map(({ StorageDescriptor }) => StorageDescriptor.SerdeInfo.Parameters.paths);
  expect(paths).toEqual(['id', 'city,id']);
});

test('an unpartitioned table is not written for a file that vanishes after the listing', async () => {
  lake.put({ 'a.json': '{"id":1}' });
  await lake.sync();
  lake.put({ 'a.json': '{"id":2}' });
  vanish('a.json');
  await lake.sync();
  expect(lake.changes).toEqual([]);
});
