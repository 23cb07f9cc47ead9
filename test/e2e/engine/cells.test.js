import { fileURLToPath } from 'node:url';
import { makesQueriesWrong } from '../../../src/findings/catalogue.ts';
import { runPython } from '../../../tools/rig/python.js';
import { corpus } from '../../support/corpus.js';
import { engineSuite } from '../../support/engine-suite.js';
import { codesOf, queryableOf } from '../../support/status.js';

// Real tables that FiveThirtyEight published under CC BY 4.0. They are not part of this project.
const files = corpus('tables');
const REFERENCE = fileURLToPath(new URL('reference_cells.py', import.meta.url));
const RUN_MS = 30 * 60_000;
const NO_VALUE = /^(|NA|N\/A|#N\/A|NULL|-)$/i;

/** Python cannot tell that this survey has a second row of headings. */
const HEADER_ROWS = { 'religion-survey-religion-survey-results.csv': 2 };

/** The text of a cell as a value of the column's type. Text that is no such value stays text, and so differs. */
function valueOf(cell, type) {
  if (type === 'varchar') return cell;
  if (NO_VALUE.test(cell)) return null;
  if (type === 'boolean') return /^(true|false)$/i.test(cell) ? cell.toLowerCase() === 'true' : cell;
  if (type === 'bigint') return /^-?(0|[1-9]\d*)$/.test(cell) ? BigInt(cell) : cell;
  return Number.isNaN(Number(cell)) ? cell : Number(cell);
}

const printed = (row) => JSON.stringify(row.map((value) => (value === null ? null : String(value))));

/** The rows that only one side has. A cell that the table has no column for counts, unless it is empty. */
function differences({ columns, rows }, expected) {
  const counts = new Map();
  const count = (row, step) => counts.set(printed(row), (counts.get(printed(row)) ?? 0) + step);
  for (const row of rows) count(row, 1);
  for (const row of expected) {
    const values = columns.map(({ type }, index) => (index < row.length ? valueOf(row[index], type) : null));
    count([...values, ...row.slice(columns.length).filter(Boolean)], -1);
  }
  return [...counts].filter(([, surplus]) => surplus !== 0).map(([row]) => row);
}

/** The codes that would explain a difference, judged from Python's reading alone. */
function causesIn({ rows, utf8 }, headerRows) {
  const causes = {
    TextEncoding: !utf8,
    MultiLineRecords: rows.slice(headerRows).some((row) => row.some((cell) => /[\r\n]/.test(cell))),
    RaggedRows: rows.some((row) => row.length !== rows[0].length),
    ExtraHeaderRow: headerRows > 1,
  };
  return Object.keys(causes).filter((code) => causes[code]);
}

files.describe('every cell of real tables, as Trino and Python read it', () => {
  const suite = engineSuite();
  const results = [];

  beforeAll(async () => {
    const names = files.names();
    const references = JSON.parse(await runPython([REFERENCE, ...names.map(files.path)]));
    for (const [index, name] of names.entries()) {
      const table = suite.table(`cells_${index}`);
      await table.put({ [name]: files.bytes(name) });
      const { status } = await table.sync();
      const headerRows = HEADER_ROWS[name] ?? 1;
      const expected = references[index].rows.slice(headerRows);
      const differing = await suite.query(`SELECT * FROM ${table.sqlName}`).then(
        (result) => differences(result, expected).slice(0, 4),
        (error) => [error.message],
      );
      results.push({
        name,
        differing,
        cells: expected.flat().length,
        queryable: queryableOf(status),
        codes: codesOf(status).filter(makesQueriesWrong),
        causes: causesIn(references[index], headerRows).sort(),
      });
    }
    const lines = results.map(
      ({ name, differing, codes, cells }) =>
        `${differing.length > 0 ? 'differs' : 'exact  '} ${name}, ${cells} cells ${codes.join(' ')}\n`,
    );
    process.stdout.write(lines.join(''));
  }, RUN_MS);

  test('each of the 25 is exact, or is not Queryable', () => {
    expect(results).toHaveLength(25);
    const silent = results.filter(
      ({ differing, queryable }) => differing.length > 0 && !queryable.startsWith('False'),
    );
    expect(silent).toEqual([]);
  });

  test('an exact table is Queryable, and counts as checked', () => {
    const exact = results.filter(({ differing }) => differing.length === 0);
    expect(exact.length).toBeGreaterThanOrEqual(15);
    expect(exact.filter(({ queryable }) => queryable !== 'True Checked')).toEqual([]);
  });

  test('a table that differs is blamed on just what Python finds in its file', () => {
    const wrong = results.filter(({ differing }) => differing.length > 0);
    expect(wrong.filter(({ codes, causes }) => codes.join() !== causes.join())).toEqual([]);
  });
});
