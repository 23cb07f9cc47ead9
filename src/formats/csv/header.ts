import { SEPARATOR_LINE } from './dialect.ts';
import { isBlank, type Row, usualWidth } from './rows.ts';
import { isMissing } from './values.ts';

/** Where a file's table starts. */
export interface Layout {
  header?: Row;
  /** The index of the first row of data. */
  firstData: number;
  /** Whether the first row could as well have been taken the other way. */
  doubtful: boolean;
}

interface Verdict {
  header: boolean;
  doubtful: boolean;
}

const JUDGED_ROWS = 50;
const MAX_TITLE_ROWS = 20;
/** Numbers, dates and times in any spelling, and truth values. */
const VALUE = /^([-+($€£]{0,2}\.?\d[\d.,:/ '+TZe-]*[%)]?|true|false)$/i;
const NOT_A_NAME = /\S@\S|:\/\/|^.{100}/s;
const YEAR = /^(19|20)\d\d$/;
const COMMON_NAME =
  /(^|[^a-z])(id|key|code|(first|last|user|sur)?name|title|type|kind|status|date|time|value|text|description|comment|note|message|label|category|email|phone|address|city|country|region|url)$/i;

const isValue = (cell: string): boolean => VALUE.test(cell);
const styleOf = (cell: string): string =>
  /\d/.test(cell) ? 'digits' : /^\p{Ll}/u.test(cell) ? 'lower' : /\p{Ll}/u.test(cell) ? 'title' : 'upper';

function hasYearsInOrder(cells: readonly string[]): boolean {
  const values = cells.filter(isValue);
  return (
    values.length > 1 && values.every((cell, index) => YEAR.test(cell) && +cell === Number(values[0]) + index)
  );
}

/** With only text below it, a header shows by its words, or by being spelled unlike its column. */
function judgeAmongText(cells: readonly string[], columns: readonly string[][]): Verdict {
  const unlikeName = (cell: string, index: number): boolean =>
    isValue(cell) || NOT_A_NAME.test(cell) || (columns[index] ?? []).includes(cell);
  if (cells.some(unlikeName))
    return { header: false, doubtful: cells.some((cell) => COMMON_NAME.test(cell)) };
  const standsOut = (cell: string, index: number): boolean => {
    const style = styleOf(cell);
    const below = columns[index] ?? [];
    if (cell === '' || style === 'digits') return false;
    return (below.length > 0 || style === 'lower') && below.every((other) => styleOf(other) !== style);
  };
  return {
    header: true,
    doubtful: !cells.some((cell, index) => COMMON_NAME.test(cell) || standsOut(cell, index)),
  };
}

/** Text above a column of values speaks for a header, and a value there against it. */
function judge(first: Row, below: readonly Row[]): Verdict {
  const cells = first.cells.map((cell) => cell.trim());
  const others = below.filter((row) => row.cells.some((cell, index) => cell !== first.cells[index]));
  const columns = cells.map((_, index) =>
    others.map((row) => row.cells[index]?.trim() ?? '').filter((cell) => !isMissing(cell)),
  );
  const holdsValues = columns.map((column) => column.filter(isValue).length > column.length / 2);
  const aboveValues = cells.filter((cell, index) => holdsValues[index] && !isMissing(cell));
  // Only a first column, the index of a data frame, is commonly left without a name.
  if (aboveValues.length === 0 && holdsValues.includes(true, 1)) return { header: false, doubtful: false };
  if (aboveValues.length === 0) return judgeAmongText(cells, columns);
  const against = aboveValues.filter(isValue).length;
  const inFavour = aboveValues.length - against;
  if (against === 0) return { header: true, doubtful: false };
  const header = inFavour > against || hasYearsInOrder(cells);
  return { header, doubtful: header || inFavour > 0 };
}

/** Whether the first record is a row of units or of further headings: text above every column of values. */
export function startsWithHeadings([first, ...below]: readonly Row[]): boolean {
  if (!first || below.length < 2 || first.cells.some((cell) => isValue(cell.trim()))) return false;
  const judged = below.slice(0, JUDGED_ROWS);
  return first.cells.some(
    (cell, index) => !isMissing(cell) && judged.every((row) => isValue(row.cells[index] ?? '')),
  );
}

/** A comment, a short row, or one that a spreadsheet padded with separators. */
function isTitle(row: Row, width: number): boolean {
  const [first = '', ...rest] = row.cells;
  if (isBlank(row)) return true;
  if (width < 2 || isValue(first)) return false;
  const short = row.cells.length <= width / 2 || (first.startsWith('#') && row.cells.length !== width);
  return short || rest.every((cell) => cell === '');
}

export function findLayout(rows: readonly Row[], text: string, withHeader: boolean | undefined): Layout {
  const start = SEPARATOR_LINE.test(text) ? 1 : 0;
  if (withHeader === false) return { firstData: start, doubtful: false };
  const judged = rows.slice(start, JUDGED_ROWS).filter((row) => !isBlank(row));
  const layoutAt = (row: Row): Layout => {
    const verdict = withHeader
      ? { header: true, doubtful: false }
      : judge(row, judged.slice(judged.indexOf(row) + 1));
    const { header, doubtful } = verdict;
    return header
      ? { header: row, firstData: rows.indexOf(row) + 1, doubtful }
      : { firstData: start, doubtful };
  };
  const first = judged[0] ?? rows.slice(start).find((row) => !isBlank(row));
  if (!first) return { firstData: rows.length, doubtful: false };
  const width = usualWidth(judged.slice(-Math.ceil(judged.length / 2)));
  const belowTitle = judged.slice(0, MAX_TITLE_ROWS).find((row) => !isTitle(row, width));
  if (!belowTitle || belowTitle === first) return layoutAt(first);
  // A sparse first row is a title only if a header follows it.
  const titled = layoutAt(belowTitle);
  return titled.header ? titled : layoutAt(first);
}
