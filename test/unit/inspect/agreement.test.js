import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { connect } from '../../../src/aws/account.ts';
import { inspectFit } from '../../../src/inspect/fit.ts';
import { inspectSource } from '../../../src/inspect/new-table.ts';
import { uploadStore } from '../../../src/inspect/upload-store.ts';
import { LAKE_FILES } from '../../../tools/demo/lake-data.js';
import { resourceOf } from '../../support/engine.js';
import { BUCKET, filesOf, ROOT, useLake } from '../../support/lake.js';
import { parquet } from '../../support/samples/parquet.js';
import { conditionOf, warningCodes } from '../../support/status.js';
import { SETTINGS, sourceOf } from './sources.js';

const lake = useLake();
let account;
beforeAll(
  () =>
    void (account = connect({
      region: 'us-east-1',
      endpoints: { glue: lake.aws.endpoint, s3: lake.aws.endpoint },
    })),
);
afterAll(() => account.close());

const PLAIN = 'id,price\n1,2.5\n2,3.5\n';
const BLANK_ROW = 'id,price\n1,2.5\n\n2,3.5\n';
const GOOD = [
  ['a.csv', PLAIN],
  ['a.csv.gz', gzipSync(PLAIN)],
  ['a.csv', 'id,price,coupon\n1,2.5,x\n'],
  ['a.csv', 'id,price\nx1,2.5\nx2,3.5\n'],
  ['a.csv', 'price,id\n2.5,1\n3.5,2\n'],
  ['a.csv', 'id;price\n1;2.5\n2;3.5\n'],
  ['a.csv', 'id,price\n"1",2.5\n"2",3.5\n'],
  ['a.json', '{"id":1,"price":2.5}\n'],
  ['a.json', '{"id":{"a":1},"price":2.5}\n'],
  ['a.parquet', parquet({ id: 'INT64', price: 'DOUBLE' })],
  ['a.parquet', parquet({ id: 'BOOLEAN' })],
];
const BAD = [
  ['a.csv', BLANK_ROW],
  ['a.csv', gzipSync(PLAIN)],
  ['a.csv', Buffer.from('id,price\ncafé,2.5\nthé,3.5\n', 'latin1')],
  ['a.json', '{"id":1}{"id":2}\n'],
  ['a.parquet', parquet({ id: 'INT64' }).subarray(0, 40)],
];
const SPECS = [{}, { updateBehavior: 'LOG' }, { columns: [{ name: 'price', type: 'double' }] }];

const tableOf = (spec) => resourceOf('GlueTable', { database: 'db', location: ROOT, ...spec });
const typed = ({ columns }) => columns.map(({ name, type }) => `${name} ${type}`);
const isWell = (status) =>
  conditionOf(status, 'Ready').status === 'True' &&
  !conditionOf(status, 'Degraded') &&
  conditionOf(status, 'Queryable').status === 'True';
const judge = (files, spec, more) =>
  inspectFit(sourceOf(files), tableOf(spec), { ...SETTINGS, live: account.session(), ...more });

test.each([...GOOD, ...BAD])(
  'file %#, %s, becomes the table that sync makes of it',
  async (name, content) => {
    const inspection = await inspectSource(sourceOf({ [name]: content }), SETTINGS);
    lake.put({ [name]: content });
    const status = await lake.sync();
    expect(typed(inspection)).toEqual(lake.table() ? lake.columns() : []);
    expect(inspection.warnings).toEqual(
      (status.warnings ?? []).map((each) => ({ ...each, object: `out/${name}` })),
    );
    expect(inspection.error?.reason ?? 'Synced').toBe(conditionOf(status, 'Ready').reason);
  },
);

test.each([[{}], [{ '_delta_log/_last_checkpoint': '{"version":0}' }]])(
  'the folder of a Delta table gives the columns of its log, and no rows',
  async (more) => {
    const files = LAKE_FILES.filter(({ key }) => key.startsWith('customers/'));
    const byPath = Object.fromEntries(files.map(({ key, body }) => [key.replace('customers/', ''), body]));
    const inspection = await inspectSource(sourceOf({ ...byPath, ...more }), SETTINGS);
    expect(inspection).toMatchObject({ error: undefined, format: 'delta', preview: undefined });
    expect(typed(inspection)).toEqual(['id bigint', 'name string']);
  },
);

test('a file fits exactly when a sync after its upload finds nothing wrong', async () => {
  const verdicts = { true: 0, false: 0 };
  const cases = fc.record({
    old: fc.constantFrom(GOOD[0], GOOD[0], ...GOOD),
    added: fc.constantFrom(...GOOD, ...BAD),
    spec: fc.constantFrom(...SPECS),
    folders: fc.constantFrom(['', ''], ['day=1/', 'day=1/'], ['day=1/', 'day=2/']),
  });
  const property = fc.asyncProperty(cases, async ({ old, added, spec, folders }) => {
    lake.reset();
    lake.put({ [`${folders[0]}old-${old[0]}`]: old[1] });
    fc.pre(isWell(await lake.sync(spec)));
    lake.aws.resetCounts();
    const inspection = await judge({ [added[0]]: added[1] }, spec, { to: ROOT + folders[1] });
    expect(lake.aws.counts().glueWrites).toBe(0);

    lake.put({ [folders[1] + added[0]]: added[1] });
    const status = await lake.sync(spec);
    expect(inspection.fit.fits).toBe(isWell(status));
    expect(warningCodes(inspection)).toEqual(warningCodes(status));
    expect(typed(inspection)).toEqual(lake.columns());
    verdicts[inspection.fit.fits]++;
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(10);
}, 120_000);

describe('in a table that already has a fault', () => {
  test('a good file fits, and one with the same fault does not, even beside the old one', async () => {
    lake.put({ 'day=1/a.csv': BLANK_ROW });
    await lake.sync();
    expect(await judge({ 'z.csv': PLAIN }, {}, { to: 'day=1' })).toMatchObject({
      fit: { fits: true },
      warnings: [],
    });
    expect((await judge({ 'z.csv': BLANK_ROW }, {}, { to: 'day=1' })).fit.reason).toBe('BlankRows');
  });

  test('more warnings than a status holds do not hide the new one', async () => {
    lake.put(filesOf(30, (day) => [`day=${day}/a.csv`, BLANK_ROW]));
    await lake.sync();
    expect((await judge({ 'a.csv': BLANK_ROW })).warnings).toMatchObject([
      { code: 'BlankRows', object: 'out/a.csv' },
    ]);
  });
});

test("a fault late in a file is found, although the table's budget ends before it", async () => {
  const late = `id,price\n${'1,2.5\n'.repeat(100_000)}\n2,3.5\n`;
  lake.put({ 'day=1/a.csv': PLAIN });
  await lake.sync({ readBudget: '0' });
  for (const more of [{}, { live: undefined }]) {
    expect((await judge({ 'a.csv': late }, { readBudget: '0' }, more)).fit.reason).toBe('BlankRows');
  }
});

test('a file that would take a type from the view does not fit, and is not held against the next one', async () => {
  const spec = { typedView: {} };
  const [dated, undated] = ['2024-03-01', 'soon'].map((due) => `id,due\n1,${due}\n`);
  lake.put({ 'day=1/a.csv': dated });
  await lake.sync(spec);
  expect((await judge({ 'a.csv': undated }, spec)).fit).toMatchObject({
    fits: false,
    reason: 'ViewTypeLost',
  });
  lake.put({ 'day=2/a.csv': undated });
  await lake.sync(spec);
  for (const to of [undefined, 'day=2/b.csv']) {
    expect((await judge({ 'b.csv': dated }, spec, { to })).fit.fits).toBe(true);
  }
});

test.each([
  ['UPDATE_IN_DATABASE', 'ViewTypeLost'],
  ['LOG', 'ViewOutdated'],
])(
  'under %s, a key that the view has typed is judged only if the folder is given',
  async (updateBehavior, reason) => {
    const spec = { typedView: {}, updateBehavior };
    const files = { 'a.csv': 'id,due\n1,2024-03-01\n' };
    lake.put({ 'day=2024-03-01/a.csv': files['a.csv'] });
    await lake.sync(spec);
    expect(await judge(files, spec)).toMatchObject({ fit: { fits: true }, warnings: [] });
    expect((await judge(files, spec, { to: 'day=2024-03-02' })).fit.fits).toBe(true);
    expect((await judge(files, spec, { to: 'day=soon' })).fit.reason).toBe(reason);
    expect((await judge({ 'a.csv': 'id,due\n1,soon\n' }, spec)).fit.reason).toBe(reason);
  },
);

test('a table with a view that follows its last partition asks for the folder', async () => {
  const spec = { typedView: {}, schemaEvolution: 'Overwrite' };
  lake.put({ 'day=1/a.csv': PLAIN });
  await lake.sync(spec);
  await expect(judge({ 'a.csv': PLAIN }, spec)).rejects.toThrow('with --to');
  expect((await judge({ 'a.csv': PLAIN }, spec, { to: 'day=2' })).fit.fits).toBe(true);
});

test('only the changes that the file causes are put down to it', async () => {
  lake.put({ 'day=1/a.json': '{"id":1}\n' });
  await lake.sync();
  lake.put({ 'day=2/a.json': '{"id":1,"theirs":1}\n' });
  const { fit } = await judge({ 'a.json': '{"id":1,"ours":true}\n' });
  expect(fit).toMatchObject({ fits: true, destination: `${ROOT}day=new/` });
  expect(fit.differences.filter(({ field }) => field.startsWith('column'))).toEqual([
    { field: 'column ours', after: 'boolean' },
  ]);
});

test.each([
  ['a hidden name', { '_a.csv': PLAIN }, {}, undefined, 'NotRead'],
  ['no bytes', { 'a.csv': '' }, {}, undefined, 'NotRead'],
  ['a place above the partitions', { 'a.csv': PLAIN }, {}, ROOT, 'StrayFile'],
  ['another key', { 'a.csv': PLAIN }, {}, 'dt=2/', 'PartitionKeysMismatch'],
  [
    'a place outside the predicate',
    { 'a.csv': PLAIN },
    { pushDownPredicate: "day < '5'" },
    'day=7/',
    'NotRead',
  ],
  ['a marker that is yet to come', { 'a.csv': PLAIN }, { readyMarker: '_SUCCESS' }, undefined, undefined],
  [
    'a folder that is never listed again',
    { 'b.csv': BLANK_ROW },
    { recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' },
    'day=1/',
    'BlankRows',
  ],
  [
    'a key of type date',
    { 'a.csv': PLAIN },
    { columns: [{ name: 'day', type: 'date' }] },
    undefined,
    undefined,
  ],
])('a file with %s', async (_, files, spec, to, reason) => {
  const day = spec.columns ? '2024-03-01' : '1';
  lake.put({ [`day=${day}/a.csv`]: PLAIN, [`day=${day}/_SUCCESS`]: '' });
  await lake.sync(spec);
  expect((await judge(files, spec, { to })).fit).toMatchObject({ fits: !reason, reason });
});

describe('by the manifest alone', () => {
  const columns = [
    { name: 'id', type: 'bigint' },
    { name: 'price', type: 'double' },
  ];
  const declared = {
    format: 'csv',
    formatOptions: { withHeader: true },
    inferSchema: false,
    columns,
    partitionKeys: ['day'],
  };

  test.each([
    [{ columns }, PLAIN, undefined],
    [{ columns }, 'id,price\nx1,2.5\nx2,3.5\n', 'PinnedTypeMismatch'],
    [{ format: 'json' }, PLAIN, expect.any(String)],
    [{ pathTemplate: 'logs/{dt:3}', pushDownPredicate: "dt > '2024'" }, PLAIN, undefined],
    [declared, PLAIN, undefined],
    [declared, 'id,price,coupon\n1,2.5,x\n', expect.any(String)],
    [declared, 'id,price\nx1,2.5\nx2,3.5\n', 'PinnedTypeMismatch'],
    [declared, 'id;price\n1;2.5\n2;3.5\n', expect.any(String)],
  ])('%j and %j', async (spec, content, reason) => {
    const { fit } = await judge({ 'a.csv': content }, spec, { live: undefined });
    expect(fit).toMatchObject({ fits: !reason, reason, against: 'manifest' });
    expect(lake.aws.requests).toEqual([]);
  });
});

test('files that are laid over S3 are listed as if they had been uploaded', async () => {
  const { store } = account.session();
  const keys = fc.uniqueArray(
    fc.stringMatching(/^[ab]\/?[abé]?\/?[ab]$/).filter((key) => !key.includes('//')),
    { maxLength: 8 },
  );
  const request = fc.record({
    prefix: fc.constantFrom('t/', 't/a', 't/a/'),
    delimited: fc.boolean(),
    maxKeys: fc.integer({ min: 1, max: 4 }),
    startAfter: fc.constantFrom(undefined, 't/a/b', 't/ab'),
  });
  async function listed(from, asked) {
    const found = { objects: [], folders: [] };
    for (let token, page; !page || (token = page.token);) {
      page = await from.list({ ...asked, bucket: BUCKET, token });
      found.objects.push(...page.objects.map(({ key, size }) => [key, size]));
      found.folders.push(...page.folders);
    }
    return found;
  }
  const property = fc.asyncProperty(keys, keys, request, async (stored, added, asked) => {
    lake.reset();
    const contents = (names, content) => Object.fromEntries(names.map((name) => [name, content]));
    lake.put(contents(stored, 'old'));
    const files = new Map(sourceOf(contents(added, 'newer')).files.map((file) => [ROOT + file.path, file]));
    const foreseen = await listed(uploadStore(files, stored.length > 0 ? store : undefined), asked);
    lake.put(contents(added, 'newer'));
    expect(foreseen).toEqual(await listed(store, asked));
  });
  await fc.assert(property, { seed: 1 });
});
