import { PredicateError, quoted } from './error.ts';

export interface Token {
  /** A `word` may be a keyword; a `name`, written in backticks, never is. Both are in lower case. */
  kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  text: string;
  column: number;
}

const SPACE = /\s*/y;
const PLAIN_TOKENS = [
  ['number', /(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?(?![\p{L}\p{N}_])/iuy],
  ['word', /[\p{L}\p{N}_]+/uy],
  ['symbol', /<=>|<=|>=|<>|!=|==|[=<>(),+-]/y],
] as const;
// As in Spark, \% and \_ keep their backslash, which LIKE then reads.
const ESCAPES: Record<string, string> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', '%': '\\%', _: '\\_' };

function matchAt(pattern: RegExp, source: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(source)?.[0] ?? '';
}

/** Returns the text between the quotes, and where the token ends. */
function readQuoted(source: string, start: number): [string, number] {
  const quote = source.charAt(start);
  let text = '';
  for (let at = start + 1; at < source.length; at++) {
    const character = source.charAt(at);
    if (character === quote) {
      if (source[++at] !== quote) return [text, at];
      text += quote;
    } else if (character === '\\' && quote !== '`') {
      const hex = matchAt(/u[\da-fA-F]{4}/y, source, at + 1);
      const next = source.charAt(at + 1);
      text += hex ? String.fromCharCode(parseInt(hex.slice(1), 16)) : (ESCAPES[next] ?? next);
      at += hex.length || 1;
    } else text += character;
  }
  throw new PredicateError(start + 1, `this ${quote} is never closed`);
}

function readToken(source: string, start: number): [Token, number] {
  const column = start + 1;
  const first = String.fromCodePoint(source.codePointAt(start) ?? 0);
  if ('\'"`'.includes(first)) {
    const [text, end] = readQuoted(source, start);
    return [
      first === '`' ? { kind: 'name', text: text.toLowerCase(), column } : { kind: 'string', text, column },
      end,
    ];
  }
  for (const [kind, pattern] of PLAIN_TOKENS) {
    const text = matchAt(pattern, source, start);
    if (text) return [{ kind, text: text.toLowerCase(), column }, start + text.length];
  }
  const cure = '&|!'.includes(first)
    ? 'write and, or, not or concat'
    : 'put text in quotes, and an unusual key name in backticks';
  throw new PredicateError(column, `unexpected ${quoted(first)}; ${cure}`);
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; ;) {
    at += matchAt(SPACE, source, at).length;
    if (at === source.length) return tokens;
    const [token, end] = readToken(source, at);
    tokens.push(token);
    at = end;
  }
}
