import type { FormatOptions } from '../../api/format-options.ts';
import type { WholeRead } from '../format.ts';
import type { TextConsumer } from '../text/whole.ts';
import { LineSummary } from './check.ts';
import type { Grok } from './compile.ts';
import { affordableCharacters, type Line, wholeLines } from './lines.ts';
import { capturesOf, quickCaptures } from './match.ts';

/** The linear engine takes a few milliseconds for this many characters. */
const CHARACTERS_PER_PAUSE = 4096;

/** Gives every line of a log to a summary, except those too long to match in bounded time. */
export class LogConsumer implements TextConsumer {
  readonly grok: Grok;
  readonly summary: LineSummary;
  /** Lines that are not blank. */
  records = 0;
  private readonly whole: WholeRead;
  private nextNumber = 1;

  constructor(grok: Grok, options: FormatOptions, whole: WholeRead) {
    this.grok = grok;
    this.summary = new LineSummary(grok, options, whole.measure);
    this.whole = whole;
  }

  take(text: string, last: boolean): number | Promise<number> {
    const { lines, end, nextNumber } = wholeLines(text, last, Infinity, this.nextNumber);
    this.nextNumber = nextNumber;
    this.records += lines.length;
    const longest = affordableCharacters(this.grok);
    const affordable = lines.filter((line) => line.text.length <= longest);
    return affordable.length === 0 ? end : this.check(affordable).then(() => end);
  }

  private async check(lines: readonly Line[]): Promise<void> {
    const quick = quickCaptures(this.grok, lines);
    let characters = 0;
    for (const [index, line] of lines.entries()) {
      const captures = quick[index];
      this.summary.add(line, captures === undefined ? capturesOf(this.grok, line.text) : captures);
      if ((characters += line.text.length) < CHARACTERS_PER_PAUSE) continue;
      characters = 0;
      await this.whole.charge(0);
    }
  }
}
