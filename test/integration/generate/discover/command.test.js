import fc from 'fast-check';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { toYaml } from '../../../../src/cli/manifest-output.ts';
import { useFolders } from '../../cli/setup.js';
import { useBucket } from './setup.js';

const lake = useBucket();
const folderOf = useFolders();
const CSV = 'id,price\n1,2.5\n';
const discover = (...args) => lake.run(['discover', 's3://lake', '--database', 'Raw', ...args]);

test('prints minimal manifests that sync as they are, and lists the rest on stderr', async () => {
  lake.put({ 'vans/y=2024/a.csv': CSV, 'write-probe': 'x' });
  const { code, stdout, stderr } = await discover();
  expect([code, stdout]).toEqual([
    0,
    `apiVersion: gluecatalog.dev/v1alpha1
kind: GlueDatabase
metadata:
  name: raw
spec: {}
---
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: vans
spec:
  database: raw
  location: s3://lake/vans/
  format: csv
  partitionKeys: ["y"]
`,
  ]);
  expect(stderr).toMatch(/^skipped s3:\/\/lake\/write-probe: .*\n1 table, 1 skipped\.\n$/);
  expect((await lake.run(['sync', '-f', '-'], { input: stdout })).code).toBe(0);
  expect(lake.aws.glue.partitionCount('raw', 'vans')).toBe(1);
});

test('-o json is a List with what was skipped', async () => {
  lake.put({ 'vans/a.csv': CSV, 'write-probe': 'x' });
  const list = JSON.parse((await discover('-o', 'json', '-n', 'team')).stdout);
  expect(list.items.map(({ metadata }) => metadata)).toEqual([
    { name: 'raw', namespace: 'team' },
    { name: 'vans', namespace: 'team' },
  ]);
  expect(list.skipped).toEqual([{ subject: 's3://lake/write-probe', message: expect.any(String) }]);
});

test('--out writes a valid file for each resource, whatever the folders are called', async () => {
  const folders = ['raw', 'kustomization', 'a\\..\\b', 'no', 'x: #y'];
  for (const folder of folders) lake.put({ [`${folder}/a.csv`]: CSV });
  const out = join(folderOf(), 'new/tables');
  expect(await discover('--out', out)).toMatchObject({ code: 0, stdout: '' });
  const files = [
    'a-b.yaml',
    'kustomization.table.yaml',
    'no.yaml',
    'raw.database.yaml',
    'raw.yaml',
    'x-y.yaml',
  ];
  expect(readdirSync(out).sort()).toEqual([...files, 'kustomization.yaml'].sort());
  expect(parse(readFileSync(join(out, 'kustomization.yaml'), 'utf8')).resources.sort()).toEqual(files);
  expect((await lake.run(['validate', '-f', out])).code).toBe(0);
});

test('--out writes nothing if one file exists, and --force replaces a link, not its target', async () => {
  lake.put({ 'a/a.csv': CSV, 'b/a.csv': CSV });
  const out = folderOf({ mine: 'mine' });
  symlinkSync(join(out, 'mine'), join(out, 'b.yaml'));
  const refused = await discover('--out', out);
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/^error: .*b\.yaml exists.*--force\.\n$/),
  ]);
  expect(readdirSync(out).sort()).toEqual(['b.yaml', 'mine']);

  expect((await discover('--out', out, '--force')).code).toBe(0);
  expect(readFileSync(join(out, 'b.yaml'), 'utf8')).toContain('name: b');
  expect(readFileSync(join(out, 'mine'), 'utf8')).toBe('mine');
});

test('control characters in names reach no terminal', async () => {
  lake.put({ 'a\x1b[2J\nb.txt': 'x', 'bad\x1b/a.csv': CSV, 'ok\u202e/a.csv': CSV });
  const { stdout, stderr } = await discover();
  expect(stdout + stderr).toMatch(/^[\n -~]+$/);
  expect(parseAllDocuments(stdout)[1].toJS().spec.location).toBe('s3://lake/ok\u202e/');
});

test.each([
  ['an empty prefix', ['s3://lake/none'], 'No data was found'],
  ['a missing bucket', ['s3://nowhere/'], 'nowhere'],
  ['a denied prefix', ['s3://lake/secret/'], 'ListBucket'],
  ['one object', ['s3://lake/t/a.csv'], 's3://lake/t/'],
  ['only a stray', ['s3://lake/docs'], 'No table was found'],
  ['no URL', ['lake/t'], 's3://bucket/prefix/'],
  ['a level of 0', ['s3://lake', '--table-level', '0'], 'whole number'],
  ['--out naming a file', ['s3://lake/t', '--out', import.meta.filename], 'Cannot write'],
])('%s gives one line and exit code 1', async (_what, args, expected) => {
  lake.put({ 't/a.csv': CSV, 'docs/README.md': 'x' });
  lake.aws.intercept(({ input }) => (input.Prefix === 'secret/' ? { error: 'AccessDenied' } : undefined));
  const { code, stdout, stderr } = await lake.run(['discover', ...args, '--database', 'raw']);
  expect([code, stdout, stderr.trimEnd().split('\n')]).toEqual([1, '', [expect.stringContaining(expected)]]);
});

test('any text stays that text in YAML 1.1 and 1.2', () => {
  const tricky = [
    'y',
    'No',
    'ON',
    '~',
    'null',
    '010',
    '0o7',
    '1_000',
    '1e3',
    '1:30',
    '2024-03-01',
    '<<',
    '=',
    '\t',
    ' ',
  ];
  const text = fc.oneof(
    fc.constantFrom(...tricky, '\x85', '\ufeff', '\uffff', 'a:', 'a\n---\nb'),
    fc.string({ unit: 'binary' }),
    fc.string(),
  );
  fc.assert(
    fc.property(text, (value) => {
      const yaml = toYaml({ value, list: [value] });
      for (const version of ['1.1', '1.2']) {
        expect(parse(yaml, { version })).toEqual({ value, list: [value] });
      }
      expect(yaml.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u2028\u2029\ufeff\uffff]/u);
    }),
    { seed: 7, numRuns: 500 },
  );
});
