import type { FormatOptions } from '../../api/format-options.ts';
import type { Storage } from '../format.ts';
import { textStorage } from '../text/storage.ts';
import type { Dialect } from './rows.ts';

const LAZY_SIMPLE = 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe';
const OPEN_CSV = 'org.apache.hadoop.hive.serde2.OpenCSVSerde';

export const SKIPPED_LINES = 'skip.header.line.count';

/** OpenCSVSerde drops every backslash unless it is given another escape character, so it gets one that text lacks. */
export const NO_ESCAPE = '\x7f';

/** Marks a file with ordinary backslashes, in case it joins a table with quotes. Never published. */
export const BACKSLASHES = 'backslashes';

/** Backslashes that only come in pairs are kept too, unless the table's other files show that they are escapes. */
export type Backslashes = 'single' | 'doubled';

export interface CsvLayout {
  dialect: Dialect;
  /** Whether any cell of data is in quotes. */
  quoted: boolean;
  /** Whether backslashes occur as ordinary characters. */
  backslashes?: Backslashes;
  skippedLines: number;
  compression?: string;
}

export const readsQuotes = (storage: Storage): boolean => storage.serde === OPEN_CSV;

function stated(entries: Record<string, string | boolean | undefined>): Record<string, string> {
  const present = Object.entries(entries).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([key, value]) => [key, String(value)]));
}

/** LazySimpleSerDe, which has types, unless quotes or a separator of several bytes call for OpenCSVSerde. */
export function csvStorage(layout: CsvLayout, options: FormatOptions): Storage {
  const { separator, quote, escape } = layout.dialect;
  const open =
    quote !== undefined && (layout.quoted || options.quoteChar !== undefined || separator > '\x7f');
  const escapeChar = escape ?? (layout.backslashes ? NO_ESCAPE : undefined);
  return textStorage({
    serde: open ? OPEN_CSV : LAZY_SIMPLE,
    classification: 'csv',
    compression: layout.compression,
    serdeParameters: stated(
      open
        ? { separatorChar: separator, quoteChar: quote, escapeChar }
        : { 'field.delim': separator, 'escape.delim': escape },
    ),
    parameters: stated({
      delimiter: separator,
      columnsOrdered: true,
      areColumnsQuoted: layout.quoted,
      [SKIPPED_LINES]: layout.skippedLines > 0 ? String(layout.skippedLines) : undefined,
      [BACKSLASHES]: escapeChar === NO_ESCAPE ? layout.backslashes : undefined,
      skipFirst: options.skipFirst || undefined,
      multiLine: options.multiLine,
    }),
  });
}
