import { filesOf, ROOT, useLake } from '../../support/lake.js';
import { reasonOf } from '../../support/status.js';

const lake = useLake();
const CSV = 'city,quantity\nOslo,1\nLima,2\n';
const under = (limits) => ({
  catalog: { access: [{ namespaces: ['*'], databases: ['*'], locations: ['*'] }], limits },
});
beforeEach(() => lake.put(filesOf(6, (index) => [`day=${index % 2}/${index}.csv`, CSV])));

test.each(
  [
    [{ minInterval: '5m' }, { interval: '1m' }],
    [{ minInterval: '5m' }, { staleAfter: '1m' }],
    [{ maxReadBudget: '1Mi' }, { readBudget: 'all' }],
    [{ maxReadBudget: '1Mi' }, { sampleSize: 0 }],
    [{ maxReadBudget: 0 }, { sampleSize: 1000 }],
    [{ maxReadBudget: '1Mi' }, {}, { readBudget: '2Mi' }],
    [{ allowDelete: false }, { deletionPolicy: 'Delete' }],
    [{ allowDelete: false }, { deleteBehavior: 'DELETE_FROM_DATABASE' }],
  ].map(([limits, spec, flags = {}]) => [limits, spec, flags]),
)('%j refuses %j %j before any request', async (limits, spec, flags) => {
  expect(reasonOf(await lake.sync(spec, { ...under(limits), ...flags }))).toBe('NotAllowed');
  expect(lake.report.problem.message).toContain(`limit ${Object.keys(limits)[0]}`);
  expect(lake.aws.requests).toEqual([]);
});

test('the default budget gives way, and what it left is read once the limit goes', async () => {
  expect((await lake.sync({}, under({ maxReadBudget: 0 }))).lastPass.filesOpened).toBe(4);
  await lake.sync({}, under({}));
  expect(lake.report.queryable.reason).toBe('Checked');
});

test.each([
  ['CRAWL_EVERYTHING', undefined],
  ['CRAWL_NEW_FOLDERS_ONLY', undefined],
  ['CRAWL_EVENT_MODE', [`${ROOT}day=2/a.csv`]],
])('maxPartitions stops %s before it writes', async (recrawlBehavior, touched) => {
  const options = under({ maxPartitions: 2 });
  expect(reasonOf(await lake.sync({ recrawlBehavior }, options))).toBe('Synced');
  lake.put({ 'day=2/a.csv': CSV });
  expect(reasonOf(await lake.sync({ recrawlBehavior }, { ...options, touched }))).toBe('TableTooLarge');
  expect(lake.aws.counts().glueWrites).toBe(0);
});

test('a table at maxPartitions may replace a partition', async () => {
  const sync = () => lake.sync({ deleteBehavior: 'DELETE_FROM_DATABASE' }, under({ maxPartitions: 2 }));
  await sync();
  lake.remove('day=0/0.csv', 'day=0/2.csv', 'day=0/4.csv');
  lake.put({ 'day=2/a.csv': CSV });
  await sync();
  expect(lake.values()).toEqual(['1', '2']);
});

test('allowAdopt: false stops both ways of taking over, but not an owner', async () => {
  const options = under({ allowAdopt: false });
  await lake.sync();
  expect(reasonOf(await lake.sync({ adopt: true }, options))).toBe('Synced');
  const annotations = { 'gluecatalog.dev/takeOverFrom': 'default/default/t' };
  const other = { ...options, status: undefined, clusterId: 'other' };
  expect(reasonOf(await lake.sync({}, { ...other, annotations }))).toBe('NotAllowed');
  lake.editTable((table) => (table.Parameters = {}));
  expect(reasonOf(await lake.sync({ adopt: true }, other))).toBe('NotAllowed');
});
