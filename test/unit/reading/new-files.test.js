import fc from 'fast-check';
import { addFile, emptyFolder, fileId } from '../../../src/listing/folder.ts';
import { findNewFiles, folderReading } from '../../../src/reading/new-files.ts';
import { decodeReadRecord, encodeReadRecord } from '../../../src/sync/state/read-record.ts';

const SEEN = 'inference.fingerprint';
const SHAPES = [0, 1, 2].map((n) => ({
  columns: [{ name: `c${n}`, type: { kind: 'bigint' } }],
  storage: {},
}));

/** One pass over these objects that can afford `affordable` reads, with the record stored and loaded as in Glue. */
async function pass(objects, stored, affordable) {
  const folder = emptyFolder('', 's3://b/t/', false);
  for (const object of objects) addFile(folder, object, 2);
  const decoded = decodeReadRecord(stored, SEEN, []);
  const history = decoded ? { record: decoded.record, findings: { columns: [], warnings: [] } } : {};
  const eachFile = async (_, onFile) => (objects.forEach(onFile), folder);
  const found = await findNewFiles(folder, history, eachFile, { sampleSize: 2, limit: 10_000 });
  const read = found.newest.slice(0, affordable);
  const files = read.map((object) => ({
    ...object,
    id: fileId(folder, object),
    checked: true,
    shape: SHAPES[object.size % 3],
    records: object.size,
    findings: [],
  }));
  const { record, counted } = folderReading(found, files);
  return { read, record, counted, stored: encodeReadRecord(record, SEEN, [], []) };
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
      expect(result.record.unread).toBeGreaterThanOrEqual(all.filter((each) => !everRead.has(each)).length);
      if (result.record.unread === 0) {
        expect(result.counted.records).toBe(all.reduce((sum, { size }) => sum + size, 0));
      }
      expect((await pass(all, stored, 100)).read).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 500 });
});

test('a folder with more files than are remembered one by one still costs one read for one more, old or new', async () => {
  const objects = Array.from({ length: 7000 }, (_, n) => object(n, n, 10 + n));
  let result = await pass(objects, undefined, Infinity);
  expect(result.stored.length).toBeLessThan(60_000);
  for (const added of [object('new', 1, 9000), object('late', 2, 1)]) {
    objects.push(added);
    result = await pass(objects, result.stored, Infinity);
    expect([result.read, result.record.unread]).toEqual([[added], 0]);
    expect(result.counted.records).toBe(objects.reduce((sum, { size }) => sum + size, 0));
  }
});

test('a record counts for nothing once it is mangled, or its folder was seen by a release that keeps none', async () => {
  const { stored } = await pass([object('a', 1, 1)], undefined, 1);
  expect(decodeReadRecord(stored, SEEN, []).record.files).toHaveLength(1);
  expect(decodeReadRecord(stored, 'inference.another', [])).toBeUndefined();
  expect(decodeReadRecord(stored.slice(0, -3), SEEN, [])).toBeUndefined();
});
