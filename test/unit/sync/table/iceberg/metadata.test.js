import fc from 'fast-check';
import { ancestryOf } from '../../../../../src/lakehouse/iceberg/ancestry.ts';
import { hintedName, versionOf } from '../../../../../src/lakehouse/iceberg/file-names.ts';
import { jsonParts } from '../../../../../src/lakehouse/iceberg/json-parts.ts';
import { listFrom } from '../../../../../src/lakehouse/iceberg/list-files.ts';
import { parseMetadata } from '../../../../../src/lakehouse/iceberg/metadata.ts';
import { Problem } from '../../../../../src/api/problem.ts';
import {
  field,
  hadoopPath,
  ID,
  metadata,
  pathOf,
  snapshot,
  START,
  urlOf,
  UUID,
} from '../../../../support/samples/iceberg.js';

const SEEDED = { seed: 14, numRuns: 300 };
const parseJson = (json) => parseMetadata(urlOf(1), Buffer.from(JSON.stringify(json)));
const parse = (members) => parseJson(metadata(members));
const counted = (id, total, added) =>
  snapshot(id, 'append', {
    summary: { operation: 'append', 'total-data-files': `${total}`, 'added-data-files': added?.toString() },
  });

test.each([
  ['long', 'bigint'],
  ['time', 'string'],
  ['uuid', 'string'],
  ['timestamptz', 'timestamp'],
  ['fixed[16]', 'binary'],
  ['decimal(9, 2)', 'decimal(9,2)'],
  ['timestamp_ns', 'timestamp_ns'],
  ['geometry(srid:4326)', 'geometry'],
  [{ type: 'map', key: 'string', value: { type: 'list', element: 'long' } }, 'map<string,array<bigint>>'],
  [
    { type: 'struct', fields: [field(2, 'Lat', 'float'), field(3, 'at', 'date')] },
    'struct<Lat:float,at:date>',
  ],
])('the type %j is %s in Glue', (type, expected) => {
  expect(parse({ schemas: [[field(1, 'a', type)]] }).columns[0].Type).toBe(expected);
});

test('dropped and renamed columns follow the current ones', () => {
  const { columns } = parse({
    schemas: [
      [field(1, 'ID', 'int'), field(2, 'old', 'string'), field(3, 'gone', 'date')],
      [field(1, 'id', 'long', { required: true, doc: 'The key' }), field(2, 'new', 'string')],
    ],
  });
  expect(
    columns.map(({ Name, Type, Comment, Parameters }) => [Name, Type, Comment, ...Object.values(Parameters)]),
  ).toEqual([
    ['id', 'bigint', 'The key', '1', 'false', 'true'],
    ['new', 'string', undefined, '2', 'true', 'true'],
    ['old', 'string', undefined, '2', 'true', 'false'],
    ['gone', 'date', undefined, '3', 'true', 'false'],
  ]);
});

test('format version 1 needs no UUID, no list of schemas and no snapshot', () => {
  const { summary, columns } = parseJson({
    'format-version': 1,
    location: 's3a://lake/t',
    'last-updated-ms': START,
    schema: { type: 'struct', fields: [ID] },
    'partition-spec': [
      { name: 'id_bucket', transform: 'bucket[4]' },
      { name: 'dropped', transform: 'void' },
    ],
  });
  expect(summary).toEqual({
    formatVersion: 1,
    location: 's3a://lake/t',
    otherPlaces: [],
    partitionKeys: ['id_bucket'],
  });
  expect(columns).toHaveLength(1);
});

test.each([
  [
    'compaction and deletes bring no data',
    { snapshots: [snapshot(1), snapshot(2, 'overwrite'), snapshot(3, 'delete'), snapshot(4, 'replace')] },
    2,
  ],
  ['a rollback goes back in time', { snapshots: [snapshot(1), snapshot(2)], 'current-snapshot-id': 1 }, 1],
  [
    'the oldest ancestor stands for expired ones',
    { snapshots: [snapshot(7, 'replace'), snapshot(8, 'replace')] },
    7,
  ],
  ['an idle stream brings none', { snapshots: [counted(1, 4, 4), counted(2, 4), counted(3, 4, 0)] }, 1],
  ['a cycle ends', { snapshots: [snapshot(1, 'replace', { 'parent-snapshot-id': 1 })] }, 1],
])('the time of the last data: %s', (_, members, id) => {
  expect(parse(members).summary.lastDataTime).toBe(START + id * 1000);
});

test('a table that has only empty commits never got data', () => {
  expect(parse({ snapshots: [counted(1, 0), counted(2, 0)] }).summary.lastDataTime).toBeUndefined();
});

test('a file that is cut anywhere is refused', () => {
  const whole = Buffer.from(JSON.stringify(metadata({ properties: { a: '"]}\\' } }), null, 1));
  expect(parseMetadata(urlOf(1), whole).summary.uuid).toBe(UUID);
  for (let length = 0; length < whole.length; length++) {
    expect(() => parseMetadata(urlOf(1), whole.subarray(0, length))).toThrow('is cut short');
  }
});

test('any value in any member gives metadata or a reason', () => {
  const member = fc.constantFrom(...Object.keys(metadata()), 'schema', 'statistics');
  fc.assert(
    fc.property(member, fc.jsonValue(), (name, value) => {
      let outcome;
      try {
        outcome = parseJson({ ...metadata(), [name]: value });
      } catch (error) {
        outcome = error;
      }
      expect(outcome instanceof Problem || outcome.columns?.length === 1).toBe(true);
    }),
    SEEDED,
  );
});

test('the parts of a list are what JSON.parse finds', () => {
  fc.assert(
    fc.property(
      fc.array(fc.jsonValue({ stringUnit: fc.constantFrom(...'"\\,[]{} é') })),
      fc.nat(2),
      (list, indent) => {
        const text = JSON.stringify(list, null, indent);
        expect([...jsonParts(Buffer.from(text), 'list')].map((part) => JSON.parse(part))).toEqual(
          JSON.parse(text),
        );
      },
    ),
    SEEDED,
  );
});

test.each([
  [`00012-${UUID}.metadata.json`, 'catalog', 12n],
  [`100000-${UUID}.gz.metadata.json`, 'catalog', 100000n],
  ['v7.metadata.json.gz', 'hadoop', 7n],
  ['v1709251200000000001.metadata.json', 'hadoop', 1709251200000000001n],
  ['12345678-1234-4234-8234-123456789012.metadata.json'],
  ['current.metadata.json'],
  ['.v3.metadata.json.crc'],
  [`00001-${UUID}-m0.avro`],
])('the version of %s', (name, ...expected) => {
  const version = versionOf(`s3://lake/t/metadata/${name}`);
  expect([version?.style, version?.number]).toEqual([expected[0], expected[1]]);
});

test('a hint holds a number, a name or a stem', () => {
  expect(['3\n', '00003-a', '00003-a.gz.metadata.json'].map(hintedName)).toEqual([
    'v3.metadata.json',
    '00003-a.metadata.json',
    '00003-a.metadata.json',
  ]);
});

test('a file descends from exactly the files on its branch, however short the logs', async () => {
  const tree = fc.array(fc.nat(), { minLength: 1, maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(tree, fc.integer({ min: 1, max: 5 }), fc.nat(), async (parents, logSize, pick) => {
      const files = [{ url: urlOf(0, 'root'), branch: [] }];
      for (const [tag, choice] of parents.entries()) {
        const parent = files.at(-1 - (choice % Math.min(files.length, 3)));
        files.push({
          url: urlOf(parent.branch.length + 1, `n${tag}`),
          branch: [...parent.branch, parent.url],
        });
      }
      const read = async (url) => ({
        earlierFiles: files.find((file) => file.url === url).branch.slice(-logSize),
      });
      const [last, other] = [files.at(-1), files[pick % files.length]];
      expect(await ancestryOf(await read(last.url), other.url, read)).toBe(
        last.branch.includes(other.url) ? 'descends' : 'forked',
      );
    }),
    SEEDED,
  );
});

test('listing from a version finds the last one, wherever names sort and pages end', async () => {
  const start = fc.constantFrom(0, 7, 95, 9_990, 99_990, 199_990);
  const manifests = fc.array(fc.uuid(), { maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(
      start,
      fc.nat(20),
      fc.nat(20),
      fc.constantFrom(pathOf, hadoopPath),
      manifests,
      fc.integer({ min: 1, max: 9 }),
      async (first, behind, ahead, name, others, pageSize) => {
        const [from, last] = [first + behind, first + behind + ahead];
        const tie = name(last).replace('.metadata', '.gz.metadata');
        const versions = Array.from({ length: last - first + 1 }, (_, at) => name(first + at));
        const keys = [...versions, tie, ...others.map((id) => `metadata/${id}-m0.avro`)].sort();
        const store = {
          async list({ startAfter, token = startAfter }) {
            const rest = keys.filter((key) => key > token);
            return {
              objects: rest.slice(0, pageSize).map((key) => ({ key })),
              token: rest.length > pageSize ? rest[pageSize - 1] : undefined,
            };
          },
        };
        const found = (await listFrom(store, 's3://lake/metadata/', versionOf(name(from)))).map(
          ({ key }) => key,
        );
        expect(found).toEqual(expect.arrayContaining([name(from), name(last), tie]));
      },
    ),
    SEEDED,
  );
});
