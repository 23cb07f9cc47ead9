import { filesOf, ROOT, useLake } from '../../../support/lake.js';
import { mergePatch } from '../../../support/merge-patch.js';
import { queryableOf } from '../../../support/status.js';

const lake = useLake();
const GOOD = 'id,price\n1,2.5\n2,3.5\n';
const day = (n) => new Date(Date.UTC(2024, 2, n));

test('fifty files with one cause are one problem, with its counts and its first time', async () => {
  for (let n = 0; n < 50; n++) {
    lake.put(
      { [`d=${n % 10}/${n}.csv`]: `${GOOD}${'3,1.5\n'.repeat(n % 2)}4,1.5,x\n` },
      { modified: day(n + 1) },
    );
  }
  lake.put({ 'd=0/empty.csv': '', 'd=99/a.csv': GOOD });
  const { problems, data } = await lake.sync();
  expect(problems).toEqual([
    {
      code: 'RaggedRows',
      category: 'FileContent',
      effect: 'WrongRows',
      object: `${ROOT}d=0/0.csv`,
      message: expect.stringMatching(/^Line 4 /),
      partitions: 10,
      files: 50,
      rows: 175,
      since: '2024-03-01T00:00:00Z',
    },
    expect.objectContaining({ code: 'EmptyObject', effect: 'None', files: 1 }),
  ]);
  expect(data).toEqual({ files: 51, bytes: 51 * GOOD.length + 50 * 8 + 25 * 6, rows: 177 });
  await lake.expectIdle();
});

test('passes over named folders give the problems and the data of a full pass', async () => {
  const spec = { recrawlBehavior: 'CRAWL_EVENT_MODE' };
  const announce = (files) => {
    lake.put(files);
    return lake.sync(spec, { touched: Object.keys(files).map((path) => ROOT + path) });
  };
  lake.put(filesOf(5, (n) => [`d=${n}/a.csv`, `${GOOD}\n${GOOD.slice(9)}`]));
  await lake.sync(spec);
  await announce({ 'd=0/a.csv': GOOD, 'd=1/b.csv': `${GOOD}\n3,1.5\n`, 'd=7/a.csv': 'id,price\nx,1\n' });
  const status = await announce({ 'd=8/a.csv': GOOD });
  expect(lake.aws.counts().GetPartitions).toBeUndefined();
  expect(status.problems).toMatchObject([
    { code: 'BlankRows', partitions: 4, files: 5, object: `${ROOT}d=1/a.csv` },
    { code: 'TypeConflict', effect: 'MissingRows', column: 'id', rows: 1 },
  ]);
  await lake.expectIdle(spec);
});

test('the rows of a table are left out while a file is unread', async () => {
  lake.put(filesOf(5, (n) => [`d=1/${n}.csv`, GOOD]));
  expect((await lake.sync({ readBudget: 0 })).data).toEqual({ files: 5, bytes: 5 * GOOD.length });
});

test("a cure keeps the user's own entries, names the milder step first, and says what it may break", async () => {
  const spec = { columns: [{ name: 'ID', type: 'int', comment: 'Key' }] };
  lake.put({ 'd=1/a.csv': GOOD });
  await lake.sync(spec);
  lake.put({ 'd=2/a.csv': 'id,price\n1,cheap\n' });
  const [problem] = (await lake.sync(spec)).problems;
  expect(problem).toMatchObject({
    message:
      "Column price is string here and double elsewhere. Rewrite the file with the table's type, or else pin price as string. That changes its type, so queries on it may break.",
    cure: { columns: [...spec.columns, { name: 'price', type: 'string' }] },
  });
});

// prettier-ignore
test.each([
  ['TypeConflict', {}, { 'd=2/a.csv': 'id,price\nx,y\n' }],
  ['PinnedTypeMismatch', { columns: [{ name: 'price', type: 'bigint' }] }, {}],
  ['PinnedTypeMismatch', { columns: [{ name: 'price', type: 'decimal(2,1)' }] }, { 'd=2/a.csv': 'id,price\n1,123.25\n' }],
  ['RoundedNumbers', {}, { 'd=2/a.csv': 'id,price\n1,2.5\n2,9007199254740993\n' }],
  ['TypedQuotedCsv', { formatOptions: { quoteChar: '"' }, columns: [{ name: 'id', type: 'int' }, { name: 'price', type: 'double' }] }, { 'd=2/a.csv': '"id","price"\n"1","2.5"\n' }],
  ['SchemaHeld', { updateBehavior: 'LOG' }, { 'd=2/a.csv': 'id,price,more\n1,2.5,x\n' }],
  ['OverwriteChangedType', { schemaEvolution: 'Overwrite' }, { 'd=2/a.csv': 'id,price\n1,true\n2,false\n' }],
  ['DialectOverridden', { serdeParameters: { 'field.delim': ';', other: 'kept' } }, {}],
  ['DeletesNotSeen', { recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY', deleteBehavior: 'DELETE_FROM_DATABASE' }, {}],
])('the cure of %s ends it', async (code, spec, files) => {
  lake.put({ 'd=1/a.csv': GOOD });
  await lake.sync(spec);
  lake.put(files);
  const { cure } = (await lake.sync(spec)).problems.find((problem) => problem.code === code);
  const cured = await lake.sync(mergePatch(spec, cure));
  expect([queryableOf(cured), cured.problems]).toEqual(['True Checked', undefined]);
});
