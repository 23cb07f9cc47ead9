// A finding that turns the verdict has the effect that it states, and its cure ends both. Trino is the judge.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { CATALOGUE } from '../../../src/findings/catalogue.ts';
import { engineSuite } from '../../support/engine-suite.js';
import { mergePatch } from '../../support/merge-patch.js';
import { parquet } from '../../support/samples/parquet.js';
import { queryableOf } from '../../support/status.js';

const suite = engineSuite();

const CSV = 'id,city\n1,Oslo\n2,Rome\n';
const JSON_LINES = '{"id":1,"city":"Oslo"}\n{"id":2,"city":"Rome"}\n';
const PRICES = 'id,price\n1,2.5\n2,3.5\n';
const CLEAN = { csv: CSV, json: JSON_LINES };

/**
 * A table is made from `first`, and then gets `files`. The cure is the problem's own, or else `mend`: files that
 * replace the bad ones, or null to remove one. By default those are replaced by a clean file. `edit` is a
 * change of the spec that goes with them.
 *
 * `inTrino` is the milder effect where Athena fails the query. Its guide, in "Troubleshoot issues in Athena", lists
 * "HIVE_CURSOR_ERROR: Row is not a valid JSON Object - JSONException: Duplicate key" and
 * "HIVE_BAD_DATA: Error parsing field value".
 */
// prettier-ignore
const CASES = [
  ['UnreadableFile', { files: { 'd=1/b.csv.gz': gzipSync(CSV.repeat(50)).subarray(0, -12) }, mend: { 'd=1/b.csv.gz': gzipSync(CSV) } }],
  ['UnreadableFile', { files: { 'd=2/b.csv.gz': gzipSync(CSV.repeat(50)).subarray(0, -12) }, mend: { 'd=2/b.csv.gz': gzipSync(CSV) } }],
  ['CompressionExtension', { files: { 'd=1/b.csv.gz': CSV }, mend: { 'd=1/b.csv.gz': gzipSync(CSV) } }],
  ['MixedFormats', { first: parquet({ id: 'INT64' }), files: { 'd=1/b.json': JSON_LINES }, mend: { 'd=1/b.json': null } }],
  ['TextEncoding', { files: { 'd=1/b.csv': Buffer.from('id,city\n1,Köln\n', 'latin1') }, mend: { 'd=1/b.csv': 'id,city\n1,Köln\n' } }],
  ['RepeatedHeader', { files: { 'd=1/b.csv': CSV + CSV }, mend: { 'd=1/b.csv': CSV + CSV.slice(8) } }],
  ['TotalRow', { first: 'city,zone,n\nOslo,a,1\n', files: { 'd=1/b.csv': 'city,zone,n\nOslo,a,1\nRome,b,2\nTotal,,3\n' }, mend: { 'd=1/b.csv': 'city,zone,n\nOslo,a,1\nRome,b,2\n' } }],
  ['StrayQuote', { first: '"id","city"\n"1","Oslo, NO"\n', files: { 'd=1/b.csv': '"id","city"\n"2","Rome, IT"\n3,a 5" nail\n' }, mend: { 'd=1/b.csv': '"id","city"\n"2","Rome, IT"\n3,"a 5"" nail"\n' } }],
  ['DuplicateKeys', { first: JSON_LINES, inTrino: 'WrongRows', files: { 'd=1/b.json': '{"id":1,"id":2,"city":"Oslo"}\n' } }],
  ['MarkerReadAsData', { spec: { readyMarker: 'DONE' }, first: null, files: { 'd=1/a.csv': CSV, 'd=1/DONE': 'at\nnoon\n' }, mend: { 'd=1/DONE': null, 'd=1/_DONE': 'noon\n' }, edit: { readyMarker: '_DONE' } }],
  ['ProjectionHidesFolder', { spec: { partitionProjection: { keys: { d: { type: 'integer', range: '1,1' } } } }, files: { 'd=2/b.csv': CSV }, mend: { 'd=2/b.csv': null, 'd=1/b.csv': CSV } }],
  ['RaggedRows', { files: { 'd=1/b.csv': `${CSV}3,Paris,Texas\n` }, mend: { 'd=1/b.csv': `${CSV}3,Paris in Texas\n` } }],
  ['BlankRows', { files: { 'd=1/b.csv': CSV.replace('\n2', '\n\n2') } }],
  ['MultiLineRecords', { first: null, spec: { formatOptions: { multiLine: false } }, files: { 'd=1/b.json': '{"id":1,\n"city":"Oslo"}\n{"id":2,"city":"Rome"}\n' } }],
  ['MultiLineRecords', { first: '"id","city"\n"1","Oslo, NO"\n', files: { 'd=1/b.csv': '"id","city"\n"2","Rome,\nIT"\n' }, mend: { 'd=1/b.csv': '"id","city"\n"2","Rome, IT"\n' } }],
  ['RecordsShareLine', { first: JSON_LINES, files: { 'd=1/b.json': JSON_LINES.replace('\n', '') } }],
  ['MalformedRecords', { first: JSON_LINES, files: { 'd=1/b.json': JSON_LINES.replace('\n', '\n{"id":\n') } }],
  ['MalformedRecords', { first: JSON_LINES, spec: { serdeParameters: { 'ignore.malformed.json': 'true' } }, files: { 'd=1/b.json': JSON_LINES.replace('\n', '\n{"id":\n') } }],
  ['IncompatibleFiles', { files: { 'd=1/b.csv': CSV.replaceAll(',', ';') } }],
  ['FilesMisaligned', { first: null, spec: { formatOptions: { withHeader: false } }, files: { 'd=1/LOAD00000001.csv': 'k1,a\nk2,b\n', 'd=1/20240301-101500123.csv': 'I,k3,c\n' }, mend: { 'd=1/LOAD00000001.csv': 'I,k1,a\nI,k2,b\n' } }],
  ['TypeConflict', { files: { 'd=2/b.csv': 'id,city\nx,Oslo\n' } }],
  ['TypeConflict', { files: { 'd=1/b.csv': 'id,city\nx,Oslo\n' } }],
  ['TypeConflict', { first: JSON_LINES, inTrino: 'WrongRows', files: { 'd=1/b.json': '{"id":"x","city":"Oslo"}\n' } }],
  ['TypeConflict', { first: parquet({ id: 'INT64' }), files: { 'd=2/b.parquet': parquet({ id: 'STRING' }) } }],
  ['ColumnsShifted', { files: { 'd=1/b.csv': 'city,id\nOslo,1\nRome,2\n' } }],
  ['SchemaHeld', { spec: { updateBehavior: 'LOG' }, files: { 'd=1/b.csv': 'id,city,more\n1,Oslo,x\n' } }],
  ['PinnedTypeMismatch', { first: PRICES, spec: { columns: [{ name: 'price', type: 'decimal(2,1)' }] }, files: { 'd=1/b.csv': 'id,price\n1,123.25\n' } }],
  ['RoundedNumbers', { first: PRICES, files: { 'd=2/b.csv': `${PRICES}3,9007199254740993\n` } }],
  ['OverwriteChangedType', { first: PRICES, spec: { schemaEvolution: 'Overwrite' }, files: { 'd=2/b.csv': 'id,price\n1,true\n2,false\n' } }],
  ['SideFile', { files: { 'd=1/README.md': '# Cities\nOne on each line.\n' }, mend: { 'd=1/README.md': null } }],
  ['StrayFile', { files: { 'b.csv': CSV }, mend: { 'b.csv': null, 'd=2/b.csv': CSV } }],
  ['ExcludedFileStillRead', { spec: { exclusions: ['**.bak'] }, files: { 'd=1/a.bak': CSV }, mend: { 'd=1/a.bak': null } }],
  ['PartitionKeysMismatch', { files: { 'day=2/b.csv': CSV }, mend: { 'day=2/b.csv': null, 'd=2/b.csv': CSV } }],
  ['InvalidPartitionValue', { spec: { columns: [{ name: 'd', type: 'int' }] }, files: { 'd=x/b.csv': CSV }, mend: { 'd=x/b.csv': null, 'd=2/b.csv': CSV } }],
  ['DuplicatePartition', { files: { '1/b.csv': CSV }, mend: { '1/b.csv': null, 'd=1/b.csv': CSV } }],
  ['ExtraHeaderRow', { first: null, files: { 'd=1/b.csv': `length,weight\nm,kg\n${'1.5,2\n3.5,4\n'.repeat(4)}` }, mend: { 'd=1/b.csv': `length,weight\n${'1.5,2\n3.5,4\n'.repeat(4)}` } }],
  ['WrappedRecords', { first: JSON_LINES, files: { 'd=2/b.json': '[{"id":1,"city":"Oslo"},{"id":2,"city":"Rome"}]' } }],
  ['LimitExceeded', { first: JSON_LINES, files: { 'd=2/b.json': `${'{"a":'.repeat(500)}1${'}'.repeat(500)}\n` } }],
  ['ProjectionExposesFolder', { spec: { partitionProjection: {}, exclusions: ['d=2'] }, files: { 'd=2/b.csv': CSV, 'd=3/b.csv': CSV }, mend: { 'd=2/b.csv': null } }],
  ['DialectOverridden', { spec: { serdeParameters: { 'field.delim': ';' } } }],
];

/** The tests beside this one in which Trino shows a code's harm. */
const SHOWN_IN = {
  binary: ['UnsignedOverflow', 'UnusableName'],
  cures: ['UntypedColumn'],
  delta: ['LogStartMissing'],
  iceberg: ['EntryBehind'],
  projection: ['ProjectionInvalid', 'ProjectionMisreadsFolder'],
  text: ['CompressionFraming'],
};

/** Where this Trino or moto lacks the feature: the subject of the page of Athena's guide that states the harm. */
const IN_ATHENAS_GUIDE = {
  'Supported SerDes, none of which reads XML': ['XmlNotQueryable', 'XmlSelfClosingRows', 'XmlRowTagNotFound'],
  'Amazon Ion Hive SerDe': ['IonRepeatedField', 'IonMixedTypes', 'IonFieldLeftOut', 'UnmappedKey'],
  'Updates in tables with partitions': ['UnmanagedPartitions'],
  'Grok SerDe': ['GrokMismatch', 'GrokTypeMismatch'],
  'Open CSV SerDe': ['TypedQuotedCsv'],
  'CloudTrail logs': ['OutdatedSerde'],
  'Restored Glacier objects': ['ArchivedObject', 'RestoredObjectSkipped'],
  'Access to Amazon S3': ['AccessDenied'],
  'Delta Lake tables, and Iceberg tables': ['UnsupportedFeature'],
};

/** No query shows these yet. The first is given only by earlier releases. */
const UNJUDGED = [
  'TruncatedFile',
  'FileChanged',
  'PartitionRefused',
  'UnsupportedEncoding',
  'UnsupportedType',
  'ViewNameTaken',
  'ViewNotWritten',
  'ViewOutdated',
];

test('every code that turns the verdict has a case, or says why not', () => {
  const codes = [
    CASES.map(([code]) => code),
    Object.values(SHOWN_IN),
    Object.values(IN_ATHENAS_GUIDE),
    UNJUDGED,
  ];
  const listed = codes.flat(2);
  expect(
    Object.keys(CATALOGUE).filter((code) => CATALOGUE[code].effect !== 'None' && !listed.includes(code)),
  ).toEqual([]);
  for (const [file, shown] of Object.entries(SHOWN_IN)) {
    const text = readFileSync(new URL(`${file}.test.js`, import.meta.url), 'utf8');
    expect(shown.filter((code) => !text.includes(code))).toEqual([]);
  }
});

async function change(table, files) {
  for (const [key, body] of Object.entries(files)) {
    await (body === null ? table.remove(key) : table.put({ [key]: body }));
  }
}

/** What a query shows. Values count as text, since a cure may change a type and nothing else. */
const rowsOf = (table) =>
  table.rows('*', '').then(
    (rows) => rows.map((row) => row.map(String).join()).sort(),
    () => undefined,
  );

function effectBetween(before, after) {
  if (!before) return 'QueryFails';
  if (before.join() === after.join()) return 'None';
  return before.length < after.length && before.every((row) => after.includes(row))
    ? 'MissingRows'
    : 'WrongRows';
}

test.each(CASES.map(([code, scene], index) => [code, index, scene]))(
  '%s (%i)',
  async (code, index, scene) => {
    const { first = CSV, files = {}, spec = {} } = scene;
    const table = suite.table(`harm_${index}`);
    if (first) await table.put({ 'd=1/a': first }).then(() => table.sync(spec));
    await change(table, files);
    const problem = (await table.sync(spec)).status.problems.find((each) => each.code === code);
    const before = await rowsOf(table);

    const clean = Object.fromEntries(Object.keys(files).map((key) => [key, CLEAN[key.split('.').at(-1)]]));
    if (!problem.cure) await change(table, scene.mend ?? clean);
    const { status } = await table.sync(mergePatch(spec, problem.cure ?? scene.edit ?? {}));
    expect(queryableOf(status)).toBe('True Checked');
    const after = await rowsOf(table);
    if (scene.inTrino) expect(problem.effect).toBe('QueryFails');
    expect({ effect: effectBetween(before, after), before, after }).toEqual({
      effect: scene.inTrino ?? problem.effect,
      before,
      after: expect.any(Array),
    });
  },
);
