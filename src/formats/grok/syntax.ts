import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';

/** A piece of a grok pattern. `text` is as it was written; `source` is what RE2 is given for it. */
export type Token = { text: string } & (
  | { kind: 'reference'; pattern: string; field?: string; type?: string }
  | { kind: 'open'; source: string; field?: string }
  | { kind: 'repeat'; source: string; times: number }
  | { kind: 'close' | 'or' | 'atom' }
);

export function invalidPattern(cause: string): Problem {
  return new Problem('InvalidSpec', `The grok pattern cannot be used: ${plainText(cause, 400)}.`);
}

// Each alternative starts differently and reads forward once, so cutting a pattern up takes linear time.
const PIECE = new RegExp(
  [
    String.raw`%\{(?!\d+(?:,\d*)?\})[^}]*\}?`,
    String.raw`\\Q.*?(?:\\E|$)|\\[pPx]\{\^?\w*\}|\\x\w\w|\\.`,
    String.raw`\[\^?\]?(?:\[:\w+:\]|\\.?|[^\]\\])*\]?`,
    String.raw`\(\?[a-zA-Z-]*[:)]|\(\?P?<\w+>|\(\?<?[=!>]`,
    String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?`,
    '.',
  ].join('|'),
  'gsu',
);

function reference(text: string): Token {
  const [, pattern, field, type] = /^%\{(\w+)(?::([^:;={}]+)(?:[:;](\w+))?)?\}$/.exec(text) ?? [];
  if (pattern) return { kind: 'reference', text, pattern, field, type };
  throw invalidPattern(
    `${plainText(text, 60)} must read %{PATTERN}, %{PATTERN:column} or %{PATTERN:column:type}`,
  );
}

function opening(text: string): Token {
  if (text === '(?=' || text === '(?!') {
    throw invalidPattern(
      `look-ahead, ${text}...), cannot run in linear time; use \\b or a class such as [^,]`,
    );
  }
  if (text.endsWith(')')) return { kind: 'atom', text };
  const field = /<(\w+)>/.exec(text)?.[1];
  // An atomic group only limits backtracking, which RE2 never does.
  return { kind: 'open', text, field, source: field || text === '(' || text === '(?>' ? '(?:' : text };
}

function repetition(text: string): Token {
  const times = Math.max(1, ...(text.match(/\d+/g) ?? []).map(Number));
  const possessive = text.length > 1 && text.endsWith('+');
  return { kind: 'repeat', text, times, source: possessive ? text.slice(0, -1) : text };
}

function token(text: string): Token {
  if (text.startsWith('%{')) return reference(text);
  if (text.startsWith('(')) return opening(text);
  if (/^([*+?]|\{\d)/.test(text)) return repetition(text);
  if (/^\\[1-9k]/.test(text)) {
    throw invalidPattern(`the back-reference ${text} cannot run in linear time; spell out the choices`);
  }
  return { kind: text === ')' ? 'close' : text === '|' ? 'or' : 'atom', text };
}

/** Throws Problem('InvalidSpec'). */
export function tokenize(pattern: string): Token[] {
  return (pattern.match(PIECE) ?? []).map(token);
}

/** The definitions in `customPatterns`, by name. Throws Problem('InvalidSpec'). */
export function parseDefinitions(text: string): Map<string, string> {
  const definitions = new Map<string, string>();
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, definition] = /^\s*(\w+)\s+(\S.*)$/s.exec(line) ?? [];
    if (!name || !definition) {
      throw invalidPattern(`line ${index + 1} of customPatterns must be a name, a space and a pattern`);
    }
    definitions.set(name, definition);
  }
  return definitions;
}
