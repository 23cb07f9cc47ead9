import { parseResource } from '../../../src/api/manifest.ts';
import { MATCH_ANNOTATION } from '../../../src/api/table-set.ts';
import { checkTableSet, tablesLeftBy } from '../../../src/table-set/index.ts';
import { parquet } from '../../support/samples/parquet.js';
import {
  CSV,
  csvIn,
  foldersOf,
  OTHER_CSV,
  reasonsOf,
  setOf,
  skippedOf,
  surroundingsOf,
  useSets,
} from './setup.js';

const lake = useSets();
const specOf = ({ tables }, name) => tables.find(({ spec }) => spec.name === name).spec;
const columnsOf = (name) =>
  lake.aws.glue.table('shop', name).StorageDescriptor.Columns.map(({ Name, Type }) => `${Name} ${Type}`);
const only = (match, template) => ({ overrides: [{ match, template }] });

test.each([
  ['orders', ['orders']],
  ['orders/', ['orders']],
  ['*', ['orders']],
  ['eu', []],
  ['eu/*', ['bills']],
  ['eu/**', ['bills', 'stock']],
  ['**/stock', ['stock']],
  ['{orders,eu/bills}', ['bills', 'orders']],
  ['**', ['bills', 'clicks', 'orders', 'stock', 'views']],
])('the match %s reaches %j', async (match, names) => {
  lake.put(csvIn('orders/d=1', 'eu/bills', 'eu/north/stock', 'x/e/d=1/clicks'));
  lake.put({ 'x/e/d=1/views/a.csv': OTHER_CSV });
  const plan = await lake.plan(only(match, { staleAfter: '1h' }));
  expect(plan.tables.filter(({ spec }) => spec.staleAfter).map(({ spec }) => spec.name)).toEqual(names);
  expect(plan.notes.map(({ message }) => message)).toEqual(
    names.length > 0 ? [] : [expect.stringMatching(/^overrides\[0\] matches no table/)],
  );
});

test('the match that a table names reaches it and no other, also where tables share a folder', async () => {
  lake.put({ ...csvIn('orders', 'e/d=1/clicks'), 'e/d=1/views/a.csv': OTHER_CSV });
  for (const location of ['s3://lake/', 's3://lake/orders/']) {
    for (const { metadata } of (await lake.plan({ location })).tables) {
      const plan = await lake.plan({
        location,
        ...only(metadata.annotations[MATCH_ANNOTATION], { staleAfter: '1h' }),
      });
      expect(plan.tables.filter(({ spec }) => spec.staleAfter)).toMatchObject([
        { metadata: { name: metadata.name } },
      ]);
    }
  }
});

test('overrides are laid over the template in order, and both over what was found', async () => {
  lake.put({
    'hose/2024/03/01/00/a.csv': CSV,
    'hose/processing-failed/2024/03/01/00/a.csv': CSV,
    ...csvIn('other'),
  });
  const result = await lake.sync({
    template: {
      staleAfter: '1h',
      exclusions: ['**.bak'],
      parameters: { a: '1', b: '1' },
      description: 'all',
    },
    overrides: [
      { match: '*', template: { staleAfter: '2h', parameters: { b: '2' } } },
      { match: 'hose', template: { staleAfter: '3h', exclusions: ['**.tmp'] } },
    ],
  });
  expect(specOf(result, 'hose')).toMatchObject({
    staleAfter: '3h',
    description: 'all',
    parameters: { a: '1', b: '2' },
    exclusions: ['[!0-9]*/**', '**.bak', '**.tmp'],
  });
  expect(specOf(result, 'other').staleAfter).toBe('2h');
  expect(lake.aws.glue.partitions('shop', 'hose').map(({ Values }) => Values[0])).toEqual(['2024']);
  expect([skippedOf(result), reasonsOf(result).Degraded]).toEqual([
    { 'hose/processing-failed/': 'NotATable' },
    undefined,
  ]);
});

test.each([
  [{ format: 'orc' }, 'format is orc, but the data is parquet'],
  [{ formatOptions: { separator: ',' } }, 'formatOptions.separator is an option of csv only'],
  [{ partitionIndexes: [{ name: 'i', keys: ['d'] }] }, 'partitionIndexes may index only'],
  [{ iceberg: { follow: true } }, 'iceberg'],
])(
  'the override %j is named where it does not fit, and the table stays as it is',
  async (template, cause) => {
    lake.put({ ...csvIn('orders'), 'bills/y=1/a.parquet': parquet({ id: 'INT64' }) });
    const { tables: others } = await lake.sync();
    const result = await lake.sync(only('bills', template), { others });
    expect([foldersOf(result), result.removed]).toEqual([{ orders: 'orders/' }, []]);
    expect(result.status.skipped[0].message).toContain(
      `overrides[0], which matches bills, does not fit it: ${cause}`,
    );
    expect(reasonsOf(result).Degraded).toBe('TemplateMismatch');
  },
);

test("an override lets one table differ from the template's format, or be read as a log", async () => {
  lake.put({
    ...csvIn('orders'),
    'bills/a.parquet': parquet({ id: 'INT64' }),
    'app/a.csv': 'WARN disk low\nINFO all well\n',
  });
  const template = { format: 'csv', formatOptions: { separator: ',' } };
  await lake.sync({ exclusions: ['orders', 'bills'] });
  const logFormat = '%{LOGLEVEL:level} %{GREEDYDATA:text}';
  const overrides = [
    { match: 'bills', template: { format: 'parquet' } },
    { match: 'app', template: { format: 'grokLog', formatOptions: { logFormat } } },
  ];
  expect((await lake.sync({ template, overrides })).status.tables).toMatchObject({
    total: 3,
    ready: 3,
    degraded: 0,
  });
  expect(columnsOf('app')).toEqual(['level string', 'text string']);
});

test("an override's log pattern is tried on its new folder alone", async () => {
  lake.put({ 'app/2024/a.log': 'WARN disk low\nINFO all well\n', 'b/a.csv': 'WARN a,b\nINFO 1,2\n' });
  const plan = await lake.plan(
    only('app', { formatOptions: { logFormat: '%{LOGLEVEL:level} %{GREEDYDATA:text}' } }),
  );
  expect(plan.tables.map(({ spec }) => spec.format)).toEqual(['grokLog', 'csv']);
});

test.each([{ suspend: true }, { enableUpdateCatalog: false }])(
  'a table with %j is not dropped with its set',
  async (template) => {
    lake.put(csvIn('orders', 'returns'));
    await lake.sync();
    const set = setOf({ template: { deletionPolicy: 'Delete' }, ...only('orders', template) });
    const left = await tablesLeftBy(set, lake.contextOf(), surroundingsOf());
    expect(left.map(({ spec }) => spec.deletionPolicy)).toEqual(['Retain', 'Delete']);
  },
);

test.each([
  [only('a[', {}), 'spec.overrides.0.match'],
  [only('a', { columns: [{ name: 'a', type: 'nonsense' }] }), 'spec.overrides.0.template.columns.0.type'],
  [only('a', { pushDownPredicate: 'a >' }), 'spec.overrides.0.template.pushDownPredicate'],
])('%j is refused without AWS', async (spec, field) => {
  expect((await checkTableSet(setOf(spec)))[0].path.join('.')).toBe(field);
});

test('an override cannot have a deletionPolicy', () => {
  const set = setOf();
  const spec = { ...set.spec, ...only('a', { deletionPolicy: 'Delete' }) };
  expect(parseResource({ ...set, spec }).issues).toHaveLength(1);
});

describe('a pin', () => {
  const columns = [{ name: 'Account', type: 'string' }];
  beforeEach(() =>
    lake.put({
      'bills/d=1/a.csv': 'account,sum\n7,1\n8,2\n',
      'bare/a.csv': '1,2\n3,4\n',
      'events/d=1/a.json': '{"id":1}\n',
    }),
  );

  test('in the template reaches only the tables that have the column, from when they have it', async () => {
    const spec = { template: { columns: [...columns, { name: 'd', type: 'int' }] } };
    const { tables: others } = await lake.sync(spec);
    expect(['bills', 'bare', 'events'].map(columnsOf)).toEqual([
      ['account string', 'sum bigint'],
      ['col0 bigint', 'col1 bigint'],
      ['id bigint'],
    ]);
    expect(lake.aws.glue.table('shop', 'events').PartitionKeys).toMatchObject([{ Name: 'd', Type: 'int' }]);
    for (const known of [others, []]) {
      expect((await lake.plan(spec, { others: known })).tables.map((table) => table.spec)).toEqual(
        others.map((table) => table.spec),
      );
    }
    lake.put({ 'events/d=2/a.json': '{"id":2,"account":9}\n' });
    await lake.sync(spec);
    expect(reasonsOf(await lake.sync(spec)).Queryable).toBe('Checked');
    expect(columnsOf('events')).toEqual(['id bigint', 'account string']);
  });

  test.each([
    ['in an override', only('bare', { columns })],
    [
      'with withHeader: false',
      { exclusions: ['events', 'bills'], template: { columns, formatOptions: { withHeader: false } } },
    ],
    ['with inferSchema: false', { template: { columns }, ...only('bare', { inferSchema: false }) }],
  ])('%s names the columns of a table without a header', async (_how, spec) => {
    await lake.sync(spec);
    expect(columnsOf('bare')[0]).toBe('account string');
  });

  test('that a table has already stays, with or without its entry in Glue', async () => {
    const given = await lake.plan(only('**', { columns }));
    const kept = async (others) =>
      (await lake.plan({ template: { columns } }, { others })).tables.map(({ spec }) => spec.columns);
    expect(await kept(given.tables)).toEqual([columns, columns, columns]);
    await Promise.all(given.tables.map((table) => lake.syncTable(table)));
    expect(await kept([])).toEqual([columns, columns, columns]);
  });
});

test.each(['*', 'eu', '.'])(
  'the options of an override for %s do not reach a table further down',
  async (match) => {
    lake.put(csvIn('eu/orders/d=1', 'eu/stock'));
    const plan = await lake.plan(only(match, { formatOptions: { withHeader: false } }));
    expect(plan.tables.map(({ spec }) => spec.formatOptions)).toEqual([undefined, undefined]);
  },
);

test("an override that names the columns of a table without a header gets none of the template's", async () => {
  lake.put({ 'bare/a.csv': '1,2\n3,4\n' });
  const [account, ...columns] = ['account', 'x', 'y'].map((name) => ({ name, type: 'string' }));
  await lake.sync({
    template: { columns: [account] },
    ...only('bare', { columns, formatOptions: { withHeader: false } }),
  });
  expect(columnsOf('bare')).toEqual(['x string', 'y string']);
});
