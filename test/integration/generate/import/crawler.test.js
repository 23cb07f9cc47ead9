import fc from 'fast-check';
import { compileExclusions } from '../../../../src/partitions/exclusions.ts';
import { rebaseExclusions } from '../../../../src/generate/import/exclusions.ts';
import { importCrawler } from '../../../../src/generate/import/index.ts';
import { intervalOf } from '../../../../src/generate/import/schedule.ts';
import { skippedOf, specsOf, useBucket } from '../discover/setup.js';
import { expectQuietAdoption } from './adoption.js';
import { createCrawled } from './crawled.js';

const lake = useBucket();
const CSV = 'id,price\n1,2.5\n';
const subjectsOf = ({ notes }) => notes.map(({ subject }) => subject);

function imported(settings) {
  const Targets = { S3Targets: [{ Path: 's3://lake/raw' }] };
  lake.aws.glue.call('CreateCrawler', {
    Name: 'nightly',
    Role: 'crawl',
    DatabaseName: 'shop',
    Targets,
    ...settings,
  });
  return importCrawler(lake.session(), 'nightly');
}

test("a crawler's own tables are adopted with its settings", async () => {
  lake.put({ 'raw/orders/d=1/a.csv': CSV, 'raw/orders/d=tmp/a.csv': CSV });
  const partitioned = { keys: ['d'], partitions: { 'd=1': ['1'] } };
  createCrawled(lake.aws.glue, 'x_orders', { location: 's3://lake/raw/orders/', ...partitioned });
  createCrawled(lake.aws.glue, 'theirs', { location: 's3://lake/raw/theirs/', crawler: 'other' });
  createCrawled(lake.aws.glue, 'beside', { location: 's3://lake/raw-old/' });
  const Exclusions = ['orders/d=tmp/**', 'users/**', '**.bak'];
  const proposal = await imported({
    TablePrefix: 'x_',
    Targets: { S3Targets: [{ Path: 's3://lake/raw', Exclusions, SampleSize: 5 }] },
    Schedule: 'cron(15 */6 * * ? *)',
    SchemaChangePolicy: { UpdateBehavior: 'LOG', DeleteBehavior: 'DELETE_FROM_DATABASE' },
    RecrawlPolicy: { RecrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' },
  });
  expect(specsOf(proposal)).toEqual({
    x_orders: {
      location: 's3://lake/raw/orders/',
      format: 'csv',
      formatOptions: { separator: ',', withHeader: true },
      partitionKeys: ['d'],
      exclusions: ['d=tmp', '**.bak'],
      sampleSize: 5,
      updateBehavior: 'LOG',
      deleteBehavior: 'DELETE_FROM_DATABASE',
      recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY',
      interval: '6h',
      adopt: true,
    },
  });
  await expectQuietAdoption(lake, proposal.manifests[0], 'x_orders');
});

test('a crawler that has made nothing is searched for, with its prefix, exclusions and classifiers', async () => {
  lake.put({
    'raw/app/a.log': 'WARN e17\nINFO e2\n',
    'raw/bins/a.xml': '<bins><bin><code>b1</code></bin></bins>',
    'raw/cars/a.txt': 'ab~1\ncd~2\n',
    'raw/docs/a.json': '{"rows":[{"id":1}]}',
    'raw/plain/a.csv': CSV,
    'raw/tmp/a.csv': CSV,
  });
  const classifiers = [
    {
      GrokClassifier: { Name: 'g', GrokPattern: '^%{WORD:level} %{CODE:code}', CustomPatterns: 'CODE e\\d+' },
    },
    { GrokClassifier: { Name: 'broken', GrokPattern: '%{NOPE:a}' } },
    { XMLClassifier: { Name: 'x', RowTag: 'bin' } },
    { CsvClassifier: { Name: 'c', Delimiter: '~', ContainsHeader: 'ABSENT', Header: ['plate', 'seats'] } },
    { JsonClassifier: { Name: 'j', JsonPath: '$.rows[*]' } },
  ];
  for (const classifier of classifiers) lake.aws.glue.call('CreateClassifier', classifier);
  const proposal = await imported({
    TablePrefix: 'X_',
    Classifiers: ['gone', 'broken', 'g', 'x', 'c', 'j'],
    Targets: { S3Targets: [{ Path: 'lake/raw/', Exclusions: ['tmp/**'] }] },
  });
  const options = Object.entries(specsOf(proposal)).map(([name, spec]) => [name, spec.formatOptions]);
  expect(Object.fromEntries(options)).toEqual({
    x_app: { logFormat: '^%{WORD:level} %{CODE:code}', customPatterns: 'CODE e\\d+' },
    x_bins: { rowTag: 'bin' },
    x_cars: { separator: '~', withHeader: false },
    x_docs: { jsonPath: '$.rows[*]' },
    x_plain: undefined,
  });
  expect(subjectsOf(proposal)).toEqual(expect.arrayContaining(['classifier gone', 'classifier broken']));
  await lake.sync(proposal);
  expect(lake.aws.glue.table('shop', 'x_cars').StorageDescriptor.Columns.map(({ Name }) => Name)).toEqual([
    'plate',
    'seats',
  ]);
});

test.each([{ TableLevelConfiguration: 2 }, { TableGroupingPolicy: 'CombineCompatibleSchemas' }])(
  'grouping by %j gives one table',
  async (Grouping) => {
    lake.put({ 'raw/vans/a.csv': CSV, 'raw/depots/a.csv': CSV });
    const proposal = await imported({ Configuration: JSON.stringify({ Version: 1, Grouping }) });
    expect(await lake.sync(proposal)).toEqual({ raw: ['depots', 'vans'] });
  },
);

test('what has no counterpart is listed', async () => {
  createCrawled(lake.aws.glue, 'orders');
  const proposal = await imported({
    Targets: {
      CatalogTargets: [
        {
          DatabaseName: 'shop',
          Tables: ['orders', 'gone'],
          EventQueueArn: 'arn:queue',
          ConnectionName: 'vpc',
        },
      ],
      S3Targets: [{ Path: 's3://lake/odd', Exclusions: ['[a'] }],
      JdbcTargets: [{ Path: 'shop/%' }],
      DeltaTargets: [],
    },
    RecrawlPolicy: { RecrawlBehavior: 'CRAWL_EVENT_MODE' },
    Schedule: 'cron(0/5 * * * ? *)',
    Configuration: '{',
    CrawlerSecurityConfiguration: 'kms',
    LakeFormationConfiguration: { UseLakeFormationCredentials: true },
  });
  expect(specsOf(proposal).orders.recrawlBehavior).toBe('CRAWL_EVENT_MODE');
  expect(specsOf(proposal).orders.interval).toBeUndefined();
  expect(skippedOf(proposal)).toEqual(['odd/', 'shop.gone', 'JdbcTargets']);
  expect(subjectsOf(proposal)).toEqual(
    expect.arrayContaining([
      'Role',
      'Configuration',
      'CrawlerSecurityConfiguration',
      'LakeFormationConfiguration',
    ]),
  );
  expect(JSON.stringify(proposal.notes)).toMatch(/eventQueueUrl.*ConnectionName/);
});

test.each([
  ['0/5 * * * ? *', '5m'],
  ['10 * * * ? *', '1h'],
  ['0 2 * * ? *', '24h'],
  ['0,30 8-17 ? * MON-FRI *', '30m'],
  ['0 1,23 * * ? *', '2h'],
  ['0 22-2 * * ? *', '1h'],
  ['0 8 ? * MON *', '168h'],
  ['0 8 ? * mon,thu *', '72h'],
  ['0 8 1,15 * ? *', '336h'],
  ['0 8 1 * ? *', '720h'],
  ['0 8 L JAN,JUL ? *', '4320h'],
  ['0 8 ? * 6#3 *', '720h'],
  ['x 8 * * ? *', undefined],
  ['0/0 8 * * ? *', undefined],
  ['0 8', undefined],
])('cron(%s) is the interval %s', (fields, interval) => {
  expect(intervalOf(`cron(${fields})`)).toBe(interval);
});

test('moved to a table, exclusions leave out the same files', () => {
  const part = fc.constantFrom(
    'a',
    'b',
    '*',
    '**',
    'a*',
    '**b',
    'a**',
    'a**b',
    '?',
    '[!a]',
    '{a,ab}',
    '{a/b,b}',
  );
  const glob = fc.array(part, { minLength: 1, maxLength: 4 }).map((parts) => parts.join('/'));
  const path = fc.array(fc.constantFrom('a', 'b', 'ab', 'ba'), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(glob, path, path, (original, folders, inner) => {
      const moved = rebaseExclusions([original], folders);
      const isExcluded = moved.length > 0 && compileExclusions(moved)(inner.join('/'));
      expect(isExcluded).toBe(compileExclusions([original])([...folders, ...inner].join('/')));
    }),
    { seed: 7, numRuns: 1000 },
  );
});
