import { plainText } from '../../api/plain-text.ts';
import type { Warning } from '../../api/status.ts';

const MAX_LISTED = 20;
const MAX_MESSAGE = 700;
const MAX_OBJECT = 1100;

const sortKey = ({ object = '', message }: Warning): string => `${object} ${message}`;

/** Keeps a bounded choice of any number of warnings: the same choice in whatever order they come. */
export class WarningList {
  count = 0;
  private readonly byCode = new Map<string, Warning[]>();

  add(warning: Warning): void {
    const kept = this.byCode.get(warning.code) ?? [];
    const key = sortKey(warning);
    if (kept.some((other) => sortKey(other) === key)) return;
    this.count++;
    const after = kept.findIndex((other) => sortKey(other) > key);
    kept.splice(after < 0 ? kept.length : after, 0, warning);
    this.byCode.set(warning.code, kept.slice(0, MAX_LISTED));
  }

  /** Every code gets its turn, so that a common one cannot hide a rare one. */
  static listed(lists: readonly WarningList[]): Warning[] {
    const groups = lists.flatMap(({ byCode }) => [...byCode.keys()].sort().map((code) => byCode.get(code)!));
    const inTurn = Array.from({ length: MAX_LISTED }, (_, turn) =>
      groups.flatMap((group) => group[turn] ?? []),
    );
    return inTurn
      .flat()
      .slice(0, MAX_LISTED)
      .map(({ code, message, object }) => ({
        code: plainText(code, 64),
        message: plainText(message, MAX_MESSAGE),
        ...(object !== undefined && { object: plainText(object, MAX_OBJECT) }),
      }));
  }
}
