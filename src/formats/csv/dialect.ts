import type { FormatOptions } from '../../api/format-options.ts';
import { Problem } from '../../api/problem.ts';
import { type Dialect, isBlank, readRows, usualWidth } from './rows.ts';

// In a tie the earlier wins: commas turn up inside values far more often than the others do.
const SEPARATORS = ['\x01', '\t', '|', ';', ','];
const JUDGED_ROWS = 50;
export const JUDGED_CHARACTERS = 256 * 1024;

/** The line with which Excel is told the separator. */
export const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(\r|\n|$)/i;

/** The stated options, with Glue's defaults for the rest. */
export function statedDialect({
  separator = ',',
  quoteChar = '"',
  escaper,
  multiLine = true,
}: FormatOptions): Dialect {
  const quote = quoteChar === -1 || quoteChar === '-1' ? undefined : quoteChar;
  // A quote that escapes itself is how quoting always works.
  return { separator, quote, escape: escaper === quote ? undefined : escaper, multiLine };
}

/** Throws Problem('InvalidSpec'). */
export function checkDialect(options: FormatOptions): void {
  const { separator, quote, escape } = statedDialect(options);
  const characters = [separator, quote, escape].filter((character) => character !== undefined);
  if (
    new Set(characters).size < characters.length ||
    characters.some((character) => '\r\n\0'.includes(character))
  ) {
    const message =
      'formatOptions: separator must differ from quoteChar and escaper, and none can be a line break or NUL.';
    throw new Problem('InvalidSpec', message);
  }
  if (quote === undefined && separator > '\x7f') {
    throw new Problem(
      'InvalidSpec',
      'formatOptions: engines take a separator outside ASCII only with quoting. Remove quoteChar.',
    );
  }
}

/** How well a dialect makes a table of the text: 0 if it splits too few rows. */
function fit(text: string, dialect: Dialect, complete: boolean): number {
  const all = readRows(text, dialect, complete, JUDGED_ROWS).filter((row) => !isBlank(row));
  // Comments above the data say nothing against a separator, however few rows follow them.
  const rows = all.slice(
    Math.max(
      0,
      all.findIndex(({ cells }) => cells.length > 1 || !cells[0]!.startsWith('#')),
    ),
  );
  const split = rows.filter((row) => row.cells.length > 1);
  const splitsFirst = split.length > 0 && split[0] === rows[0];
  if (!splitsFirst && split.length < 2) return 0;
  const width = usualWidth(split);
  const regular = split.filter((row) => row.cells.length === width);
  const stray = regular.filter((row) => row.strayQuote);
  const share = (regular.length - stray.length / 2) / rows.length;
  return splitsFirst ? share + 0.25 : share > 0.3 ? share : 0;
}

function bestOf(dialects: readonly Dialect[], text: string, complete: boolean): Dialect | undefined {
  if (dialects.length === 1 && dialects[0]?.separator === ',') return dialects[0];
  const fits = dialects.map((dialect) => fit(text, dialect, complete));
  const best = Math.max(...fits);
  return best > 0 ? dialects[fits.indexOf(best)] : undefined;
}

export function hasBackslashBeforeSyntax(text: string, { quote, separator }: Dialect): boolean {
  return [quote, separator].some((character) => character !== undefined && text.includes(`\\${character}`));
}

/** A backslash is taken for an escape only where that mends rows: it is also an ordinary character. */
function withEscape(dialect: Dialect, text: string, complete: boolean): Dialect {
  if (!hasBackslashBeforeSyntax(text, dialect)) return dialect;
  const faults = (candidate: Dialect): number => {
    const rows = readRows(text, candidate, complete, Infinity);
    const width = usualWidth(rows);
    return rows.filter((row) => row.strayQuote || row.spansLines || row.cells.length !== width).length;
  };
  const escaping = { ...dialect, escape: '\\' };
  return faults(escaping) < faults(dialect) ? escaping : dialect;
}

/** Detects what the options leave open. Text that nothing splits is one column, with a comma as its separator. */
export function detectDialect(whole: string, complete: boolean, options: FormatOptions): Dialect {
  const text = whole.slice(0, JUDGED_CHARACTERS);
  // One row that is longer than this is judged by its start.
  const ended = (complete && text.length === whole.length) || !text.includes('\n');
  const stated = statedDialect(options);
  const named = options.separator ?? SEPARATOR_LINE.exec(text)?.[1];
  const candidates = SEPARATORS.filter((separator) => text.includes(separator));
  const dialect = named
    ? { ...stated, separator: named }
    : (bestOf(
        candidates.map((separator) => ({ ...stated, separator })),
        text,
        ended,
      ) ?? stated);
  return options.escaper === undefined ? withEscape(dialect, text, ended) : dialect;
}
