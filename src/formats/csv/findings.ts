import type { Finding } from '../../findings/finding.ts';
import { safeName } from '../text/names.ts';
import { roundingFindings } from '../text/rounding.ts';
import type { Layout } from './header.ts';
import type { ColumnValues } from './values.ts';

/** Each follows "Line 7". */
const rowMessages = (width: number) =>
  ({
    MultiLineRecords:
      'starts a record with a line break in a cell, and Athena splits it into several rows. Remove the line breaks, or write Parquet.',
    StrayQuote:
      'has a quote that does not enclose a cell, so engines may misread the row. Double it inside a quoted cell, or set formatOptions.quoteChar to -1 if quotes are ordinary text.',
    RaggedRows: `does not have ${width} cells, so its values may be lost or land in the wrong columns. Give the row ${width} cells, and quote any cell that holds the separator.`,
    BlankRows:
      'is blank, and engines count it as a row of NULLs. Remove blank rows, or filter them out in queries.',
    EmptyRows:
      'has only empty cells, and engines count it as a row. Remove such rows, or filter them out in queries.',
    RepeatedHeader: 'repeats the header, and engines read it as data. Remove it.',
    ExtraHeaderRow:
      'looks like units or more headings, and engines read it as data. Remove it, or set formatOptions.skipFirst to true.',
    TotalRow: 'looks like a total, and engines read it as data, so sums come out too large. Remove it.',
  }) as const;

/** The first line with each fault. */
export type FaultLines = Partial<Record<keyof ReturnType<typeof rowMessages>, number>>;

export function rowFindings(lines: FaultLines, width: number): Finding[] {
  return Object.entries(rowMessages(width)).flatMap(([code, message]) => {
    const line = lines[code as keyof FaultLines];
    return line === undefined ? [] : [{ code: code as keyof FaultLines, message: `Line ${line} ${message}` }];
  });
}

export function headerFindings({ header, doubtful }: Layout): Finding[] {
  const findings: Finding[] = [];
  if (doubtful) {
    const message = `The first row could be a header or data, and was taken for ${header ? 'a header' : 'data'}. Set formatOptions.withHeader to ${Boolean(header)} if that is right, and to ${!header} if not.`;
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

export function valueFindings(
  names: readonly string[],
  values: readonly ColumnValues[],
  typed: boolean,
): Finding[] {
  const first = (kind: ColumnValues['misspelled']): string | undefined =>
    names[values.findIndex(({ misspelled }) => misspelled === kind)];
  const [padded, number] = [first('padded'), first('number')];
  const findings: Finding[] = [];
  if (padded) {
    const message = `Column ${padded} has spaces around its values. Engines keep them, so it is string. Remove the spaces, or use trim() in queries.`;
    findings.push({ code: 'PaddedCells', message });
  }
  if (number) {
    const message = `Column ${number} has decimal commas or grouped digits, which engines read as NULL in a number, so it is string. Write numbers as 1234.5, or query the view that typedView gives.`;
    findings.push({ code: 'NumberFormat', message });
  }
  if (!typed) return findings;
  return [...findings, ...roundingFindings(names[values.findIndex(({ losesDigits }) => losesDigits)])];
}
