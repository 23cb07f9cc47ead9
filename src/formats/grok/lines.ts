import type { FileRefused } from '../format.ts';
import { limitExceeded } from '../limits.ts';
import type { Grok } from './compile.ts';

/** Characters times the pattern's instructions: the most steps that matching can take, on any machine. */
const MAX_STEPS = 50_000_000;
/** A step may copy all the captures so far, and copying this many costs as much as the step itself. */
const CAPTURES_PER_STEP = 20;

export interface Line {
  /** Counted from 1, blank lines included. */
  number: number;
  text: string;
  /** Where the line ends in the text. */
  end: number;
}

export interface Lines {
  /** Without the blank ones. */
  lines: Line[];
  /** Where the next line starts, and its number. */
  end: number;
  nextNumber: number;
}

/** The first whole lines of a text, which starts with the line `firstNumber`. */
export function wholeLines(text: string, complete: boolean, maxLines: number, firstNumber = 1): Lines {
  const lines: Line[] = [];
  const lineBreak = /\r\n?|\n/g;
  let start = 0;
  let number = firstNumber;
  for (; start < text.length && lines.length < maxLines; number++) {
    const found = lineBreak.exec(text);
    if (!found && !complete) break;
    const end = found ? lineBreak.lastIndex : text.length;
    const line = text.slice(start, found?.index);
    if (line.trim() !== '') lines.push({ number, text: line, end });
    start = end;
  }
  return { lines, end: start, nextNumber: number };
}

export function affordableCharacters({ regex }: Grok): number {
  return Math.floor(MAX_STEPS / regex.programSize() / (1 + regex.groupCount() / CAPTURES_PER_STEP));
}

export function isAffordable(line: Line, grok: Grok): boolean {
  return line.text.length <= affordableCharacters(grok);
}

/** As many lines as bounded work allows. Counting steps, not seconds, keeps the outcome the same every time. */
export function affordableLines(lines: readonly Line[], grok: Grok): Line[] {
  const allowed = affordableCharacters(grok);
  let left = allowed;
  const chosen = lines.filter(({ text }) => {
    if (text.length > left) return false;
    left -= text.length;
    return true;
  });
  if (chosen.length > 0 || lines.length === 0) return chosen;
  throw linesTooLong(grok);
}

export function linesTooLong(grok: Grok): FileRefused {
  return limitExceeded(
    `Every line is over ${affordableCharacters(grok)} characters long, the most for a pattern of this size`,
  );
}
