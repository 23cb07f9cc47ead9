import { plainText } from '../../api/plain-text.ts';
import type { Finding } from '../../findings/finding.ts';
import { measure, type ValueSize } from '../../schema/sizes.ts';
import { type Fits, fitsByPosition, withValue } from '../../schema/spellings/index.ts';
import type { SimpleName } from '../../schema/types.ts';
import { FileRefused, type Reading, type ReadOptions } from '../format.ts';
import { failingPart, type Grok, type GrokColumn } from './compile.ts';
import type { Line } from './lines.ts';
import type { Captures } from './match.ts';

const isInteger = (bits: number) => (text: string) =>
  /^[-+]?\d{1,30}$/.test(text) &&
  (text.length < 16
    ? Math.abs(Number(text) + 0.5) < 2 ** (bits - 1)
    : BigInt.asIntN(bits, BigInt(text)) === BigInt(text));
const isReal = (text: string): boolean => /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text);

/** What the SerDe can convert a capture to. */
const CONVERSIONS = new Map<SimpleName, (text: string) => boolean>([
  ['boolean', (text) => /^(true|false)$/i.test(text)],
  ['tinyint', isInteger(8)],
  ['smallint', isInteger(16)],
  ['int', isInteger(32)],
  ['bigint', isInteger(64)],
  ['float', isReal],
  ['double', isReal],
]);

interface ColumnValues extends GrokColumn {
  /** The types that every value so far converts to. */
  parsesAs: SimpleName[];
  /** The first line with a value that does not convert to the column's own type. */
  misfitLine?: number;
  size: ValueSize;
  fits?: Fits;
}

/** All that a reading needs of a log's lines. */
export class LineSummary {
  checked = 0;
  private readonly grok: Grok;
  private readonly options: ReadOptions;
  private readonly measures: boolean;
  private readonly columns: ColumnValues[];
  private unmatched = 0;
  private firstUnmatched?: Line;

  constructor(grok: Grok, options: ReadOptions, measures = false) {
    this.grok = grok;
    this.options = options;
    this.measures = measures;
    this.columns = grok.columns.map((column) => ({ ...column, parsesAs: [...CONVERSIONS.keys()], size: {} }));
  }

  /** `captures` is null for a line that does not match, and empty for one that was not taken apart. */
  add(line: Line, captures: Captures | null): void {
    this.checked++;
    if (!captures) {
      this.unmatched++;
      // A copy, because V8 keeps a whole text alive for as long as a slice of it lives.
      this.firstUnmatched ??= structuredClone(line);
      return;
    }
    for (const column of this.columns) {
      if (column.parsesAs.length === 0 && !this.measures && !this.options.spellings) continue;
      const text = captures[column.groups.find((group) => captures[group]) ?? -1];
      if (!text || text === (this.options.MISSING ?? '-')) continue;
      if (this.measures) measure(column.size, text);
      if (this.options.spellings) column.fits = withValue(column.fits, text);
      column.parsesAs = column.parsesAs.filter((kind) => CONVERSIONS.get(kind)?.(text));
      if (column.kind !== 'string' && !column.parsesAs.includes(column.kind)) {
        column.misfitLine ??= line.number;
      }
    }
  }

  /** Throws FileRefused if no line fits the pattern or, with StrictMode, if any does not. */
  result(): Pick<Reading, 'columns' | 'findings' | 'sizes' | 'spellings'> {
    const findings = [...this.mismatchFindings(), ...this.conversionFindings()];
    const [fault] = findings;
    if (fault && (this.options.StrictMode || this.unmatched === this.checked)) {
      throw new FileRefused(fault.code, fault.message);
    }
    return {
      columns: this.columns.map(({ name, kind, parsesAs }) => ({ name, type: { kind, parsesAs } })),
      findings,
      ...(this.measures && { sizes: this.columns.map(({ size }) => size) }),
      ...(this.options.spellings && { spellings: fitsByPosition(this.columns.map(({ fits }) => fits)) }),
    };
  }

  private conversionFindings(): Finding[] {
    const column = this.columns.find(({ misfitLine }) => misfitLine !== undefined);
    if (!column) return [];
    const message = `On line ${column.misfitLine}, column ${column.name} holds a value that is not ${column.kind}, so it cannot be read. Change the capture's type, or set MISSING if the value marks a gap.`;
    return [{ code: 'GrokTypeMismatch', message }];
  }

  private mismatchFindings(): Finding[] {
    const { unmatched, checked, firstUnmatched: first } = this;
    if (!first) return [];
    const share = `${unmatched} of ${checked} checked lines (${Math.ceil((100 * unmatched) / checked)}%)`;
    const part = plainText(failingPart(this.grok, first.text), 200);
    const message = `The pattern does not match ${share}, which Athena reads as rows of NULLs: line ${first.number} fails at ${part}. Correct that part of logFormat, or make it optional.`;
    return [{ code: 'GrokMismatch', message }];
  }
}
