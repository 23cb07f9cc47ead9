// Glue allows 255 bytes; the rest is room for a suffix.
const MAX_NAME_BYTES = 240;
const SAFE_NAME = /^[a-z0-9_]{1,240}$/;

/** Letters, digits and underscores, in lower case: safe in a query and in a type. Empty if none is left. */
export function safeName(raw: string): string {
  const lower = raw.toLowerCase();
  if (SAFE_NAME.test(lower)) return lower;
  const words =
    lower
      .slice(0, 4 * MAX_NAME_BYTES)
      .normalize('NFC')
      // Engines judge a name by UTF-16 units, and half of a letter is no letter.
      .replace(/[\u{10000}-\u{10ffff}]/gu, ' ')
      .match(/[\p{L}\p{Nd}_]+/gu) ?? [];
  return Buffer.from(words.join('_'))
    .toString('utf8', 0, MAX_NAME_BYTES)
    .replace(/\ufffd+$/, '');
}

/** Distinct, safe names in the same order. A blank one is named by position; a repeat gets _2, _3 and so on. */
export function columnNames(raw: readonly string[]): string[] {
  const names = raw.map((name, index) => safeName(name) || `col${index}`);
  const taken = new Set(names);
  const lastSuffix = new Map<string, number>();
  const distinct = names.map((name) => {
    let suffix = (lastSuffix.get(name) ?? 0) + 1;
    while (suffix > 1 && taken.has(`${name}_${suffix}`)) suffix++;
    lastSuffix.set(name, suffix);
    const result = suffix === 1 ? name : `${name}_${suffix}`;
    taken.add(result);
    return result;
  });
  // A copy, because V8 keeps the whole head of a file alive for as long as a slice of it lives.
  return structuredClone(distinct);
}
