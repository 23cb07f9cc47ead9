import { condition } from '../../../support/cluster-client.js';
import { ROOT, useLake } from '../../../support/lake.js';

const lake = useLake();
const CSV = 'city,quantity\nOslo,1\nLima,2\n';
const NOW = Math.floor(Date.now() / 1000) * 1000;
const hoursAgo = (hours) => new Date(NOW - hours * 3_600_000).toISOString().replace('.000', '');
const put = (path, hours) => lake.put({ [path]: CSV }, { modified: hoursAgo(hours) });
const DECLARED = { inferSchema: false, format: 'csv', columns: [{ name: 'city', type: 'string' }] };
const NEW_ONLY = { recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' };

async function freshness(spec, options) {
  const status = await lake.sync({ staleAfter: '3h', ...spec }, options);
  return [status.lastDataTime, condition({ status }, 'Stale')?.reason];
}

describe.each([
  ['every folder', {}],
  ['a declared schema', DECLARED],
  ['new folders only', NEW_ONLY],
  ['no partitions', { partitionKeys: [] }],
])('%s', (_, spec) => {
  test.each(['day=1', 'day=2'])(
    'a later file in %s ends staleness, with or without a status',
    async (folder) => {
      put('day=1/a.csv', 9);
      put('day=2/a.csv', 5);
      put('day=2/_SUCCESS', 0);
      expect(await freshness(spec)).toEqual([hoursAgo(5), 'NoNewData']);
      expect(await freshness(spec, { status: undefined })).toEqual([hoursAgo(5), 'NoNewData']);
      put(`${folder}/b.csv`, 1);
      expect(await freshness(spec)).toEqual([hoursAgo(1), 'Fresh']);
      expect(await freshness(spec, { status: undefined })).toEqual([hoursAgo(1), 'Fresh']);
      expect(lake.aws.counts().glueWrites).toBe(0);
    },
  );
});

test('without staleAfter there is a time, and no condition', async () => {
  put('day=1/a.csv', 9);
  await lake.sync(NEW_ONLY);
  put('day=1/b.csv', 5);
  expect(await freshness({ ...NEW_ONLY, staleAfter: undefined })).toEqual([hoursAgo(5), undefined]);
});

test('an event in an old folder keeps the time of the others', async () => {
  const spec = { recrawlBehavior: 'CRAWL_EVENT_MODE' };
  put('day=1/a.csv', 9);
  put('day=2/a.csv', 2);
  await freshness(spec);
  const touched = [`${ROOT}day=1/b.csv`];
  expect(await freshness(spec, { touched })).toEqual([hoursAgo(2), 'Fresh']);
  put('day=1/b.csv', 1);
  expect(await freshness(spec, { touched })).toEqual([hoursAgo(1), 'Fresh']);
});

test.each([{}, { ...DECLARED, partitionKeys: ['day'] }])(
  'a table without data is stale: %j',
  async (spec) => {
    expect(await freshness(spec)).toEqual([undefined, 'NoData']);
  },
);

test('a failing pass judges by the last known time, if there is one', async () => {
  const refused = { catalog: {} };
  expect(await freshness({}, refused)).toEqual([undefined, 'NotListed']);
  put('day=1/a.csv', 2);
  await freshness();
  expect(await freshness({ staleAfter: '1h' }, refused)).toEqual([hoursAgo(2), 'NoNewData']);
});
