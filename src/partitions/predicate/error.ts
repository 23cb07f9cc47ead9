import { plainText } from '../../api/plain-text.ts';

/** The message is one line, and starts with the column. */
export class PredicateError extends Error {
  constructor(
    /** Counted from 1, from the start of the whole text. */
    readonly column: number,
    cause: string,
  ) {
    super(`column ${column}: ${plainText(cause, 400)}`);
  }
}

export const quoted = (text: string): string => `"${plainText(text, 40)}"`;
