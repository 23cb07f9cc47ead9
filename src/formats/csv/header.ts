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
  /** The row that was judged, if nothing stands above it. */
  guessed?: Row;
}

interface Verdict {
  header: boolean;
  doubtful: boolean;
}

const JUDGED_ROWS = 50;
const MAX_TITLE_ROWS = 20;
const MIN_LABELS = 5;
/** Numbers, dates and times in any spelling, and truth values. */
const VALUE = /^([-+($€£]{0,2}\.?\d[\d.,:/ '+TZe-]*[%)]?|true|false)$/i;
const NOT_A_NAME = /\S@\S|:\/\/|^.{100}/s;
/** A year or a month, as the columns of a report are often named. */
const PERIOD = /^(19|20)\d\d(-(0[1-9]|1[0-2]))?$/;
const PLACEHOLDER = /^(-+|\?|none|nil)$/i;
/** How the W3C's log format, which CloudFront writes, names its columns. */
const FIELDS_COMMENT = /^#Fields:\s*/;
const COMMON_NAME =
  /(^|[^a-z])(id|key|code|(first|last|user|sur)?name|title|type|kind|status|date|time|value|text|description|comment|note|message|label|category|email|phone|address|city|country|region|url)$/i;

const isValue = (cell: string): boolean => VALUE.test(cell);
const styleOf = (cell: string): string =>
  /\d/.test(cell) ? 'digits' : /^\p{Ll}/u.test(cell) ? 'lower' : /\p{Ll}/u.test(cell) ? 'title' : 'upper';

const hasCommonName = (cells: readonly string[]): boolean => cells.some((cell) => COMMON_NAME.test(cell));

function hasPeriodsInOrder(cells: readonly string[]): boolean {
  const values = cells.filter(isValue);
  if (values.length < 2 || !values.every((cell) => PERIOD.test(cell))) return false;
  const next = values.slice(1);
  return (
    next.every((cell, index) => cell > values[index]!) || next.every((cell, index) => cell < values[index]!)
  );
}

/** With only text below it, a header is known by common names, or by being spelled unlike its column. */
function judgeAmongText(cells: readonly string[], columns: readonly string[][]): Verdict {
  const unlikeName = (cell: string, index: number): boolean =>
    isValue(cell) || NOT_A_NAME.test(cell) || (columns[index] ?? []).includes(cell);
  if (cells.some(unlikeName)) return { header: false, doubtful: hasCommonName(cells) };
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

/** Text above a column of values suggests a header, and a value there suggests data. */
function judge(first: Row, below: readonly Row[]): Verdict {
  const cells = first.cells.map((cell) => cell.trim());
  const others = below.filter((row) => row.cells.some((cell, index) => cell !== first.cells[index]));
  const columns = cells.map((_, index) =>
    others.map((row) => row.cells[index]?.trim() ?? '').filter((cell) => !isMissing(cell)),
  );
  const holdsValues = columns.map((column) => column.filter(isValue).length > column.length / 2);
  const aboveValues = cells.filter(
    (cell, index) => holdsValues[index] && !isMissing(cell) && !PLACEHOLDER.test(cell),
  );
  // Only a first column, the index of a data frame, is commonly left without a name.
  if (aboveValues.length === 0 && holdsValues.includes(true, 1)) {
    return { header: false, doubtful: hasCommonName(cells) };
  }
  if (aboveValues.length === 0) return judgeAmongText(cells, columns);
  const against = aboveValues.filter(isValue).length;
  const inFavour = aboveValues.length - against;
  if (against === 0) return { header: true, doubtful: false };
  const header = inFavour > against || hasPeriodsInOrder(cells);
  return { header, doubtful: header || inFavour > 0 || hasCommonName(cells) };
}

/** Survey tools put one label, such as "Response", below most of the questions. No record repeats it. */
function repeatsOneLabel({ cells }: Row, below: readonly Row[]): boolean {
  const label = cells.toSorted()[cells.length >> 1] ?? '';
  const count = cells.filter((cell) => cell === label).length;
  if (isMissing(label) || count < MIN_LABELS || count <= cells.length / 2 || below.length < JUDGED_ROWS) {
    return false;
  }
  return !below.some((row) => row.cells.includes(label));
}

/** Whether the first record is a row of units or of further headings, such as text above every column of values. */
export function startsWithHeadings([first, ...below]: readonly Row[]): boolean {
  if (!first || below.length < 2 || first.cells.some((cell) => isValue(cell.trim()))) return false;
  const judged = below.slice(0, JUDGED_ROWS);
  if (repeatsOneLabel(first, judged)) return true;
  const filled = first.cells.flatMap((cell, index) => (isMissing(cell) ? [] : index));
  const aboveValues = filled.filter((index) => judged.every((row) => isValue(row.cells[index] ?? '')));
  // One word among numbers, in a row that is otherwise ordinary, is just a value such as "absent".
  return aboveValues.length > 1 || (aboveValues.length === 1 && filled.length === 1);
}

/** A comment, a short row, or one that a spreadsheet padded with separators. */
function isTitle(row: Row, width: number): boolean {
  const [first = '', ...rest] = row.cells;
  if (isBlank(row)) return true;
  if (width < 2 || isValue(first)) return false;
  const short = row.cells.length <= width / 2 || (first.startsWith('#') && row.cells.length !== width);
  return short || rest.every((cell) => cell === '');
}

/** A title that a spreadsheet has spread over a few cells, such as a label and a date. */
const isSparse = (row: Row, width: number): boolean =>
  row.cells.filter((cell) => cell !== '').length <= width / 2;

/** Comments above data that has no header of its own. */
function layoutBelowComments(comments: readonly Row[], firstData: number, width: number): Layout {
  const naming = comments.find(({ cells }) => FIELDS_COMMENT.test(cells[0] ?? ''));
  const cells = naming?.cells.join(' ').replace(FIELDS_COMMENT, '').trim().split(/\s+/);
  return {
    header: naming && cells?.length === width ? { ...naming, cells } : undefined,
    firstData,
    doubtful: false,
  };
}

/** In a header of two rows, a column without a sub-heading has its name in the upper one. A title fills only one cell. */
function withNamesFrom(above: Row | undefined, header: Row): Row {
  if (!above || above.cells.filter((cell) => cell !== '').length < 2) return header;
  if (above.cells.length !== header.cells.length) return header;
  return { ...header, cells: header.cells.map((cell, index) => cell || above.cells[index]!) };
}

export function findLayout(rows: readonly Row[], text: string, withHeader: boolean | undefined): Layout {
  const start = SEPARATOR_LINE.test(text) ? 1 : 0;
  if (withHeader === false) return { firstData: start, doubtful: false };
  const judged = rows.slice(start, JUDGED_ROWS).filter((row) => !isBlank(row));
  const verdictOn = (row: Row): Verdict => judge(row, judged.slice(judged.indexOf(row) + 1));
  const layoutAt = (row: Row): Layout => {
    const { header, doubtful } = withHeader ? { header: true, doubtful: false } : verdictOn(row);
    const guessed = row === rows[start] ? row : undefined;
    return header
      ? {
          header: withNamesFrom(judged[judged.indexOf(row) - 1], row),
          firstData: rows.indexOf(row) + 1,
          doubtful,
          guessed,
        }
      : { firstData: start, doubtful, guessed };
  };
  const first = judged[0] ?? rows.slice(start).find((row) => !isBlank(row));
  const isEmptyLog =
    judged.some(({ cells }) => FIELDS_COMMENT.test(cells[0]!)) &&
    rows.every((row) => isBlank(row) || row.cells[0]!.startsWith('#'));
  if (!first || isEmptyLog) return { firstData: rows.length, doubtful: false };
  const width = usualWidth(judged.slice(-Math.ceil(judged.length / 2)));
  const firstBelow = (isAbove: typeof isTitle): Row =>
    judged.slice(0, MAX_TITLE_ROWS).find((row) => !isAbove(row, width)) ?? first;

  const belowTitle = firstBelow(isTitle);
  const titles = judged.slice(0, judged.indexOf(belowTitle));
  if (titles.length > 0) {
    // A padded first row may be a header with blank names, so it is a title only if a header seems to follow.
    const areShort = titles.every(({ cells }) => cells.length < width);
    if ((withHeader && areShort) || verdictOn(belowTitle).header) return layoutAt(belowTitle);
    if (titles.every(({ cells }) => cells[0]?.startsWith('#'))) {
      return layoutBelowComments(titles, rows.indexOf(belowTitle), width);
    }
  }
  const belowSparse = firstBelow(isSparse);
  const { header, doubtful } =
    belowSparse === first ? { header: false, doubtful: false } : verdictOn(belowSparse);
  return layoutAt(header && !doubtful ? belowSparse : first);
}
