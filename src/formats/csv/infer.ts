import type { FormatOptions } from '../../api/format-options.ts';
import { fitsByPosition, withValue } from '../../schema/spellings/index.ts';
import { untypedTextType } from '../../schema/text-values.ts';
import { type Field, type HiveType, VOID } from '../../schema/types.ts';
import { mixedFormats } from '../detect.ts';
import type { Reading, ReadOptions, TextReason } from '../format.ts';
import { SAMPLED_RECORDS } from '../limits.ts';
import type { TextHead } from '../text/head.ts';
import { asText, isIdentifier } from '../text/identifiers.ts';
import { lineAt, lineBreaksIn } from '../text/lines.ts';
import { columnNames } from '../text/names.ts';
import { textFormat } from '../text/signatures.ts';
import { widened } from '../text/value-patterns.ts';
import { detectDialect } from './dialect.ts';
import { headerFindings, rowFindings, valueFindings } from './findings.ts';
import { findLayout, type Layout, startsWithHeadings } from './header.ts';
import { type Dialect, isBlank, type Row } from './rows.ts';
import { type Backslashes, type CsvLayout, csvStorage, readsQuotes } from './storage.ts';
import { repeatsHeader, type RowSummary } from './summary.ts';
import { ColumnValues, isMissing } from './values.ts';

// A header, a row that skipFirst skips, and data.
const ENOUGH_ROWS = 3;
// With rows this long, one or two of them must do.
const LONG_HEAD_BYTES = 4 * 1024 * 1024;

/** What the first rows of a file decide. */
export interface Opening {
  dialect: Dialect;
  layout: Layout;
  /** The rows, and the lines, above the data. */
  skippedRows: number;
  skippedLines: number;
  /** The line of a first record that looks like more headings. */
  extraHeaderLine?: number;
  compression: string;
}

export function dialectOf(text: string, complete: boolean, options: FormatOptions): Dialect {
  const format = textFormat(text);
  if (format !== 'csv') throw mixedFormats(format, 'csv');
  return detectDialect(text, complete, options);
}

/** `rows` are the first of `text`, which is the head's. Undefined if they are too few to decide. */
export function openingOf(
  head: TextHead,
  text: string,
  rows: readonly Row[],
  dialect: Dialect,
  options: FormatOptions,
): Opening | undefined {
  const { complete, compression } = head;
  if (!complete && rows.length < (head.bytes.length < LONG_HEAD_BYTES ? ENOUGH_ROWS : 1)) return undefined;
  const layout = findLayout(rows, text, options.withHeader);
  const skipped = options.skipFirst ? 1 : 0;
  const skippedRows = layout.firstData + skipped;
  const body = rows.slice(skippedRows);
  const hasRecord = body.some((row) => !row.cut && !isBlank(row) && !repeatsHeader(row, layout.header));
  if (!complete && !hasRecord && rows.length < SAMPLED_RECORDS) return undefined;
  const [above, first] = [rows[layout.firstData - 1], body[0]];
  const isExtraHeader = first && !repeatsHeader(first, layout.header) && startsWithHeadings(body);
  return {
    dialect,
    layout,
    skippedRows,
    // Counted from inside the row, because a file may end without a line break.
    skippedLines: (above ? lineAt(text, above.end - 1) : 0) + skipped,
    extraHeaderLine: isExtraHeader ? lineAt(text, first.start) : undefined,
    compression,
  };
}

/** Adds a further text to what is known. */
export function backslashesIn(text: string, before?: Backslashes): Backslashes | undefined {
  if (before === 'single' || !text.includes('\\')) return before;
  return text.replaceAll('\\\\', '').includes('\\') ? 'single' : 'doubled';
}

export const linesOf = (text: string, row: Row): number =>
  row.spansLines ? lineBreaksIn(text, row.start, row.end) : 1;

/** Without a header, every cell gets a column. A separator that ends each line makes none. */
function headings(header: Row | undefined, columns: readonly ColumnValues[]): string[] {
  if (!header) return columns.map(() => '');
  const isUsed = (cell: string, index: number): boolean =>
    cell.trim() !== '' || columns[index]?.used === true;
  return header.cells.slice(0, header.cells.findLastIndex(isUsed) + 1);
}

/** The shape if a first row that was taken for a header is data, or the reverse. */
function otherWay(
  { layout: { header, guessed }, skippedLines }: Opening,
  columns: readonly Field[],
  layout: CsvLayout,
  options: ReadOptions,
): Reading['alternative'] {
  if (!guessed) return undefined;
  const names = columnNames(header ? guessed.cells.map(() => '') : guessed.cells);
  const quoted = layout.quoted || (header?.quoted ?? false);
  const storage = csvStorage({ ...layout, quoted, skippedLines: skippedLines + (header ? -1 : 1) }, options);
  const typeAt = (index: number): HiveType => {
    const cell = header?.cells[index] ?? '';
    const below = columns[index]?.type ?? VOID;
    const type = isMissing(cell) ? below : widened(below, untypedTextType(cell));
    return readsQuotes(storage) ? asText(type) : type;
  };
  return {
    columns: names.map((name, index) => ({ name, type: typeAt(index) })),
    storage,
    extraRecords: header ? 1 : -1,
    ...(options.spellings &&
      header && { spellings: fitsByPosition(header.cells.map((cell) => withValue(undefined, cell))) }),
  };
}

function whyText(name: string, { type, whyText }: ColumnValues, quoted: boolean): TextReason | undefined {
  if (isIdentifier(name, type)) return 'identifier';
  return quoted && (type.kind === 'bigint' || type.kind === 'double') ? 'quotedCells' : whyText;
}

export function readingOf(
  opening: Opening,
  summary: RowSummary,
  backslashes: Backslashes | undefined,
  options: ReadOptions,
): Reading {
  const { header } = opening.layout;
  const { quoted, usualWidth } = summary;
  const names = columnNames(headings(header, summary.columns));
  const values = names.map((_, index) => summary.columns[index] ?? new ColumnValues());
  const storage = csvStorage({ ...opening, quoted, backslashes }, options);
  const width = header ? Math.min(header.cells.length, Math.max(names.length, usualWidth)) : usualWidth;
  const columns = values.map(({ type }, index) => ({
    name: names[index]!,
    type: readsQuotes(storage) || isIdentifier(names[index]!, type) ? asText(type) : type,
  }));
  const isGuess = options.withHeader === undefined && (opening.layout.doubtful || summary.rows === 0);
  const alternative = isGuess && otherWay(opening, columns, { ...opening, quoted, backslashes }, options);
  const reasons = values.map((column, index) => whyText(names[index]!, column, readsQuotes(storage)));
  return {
    columns,
    storage,
    ...(reasons.some(Boolean) && { whyText: reasons }),
    ...(alternative && { alternative }),
    records: summary.rows,
    findings: [
      ...headerFindings(opening.layout),
      ...rowFindings({ ...summary.faultLines(width), ExtraHeaderRow: opening.extraHeaderLine }, width),
      // Under OpenCSVSerde every column is text, which loses no digit.
      ...valueFindings(names, values, !readsQuotes(storage)),
    ],
  };
}
