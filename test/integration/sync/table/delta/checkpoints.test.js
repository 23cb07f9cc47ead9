import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { isProblem } from '../../../../../src/api/problem.ts';
import { checkpointDefinition } from '../../../../../src/lakehouse/delta/checkpoint.ts';
import { ParquetFile } from '../../../../../src/lakehouse/delta/parquet-file.ts';
import { runPython } from '../../../../../tools/rig/python.js';
import { ROOT, useLake } from '../../../../support/lake.js';
import { hint, logPath } from '../../../../support/samples/delta-log.js';
import { conditionOf, queryableOf, reasonOf } from '../../../../support/status.js';

const SINGLE = [
  'deltalake',
  'none',
  'snappy',
  'gzip',
  'zstd',
  'brotli',
  'lz4',
  'plain',
  'small pages and row groups',
  'version 2 pages',
  'prefixes',
  'lengths',
];
const DELTA = { format: 'delta' };
const catalog = { access: [{ databases: ['db'], locations: [ROOT] }] };
const lake = useLake();
let forms;

beforeAll(async () => {
  forms = JSON.parse(await runPython([fileURLToPath(new URL('write_checkpoints.py', import.meta.url))]));
  for (const files of Object.values(forms)) {
    for (const path in files) files[path] = Buffer.from(files[path], 'base64');
  }
}, 120_000);

const bytesOf = (form) => Object.values(forms[form])[0];
const inMemory = (bytes) => [
  {
    bucket: 'b',
    prefix: '',
    store: { read: async (_bucket, _file, start, end) => bytes.subarray(start, end) },
  },
  { key: 'checkpoint.parquet', size: bytes.length },
];

test.each([...SINGLE, 'three parts', 'sidecar'])('%s: the checkpoint alone gives the table', async (form) => {
  lake.put({ ...forms[form], ...hint(1) });
  const status = await lake.sync(DELTA, { catalog });
  expect([lake.report.problem, queryableOf(status)]).toEqual([undefined, 'Unknown NotRead']);
  expect([lake.columns(), lake.keys(), lake.table().Description]).toEqual([
    ['id bigint', 'at timestamp'],
    ['region string', 'day bigint'],
    'Orders',
  ]);
  await lake.expectIdle(DELTA);
});

test.each(SINGLE)('%s: every path and feature is read', async (form) => {
  const file = await ParquetFile.open(...inMemory(bytesOf(form)));
  const all = async (field) => {
    const found = [];
    for await (const values of file.values(field)) found.push(...values);
    return found;
  };
  const paths = await all('add.path');
  expect([paths.length, new Set(paths).size]).toEqual([80, 80]);
  for (const path of paths) expect(path).toMatch(/^region=north\/day=\d+\/part-.*\.parquet$/);
  expect(await all('protocol.readerFeatures')).toEqual(['timestampNtz']);
});

test('a sidecar is opened only for the grants', async () => {
  lake.put(forms['foreign sidecar']);
  expect(reasonOf(await lake.sync(DELTA, { catalog }))).toBe('NotAllowed');
  lake.remove('_delta_log/_sidecars/files.parquet');
  expect(conditionOf(await lake.sync(DELTA, { catalog }), 'Ready').message).toContain(
    'files.parquet is missing',
  );
  expect(reasonOf(await lake.sync(DELTA))).toBe('Synced');
});

test('the paths of deletion vectors are checked against the grants', async () => {
  lake.put(forms['foreign vector']);
  expect(conditionOf(await lake.sync(DELTA, { catalog }), 'Ready').message).toContain(
    's3://payroll/vector.bin',
  );
  lake.put(forms.vectors);
  expect(reasonOf(await lake.sync(DELTA, { catalog }))).toBe('Synced');
});

test('a cut part is seen, though the parts before it hold the definition', async () => {
  const [protocol, files, metaData] = Object.values(forms['three parts']);
  const parts = [protocol, metaData, files.subarray(0, 100)];
  lake.put(Object.fromEntries(Object.keys(forms['three parts']).map((path, index) => [path, parts[index]])));
  expect(conditionOf(await lake.sync(DELTA), 'Ready').message).toContain('3.0000000003.parquet is cut short');
});

test('a checkpoint that lacks a part is none', async () => {
  lake.put(forms['three parts']);
  lake.remove(logPath(1, 'checkpoint.0000000002.0000000003.parquet'));
  lake.put({ [logPath(2)]: '{"commitInfo":{}}' });
  expect(conditionOf(await lake.sync(DELTA), 'Ready').message).toContain('no complete checkpoint covers it');
});

test('an oversized footer is refused unread', async () => {
  const bytes = Buffer.alloc(10 * 2 ** 20);
  bytes.writeUInt32LE(9 * 2 ** 20, bytes.length - 8);
  bytes.write('PAR1', bytes.length - 4);
  lake.put({ [logPath(1, 'checkpoint.parquet')]: bytes });
  expect(conditionOf(await lake.sync(DELTA), 'Ready').message).toContain('has a footer of more than 8 MiB');
});

test('a damaged checkpoint is read or refused, and never crashes the pass', async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 30 });
  let refused = 0;
  const property = fc.asyncProperty(fc.constantFrom(...SINGLE), fc.noBias(edits), async (form, changes) => {
    const bytes = Buffer.from(bytesOf(form));
    for (const [position, value] of changes) bytes[position % bytes.length] = value;
    const [log, file] = inMemory(bytes);
    await checkpointDefinition(log, { parts: [file] }).catch((error) => {
      if (!isProblem(error, 'UnreadableData')) throw error;
      refused++;
    });
  });
  await fc.assert(property, { seed: 14, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
  expect(refused).toBeGreaterThan(0);
}, 120_000);
