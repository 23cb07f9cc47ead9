import { createContext, Script } from 'node:vm';
import type { Grok } from './compile.ts';
import type { Line } from './lines.ts';

/** The text of each group, by its number. */
export type Captures = readonly (string | null | undefined)[];

/** Far more than ordinary lines take. */
const NATIVE_TIMEOUT_MS = 50;
/** Outside these characters, the two engines differ on what a space or a dot matches. */
const PORTABLE_LINE = /^[\t -~]*$/;

const context = createContext({});
const callWork = new Script('work()');

/** In linear time, whatever the pattern and the line. Null if the line does not match. */
export function capturesOf({ regex }: Grok, text: string): Captures | null {
  if (!regex.test(text)) return null;
  const match = regex.matcher(text);
  match.find();
  return Array.from({ length: regex.groupCount() + 1 }, (_, group) => match.group(group));
}

/**
 * The captures of as many lines as V8's engine gets through in a short time. It is many times faster than capturesOf,
 * but some lines would take it for ever. Both give the same captures, so the timeout never changes a result.
 */
export function quickCaptures({ native }: Grok, lines: readonly Line[]): (Captures | null | undefined)[] {
  const found: (Captures | null | undefined)[] = [];
  if (!native || lines.length === 0) return found;
  context.work = (): void => {
    for (const { text } of lines) found.push(PORTABLE_LINE.test(text) ? native.exec(text) : undefined);
  };
  try {
    callWork.runInContext(context, { timeout: NATIVE_TIMEOUT_MS });
  } catch {
    // The remaining lines are left to capturesOf.
  }
  context.work = undefined;
  return found;
}
