import type { Finding } from '../format.ts';

const MAX_SHOWN_NAME = 80;
const MAX_SHOWN_COLUMNS = 3;

/** A name from a file, fit for a one-line message. */
export function quoted(name: string): string {
  const shown = name.length > MAX_SHOWN_NAME ? `${name.slice(0, MAX_SHOWN_NAME)}...` : name;
  return JSON.stringify(shown).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?');
}

export const childPath = (parent: string, name: string): string => (parent ? `${parent}.${name}` : name);

/** Collects what is wrong with columns, as one finding for each cause however many columns share it. */
export class ColumnNotes {
  private readonly causes = new Map<string, { code: string; paths: Set<string> }>();

  /** The message is the cause, then the cure, and follows the names of the columns. */
  add(path: string, { code, message }: Finding): void {
    const cause = this.causes.get(message) ?? { code, paths: new Set() };
    cause.paths.add(path);
    this.causes.set(message, cause);
  }

  findings(): Finding[] {
    return [...this.causes].map(([message, { code, paths }]) => {
      const names = [...paths].slice(0, MAX_SHOWN_COLUMNS).map(quoted).join(', ');
      const rest = paths.size > MAX_SHOWN_COLUMNS ? ` and ${paths.size - MAX_SHOWN_COLUMNS} more` : '';
      return { code, message: `${paths.size > 1 ? 'columns' : 'column'} ${names}${rest}: ${message}` };
    });
  }
}

export function leftOut(what: string, cure: string): Finding {
  return { code: 'UnsupportedType', message: `left out, because Athena cannot read ${what}. ${cure}` };
}

export const WIDE_DECIMAL = leftOut('a decimal of over 38 digits', 'Write it with fewer, or as a string');

export const UNION: Finding = {
  code: 'UnsupportedType',
  message: 'a union, which Trino reads as a struct and Athena does not support. Write it as a struct',
};
