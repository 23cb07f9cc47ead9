import type { FormatOptions } from '../../api/format-options.ts';
import { VOID } from '../../schema/types.ts';
import { mixedFormats } from '../detect.ts';
import type { Reading } from '../format.ts';
import { SAMPLED_RECORDS } from '../limits.ts';
import type { TextHead } from '../text/head.ts';
import { lineBreaksBefore } from '../text/lines.ts';
import { columnNames } from '../text/names.ts';
import { textFormat } from '../text/signatures.ts';
import { detectDialect } from './dialect.ts';
import { headerFindings, repeatsHeader, rowFindings, valueFindings } from './findings.ts';
import { findLayout } from './header.ts';
import { isBlank, readRows, type Row, usualWidth } from './rows.ts';
import { csvStorage, readsQuotes } from './storage.ts';
import { asText, columnValues } from './values.ts';

// A header, a row that skipFirst skips, and data.
const ENOUGH_ROWS = 3;
// With rows this long, one or two of them must do.
const LONG_HEAD_BYTES = 4 * 1024 * 1024;

/** Without a header, every cell gets a column. A separator that ends each line makes none. */
function headings(header: Row | undefined, records: readonly Row[]): string[] {
  const widest = records.reduce((width, row) => Math.max(width, row.cells.length), 0);
  if (!header) return new Array<string>(widest).fill('');
  const isUsed = (cell: string, index: number): boolean =>
    cell.trim() !== '' || records.some((row) => row.cells[index]);
  return header.cells.slice(0, header.cells.findLastIndex(isUsed) + 1);
}

function linesUpTo(text: string, last: Row | undefined): number {
  // Counted from inside the row, because a file may end without a line break.
  return last ? lineBreaksBefore(text, last.end - 1) + 1 : 0;
}

/** Undefined if the head holds too few whole rows. */
export function inferCsv(head: TextHead, options: FormatOptions): Reading | undefined {
  const { text, complete, compression } = head;
  const format = textFormat(text);
  if (format !== 'csv') throw mixedFormats(format, 'csv');
  const dialect = detectDialect(text, complete, options);
  const rows = readRows(text, dialect, complete, SAMPLED_RECORDS);
  if (!complete && rows.length < (head.bytes.length < LONG_HEAD_BYTES ? ENOUGH_ROWS : 1)) return undefined;

  const layout = findLayout(rows, text, options.withHeader);
  const { header } = layout;
  const firstData = layout.firstData + (options.skipFirst ? 1 : 0);
  const body = rows.slice(firstData);
  const records = body.filter((row) => !row.cut && !isBlank(row) && !repeatsHeader(row, header));
  if (!complete && records.length === 0 && rows.length < SAMPLED_RECORDS) return undefined;
  const names = columnNames(headings(header, records));
  const values = names.map((_, index) => columnValues(records, index));

  const skippedLines = linesUpTo(text, rows[layout.firstData - 1]) + (options.skipFirst ? 1 : 0);
  const quoted = body.some((row) => row.quoted);
  // Doubled ones may well be escaped.
  const backslashes = text.replaceAll('\\\\', '').includes('\\');
  const storage = csvStorage({ dialect, quoted, backslashes, skippedLines, compression }, options);
  const width = header
    ? Math.min(header.cells.length, Math.max(names.length, usualWidth(records)))
    : usualWidth(records);
  return {
    columns: names.map((name, index) => {
      const type = values[index]?.type ?? VOID;
      return { name, type: readsQuotes(storage) ? asText(type) : type };
    }),
    storage,
    records: head.estimateRecords(body.length, rows.at(-1)?.end ?? 0),
    findings: [
      ...headerFindings(layout),
      ...rowFindings(text, body, header, width),
      ...valueFindings(names, values),
    ],
  };
}
