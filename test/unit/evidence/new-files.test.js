import fc from 'fast-check';
import { hash } from 'node:crypto';
import { decodeOutcomes, encodeOutcomes, MAX_HELD } from '../../../src/evidence/outcome-codec.ts';
import { addFile, emptyFolder, fileId } from '../../../src/listing/folder.ts';
import { folderReading } from '../../../src/evidence/folder-reading.ts';
import { findNewFiles } from '../../../src/evidence/new-files.ts';
import { decodeEvidence, encodeEvidence } from '../../../src/sync/state/stored-evidence.ts';

const SEEN = 'inference.fingerprint';
const BASIS = { dialect: 'dialect', sizes: false, spellings: false };
const SHAPES = [0, 1, 2].map((n) => ({
  columns: [{ name: `c${n}`, type: { kind: 'bigint' } }],
  storage: {},
}));

/** One pass over these objects that can afford `affordable` reads, with the record stored and loaded as in Glue. */
async function pass(objects, stored, affordable) {
  const folder = emptyFolder('', 's3://b/t/', false);
  for (const object of objects) addFile(folder, object, 2);
  const history = { evidence: stored && decodeEvidence(stored, BASIS) };
  const eachFile = async (_, onFile) => (objects.forEach(onFile), folder);
  const found = await findNewFiles(folder, history, eachFile, { sampleSize: 2, limit: 10_000 });
  const read = found.newest.slice(0, affordable);
  const files = read.map((object) => ({
    ...object,
    id: fileId(folder, object),
    url: `s3://b/${object.key}`,
    checked: true,
    checks: 1,
    shape: SHAPES[object.size % 3],
    records: object.size,
    findings: [],
  }));
  const reading = folderReading(found, files);
  return { ...reading, read, stored: encodeEvidence(reading, SEEN, BASIS) };
}

const object = (name, version, modified) => ({
  key: `t/${name}`,
  etag: `"${name}-${version}"`,
  size: 1 + (version % 7),
  modified,
});

test('through any arrivals, replacements and deletions, no file counts as checked that was never read', async () => {
  const change = fc.record({ name: fc.nat(12), remove: fc.boolean(), modified: fc.nat(6) });
  const step = fc.record({
    changes: fc.array(change, { maxLength: 5 }),
    affordable: fc.constantFrom(0, 1, 2, 100),
  });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 10 }), async (steps) => {
    const [objects, everRead] = [new Map(), new Set()];
    let [stored, version] = [undefined, 0];
    for (const { changes, affordable } of steps) {
      for (const { name, remove, modified } of changes) {
        if (remove) objects.delete(name);
        else objects.set(name, object(name, ++version, modified));
      }
      const all = [...objects.values()];
      const result = await pass(all, stored, affordable);
      stored = result.stored;
      for (const read of result.read) everRead.add(read);
      expect(result.evidence.unread).toBeGreaterThanOrEqual(all.filter((each) => !everRead.has(each)).length);
      if (result.evidence.unread === 0) {
        expect(result.counted.records).toBe(all.reduce((sum, { size }) => sum + size, 0));
      }
      const shapesOf = (some) =>
        new Set(some.map((each) => (each.shape ?? SHAPES[each.size % 3]).columns[0].name));
      if (result.evidence.unread === 0) expect(shapesOf(result.files)).toEqual(shapesOf(all));
      expect((await pass(all, stored, 100)).read).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 500 });
});

test('a folder with more files than are remembered one by one still costs one read for one more, old or new', async () => {
  const objects = Array.from({ length: 7000 }, (_, n) => object(n, n, 10 + n));
  let result = await pass(objects, undefined, Infinity);
  expect(result.stored.read.length).toBeLessThan(60_000);
  for (const added of [object('new', 1, 9000), object('late', 2, 1)]) {
    objects.push(added);
    result = await pass(objects, result.stored, Infinity);
    expect([result.read, result.evidence.unread]).toEqual([[added], 0]);
    expect(result.counted.records).toBe(objects.reduce((sum, { size }) => sum + size, 0));
  }
});

test.each([
  [
    'its folder was seen by a release that keeps none',
    (stored) => ({ ...stored, seen: 'inference.another' }),
  ],
  ['its list is cut', (stored) => ({ ...stored, read: stored.read.slice(0, -3) })],
  ['its outcomes are cut', (stored) => ({ ...stored, held: stored.held.slice(0, -3) })],
  ['it is of a later format', (stored) => ({ ...stored, held: stored.held.replace('1', '2') })],
])('evidence counts for nothing once %s', async (_how, damaged) => {
  const { stored } = await pass([object('a', 1, 1)], undefined, 1);
  expect(decodeEvidence(stored, BASIS).outcomes.size).toBe(1);
  expect(decodeEvidence(damaged(stored), BASIS)).toBeUndefined();
});

test('the outcomes of a folder whose every file is different stay within their bound, with the faults', async () => {
  const outcomes = Array.from({ length: 5000 }, (_, n) => [
    `k${n}`,
    {
      shape: { columns: [{ name: hash('sha256', `${n}`), type: { kind: 'string' } }] },
      findings: n === 4321 ? [{ code: 'BlankRows' }] : [],
      checks: 1,
    },
  ]);
  const held = encodeOutcomes({ outcomes: new Map(outcomes) }, BASIS);
  expect(held.length).toBeLessThanOrEqual(MAX_HELD);
  expect(decodeOutcomes(held).outcomes().get('k4321')).toEqual(outcomes[4321][1]);
});
