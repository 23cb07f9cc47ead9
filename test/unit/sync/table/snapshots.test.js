import { templateLayout } from '../../../../src/partitions/template.ts';
import { ROOT, useLake } from '../../../support/lake.js';
import { conditionOf, queryableOf, reasonOf } from '../../../support/status.js';

const lake = useLake();
let clock = 1_700_000_000;
const deliver = (files) => lake.put(files, { modified: new Date(++clock * 1000) });
const ROW = '{"n":1}\n';

describe.each([
  ['a partition', 'm=1/', '{m}/{:latest}', () => lake.locations()[0]],
  [
    'an unpartitioned table',
    '',
    '{:latest}',
    () => lake.table().StorageDescriptor.Location.replace(ROOT, ''),
  ],
])('%s under {:latest}', (_, above, pathTemplate, pointsAt) => {
  test('points at the delivery that was written last, reads only that, and moves as new ones land', async () => {
    deliver({ [`${above}f3/a.json`]: '{"old":1}\n' });
    deliver({ [`${above}9c/a.json`]: ROW, [`${above}9c/b.json`]: ROW });
    const status = await lake.sync({ pathTemplate });
    expect([pointsAt(), lake.columns(), lake.aws.counts().GetObject]).toEqual([
      `${above}9c/`,
      ['n bigint'],
      2,
    ]);
    expect([queryableOf(status), status.warnings]).toEqual(['True Checked', undefined]);
    await lake.expectIdle({ pathTemplate });

    deliver({ [`${above}0a/a.json`]: '{"n":1,"more":2}\n' });
    await lake.sync(
      { pathTemplate, recrawlBehavior: 'CRAWL_EVENT_MODE' },
      { touched: [`${ROOT}${above}0a/a.json`] },
    );
    expect([pointsAt(), lake.columns()]).toEqual([`${above}0a/`, ['n bigint', 'more bigint']]);
    await lake.expectIdle({ pathTemplate });

    lake.remove(`${above}0a/a.json`);
    await lake.sync({ pathTemplate });
    expect(pointsAt()).toBe(`${above}9c/`);
  });

  test('waits for the ready marker of a new delivery', async () => {
    const spec = { pathTemplate, readyMarker: '_SUCCESS' };
    deliver({ [`${above}1/a.json`]: ROW, [`${above}1/_SUCCESS`]: '' });
    deliver({ [`${above}2/a.json`]: ROW });
    expect((await lake.sync(spec)).pending).toEqual([`register ${ROOT}${above}2/ once it holds _SUCCESS`]);
    expect(pointsAt()).toBe(`${above}1/`);
    deliver({ [`${above}2/_SUCCESS`]: '' });
    expect([(await lake.sync(spec)).pending, pointsAt()]).toEqual([undefined, `${above}2/`]);
  });

  test('stays at the last good delivery while the newest is rejected', async () => {
    deliver({ [`${above}1/a.json`]: ROW });
    await lake.sync({ pathTemplate });
    deliver({ [`${above}2/a.json`]: '{"n":"text"}\n' });
    expect([queryableOf(await lake.sync({ pathTemplate })), pointsAt()]).toEqual([
      'False TypeConflict',
      `${above}1/`,
    ]);
    await lake.expectIdle({ pathTemplate });
  });

  test('can be given to a table that summed all deliveries, and needs no file to be opened', async () => {
    const declared = { inferSchema: false, format: 'json', columns: [{ name: 'n', type: 'int' }] };
    deliver({ [`${above}b/a.json`]: ROW });
    deliver({ [`${above}a/a.json`]: ROW });
    await lake.sync({ ...declared, partitionKeys: above ? ['m'] : [] });
    expect(pointsAt()).toBe(above);
    await lake.sync({ ...declared, pathTemplate });
    expect(pointsAt()).toBe(`${above}a/`);
  });
});

test('text may follow {:latest}, and a delivery without that folder is passed over', async () => {
  deliver({ 's1/shop/orders/1/a.json': ROW, 's1/shop/users/1/a.json': '{"u":1}' });
  deliver({ 's2/shop/users/1/a.json': '{"u":1}' });
  await lake.sync({ pathTemplate: '{:latest}/shop/orders' });
  expect([lake.table().StorageDescriptor.Location, lake.columns()]).toEqual([
    `${ROOT}s1/shop/orders/`,
    ['n bigint'],
  ]);
});

test('what cannot work is refused with its cure', async () => {
  for (const template of ['{:latest}/{day}', '{:latest}/{:latest}']) {
    expect(() => templateLayout(template)).toThrow('put the keys before it');
  }
  const status = await lake.sync({ pathTemplate: '{:latest}', recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' });
  expect([reasonOf(status), conditionOf(status, 'Ready').message]).toEqual([
    'InvalidSpec',
    expect.stringContaining('recrawlBehavior'),
  ]);
});
