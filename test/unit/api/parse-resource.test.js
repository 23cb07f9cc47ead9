import fc from 'fast-check';
import { parse } from 'yaml';
import { parseResource } from '../../../src/api/manifest.ts';
import {
  REPEATED_COLUMN,
  RIGHT,
  WRONG_BEYOND_BUDGET,
  WRONG_COMBINATIONS,
  WRONG_FIELDS,
  database,
  table,
} from '../../support/samples/manifests.js';

const RUNS = { seed: 1, numRuns: 200 };
const fieldOf = (path) =>
  path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`))
    .join('')
    .slice(1);
const lines = (document) =>
  parseResource(document).issues?.map(({ path, message }) => `${fieldOf(path)}: ${message}`);

test.each([...WRONG_FIELDS, ...WRONG_COMBINATIONS, REPEATED_COLUMN, ...WRONG_BEYOND_BUDGET])(
  'gives one issue for %s',
  (_, manifest, field, words) => {
    const issues = parseResource(manifest).issues.map(({ path, message }) => [fieldOf(path), message]);
    expect(issues).toEqual([[field, expect.stringContaining(words)]]);
  },
);

test.each(RIGHT)('accepts %s', (_, manifest) => {
  expect(lines(manifest)).toBeUndefined();
});

test('fills in the defaults, also for a spec that YAML leaves empty', () => {
  expect(parseResource(database(null)).resource).toEqual({
    ...database({ catalogRef: 'default', suspend: false, adopt: false, deletionPolicy: 'Retain' }),
    metadata: { name: 'sales', namespace: 'default' },
  });
});

test('reports every wrong field at once', () => {
  expect(lines(table({ format: 'CSV', sampleSize: -1, adpot: true }))).toEqual([
    expect.stringMatching(/^spec.format: .* did you mean csv\?$/),
    'spec.sampleSize: must be at least 0',
    'spec.adpot: is not a known field: did you mean adopt?',
  ]);
});

test.each([
  [[], /must be a mapping/],
  [null, /must be a mapping/],
  [{}, /^kind: is required/],
  [{ kind: 'constructor' }, /^kind: must be one of/],
  [{ ...table(), kind: 'GlueTabel' }, /^kind: .* did you mean GlueTable\?/],
  [{ ...table(), apiVersion: 'gluecatalog.dev/v1' }, /^apiVersion: must be gluecatalog.dev\/v1alpha1, not/],
  [{ ...table(), format: 'csv' }, /^format: .* move it under spec/],
  [{ ...table(), metadata: { name: 'a', namspace: 'b' } }, /^metadata.namspace: .* did you mean namespace\?/],
  [{ ...table(), metadata: { name: 'a', labels: { year: 2024 } } }, /^metadata.labels.year: .* quotes/],
])('explains the document %j', (document, line) => {
  expect(lines(document)).toEqual([expect.stringMatching(line)]);
});

test('accepts what the API server adds to metadata, now or in a later version', () => {
  const metadata = { name: 'a', creationTimestamp: null, generateName: 'a-', managedFields: [{}], shard: 1 };
  expect(lines({ ...table(), metadata })).toBeUndefined();
});

test('survives a YAML alias that contains itself', () => {
  const document = { ...table(), spec: parse('&spec { database: a, location: s3://abc, columns: [*spec] }') };
  expect(lines(document)).toContain('spec.columns[0].name: is required: add it');
});

test('keeps what is readable of a status', () => {
  const status = { observedGeneration: 2, owner: 'a/b/c', conditions: [{ type: 1 }], later: true };
  expect(parseResource({ ...table(), status }).resource.status).toEqual({
    observedGeneration: 2,
    owner: 'a/b/c',
  });
});

test('never fails a resource for its status', () => {
  const field = fc.constantFrom('observedGeneration', 'conditions', 'partitions', 'owner', 'warnings');
  const statuses = fc.oneof(fc.jsonValue(), fc.dictionary(field, fc.jsonValue()));
  fc.assert(
    fc.property(statuses, (status) => void expect(lines({ ...table(), status })).toBeUndefined()),
    RUNS,
  );
});

test('answers any spec with a resource, or with messages of one plain line', () => {
  const known = fc.constantFrom('format', 'formatOptions', 'columns', 'partitions', 'interval', 'parameters');
  const text = fc.string({ unit: 'binary' });
  const specs = fc.dictionary(fc.oneof(known, text), fc.oneof(text, fc.jsonValue()), { maxKeys: 3 });
  fc.assert(
    fc.property(specs, (spec) => {
      const { resource, issues = [] } = parseResource(table(spec));
      expect(resource === undefined).toBe(issues.length > 0);
      for (const { message } of issues) expect(message).toMatch(/^\P{Cc}{10,700}$/u);
    }),
    RUNS,
  );
});
