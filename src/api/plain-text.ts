// Control characters, line separators, and the marks that reorder text on screen.
const INVISIBLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Makes text from S3, Glue or a manifest safe for one line of a terminal, log or status, and bounds its length. */
export function plainText(text: string, maxLength = Infinity): string {
  const bounded = text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text;
  return bounded.replace(
    INVISIBLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
