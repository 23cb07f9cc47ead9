import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from '../../support/cli.js';
import { database, table, useFolders, useSalesLake, yaml } from './setup.js';

const lake = useSalesLake();
const folderOf = useFolders();
const FILES = {
  'good.csv': 'id,price\n1,2.5\n2,\n',
  'wider.csv': 'id,price,coupon\n1,2.5,x\n',
  'words.csv': 'id,price\n1,cheap\n2,dear\n',
  'blank.csv': 'id,price\n1,2.5\n\n2,3.5\n',
  'out/day=1/a.csv': 'id,price\n1,2.5\n',
  'out/day=2/a.csv': 'id,price\n2,3.5\n',
  'out/_SUCCESS': '',
  'sales.yaml': yaml(database(), table()),
  'pinned.yaml': yaml(table('sales', { columns: [{ name: 'price', type: 'double' }] })),
  'frozen.yaml': yaml(table('sales', { updateBehavior: 'LOG' })),
  'two.yaml': yaml(table('a'), table('b')),
  'set.yaml': yaml(database(), {
    ...table('lake', {
      location: 's3://lake/',
      template: { columns: [{ name: 'price', type: 'double' }] },
      overrides: [{ match: 'quotes', template: { columns: [{ name: 'price', type: 'string' }] } }],
    }),
    kind: 'GlueTableSet',
  }),
  'broken.yaml': yaml(table('a', { format: 'cvs' })),
};
let cwd;
beforeAll(() => void (cwd = folderOf(FILES)));
const inspect = (args) => lake.run(['inspect', ...args.split(' ')], { cwd });

test('a local file shows its format, columns and first rows', async () => {
  expect(await inspect('good.csv')).toEqual({
    code: 0,
    stderr: '',
    stdout: `good.csv: csv, 2 columns
  columns: id bigint, price double
  queryable: yes: Checked: Every file was read, and nothing is wrong.

The first 2 rows of good.csv, as an engine would read them:
  id  price
  1   2.5
  2   NULL
`,
  });
});

test.each(['good.csv', 'out', 'good.csv -f pinned.yaml'])(
  'inspect %s needs no AWS and opens no socket',
  async (args) => {
    const preload = `import net from 'node:net'; net.Socket.prototype.connect = () => process.exit(99);`;
    const nodeFlags = ['--import', `data:text/javascript,${encodeURIComponent(preload)}`];
    const options = {
      cwd,
      nodeFlags,
      endpoint: lake.aws.endpoint,
      env: { AWS_PROFILE: 'missing', AWS_REGION: '' },
    };
    expect(await runCli(['inspect', ...args.split(' ')], options)).toMatchObject({ code: 0, stderr: '' });
    expect((await runCli(['inspect', 's3://lake/sales/'], { ...options, env: {} })).code).toBe(99);
  },
);

test('a folder shows its keys and partitions, on this machine as in S3, and a link to itself does no harm', async () => {
  symlinkSync(join(cwd, 'out'), join(cwd, 'out/again'));
  lake.putDay(2);
  for (const target of ['out', 's3://lake/sales']) {
    expect(JSON.parse((await inspect(`${target} -o json`)).stdout)).toMatchObject({
      source: target,
      format: 'csv',
      partitionKeys: [{ name: 'day', type: 'string' }],
      partitions: 2,
      preview: { file: `${target}/day=1/a.csv` },
    });
  }
  expect(lake.aws.requests.filter(({ operation }) => !/^(ListObjects|GetObject)/.test(operation))).toEqual(
    [],
  );
});

test('one object is inspected without its neighbours', async () => {
  lake.aws.s3.put('lake', 'sales/day=1/a.csv.bak', '{"a":1}\n');
  const { stdout } = await inspect('s3://lake/sales/day=1/a.csv --rows 1 -o json');
  expect(JSON.parse(stdout)).toMatchObject({
    partitionKeys: [],
    warnings: [],
    preview: { rows: [['1', '2.5']] },
  });
});

test('a warning names the local file, and --strict makes it fail', async () => {
  expect(await inspect('blank.csv')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('warning: BlankRows: blank.csv: '),
  });
  expect((await inspect('blank.csv --strict')).code).toBe(3);
});

test('cells stay text in a terminal, and text is told from NULL', async () => {
  const content = 'id,note\n1,\x1b]0;title\x07\u202e\n2,NULL\n3,\n4,\\N\n5,plain words to make it text\n';
  const { stdout } = await runCli(['inspect', 'a.csv'], { cwd: folderOf({ 'a.csv': content }) });
  expect(stdout).toContain('  1   \\u001b]0;title\\u0007\\u202e\n  2   "NULL"\n  3   ""\n  4   NULL\n');
  expect(stdout).toMatch(/^[\n -~]*$/);
});

test('a manifest alone decides by its pins, and says what it did not compare', async () => {
  expect(await inspect('good.csv -f pinned.yaml')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/add --live.*\ngood.csv fits shop.sales\.\n$/),
  });
  expect(await inspect('words.csv -f pinned.yaml')).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/\nwords.csv does not fit shop.sales: PinnedTypeMismatch\.\n$/),
  });
});

test("--to . names the table's own folder", async () => {
  const { stdout } = await inspect('good.csv -f pinned.yaml --to . -o json');
  expect(JSON.parse(stdout).fit).toMatchObject({ fits: true, destination: 's3://lake/sales/' });
});

test('--live decides by the table in Glue, and writes nothing', async () => {
  await lake.pass('sync', database(), table());
  lake.aws.resetCounts();
  expect(await inspect('wider.csv -f sales.yaml --live')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('It would add column coupon string.'),
  });
  const { code, stdout } = await inspect('wider.csv -f frozen.yaml --live --to day=2/b.csv -o json');
  expect([code, JSON.parse(stdout).fit]).toMatchObject([
    3,
    { fits: false, against: 'live', destination: 's3://lake/sales/day=2/' },
  ]);
  expect(lake.aws.counts().glueWrites).toBe(0);
});

test.each([
  ['--table sales', 3, 'shop.sales', 's3://lake/sales/'],
  ['--table quotes', 0, 'shop.quotes', 's3://lake/quotes/'],
  ['--to quotes/day=3/', 0, 'shop.quotes', 's3://lake/quotes/day=3/'],
  ['--live --table lake.sales', 3, 'shop.sales', 's3://lake/sales/day=new/'],
  ['--live --table sales --to day=3', 3, 'shop.sales', 's3://lake/sales/day=3/'],
  ['--live --to s3://lake/sales/day=3/b.csv', 3, 'shop.sales', 's3://lake/sales/day=3/'],
  ['--live --to quotes/day=3/', 0, 'shop.quotes', 's3://lake/quotes/day=3/'],
])(
  'a set judges a file by the settings of the table that %s chooses',
  async (flags, exit, name, destination) => {
    await lake.run(['sync', '-f', 'set.yaml'], { cwd });
    const { code, stdout } = await inspect(`words.csv -f set.yaml ${flags} -o json`);
    expect([code, JSON.parse(stdout).fit]).toMatchObject([exit, { table: name, destination }]);
  },
);

test.each([
  ['missing.csv', 'Cannot read missing.csv: there is no such file'],
  ['/dev/null', 'is a pipe or a device'],
  ['good.csv --live', '--live needs a GlueTable'],
  ['good.csv --format cvs', 'Give one of csv, json'],
  ['good.csv --rows many', 'from 0 to 1000'],
  ['good.csv -f two.yaml', 'with --table: default/a, default/b'],
  ['good.csv -f set.yaml', 'give --table its folder, or --to'],
  ['good.csv -f set.yaml --live --table nothing', 'give --table its name, such as sales'],
  ['good.csv -f set.yaml -f pinned.yaml --table slaes', 'with --table: default/sales, default/lake.TABLE'],
  ['good.csv sales.yaml', 'Put -f before a manifest'],
  ['good.csv -f broken.yaml', 'broken.yaml:8: spec.format'],
  ['good.csv -f sales.yaml --to s3://lake/other/', "outside the table's location"],
  ['s3://missing/a.csv', 'the bucket does not exist'],
])('inspect %s exits with 1 and says "%s"', async (args, hint) => {
  expect(await inspect(args)).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(hint) });
});
