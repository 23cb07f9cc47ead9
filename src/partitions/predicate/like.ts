/**
 * Compiles a LIKE pattern to a test that reads its text once and never backtracks.
 * Bit n of the state is set while the first n single-character parts of the pattern can have matched.
 */
export function likeMatcher(pattern: string): (text: string) => boolean {
  const literals = new Map<string, bigint>();
  let anyCharacter = 0n;
  let repeats = 0n;
  let last = 1n;
  for (const [part, escaped] of pattern.matchAll(/\\(.)|./gsu)) {
    if (part === '%') {
      repeats |= last;
      continue;
    }
    last <<= 1n;
    if (part === '_') anyCharacter |= last;
    else literals.set(escaped ?? part, (literals.get(escaped ?? part) ?? 0n) | last);
  }
  return (text) => {
    let state = 1n;
    for (const character of text) {
      state = ((state << 1n) & (anyCharacter | (literals.get(character) ?? 0n))) | (state & repeats);
    }
    return (state & last) !== 0n;
  };
}

/** What every match starts with. */
export const likePrefix = (pattern: string): string => pattern.split(/[%_\\]/, 1)[0] ?? '';
