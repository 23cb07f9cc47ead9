import type { Finding } from '../format.ts';
import { lineAt } from '../text/lines.ts';
import { safeName } from '../text/names.ts';
import { type Layout, startsWithHeadings } from './header.ts';
import { isBlank, type Row } from './rows.ts';
import type { ColumnValues } from './values.ts';

interface RowCheck {
  code: string;
  applies: (row: Row) => boolean;
  /** Follows "Line 7". */
  message: string;
}

const TOTAL = /^(grand )?(totals?|sum):?$/i;

export function repeatsHeader(row: Row, header: Row | undefined): boolean {
  return header?.cells.every((cell, index) => cell === row.cells[index]) ?? false;
}

function isRagged(row: Row, width: number): boolean {
  if (row.cut || row.cells.length === width || isBlank(row)) return false;
  return row.cells.length < width || row.cells.slice(width).some((cell) => cell !== '');
}

/** The first row of each kind that an engine misreads. */
export function rowFindings(
  text: string,
  rows: readonly Row[],
  header: Row | undefined,
  width: number,
): Finding[] {
  const quoted = rows.some((row) => row.quoted);
  const checks: RowCheck[] = [
    {
      code: 'MultiLineRecords',
      applies: (row) => row.spansLines,
      message:
        'starts a record with a line break in a cell, and Athena splits it into several rows. Remove the line breaks, or write Parquet.',
    },
    {
      code: 'StrayQuote',
      applies: (row) => row.strayQuote && (quoted || row.cells.some((cell) => cell.startsWith('"'))),
      message:
        'has a quote that does not enclose a cell, so engines may misread the row. Double it inside a quoted cell, or set escaper or quoteChar.',
    },
    {
      code: 'RaggedRows',
      applies: (row) => isRagged(row, width),
      message: `does not have ${width} cells, so its values may be lost or land in the wrong columns. Mend the row, or set separator.`,
    },
    {
      code: 'BlankRows',
      applies: (row) => width > 1 && isBlank(row),
      message:
        'is blank, and engines count it as a row of NULLs. Remove blank rows, or filter them out in queries.',
    },
    {
      code: 'RepeatedHeader',
      applies: (row) => repeatsHeader(row, header),
      message: 'repeats the header, and engines read it as data. Remove it.',
    },
    {
      code: 'ExtraHeaderRow',
      applies: (row) => row === rows[0] && !repeatsHeader(row, header) && startsWithHeadings(rows),
      message:
        'looks like units or more headings, and engines read it as data. Remove it, or set formatOptions.skipFirst.',
    },
    {
      code: 'TotalRow',
      applies: (row) =>
        row === rows.at(-1) && rows.length > 2 && TOTAL.test(row.cells[0] ?? '') && row.cells.includes(''),
      message: 'looks like a total, and engines read it as data, so sums come out too large. Remove it.',
    },
  ];
  return checks.flatMap(({ code, applies, message }) => {
    const row = rows.find(applies);
    return row ? [{ code, message: `Line ${lineAt(text, row.start)} ${message}` }] : [];
  });
}

export function headerFindings({ header, doubtful }: Layout): Finding[] {
  const findings: Finding[] = [];
  if (doubtful) {
    const message = `The first row could be a header or data, and was taken for ${header ? 'a header' : 'data'}. Set formatOptions.withHeader.`;
    findings.push({ code: 'HeaderGuessed', message });
  }
  const names = (header?.cells ?? []).map(safeName).filter(Boolean);
  if (new Set(names).size < names.length) {
    const message =
      'The header repeats a name, so the later columns end in _2, _3 and so on. Give each column its own name.';
    findings.push({ code: 'DuplicateColumns', message });
  }
  return findings;
}

export function valueFindings(names: readonly string[], values: readonly ColumnValues[]): Finding[] {
  const first = (kind: ColumnValues['misspelled']): string | undefined =>
    names[values.findIndex(({ misspelled }) => misspelled === kind)];
  const [padded, number] = [first('padded'), first('number')];
  const findings: Finding[] = [];
  if (padded) {
    const message = `Column ${padded} has spaces around its values. Engines keep them, so it is string. Remove the spaces, or use trim() in queries.`;
    findings.push({ code: 'PaddedCells', message });
  }
  if (number) {
    const message = `Column ${number} has decimal commas or grouped digits, which engines read as NULL in a number, so it is string. Write numbers as 1234.5.`;
    findings.push({ code: 'NumberFormat', message });
  }
  return findings;
}
