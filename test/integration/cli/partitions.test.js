import { database, table, useSalesLake } from './setup.js';

const lake = useSalesLake();

beforeEach(() => {
  const { glue } = lake.aws;
  glue.call('CreateDatabase', { DatabaseInput: { Name: 'logs' } });
  const PartitionKeys = [
    { Name: 'hour', Type: 'int' },
    { Name: 'app', Type: 'string' },
  ];
  glue.call('CreateTable', { DatabaseName: 'logs', TableInput: { Name: 'web', PartitionKeys } });
  const PartitionInputList = [
    [['10', 'a\x9b'], { numFiles: '4', numRows: '-1' }],
    [['9', 'api'], { objectCount: '2', sizeKey: '2048', recordCount: '70' }],
    [['2', 'api'], {}],
  ].map(([Values, Parameters]) => ({
    Values,
    Parameters,
    StorageDescriptor: { Location: `s3://logs/${Values[0]}/` },
  }));
  glue.call('BatchCreatePartition', { DatabaseName: 'logs', TableName: 'web', PartitionInputList });
});

test('matching partitions are listed in order, as plain text, with the counts that Glue has', async () => {
  expect(await lake.run(['partitions', 'Logs.Web', '--where', 'hour > 2'])).toEqual({
    code: 0,
    stderr: '',
    stdout: `HOUR  APP      OBJECTS  BYTES  RECORDS  LOCATION
9     api      2        2048   70       s3://logs/9/
10    a\\u009b  4        -      -        s3://logs/10/
`,
  });
});

test('Glue is given the part of a predicate that it can judge, and the result is exact', async () => {
  const { stdout } = await lake.run([
    'partitions',
    'logs.web',
    '--where',
    "app = 'api' and hour < 5",
    '-o',
    'json',
  ]);
  expect(JSON.parse(stdout).partitions.map(({ values }) => values[0])).toEqual(['2']);
  const scan = lake.aws.requests.find(({ operation }) => operation === 'GetPartitions');
  expect(scan.input.Expression).toBe("app = 'api'");
});

test('-o json gives what sync recorded', async () => {
  await lake.pass('sync', database(), table());
  expect(JSON.parse((await lake.run(['partitions', 'shop.sales', '-o', 'json'])).stdout)).toEqual({
    database: 'shop',
    table: 'sales',
    keys: ['day'],
    partitions: [
      { values: ['1'], location: 's3://lake/sales/day=1/', objectCount: 1, sizeBytes: 21, recordCount: 2 },
    ],
  });
});

test('no match is no error', async () => {
  const result = await lake.run(['partitions', 'logs.web', '--where', 'hour = 3']);
  expect(result).toEqual({ code: 0, stdout: '', stderr: 'No partition matches.\n' });
});

test.each([
  [['web'], /DATABASE\.TABLE/],
  [['logs.none'], /no table logs\.none/],
  [['logs.web', '--catalog-id', '111122223333'], /no table logs\.web/],
  [['logs.web', '--where', 'hour >'], /--where, column \d+/],
  [['logs.web', '--where', 'huor = 1'], /--where, column 1: .*huor/],
  [['logs.web', '--where', ''], /--where/],
])('%j gives one line and exit code 1', async (args, cause) => {
  const { code, stdout, stderr } = await lake.run(['partitions', ...args]);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(cause);
});

test('a denied call gives one line', async () => {
  lake.aws.intercept(() => ({ error: 'AccessDeniedException' }));
  const result = await lake.run(['partitions', 'logs.web']);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/^error: .*GetTable.*\n$/) });
});
