import { readFileSync } from 'node:fs';
import { describeChange } from '../../../../src/sync/change.ts';
import { columnsOf, ROOT, useLake } from '../../../support/lake.js';
import { parquet } from '../../../support/samples/parquet.js';
import { codesOf, queryableOf } from '../../../support/status.js';

const lake = useLake();
const pin = (name, type) => ({ columns: [{ name, type }] });
const skipped = () => lake.table().Parameters['skip.header.line.count'];

/** Puts the days one after the other, with or without a pass between them. Resolves to the last status. */
async function arrive(days, syncsEach, spec) {
  for (const [index, content] of days.entries()) {
    lake.put({ [`d=${index + 1}/a`]: content });
    if (syncsEach && index < days.length - 1) await lake.sync(spec);
  }
  return lake.sync(spec);
}

const CLOUDFRONT = '#Version: 1.0\n#Fields: date sc-bytes cs(User-Agent)\n';
const REQUEST = '2024-03-01\t392\tMozilla/5.0%20(KHTML,%20like%20Gecko)\n';
const REAL = parquet({ id: 'INT64', n: 'INT64' });

describe.each([true, false])('a weak file gives way (a pass after each day: %s)', (syncsEach) => {
  // prettier-ignore
  describe.each([
    ['Parquet without rows', parquet({ id: 'DOUBLE', n: 'DOUBLE' }, { empty: true }), REAL, ['id bigint', 'n bigint']],
    ['Parquet nulls stored as double', parquet({ id: 'INT64', n: 'DOUBLE' }, { nulls: ['n'] }), parquet({ id: 'INT64', n: 'STRING' }), ['id bigint', 'n string']],
    ['Parquet nulls stored as string', parquet({ id: 'INT64', n: 'STRING' }, { nulls: ['n'] }), REAL, ['id bigint', 'n bigint']],
    ['a CloudFront log of one request', CLOUDFRONT + REQUEST, CLOUDFRONT + REQUEST.repeat(3), ['date string', 'sc_bytes bigint', 'cs_user_agent string']],
    ['a CloudFront log of no request', CLOUDFRONT, CLOUDFRONT + REQUEST.repeat(3), ['date string', 'sc_bytes bigint', 'cs_user_agent string']],
    ['one row that looks like a header', 'k,v\n', 'k1,v1,1\nk2,v2,2\n', ['col0 string', 'col1 string', 'col2 bigint']],
    ['a column of dashes', 'id,bytes\n1,-\n', 'id,bytes\n2,5\n', ['id bigint', 'bytes bigint']],
  ])('%s', (_, weak, real, columns) => {
    test.each([['first', [weak, real, real]], ['last', [real, real, weak]]])('comes %s', async (_, days) => {
      const status = await arrive(days, syncsEach);
      expect([lake.columns(), lake.values()]).toEqual([columns, ['1', '2', '3']]);
      expect([codesOf(status), queryableOf(status)]).toEqual([[], 'True Checked']);
      await lake.expectIdle();
    });
  });
});

test.each([true, false])(
  'a note that comes first does not set the format (passes: %s)',
  async (syncsEach) => {
    const { warnings } = await arrive(['no data today\n', '{"id":1}\n'], syncsEach);
    expect(warnings).toMatchObject([{ object: `${ROOT}d=1/a` }]);
    expect([lake.table().Parameters.classification, lake.columns(), lake.values()]).toEqual([
      'json',
      ['id bigint'],
      ['2'],
    ]);
  },
);

test.each(['varchar(9)', 'char(9)'])('a partition of Parquet strings keeps the pin %s', async (type) => {
  await arrive([parquet({ id: 'INT64', n: 'STRING' })], false, pin('n', type));
  expect(columnsOf(lake.partition('1'))).toEqual(['id bigint', `n ${type}`]);
  await lake.expectIdle(pin('n', type));
});

test('a column that has held values keeps its type, also after a day of nulls', async () => {
  const days = [{}, { nulls: ['n'] }].map((options) => parquet({ id: 'INT64', n: 'DOUBLE' }, options));
  expect(codesOf(await arrive([...days, REAL], true))).toEqual(['TypeConflict']);
  expect(lake.columns()).toEqual(['id bigint', 'n double']);
});

test.each([true, false])(
  'nulls that no engine reads as the real type are blamed (passes: %s)',
  async (syncsEach) => {
    const days = [parquet({ id: 'INT64', n: 'BOOLEAN' }, { nulls: ['n'] }), REAL];
    const { warnings } = await arrive(days, syncsEach);
    expect(warnings).toMatchObject([{ code: 'UntypedColumn', object: expect.stringContaining('d=1/') }]);
    expect(columnsOf(lake.partition('2'))).toEqual(['id bigint', 'n bigint']);
    await lake.expectIdle();
  },
);

test.each([
  [parquet({ id: 'INT64', n: 'STRING' }), REAL],
  ['id;n\n1;2\n', 'id,n\n1,2\n'],
])('the odd file of a new table is blamed, though it comes first (%#)', async (odd, usual) => {
  const { warnings } = await arrive([odd, usual, usual], false);
  expect(warnings).toMatchObject([{ object: `${ROOT}d=1/a` }]);
  expect([lake.columns(), lake.values()]).toEqual([
    ['id bigint', 'n bigint'],
    ['2', '3'],
  ]);
});

describe('an adopted CSV table that skips no line', () => {
  beforeEach(() => {
    const Columns = ['key', 'value'].map((Name) => ({ Name, Type: 'string' }));
    const SerdeInfo = {
      SerializationLibrary: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
      Parameters: { 'field.delim': ',' },
    };
    const StorageDescriptor = { Columns, SerdeInfo, Location: ROOT };
    const PartitionKeys = [{ Name: 'd', Type: 'string' }];
    lake.glue('CreateTable', {
      TableInput: { Name: 't', TableType: 'EXTERNAL_TABLE', StorageDescriptor, PartitionKeys },
    });
  });

  test.each(['k1,v1\n', 'Oslo,Norway\nBern,Switzerland\n'])('takes %j for data', async (content) => {
    expect(codesOf(await arrive([content], false, { adopt: true }))).toEqual([]);
    expect([lake.values(), skipped()]).toEqual([['1'], undefined]);
  });

  test('does not take its own names for data', async () => {
    expect(codesOf(await arrive(['key,value\n'], false, { adopt: true }))).toEqual(['IncompatibleFiles']);
  });
});

test('a header of two rows gives names from both', async () => {
  await arrive(['id,Scores,,,\n,math,art,music,law\n1,3,4,5,6']);
  expect([lake.columns().join(), skipped()]).toEqual([
    'id bigint,math bigint,art bigint,music bigint,law bigint',
    '2',
  ]);
});

test("a survey's second row of labels is reported, and skipFirst cures it", async () => {
  const survey = `id,a,b,c,d,e\n,${'Response,'.repeat(4)}Response\n${'x,Yes,No,Yes,No,Yes\n'.repeat(60)}`;
  expect(codesOf(await arrive([survey]))).toEqual(['ExtraHeaderRow']);
  expect(codesOf(await lake.sync({ formatOptions: { skipFirst: true } }))).toEqual([]);
});

test.each(['// exported\n', '# exported\n# today\n'])('JSON below %j is JSON', async (comment) => {
  const { format, warnings } = await arrive([`${comment}{"id":1,"price":1.5}\n`]);
  expect([format, lake.columns()]).toEqual(['json', ['id bigint', 'price double']]);
  expect(warnings).toMatchObject([{ code: 'MalformedRecords', message: expect.stringContaining('Line 1') }]);
});

test('a flow log has numbers where a line has dashes, and its account is a string from the start', async () => {
  const header = 'version account-id bytes log-status\n';
  const days = [
    '2 123456789012 40 OK\n',
    '2 123456789012 - NODATA\n',
    '2 012345678901 7 OK\n2 012345678901 - NODATA\n',
  ];
  const status = await arrive(
    days.map((rows) => header + rows),
    true,
    { formatOptions: { separator: ' ' } },
  );
  expect(codesOf(status)).toEqual([]);
  expect(lake.columns()).toEqual([
    'version bigint',
    'account_id string',
    'bytes bigint',
    'log_status string',
  ]);
});

test('an identifier that a table already has as a number stays one', async () => {
  await arrive(['id,zip\n1,94110\n'], false, pin('zip', 'bigint'));
  lake.put({ 'd=2/a': 'id,zip\n2,94111\n' });
  expect([codesOf(await lake.sync()), lake.columns()]).toEqual([[], ['id bigint', 'zip bigint']]);
});

describe.each([
  ['CSV', (n) => `n\n${n}\n`],
  ['JSON', (n) => `{"n":${n}}\n`],
])('%s numbers that a double would round', (_, file) => {
  const days = [file('9007199254740993'), file('0.5')];

  test.each([[days], [days.toReversed()]])(
    'conflict with the fractions of another pass (%#)',
    async (order) => {
      const { warnings } = await arrive(order, true);
      expect(warnings).toMatchObject([
        { code: 'TypeConflict', message: expect.stringContaining('Pin n as string') },
      ]);
      expect(codesOf(await lake.sync(pin('n', 'string')))).toEqual([]);
    },
  );

  test('make the column of a new table a string', async () => {
    expect([codesOf(await arrive(days, false)), lake.columns()]).toEqual([[], ['n string']]);
  });

  test('in one file give a warning that the pin ends', async () => {
    expect(codesOf(await arrive([days[0] + days[1].replace('n\n', '')]))).toEqual(['RoundedNumbers']);
    expect(codesOf(await lake.sync(pin('n', 'string')))).toEqual([]);
  });
});

test.each([
  [['"a\\\\b"'], '\x7f'],
  [['"a\\\\b"', '"a \\"b\\" c"'], '\\'],
  [['"a \\"b\\" c"', '"a\\\\b"'], '\\'],
])('backslashes in pairs are kept, unless another file escapes with them: %j', async (cells, escapeChar) => {
  expect(
    codesOf(
      await arrive(
        cells.map((cell) => `id,t\n1,${cell}\n`),
        false,
      ),
    ),
  ).toEqual([]);
  expect(lake.table().StorageDescriptor.SerdeInfo.Parameters.escapeChar).toBe(escapeChar);
});

test.each([
  ['PinnedTypeMismatch', 'n\n1.5\n', pin('n', 'int'), 'double'],
  ['PinnedTypeMismatch', 'id,n\n1,soon\n', pin('n', 'date'), 'string'],
  ['PinnedTypeMismatch', 'id,n\n1,2023-02-29\n', pin('n', 'date'), 'string'],
  ['PinnedTypeMismatch', 'id,n\n1,0000-00-00 00:00:00\n', pin('n', 'timestamp'), 'string'],
  ['PinnedTypeMismatch', '{"n":"2024-03-01T25:00:00Z"}\n', pin('n', 'timestamp'), 'string'],
  ['PinnedTypeMismatch', parquet({ n: 'DOUBLE' }), pin('n', 'float'), 'double'],
  ['UnmappedKey', '{"Records":[{"eventID":"e","eventTime":"t","n":{"a-b":1}}]}', {}, 'string'],
])('the pin that %s names ends it (%#)', async (code, content, spec, type) => {
  const { warnings } = await arrive([content], false, spec);
  expect(warnings).toMatchObject([{ code, message: expect.stringContaining(`n as ${type}`) }]);
  expect(codesOf(await lake.sync(pin('n', type)))).toEqual([]);
});

test("a table with CloudTrail's old SerDe is corrected, with its partitions and without a read", async () => {
  const [OLD, NEW] = ['com.amazon.emr.hive.serde.CloudTrailSerde', 'org.apache.hive.hcatalog.data.JsonSerDe'];
  const stored = JSON.parse(
    readFileSync(new URL('../../../fixtures/old-cloudtrail.json', import.meta.url), 'utf8'),
  );
  lake.put(stored.files);
  lake.glue('CreateTable', { TableInput: stored.TableInput });
  lake.glue('BatchCreatePartition', { PartitionInputList: stored.PartitionInputList });
  const serdes = () =>
    [lake.table(), ...lake.partitions()].map(
      (entry) => entry.StorageDescriptor.SerdeInfo.SerializationLibrary,
    );
  expect(serdes()).toEqual([OLD, OLD]);
  await lake.sync();
  expect([serdes(), lake.aws.counts().GetObject]).toEqual([[NEW, NEW], undefined]);
  expect(describeChange(lake.changes[0])).toContain(`change serde from ${OLD} to ${NEW}`);
  await lake.expectIdle();
});

describe.each([
  ['partitioned', 'd=1/', 'd=2/'],
  ['unpartitioned', '', ''],
])('a column of a %s table that is null in the sample', (_, first, second) => {
  test.each([
    ['0', 'n string'],
    ['all', 'n bigint'],
  ])('gives way only if all was read (readBudget %s)', async (readBudget, column) => {
    lake.put({ [`${first}a`]: '{"id":1,"n":null}\n'.repeat(6000) });
    await lake.sync({ readBudget });
    await lake.expectIdle({ readBudget });
    lake.put({ [`${second}b`]: '{"id":2,"n":5}\n' });
    expect(codesOf(await lake.sync({ readBudget }))).toEqual([]);
    expect(lake.columns()).toEqual(['id bigint', column]);
    await lake.expectIdle({ readBudget });
  });
});

test('a Parquet column keeps the type that an unread file may hold, until the named pin changes it', async () => {
  const spec = { readBudget: '0' };
  const [nulls, values] = [{ nulls: ['n'] }, {}].map((how) => parquet({ id: 'INT64', n: 'DOUBLE' }, how));
  lake.put({ 'd=1/a': nulls, 'd=1/b': values, 'd=1/c': nulls });
  await lake.sync(spec);
  lake.put({ 'd=2/a': parquet({ id: 'INT64', n: 'STRING' }) });
  const { warnings } = await lake.sync(spec);
  expect(warnings).toMatchObject([{ code: 'TypeConflict', message: expect.stringContaining('n as string') }]);
  expect(lake.columns()).toEqual(['id bigint', 'n double']);
  await lake.expectIdle(spec);
  await lake.sync({ ...spec, ...pin('n', 'string') });
  expect(lake.values()).toEqual(['1', '2']);
});

test('a row that the table takes for data is counted, also when its folder grows', async () => {
  await arrive(['a,b,1\nc,d,2\n', 'k,v\n'], true);
  expect(lake.partition('2').Parameters.recordCount).toBe('1');
  lake.put({ 'd=2/b': 'a,b,1\nc,d,2\n' });
  await lake.sync();
  expect(lake.partition('2').Parameters.recordCount).toBe('3');
  await lake.expectIdle();
});

test("an adopted table with CloudTrail's old SerDe is warned of, and the cure lasts", async () => {
  const NEW = 'org.apache.hive.hcatalog.data.JsonSerDe';
  const { files, TableInput } = JSON.parse(
    readFileSync(new URL('../../../fixtures/old-cloudtrail.json', import.meta.url), 'utf8'),
  );
  const spec = { adopt: true };
  lake.put(files);
  lake.glue('CreateTable', { TableInput: { ...TableInput, Parameters: {} } });
  const { warnings } = await lake.sync(spec);
  expect(warnings).toMatchObject([{ code: 'OutdatedSerde', message: expect.stringContaining(NEW) }]);
  await lake.expectIdle(spec);
  lake.editTable((table) => (table.StorageDescriptor.SerdeInfo.SerializationLibrary = NEW));
  expect(codesOf(await lake.sync(spec))).toEqual([]);
  expect(
    [lake.table(), ...lake.partitions()].map(
      (entry) => entry.StorageDescriptor.SerdeInfo.SerializationLibrary,
    ),
  ).toEqual([NEW, NEW]);
  await lake.expectIdle(spec);
});

test('an account that JSON has as a number may be text with a leading zero tomorrow', async () => {
  const days = ['{"accountId":123456789012,"user_id":1}\n', '{"accountId":"012345678901","user_id":2}\n'];
  expect(codesOf(await arrive(days, true))).toEqual([]);
  expect(lake.columns()).toEqual(['accountid string', 'user_id bigint']);
});
