import { plainMessage, plainText } from '../../api/plain-text.ts';
import type { Warning } from '../../api/status.ts';
import type { Finding } from '../../findings/finding.ts';
import type { PassReport } from '../pass.ts';

/** How many warnings status lists. */
export const MAX_LISTED = 20;
const MAX_MESSAGE = 700;
const MAX_OBJECT = 1100;

const sortKey = ({ object = '', message }: Warning): string => `${object} ${message}`;

/** Keeps a bounded choice of any number of warnings: the same choice in whatever order they come. */
export class WarningList {
  count = 0;
  private readonly groups = new Map<string, Finding[]>();

  add(warning: Finding): void {
    const group = `${warning.rejects ? 0 : 1} ${warning.code}`;
    const kept = this.groups.get(group) ?? [];
    const key = sortKey(warning);
    if (kept.some((other) => sortKey(other) === key)) return;
    this.count++;
    const after = kept.findIndex((other) => sortKey(other) > key);
    kept.splice(after < 0 ? kept.length : after, 0, warning);
    this.groups.set(group, kept.slice(0, MAX_LISTED));
  }

  /** Rejections come first. Then every code gets its turn, so that a common one cannot hide a rare one. */
  get kept(): Finding[] {
    const groups = [...this.groups.keys()].sort().map((name) => this.groups.get(name)!);
    const inTurn = Array.from({ length: MAX_LISTED }, (_, turn) =>
      groups.flatMap((group) => group[turn] ?? []),
    );
    return inTurn.flat();
  }
}

/** Puts a warning at the head of a pass's list. One that no longer fits is counted as omitted. */
export function withFirstWarning(facts: PassReport['facts'], warning: Warning): PassReport['facts'] {
  const all = [warning, ...(facts.warnings ?? [])];
  const warnings = all.slice(0, MAX_LISTED);
  const omitted = (facts.warningsOmitted ?? 0) + all.length - warnings.length;
  return { ...facts, warnings, warningsOmitted: omitted || undefined };
}

/** The warning as status shows it. */
export function shownWarning({ code, message, object, rejects }: Finding): Warning {
  return {
    code: plainText(code, 64),
    message: plainMessage(rejects ? `Rejected: ${message}` : message, MAX_MESSAGE),
    ...(object !== undefined && { object: plainText(object, MAX_OBJECT) }),
  };
}

/** The same for a sentence that already says that something was rejected. */
export const shownCause = ({ message, object = '' }: Warning): string =>
  `${plainText(object, MAX_OBJECT)}: ${plainMessage(message, MAX_MESSAGE - 'Rejected: '.length)}`;
