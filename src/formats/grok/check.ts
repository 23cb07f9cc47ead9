import type { FormatOptions } from '../../api/format-options.ts';
import { plainText } from '../../api/plain-text.ts';
import type { Field, SimpleName } from '../../schema/types.ts';
import { FileRefused, type Finding } from '../format.ts';
import { failingPart, type Grok, type GrokColumn } from './compile.ts';
import type { Line } from './lines.ts';

/** Taking a line apart costs many times more than matching it, so only some are, unless StrictMode is on. */
const LINES_TAKEN_APART = 50;

const isInteger = (bits: number) => (text: string) =>
  /^[-+]?\d{1,30}$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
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

interface Cell {
  line: number;
  text: string;
}

function cellsByColumn(grok: Grok, lines: readonly Line[], options: FormatOptions): Cell[][] {
  const stride = options.StrictMode ? 1 : Math.ceil(lines.length / LINES_TAKEN_APART);
  const cells = grok.columns.map((): Cell[] => []);
  for (const line of lines.filter((_, index) => index % stride === 0)) {
    const match = grok.regex.matcher(line.text);
    match.find();
    for (const [index, { groups }] of grok.columns.entries()) {
      const text = groups.map((group) => match.group(group)).find(Boolean);
      if (text && text !== (options.MISSING ?? '-')) cells[index]?.push({ line: line.number, text });
    }
  }
  return cells;
}

function fieldOf({ name, kind }: GrokColumn, cells: readonly Cell[]): Field {
  const parsesAs = [...CONVERSIONS]
    .filter(([, converts]) => cells.every((cell) => converts(cell.text)))
    .map(([other]) => other);
  return { name, type: { kind, parsesAs } };
}

function conversionFindings({ name, kind }: GrokColumn, cells: readonly Cell[]): Finding[] {
  const misfit = cells.find((cell) => CONVERSIONS.get(kind)?.(cell.text) === false);
  if (!misfit) return [];
  const message = `On line ${misfit.line}, column ${name} holds a value that is not ${kind}, so it cannot be read. Change the capture's type, or set MISSING if the value marks a gap.`;
  return [{ code: 'GrokTypeMismatch', message }];
}

function mismatchFindings(grok: Grok, unmatched: readonly Line[], total: number): Finding[] {
  const [first] = unmatched;
  if (!first) return [];
  const share = `${unmatched.length} of ${total} sampled lines (${Math.ceil((100 * unmatched.length) / total)}%)`;
  const part = plainText(failingPart(grok, first.text), 200);
  const message = `The pattern does not match ${share}, which Athena reads as rows of NULLs: line ${first.number} fails at ${part}. Correct that part of logFormat, or make it optional.`;
  return [{ code: 'GrokMismatch', message }];
}

/** Throws FileRefused if no line fits the pattern or, with StrictMode, if any does not. */
export function checkLines(
  grok: Grok,
  lines: readonly Line[],
  options: FormatOptions,
): { columns: Field[]; findings: Finding[] } {
  const matched: Line[] = [];
  const unmatched: Line[] = [];
  for (const line of lines) (grok.regex.test(line.text) ? matched : unmatched).push(line);
  const cells = cellsByColumn(grok, matched, options);
  const findings = [
    ...mismatchFindings(grok, unmatched, lines.length),
    ...grok.columns.flatMap((column, index) => conversionFindings(column, cells[index] ?? [])).slice(0, 1),
  ];
  const [fault] = findings;
  if (fault && (options.StrictMode || matched.length === 0)) throw new FileRefused(fault.code, fault.message);
  return { columns: grok.columns.map((column, index) => fieldOf(column, cells[index] ?? [])), findings };
}
