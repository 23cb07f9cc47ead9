import type { DataFile, Reading, ReadOptions, WholeRead } from '../format.ts';
import { SAMPLED_RECORDS } from '../limits.ts';
import type { TextHead } from '../text/head.ts';
import { KnownRecords } from '../text/known-records.ts';
import { LINE_FEED, RETURN } from '../text/lines.ts';
import { completed, type RecordConsumer, textSource } from '../text/source.ts';
import { hasBackslashBeforeSyntax, JUDGED_CHARACTERS } from './dialect.ts';
import { backslashesIn, dialectOf, linesOf, type Opening, openingOf, readingOf } from './infer.ts';
import { knownRowPattern } from './row-pattern.ts';
import { type Dialect, readRows, type Row, RowReader, usualWidth } from './rows.ts';
import { RowSpellings } from './spellings.ts';
import type { Backslashes } from './storage.ts';
import { RowSummary } from './summary.ts';

/** The header is found among the first 50 rows, and the first record is judged by the 50 below it. */
const OPENING_ROWS = 104;

/** Gives the rows of a file to a summary: all of them, or a sample's. */
class CsvConsumer implements RecordConsumer {
  end = 0;
  readonly opening: Opening;
  readonly summary: RowSummary;
  readonly spellings?: RowSpellings;
  backslashes?: Backslashes;
  /** Rows with a stray quote, a line break or an unusual width, by which two dialects are compared. */
  faults = 0;
  /** Whether one of those might be mended by taking backslashes the other way. */
  doubtsEscape = false;
  private readonly expectedWidth: number;
  private readonly isSample: boolean;
  private readonly known?: KnownRecords;
  private knownWidth = 0;
  private rows = 0;
  private line = 1;

  constructor(opening: Opening, expectedWidth: number, whole?: WholeRead, spellings = false) {
    const { dialect, layout } = opening;
    const measure = whole?.measure;
    this.isSample = !whole;
    this.opening = opening;
    this.expectedWidth = expectedWidth;
    this.summary = new RowSummary(layout.header, measure ? dialect : undefined);
    if (spellings) this.spellings = new RowSpellings(dialect);
    if (measure !== false) return;
    this.known = new KnownRecords(() => {
      this.knownWidth = this.summary.usualWidth;
      return knownRowPattern(this.summary, this.knownWidth, dialect, layout.header, this.spellings);
    });
  }

  take(text: string, last: boolean): number | undefined {
    const reader = new RowReader(text, this.opening.dialect, last);
    let position = 0;
    while ((position = this.skipKnown(text, position)) < text.length) {
      if (this.isSample && this.rows >= SAMPLED_RECORDS) break;
      reader.position = position;
      const row = reader.row();
      // A sample gets no more text, so a cut row is all its evidence of a line break in quotes.
      if (row.cut && !(this.isSample && row.spansLines)) break;
      position = this.addRow(text, row);
    }
    this.backslashes = backslashesIn(text.slice(0, position), this.backslashes);
    this.end = position;
    return last && position < text.length ? undefined : position;
  }

  skipUndecoded(bytes: string): number {
    const end = this.known?.matchesUndecoded ? this.skipKnown(bytes, 0) : 0;
    this.backslashes = backslashesIn(bytes.slice(0, end), this.backslashes);
    return end;
  }

  private skipKnown(text: string, start: number): number {
    const { known } = this;
    if (!known) return start;
    const { end, count } = known.linesAt(text, start);
    if (count === 0) return start;
    this.summary.addKnown(count, this.knownWidth);
    this.line += count;
    if (this.knownWidth !== this.expectedWidth) this.noteFaults(count, text.slice(start, end));
    return end;
  }

  /** Returns where the next row starts. */
  private addRow(text: string, row: Row): number {
    const { line } = this;
    this.line += linesOf(text, row);
    if (this.rows++ < this.opening.skippedRows) return row.end;
    this.summary.add(row, line);
    this.spellings?.add(row, text);
    this.known?.noteParsed();
    if (row.cells.length === 1 && row.cells[0] === '' && !row.quoted) {
      return this.skipEmptyLines(text, row.end);
    }
    if (row.strayQuote || row.spansLines || row.cells.length !== this.expectedWidth) {
      this.noteFaults(1, text.slice(row.start, row.end));
    }
    return row.end;
  }

  /** A small compressed file can hold a hundred million of them. */
  private skipEmptyLines(text: string, start: number): number {
    let position = start;
    let count = 0;
    for (; position < text.length; position++) {
      const code = text.charCodeAt(position);
      if (code !== LINE_FEED && code !== RETURN) break;
      if (code === LINE_FEED || text.charCodeAt(position + 1) !== LINE_FEED) count++;
    }
    this.summary.addKnown(count);
    this.line += count;
    return position;
  }

  private noteFaults(count: number, rows: string): void {
    this.faults += count;
    this.doubtsEscape ||= hasBackslashBeforeSyntax(rows, this.opening.dialect);
  }
}

/** Undefined if the head holds too few whole rows. */
function begin(
  head: TextHead,
  options: ReadOptions,
  whole?: WholeRead,
  given?: Dialect,
): CsvConsumer | undefined {
  const { text, complete } = head;
  const dialect = given ?? dialectOf(text, complete, options);
  for (const count of [OPENING_ROWS, SAMPLED_RECORDS]) {
    const rows = readRows(text, dialect, complete, count);
    const opening = openingOf(head, text, rows, dialect, options);
    if (!opening || (count === OPENING_ROWS && opening.skippedRows >= count)) continue;
    // A copy, because V8 keeps the whole head alive for as long as a slice of it lives.
    return new CsvConsumer(structuredClone(opening), usualWidth(rows), whole, options.spellings);
  }
  return undefined;
}

/** Reads a file a second time only if a late row suggests that the head was wrong about backslashes. */
export async function readCsv(file: DataFile, options: ReadOptions, whole?: WholeRead): Promise<Reading> {
  const text = textSource(file, 'csv', options.encoding, whole);
  let headWasAll = false;
  let best = await text.read((head) => {
    headWasAll = head.complete && head.bytes.length <= JUDGED_CHARACTERS;
    return begin(head, options, whole);
  });
  if (whole && best.consumer.doubtsEscape && options.escaper === undefined && !headWasAll) {
    const { dialect } = best.consumer.opening;
    const opposite = { ...dialect, escape: dialect.escape ? undefined : '\\' };
    const other = await text.read((head) => begin(head, options, whole, opposite));
    const [plain, escaping] = dialect.escape ? [other, best] : [best, other];
    best = escaping.consumer.faults < plain.consumer.faults ? escaping : plain;
  }
  const { opening, summary, spellings, backslashes } = best.consumer;
  const reading = readingOf(opening, summary, backslashes, options);
  if (whole?.measure) reading.sizes = reading.columns.map((_, index) => summary.columns[index]?.size ?? {});
  if (spellings) reading.spellings = spellings.columns;
  return completed(reading, best);
}
