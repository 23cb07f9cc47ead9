import fc from 'fast-check';
import { MEMBER_KEY } from '../../../src/api/table-set.ts';
import { CSV, csvIn, foldersOf, handWritten, OTHER_CSV, reasonsOf, skippedOf, useSets } from './setup.js';

const lake = useSets();
const USUAL = '{"id":1,"kind":"a"}\n';
const ODD = '{"id":3,"x":1,"y":2,"z":3}\n';
const days = (third) =>
  Object.fromEntries([USUAL, USUAL, third, USUAL].map((body, day) => [`t/d=${day}/a.json`, body]));

function inGlue(name) {
  const { Columns } = lake.aws.glue.table('shop', name).StorageDescriptor;
  return { Columns, partitions: lake.aws.glue.partitions('shop', name).map(({ Values }) => Values) };
}

test.each([
  ['a day with mostly other keys', days(ODD)],
  ['a day that is cut short', days('{"id":')],
  ['a file of another format', { ...days(USUAL), 't/d=2/b.csv': CSV }],
  ['a folder under other keys', { ...days(USUAL), 't/d=9/h=1/a.json': USUAL }],
  ['an odd file in a flat folder', { 't/a.json': USUAL, 't/b.json': USUAL, 't/c.json': ODD }],
])('with %s, the table and its verdict are those of a GlueTable', async (_what, files) => {
  lake.put(files);
  const { tables } = await lake.sync();
  const { location, partitionKeys, exclusions } = tables[0].spec;
  const plain = await lake.syncTable(handWritten('plain', { location, partitionKeys }));
  expect(exclusions).toBeUndefined();
  expect([inGlue('t'), reasonsOf(tables[0])]).toEqual([inGlue('plain'), reasonsOf(plain)]);
});

test('over any history of days, the table and its verdict are those of a GlueTable', async () => {
  const file = fc.tuple(
    fc.nat(3),
    fc.constantFrom('a', 'b'),
    fc.constantFrom(USUAL, USUAL, ODD, '{"id":', '{"id":"x"}\n'),
  );
  const histories = fc.sample(fc.array(fc.array(file, { maxLength: 3 }), { minLength: 3, maxLength: 3 }), {
    seed: 20,
    numRuns: 8,
  });
  for (const [run, history] of histories.entries()) {
    const [name, plainName] = [`t${run}`, `plain${run}`];
    lake.put({ [`${name}/d=0/first.json`]: USUAL, [`${name}/d=1/first.json`]: USUAL });
    for (const files of [[], ...history]) {
      lake.put(Object.fromEntries(files.map(([day, stem, body]) => [`${name}/d=${day}/${stem}.json`, body])));
      const member = (await lake.sync()).tables.find(({ spec }) => spec.name === name);
      const { location, partitionKeys } = member.spec;
      const plain = await lake.syncTable(handWritten(plainName, { location, partitionKeys }));
      expect([inGlue(name), reasonsOf(member)]).toEqual([inGlue(plainName), reasonsOf(plain)]);
    }
  }
});

describe('an exclusion that an earlier release guessed', () => {
  const GUESSES = ['d=2/a.json', 'd=2/*.json', '**.csv', 'd=9/h=1/**', 'k=1/**'];

  async function store(exclusions) {
    lake.put(days(ODD));
    const [table] = (await lake.plan()).tables;
    const record = { ...JSON.parse(table.metadata.annotations[MEMBER_KEY]), names: undefined };
    const annotations = { [MEMBER_KEY]: JSON.stringify({ ...record, spec: { ...record.spec, exclusions } }) };
    await lake.syncTable({
      ...table,
      metadata: { ...table.metadata, annotations },
      spec: { ...table.spec, exclusions },
    });
  }

  test.each(GUESSES)('%s stays, and is reported', async (glob) => {
    await store([glob]);
    const result = await lake.sync();
    expect([result.tables[0].spec.exclusions, reasonsOf(result).Degraded]).toEqual([
      [glob],
      'GuessedExclusion',
    ]);
    expect(result.status.skipped[0].message).toContain(`match: 't'`);
  });

  test('is told from those that keep other tables out', async () => {
    await store(['[!0-9]*/**', 'tmp/**', 'k=*/**', '**_net.*.log.gz']);
    expect((await lake.plan()).skipped).toEqual([]);
  });

  test("becomes the user's own when an override states it", async () => {
    await store([GUESSES[0]]);
    const plan = await lake.plan({ overrides: [{ match: 't', template: { exclusions: [GUESSES[0]] } }] });
    expect([plan.tables[0].spec.exclusions, plan.skipped]).toEqual([[GUESSES[0]], []]);
  });

  test('goes for good with an empty list', async () => {
    await store([GUESSES[0]]);
    expect(inGlue('t').partitions).toHaveLength(3);
    await lake.sync({ overrides: [{ match: 't', template: { exclusions: [] } }] });
    expect([reasonsOf(await lake.sync()).Degraded, inGlue('t').partitions.length]).toEqual([undefined, 4]);
  });
});

test('data beside the partitions has a table of its own, or keeps the set from being green', async () => {
  lake.put({ ...csvIn('t/2024', 't/archive'), 't/scripts/load.py': 'pass', 't/_tmp/a.csv': CSV });
  const first = await lake.sync();
  expect([foldersOf(first), reasonsOf(first).Degraded]).toEqual([
    { archive: 't/archive/', t: 't/' },
    undefined,
  ]);
  lake.put({ 't/misc/a.csv': CSV, 't/misc/b.csv': OTHER_CSV, 't/late.csv': CSV });
  const second = await lake.sync();
  expect(skippedOf(second)).toMatchObject({ 't/misc/': 'LeftOut', 't/late.csv': 'LeftOut' });
  expect(reasonsOf(second).Degraded).toBe('LeftOut');
  expect(reasonsOf(await lake.sync({ exclusions: ['t/misc', 't/late.csv'] })).Degraded).toBeUndefined();
});

test("dbt's builds and temporary folders are named and skipped, and no table is named after a format", async () => {
  const builds = ['038e283e-e76e-4057-acaf-4059d4b15722', '9c1f0d4e-0000-4057-acaf-4059d4b15722'];
  lake.put(Object.fromEntries(builds.map((id) => [`orders/${id}/metadata/00000-a.metadata.json`, '{}'])));
  lake.put({ ...csvIn('x__dbt_tmp', 'x', 'output/csv'), 'output/json/a.json': USUAL });
  const plan = await lake.plan();
  expect(foldersOf(plan)).toEqual({ output_csv: 'output/csv/', output_json: 'output/json/', x: 'x/' });
  expect(plan.skipped.map(({ location, message }) => `${location} ${message}`)).toEqual([
    ...builds.map((id) => expect.stringContaining(`${id}/ It is one build of the Iceberg table orders.`)),
    expect.stringContaining('x__dbt_tmp/ dbt builds'),
  ]);
});

test('whichever of its tables were made before a crash, the others get the names of an undisturbed run', async () => {
  const part = fc.constantFrom('eu', 'us', 't', 'T', 'eu_t', 'csv');
  const folder = fc
    .tuple(fc.constantFrom('', 'eu/', 'us/', 'x/eu/'), part)
    .map(([top, name]) => `${top}${name}/d=1`);
  const property = fc.asyncProperty(
    fc.uniqueArray(fc.tuple(folder, fc.boolean()), { minLength: 2, selector: ([path]) => path }),
    async (folders) => {
      lake.reset();
      lake.put(csvIn(...folders.map(([path]) => path)));
      const whole = await lake.plan();
      const others = whole.tables.filter((_, index) => folders[index][1]);
      const identities = ({ tables }) =>
        tables.map(({ metadata, spec }) => [metadata.name, spec.name, spec.location]);
      expect(identities(await lake.plan({}, { others }))).toEqual(identities(whole));
    },
  );
  await fc.assert(property, { seed: 19, numRuns: 60 });
});

test.each(['year=2025/month=01/day=01/hour=00', '__HIVE_DEFAULT_PARTITION__/01/01/00', 'us-east-1'])(
  'a later folder %s that a found exclusion keeps out is reported',
  async (folder) => {
    lake.put(csvIn('t/2024/01/01/00'));
    await lake.sync();
    lake.put(csvIn(`t/${folder}`));
    expect(reasonsOf(await lake.sync()).Degraded).toBe('LeftOut');
  },
);

test('folders that are named by UUIDs are all partitions, whatever they start with', async () => {
  const run = (first) => `t/${first}38e283e-e76e-4057-acaf-4059d4b15722`;
  lake.put(csvIn(run(1), 't/old'));
  await lake.sync();
  lake.put(csvIn(run('f')));
  await lake.sync();
  expect(inGlue('t').partitions).toHaveLength(2);
});

test('a Delta table in a folder that is named by a UUID is a table', async () => {
  lake.put({ 'tenants/038e283e-e76e-4057-acaf-4059d4b15722/_delta_log/0.json': '{}' });
  expect((await lake.plan()).tables).toMatchObject([{ spec: { format: 'delta' } }]);
});
