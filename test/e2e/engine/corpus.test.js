import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runPython } from '../../../tools/rig/python.js';
import { corpus } from '../../support/corpus.js';
import { engineSuite } from '../../support/engine-suite.js';
import { conditionOf, warningCodes } from '../../support/status.js';

// The test files of Apache Parquet, ORC and Avro. They are not part of this project.
const files = corpus();
const REFERENCE = fileURLToPath(new URL('reference_counts.py', import.meta.url));
const RUN_MS = 30 * 60_000;

/** Whether Trino returns rows, and counts as many rows and non-null values in each column as the reference does. */
async function readsCorrectly(table, reference) {
  await table.rows('*', 'LIMIT 1000');
  if (!reference) return true;
  const counts = Object.keys(reference.values).map((name) => `count("${name.replaceAll('"', '""')}")`);
  const [row] = await table.rows(['count(*)', ...counts].join(), '');
  return row.join() === [reference.rows, ...Object.values(reference.values)].join();
}

async function judge(table, path, reference) {
  await table.put({ [basename(path)]: readFileSync(path) });
  const { status } = await table.sync();
  const ready = conditionOf(status, 'Ready');
  const warnings = [
    ...new Set([...warningCodes(status), ...(ready.status === 'True' ? [] : [ready.reason])]),
  ];
  const readable = await readsCorrectly(table, reference).catch(() => false);
  return { name: basename(path), readable, warnings, compared: reference !== null };
}

function tally(results) {
  const count = (filter) => results.filter(filter).length;
  const notable = results.filter(({ readable, warnings }) => !readable || warnings.length > 0);
  return [
    ...notable.map(
      ({ name, readable, warnings }) =>
        `${readable ? 'readable  ' : 'unreadable'} ${name}: ${warnings.join(', ') || 'NO WARNING'}`,
    ),
    `${results.length} files: ${count((file) => file.readable)} readable (${count((file) => file.readable && !file.compared)} without a reference), ` +
      `${count((file) => !file.readable && file.warnings.length > 0)} unreadable with a warning, ` +
      `${count((file) => !file.readable && file.warnings.length === 0)} without one\n`,
  ].join('\n');
}

files.describe('the public files, each as its own table', () => {
  const suite = engineSuite();
  const results = [];

  beforeAll(async () => {
    const names = files.names().filter((name) => /^(parquet|orc|avro)\/.*\.\1$/.test(name));
    const paths = names.map((name) => files.path(name));
    const references = JSON.parse(await runPython([REFERENCE, ...paths]));
    for (const [index, path] of paths.entries()) {
      results.push(await judge(suite.table(`file_${index}`), path, references[index]));
    }
    process.stdout.write(tally(results));
  }, RUN_MS);

  test('at least 80 of the 106 are readable', () => {
    expect(results).toHaveLength(106);
    expect(results.filter(({ readable }) => readable).length).toBeGreaterThanOrEqual(80);
  });

  test('only one fails without a warning: no footer shows its timestamps to be out of range', () => {
    const silent = results.filter(({ readable, warnings }) => !readable && warnings.length === 0);
    expect(silent.map(({ name }) => name)).toEqual(['int96_from_spark.parquet']);
  });

  test('a readable file gets a warning only for 16-bit floats, which read as bytes', () => {
    const warned = results.filter(({ readable, warnings }) => readable && warnings.length > 0);
    expect(warned.map(({ name }) => name)).toEqual([
      'float16_nonzeros_and_nans.parquet',
      'float16_zeros_and_nans.parquet',
      'floating_orders_nan_count.parquet',
    ]);
  });
});
