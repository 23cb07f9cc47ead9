import { plainText } from '../../api/plain-text.ts';
import { plural } from '../../api/plural.ts';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export type Style = keyof typeof STYLES;

/** One line of output. Its text may come from anywhere: it is made plain as it is written. */
export interface Line {
  text: string;
  style?: Style;
}

let isOutputLost = false;

function hasColour(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return !['0', 'false'].includes(FORCE_COLOR);
  return !NO_COLOR && stream.isTTY && TERM !== 'dumb';
}

function writeLines(stream: NodeJS.WriteStream, lines: readonly Line[]): void {
  const coloured = hasColour(stream);
  const render = ({ text, style }: Line): string =>
    coloured && style ? `\x1b[${STYLES[style]}m${plainText(text)}\x1b[0m\n` : `${plainText(text)}\n`;
  stream.write(lines.map(render).join(''));
}

/** A result, on stdout. */
export function print(lines: readonly Line[]): void {
  writeLines(process.stdout, lines);
}

/** A message that is not part of the result, on stderr. */
export function note(text: string, style?: Style): void {
  writeLines(process.stderr, [{ text, style }]);
}

/** JSON.stringify leaves some control characters raw. Escaped, they still parse to the same value. */
export function printJson(value: unknown): void {
  const json = JSON.stringify(value, null, 2).replace(/[^\n -~]+/g, (run) => plainText(run));
  process.stdout.write(`${json}\n`);
}

/** Such as `1 table` or `1,200 tables`. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${plural(count, noun)}`;
}

/** A reader that leaves, as `head` does, neither stops the work nor changes its exit code. A full disk is an error. */
export function watchOutput(): void {
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || error.code === 'ECONNRESET' || isOutputLost) return;
    isOutputLost = true;
    note(`error: Cannot write the output: ${error.message}`, 'red');
  });
}

/** Resolves once all output has left the process, to false if some could not be written. */
export async function flushOutput(): Promise<boolean> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write('', () => setImmediate(resolve)));
  }
  return !isOutputLost;
}
