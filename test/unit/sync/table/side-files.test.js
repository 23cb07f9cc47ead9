// Files that engines meet in a folder, and that are not rows of the table or cannot be read as such.
import { ROOT, useLake } from '../../../support/lake.js';
import { codesOf, conditionOf, queryableOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
const ROUTES = 'route,km\nnorth,4\n';

// prettier-ignore
describe.each([['d=1/'], ['']])('beside data in "%s"', (folder) => {
  test.each([
    ['README.md', '# Routes\n\nThese are the routes, one on each line, with their lengths.\n'],
    ['routes-Manifest.json', '{"columns":["route","km"]}'],
    ['0000_part_manifest', '{"entries":[]}'],
    ['routes.csv.md5', 'd41d8cd98f00b204e9800998ecf8427e'],
    ['routes+0+0.keys.json', '{"id":1}\n'],
    ['conn_log.1_elasticloadbalancing.log', '2024-03-01T10:00:00Z 10.0.0.1 443\n'],
    ['metadata/run.metadata.json', '{"run":1}'],
  ])('%s is never opened, and the warning says that engines read it', async (name, body) => {
    lake.put({ [folder + name]: body, [`${folder}routes.csv`]: ROUTES });
    const status = await lake.sync();
    expect([lake.columns(), lake.aws.counts().GetObject]).toEqual([['route string', 'km bigint'], 1]);
    expect(status.warnings).toMatchObject([{ code: 'SideFile', object: ROOT + folder + name }]);
    expect([queryableOf(status), conditionOf(status, 'Degraded')]).toEqual(['False SideFile', undefined]);
    await lake.expectIdle();
    lake.remove(folder + name);
    expect(queryableOf(await lake.sync())).toBe('True Checked');
  });
});

test('a manifest that lands before its data adds no column and no partition', async () => {
  const spec = { recrawlBehavior: 'CRAWL_EVENT_MODE' };
  lake.put({ 'd=1/a.json': '{"n":1}' });
  await lake.sync(spec);
  lake.put({ 'd=2/manifest.json': '{"files":["a.json"]}' });
  const status = await lake.sync(spec, { touched: [`${ROOT}d=2/manifest.json`] });
  expect([lake.columns(), lake.values(), codesOf(status), queryableOf(status)]).toEqual([
    ['n bigint'],
    ['1'],
    ['StrayFile'],
    'True Checked',
  ]);
});

test('a table of nothing but manifests is a table of them, also in event mode', async () => {
  const spec = { recrawlBehavior: 'CRAWL_EVENT_MODE' };
  lake.put({ 'd=1/cargo-Manifest.json': '{"ship":"a"}' });
  expect(reasonOf(await lake.sync(spec))).toBe('NoData');
  lake.put({ 'd=1/crew-Manifest.json': '{"ship":"a"}', 'd=1/fuel-Manifest.json': '{"ship":"a"}' });
  await lake.sync(spec);
  lake.put({ 'd=2/cargo-Manifest.json': '{"ship":"b","tons":4}' });
  const status = await lake.sync(spec, { touched: [`${ROOT}d=2/cargo-Manifest.json`] });
  expect([lake.columns(), lake.values(), queryableOf(status)]).toEqual([
    ['ship string', 'tons bigint'],
    ['1', '2'],
    'True Checked',
  ]);
  await lake.expectIdle(spec);
  lake.put({ 'd=3/a.json': '{"n":1}' });
  expect(queryableOf(await lake.sync(spec))).toBe('False SideFile');
});

test('a read-me alone is no data, and symlink files are refused by name', async () => {
  lake.put({ 'README.md': 'a,b\n1,2\n' });
  expect(reasonOf(await lake.sync())).toBe('NoData');
  lake.put({ 'dt=1/symlink.txt': 's3://lake/data/a.csv.gz\n' });
  lake.remove('README.md');
  expect(conditionOf(await lake.sync(), 'Ready')).toMatchObject({
    reason: 'UnsupportedTable',
    message: expect.stringContaining(`${ROOT}dt=1/symlink.txt lists`),
  });
  expect(lake.table()).toBeUndefined();
});

test.each([
  ['together', false],
  ['later', true],
])("DMS's change files, arriving %s, are said not to line up", async (_, later) => {
  lake.put({ 'LOAD00000001.csv': '101,red\n102,blue\n' }, { modified: new Date(1e12) });
  if (later) await lake.sync();
  lake.put({ '20240301-101500123.csv': 'U,101,pink\nI,103,green\n' });
  const status = await lake.sync();
  expect(status.warnings).toContainEqual(
    expect.objectContaining({ code: 'FilesMisaligned', object: `${ROOT}20240301-101500123.csv` }),
  );
  expect(conditionOf(status, 'Queryable').status).toBe('False');
});

test('a restored object is read, and warned of until the table tells Athena to read it too', async () => {
  lake.put({ 'd=1/a.json': '{"n":1}' });
  lake.put({ 'd=1/b.json': '{"n":1,"old":1}' }, { storageClass: 'GLACIER' });
  expect(queryableOf(await lake.sync())).toBe('False ArchivedObject');
  lake.put({ 'd=1/b.json': '{"n":1,"old":1}' }, { storageClass: 'GLACIER', restored: true });
  expect([queryableOf(await lake.sync()), lake.columns()]).toEqual([
    'False RestoredObjectSkipped',
    ['n bigint', 'old bigint'],
  ]);
  expect(queryableOf(await lake.sync({ parameters: { read_restored_glacier_objects: 'true' } }))).toBe(
    'True Checked',
  );
});
