import { filesOf, ROOT, useLake } from '../../../support/lake.js';
import { codesOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
const DELETE = { deleteBehavior: 'DELETE_FROM_DATABASE' };
const path = (index) => `d=${index}/a.json`;

async function lose(lost, total) {
  lake.put(filesOf(total, (index) => [path(index), '{"a":1}']));
  await lake.sync();
  lake.remove(...Array.from({ length: lost }, (_, index) => path(index)));
}

test('LOG keeps the partition and says so', async () => {
  await lose(1, 2);
  const status = await lake.sync();
  expect([lake.values(), status.pending]).toEqual([['0', '1'], ['delete partition d=0']]);
  expect(status.warnings).toMatchObject([{ code: 'MissingData', object: `${ROOT}d=0/` }]);
  await lake.expectIdle();
});

test('DEPRECATE_IN_DATABASE marks it until the data returns', async () => {
  const spec = { deleteBehavior: 'DEPRECATE_IN_DATABASE' };
  await lose(1, 2);
  await lake.sync(spec);
  expect(lake.partition('0').Parameters['gluecatalog.dev/deprecated']).toBe('true');
  await lake.expectIdle(spec);
  lake.put({ [path(0)]: '{"a":1}' });
  await lake.sync(spec);
  expect(lake.partition('0').Parameters).toEqual({
    ...lake.partition('1').Parameters,
    'gluecatalog.dev/seen': expect.any(String),
    'gluecatalog.dev/read': expect.any(String),
  });
});

test.each([
  [60, 120, {}, 60],
  [61, 120, {}, 0],
  [61, 120, { maxDeletePercent: 100 }, 61],
  [10, 10, { maxDeletePercent: 0 }, 10],
  [11, 11, {}, 0],
])('with %i of %i gone and %j, DELETE_FROM_DATABASE removes %i', async (lost, total, spec, removed) => {
  await lose(lost, total);
  const status = await lake.sync({ ...DELETE, ...spec });
  expect(status.partitions).toMatchObject({ total: total - removed, removed });
  expect(lake.partitions()).toHaveLength(total - removed);
  expect(codesOf(status).includes('TooManyDeletes')).toBe(removed === 0);
});

test('an incomplete listing deletes nothing', async () => {
  await lose(0, 30);
  lake.aws.settings.shortPages = 10;
  lake.aws.intercept(({ input }) =>
    input.ContinuationToken ? { error: 'AccessDenied', status: 403 } : undefined,
  );
  expect([reasonOf(await lake.sync(DELETE)), lake.aws.counts().glueWrites]).toEqual(['AccessDenied', 0]);
});

test('nor does a pass that is not full', async () => {
  await lose(1, 2);
  expect(codesOf(await lake.sync({ ...DELETE, recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' }))).toEqual([
    'DeletesNotSeen',
  ]);
  await lake.sync({ ...DELETE, recrawlBehavior: 'CRAWL_EVENT_MODE' }, { touched: [ROOT + path(0)] });
  expect(lake.values()).toEqual(['0', '1']);
});

test('data that arrives after the listing keeps its partition', async () => {
  await lose(1, 2);
  lake.aws.intercept(({ input }) => void (input.Prefix === 't/d=0/' && lake.put({ [path(0)]: '{"a":1}' })));
  await lake.sync(DELETE);
  expect(lake.values()).toEqual(['0', '1']);
});

test('partitions outside the predicate are not managed', async () => {
  await lose(2, 3);
  await lake.sync({ ...DELETE, pushDownPredicate: 'd >= 1' });
  expect(lake.values()).toEqual(['0', '2']);
});

test('a folder that keeps only a visible ready marker has lost its data', async () => {
  const spec = { readyMarker: 'READY' };
  lake.put({ 'd=1/a.json': '{"a":1}', 'd=1/READY': 'done', 'd=2/a.json': '{"a":1}', 'd=2/READY': 'done' });
  expect((await lake.sync(spec)).warnings).toMatchObject([
    { code: 'MarkerReadAsData', object: `${ROOT}d=1/READY` },
  ]);
  lake.remove('d=2/a.json');
  expect((await lake.sync(spec)).pending).toEqual(['delete partition d=2']);
  await lake.sync({ ...spec, ...DELETE });
  expect(lake.values()).toEqual(['1']);
});
