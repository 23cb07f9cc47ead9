// Web pages, chat programs and word processors put in characters that look like YAML's syntax, and are text to it.

export interface Lookalike {
  line: number;
  message: string;
}

const SPACE = String.raw`[\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]`;
const INVISIBLE = String.raw`[\u00ad\u200b-\u200f\u2060\ufeff]`;
const START = '^ *(?:- +)*';
const KEY = String.raw`["']?[\w./-]+["']?`;

/** Where a space or an invisible character changes the meaning: at either end of a line, a key or a value. */
const atAnEdge = (character: string): RegExp =>
  new RegExp(`${START}(?:-|---|${KEY}(?:: *)?)?(${character})|(${character}) *$|[[,] *(${character})`);

const KINDS: readonly (readonly [pattern: RegExp, what: string, cure: string])[] = [
  [atAnEdge(SPACE), 'a no-break or other special space', 'replace it with a plain space'],
  [atAnEdge(INVISIBLE), 'an invisible character', 'delete it'],
  [new RegExp(`${START}(?:${KEY}: +\\[?)?([‘’“”„])`), 'a curly quote', 'replace it with a straight one'],
  [new RegExp(`${START}([‐-―−•])[- –—]`), 'a long dash or a bullet', 'replace it with a hyphen'],
  [new RegExp(`${START}${KEY}(：)`), 'a full-width colon', 'replace it with a colon and a space'],
  [/^(`)``/, 'a Markdown fence', 'remove the lines of backticks'],
  [/(\r)[^\n]/, 'a carriage return with no line feed', 'save the file with LF or CRLF line ends'],
];

/** The first line of each kind. `firstLine` is the number of the line on which the text starts. */
export function findLookalikes(text: string, firstLine: number): Lookalike[] {
  const lines = text.split(/\r?\n/).map((line) => (/^ *#[^\r]*$/.test(line) ? '' : line));
  const found = KINDS.flatMap(([pattern, what, cure]) => {
    const index = lines.findIndex((line) => pattern.test(line));
    if (index < 0) return [];
    const character = pattern.exec(lines[index]!)!.slice(1).find(Boolean)!;
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return { line: firstLine + index, message: `has ${what} (U+${code}): ${cure}` };
  });
  return found.sort((a, b) => a.line - b.line);
}
