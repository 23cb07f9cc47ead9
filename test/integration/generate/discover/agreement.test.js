// Whatever discover prints becomes Ready, and whatever it skips inside a table is excluded or explained there.
import fc from 'fast-check';
import { glueName } from '../../../../src/api/names.ts';
import { toYaml } from '../../../../src/cli/manifest-output.ts';
import { placeOf } from '../../../../src/listing/scope.ts';
import { compileExclusions } from '../../../../src/partitions/exclusions.ts';
import { keyLayout } from '../../../../src/partitions/layout.ts';
import { parentOf } from '../../../../src/partitions/location.ts';
import { statedLayout } from '../../../../src/sync/table/spec.ts';
import { parquet } from '../../../support/samples/parquet.js';
import { useBucket } from './setup.js';

const lake = useBucket();
const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 12), numRuns: Number(process.env.FUZZ_RUNS ?? 120) };
const pick = (...values) => fc.constantFrom(...values);

const DATA = [
  ['csv', 'id,price\n1,2.5\n2,3.5\n'],
  ['csv', 'id;price\n1;2.5\n2;3.5\n'],
  ['csv', 'email,born\na,1990\nb,1991\n'],
  ['json', '{"id":1,"total":2.5}\n'],
  ['json', '{"email":"a","born":1990}\n'],
  ['parquet', parquet({ id: 'INT64' })],
  ['parquet', parquet({ id: 'BOOLEAN' })],
];
const ODD = [
  ['README.md', '# Sales\n\nOne, two\n'],
  ['daily-Manifest.json', '{\n  "files": 1\n}\n'],
  ['a.md5', '0a1b'],
  ['_SUCCESS', ''],
  ['empty.csv', ''],
  ['logo.png', Buffer.alloc(99)],
  ['broken[1].parquet', Buffer.concat([Buffer.from('PAR1'), Buffer.alloc(40)])],
  ['notes.txt', 'remember the milk\n'],
  ...DATA.map(([extension, body]) => [`odd.${extension}`, body]),
];
const LAYOUTS = [
  () => '',
  (n) => `d=${n}/`,
  (n) => `d=${n}/${n % 2 ? '' : '1/'}`,
  (n) => `y=2024/m=${n}/`,
  (n) => `2024/0${n}/`,
  (n) => `2024-03-0${n}/orders/`,
  (n) => `snap-2024-03-0${n}/`,
  (n) => `${n}a1b2c3d-0000-4000-8000-000000000000/`,
];

const table = fc.record({
  folder: pick('a/', 'b/', 'c/', 'raw/a/', 'a/inner/', 'x y/', ''),
  data: pick(...DATA),
  layout: pick(...LAYOUTS),
  partitions: fc.integer({ min: 1, max: 3 }),
  files: fc.integer({ min: 1, max: 2 }),
  odd: fc.array(fc.tuple(pick(...ODD), fc.nat(4), pick('', '', '', 'old/', 'k=1/', '_tmp/')), {
    maxLength: 2,
  }),
});

function filesOf({ folder, data: [extension, body], layout, partitions, files, odd }) {
  const entries = [];
  for (let n = 1; n <= partitions; n++) {
    for (let file = 0; file < files; file++) {
      entries.push([`${folder}${layout(n)}part-${file}.${extension}`, body]);
    }
  }
  for (const [[name, content], n, below] of odd) {
    entries.push([`${folder}${n ? layout(n) : ''}${below}${name}`, content]);
  }
  return Object.fromEntries(entries);
}

/** Whether a pass over this table meets the file or folder. */
function isInside(spec, path) {
  const excluded = spec.exclusions && compileExclusions(spec.exclusions);
  const scope = { layout: statedLayout(spec) ?? keyLayout([]), excluded };
  return !excluded?.(path) && placeOf(parentOf(path), scope).kind !== 'skipped';
}

test('discover and sync agree on generated buckets', async () => {
  let tables = 0;
  const bucket = fc
    .uniqueArray(table, { minLength: 1, maxLength: 3, selector: ({ folder }) => folder })
    .map((all) => Object.assign({}, ...all.map(filesOf)));
  const property = fc.asyncProperty(bucket, async (files) => {
    lake.reset();
    lake.put(files);
    const found = await lake.discover();
    for (const manifest of found.manifests) {
      const { spec, metadata } = manifest;
      const text = toYaml(manifest, found.comments.get(manifest));
      const { status } = await lake.engine.sync(spec, { name: metadata.name });
      const { message, status: ready } = status.conditions.find(({ type }) => type === 'Ready');
      if (ready !== 'True') throw new Error(`${message}\n${text}${Object.keys(files).join('\n')}`);
      expect(lake.aws.glue.table('shop', glueName(manifest)).StorageDescriptor.Columns).not.toEqual([]);
      expect((status.warnings ?? []).map(({ code }) => code)).not.toContain('PartitionKeysMismatch');
      const within = found.skipped.filter(({ subject }) => subject.startsWith(spec.location));
      for (const path of within.map(({ subject }) => subject.slice(spec.location.length))) {
        if (isInside(spec, path)) expect(text).toContain(`#   ${path}\n`);
      }
      tables++;
    }
  });
  await fc.assert(property, RUNS);
  expect(tables).toBeGreaterThan(RUNS.numRuns);
}, 300_000);
