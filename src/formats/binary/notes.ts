import type { Finding } from '../../findings/finding.ts';
import { MAX_PRECISION, type HiveType } from '../../schema/types.ts';

const MAX_SHOWN_NAME = 80;
const MAX_SHOWN_COLUMNS = 3;

/** A name from a file, fit for a one-line message. */
export function quoted(name: string): string {
  const shown = name.length > MAX_SHOWN_NAME ? `${name.slice(0, MAX_SHOWN_NAME)}...` : name;
  return JSON.stringify(shown).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?');
}

/** Only the start of a path is ever shown, so a huge name is not copied into each path below it. */
export const childPath = (parent: string, name: string): string =>
  parent ? `${parent.slice(0, MAX_SHOWN_NAME)}.${name}` : name;

/** Collects what is wrong with columns, as one finding for each cause however many columns share it. */
export class ColumnNotes {
  private readonly causes = new Map<string, { code: Finding['code']; paths: string[] }>();

  /** The message is the cause, then the cure, and follows the names of the columns. */
  add(path: string, { code, message }: Finding): void {
    const cause = this.causes.get(message) ?? { code, paths: [] };
    if (cause.paths.at(-1) !== path) cause.paths.push(path);
    this.causes.set(message, cause);
  }

  findings(): Finding[] {
    return [...this.causes].map(([message, { code, paths }]) => {
      const names = paths.slice(0, MAX_SHOWN_COLUMNS).map(quoted).join(', ');
      const rest = paths.length > MAX_SHOWN_COLUMNS ? ` and ${paths.length - MAX_SHOWN_COLUMNS} more` : '';
      return { code, message: `${paths.length > 1 ? 'Columns' : 'Column'} ${names}${rest}: ${message}.` };
    });
  }
}

export function leftOut(what: string, cure: string): Finding {
  return { code: 'UnsupportedType', message: `left out, because Athena cannot read ${what}. ${cure}` };
}

/** Undefined for a decimal that no engine has. */
export function decimalType(precision: number, scale: number): HiveType | undefined {
  const valid = precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
  return valid ? { kind: 'decimal', precision, scale } : undefined;
}

export const ODD_DECIMAL = leftOut(
  `a decimal of over ${MAX_PRECISION} digits, or with a scale outside them`,
  'Write it with fewer digits, or as a string',
);

export const EMPTY_STRUCT = leftOut('a struct without readable fields', 'Give it a field, or drop it');

export const UNION: Finding = {
  code: 'UnsupportedType',
  message: 'a union, which Trino reads as a struct and Athena does not support. Write it as a struct',
};

export function unsupportedCodec(codec: string, cure: string): Finding {
  return {
    code: 'UnsupportedEncoding',
    message: `The file is compressed with ${codec}, which Athena may not read and Trino does not. Write it with ${cure}.`,
  };
}
