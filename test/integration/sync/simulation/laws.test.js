// The laws of the verdict, over seeded histories with budgets that bind, events, views, projection and Overwrite.
import { ROOT, useLake } from '../../../support/lake.js';
import { mergePatch } from '../../../support/merge-patch.js';
import { parquet } from '../../../support/samples/parquet.js';
import { conditionOf } from '../../../support/status.js';
import { randomFrom } from './random.js';

const [FIRST, LAST = FIRST] = (process.env.SIMULATION_SEEDS ?? '1-60').split('-').map(Number);
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, index) => FIRST + index);
const STEPS = 8;

const LONG = `id,city\n${'1,Oslo\n'.repeat(12_000)}`;
const LINES = '{"id":1,"city":"Oslo"}\n'.repeat(4000);
/** By format: sound files, and those that no edit but a cure makes sound. Some faults lie beyond a sample. */
const FILES = {
  csv: [
    ['id,city\n1,Oslo\n', LONG],
    [`${LONG}1,2,3\n`, 'id,city\n1,Oslo\n\n2,Rome\n', `${LONG}x,Oslo\n`, 'city,id\nOslo,1\n'],
  ],
  json: [
    ['{"id":1,"city":"Oslo"}\n', LINES, '{"id":2,"city":"Rome","more":true}\n'],
    [`${LINES}{"id":\n`, '{"id":1,"city":"a"}{"id":2}\n', `${LINES}{"id":"x"}\n`],
  ],
  parquet: [
    [parquet({ id: 'INT64', city: 'STRING' })],
    [parquet({ id: 'STRING', city: 'STRING' }), 'PAR1 cut'],
  ],
};
const HARMLESS_EDITS = [
  { columns: [{ name: 'city', type: 'string', comment: 'Where' }] },
  { columns: null },
  { typedView: {} },
  { typedView: null },
  { sampleSize: 1 },
  { sampleSize: 3 },
  { readBudget: 0 },
  { readBudget: '512Ki' },
  { description: 'Cities' },
];

const lake = useLake();
const harmIn = ({ problems = [] }) => problems.filter(({ effect }) => effect !== 'None');
const causesIn = (status) =>
  harmIn(status).map(({ code, effect, column, partitions, files, rows, since }) => ({
    code,
    effect,
    column,
    partitions,
    files,
    rows,
    since,
  }));

/** Leaves the entry and its partitions, without anything that was known of their files. */
function forget() {
  lake.editTable(({ Parameters }) => {
    const state = JSON.parse(Parameters['gluecatalog.dev/state']);
    for (const key of ['seen', 'read', 'held', 'warnings', 'rejected', 'rejectedEvidence']) delete state[key];
    Parameters['gluecatalog.dev/state'] = JSON.stringify(state);
  });
  for (const { Values } of lake.partitions()) {
    lake.editPartition(Values, (partition) => (partition.Parameters = {}));
  }
}

test.each(SEEDS)('seed %i', async (seed) => {
  const random = randomFrom(seed);
  const format = random.pick(Object.keys(FILES));
  const [sound, faulty] = FILES[format];
  const isPartitioned = random.chance(0.75);
  const pathOf = (day, name) => `${isPartitioned ? `d=${day}/` : ''}${name}.${format}`;
  let spec = {
    format,
    recrawlBehavior: 'CRAWL_EVENT_MODE',
    readBudget: random.pick([0, '512Ki', '1Gi']),
    ...(isPartitioned && random.chance(0.2) && { partitionProjection: {} }),
    ...(seed % 4 === 0 && { schemaEvolution: 'Overwrite' }),
  };
  let clock = 1.7e12;
  lake.put({ [pathOf(0, 'first')]: sound[0] }, { modified: new Date(clock) });
  await lake.sync(spec);

  for (let step = 0; step < STEPS; step++) {
    const touched = Array.from({ length: 1 + random.below(5) }, () =>
      pathOf(random.below(3), random.below(6)),
    );
    for (const path of touched) {
      if (random.chance(0.2)) lake.remove(path);
      else {
        lake.put(
          { [path]: random.pick(random.chance(0.2) ? faulty : sound) },
          { modified: new Date((clock += 1000)) },
        );
      }
    }
    const known = await lake.sync(
      spec,
      random.chance(0.5) ? { touched: touched.map((path) => ROOT + path) } : {},
    );
    if (random.chance(0.5)) continue;
    // No cheap cure.
    spec = mergePatch(spec, random.pick(HARMLESS_EDITS));
    const edited = await lake.sync(spec, { status: undefined });
    if (harmIn(known).length > 0) {
      expect([step, conditionOf(edited, 'Queryable').status]).toEqual([step, 'False']);
    }
    await lake.expectIdle(spec);
  }

  // No memory effect.
  const remembering = await lake.sync(spec, { readBudget: 'all' });
  forget();
  const fresh = await lake.sync(spec, { readBudget: 'all', status: undefined });
  expect(causesIn(remembering)).toEqual(causesIn(fresh));

  // Every cure cures.
  for (const { code, column, cure } of harmIn(fresh)
    .filter((problem) => problem.cure)
    .slice(0, 1)) {
    const cured = await lake.sync(mergePatch(spec, cure), { readBudget: 'all' });
    expect(harmIn(cured).filter((problem) => problem.code === code && problem.column === column)).toEqual([]);
  }
});
