import {
  type Field,
  type HiveType,
  MAX_NESTING,
  MAX_PRECISION,
  MAX_TEXT_LENGTH,
  SIMPLE_TYPES,
} from './types.ts';

export class TypeSyntaxError extends Error {}

const ALIASES = new Map([
  ['integer', 'int'],
  ['long', 'bigint'],
  ['real', 'float'],
  ['numeric', 'decimal'],
]);

class TypeParser {
  private readonly text: string;
  private position = 0;

  private readonly takesEvidence: boolean;

  constructor(text: string, takesEvidence = false) {
    this.takesEvidence = takesEvidence;
    this.text = text.toLowerCase();
  }

  whole(): HiveType {
    const type = this.type(0);
    if (this.take(/\s*$/y) === undefined) this.fail('expected the end of the type');
    return type;
  }

  private type(depth: number): HiveType {
    if (depth > MAX_NESTING) this.fail(`nested deeper than ${MAX_NESTING} levels`);
    const word = this.take(/\s*([a-z]+)/y) ?? this.fail('expected a type');
    const kind = ALIASES.get(word) ?? word;
    const child = (): HiveType => this.type(depth + 1);
    if (this.takesEvidence && kind === 'hugeint') return { kind: 'bigint', exceedsDouble: true };
    if (this.takesEvidence && (kind === 'nulls' || kind === 'rowless')) {
      const stored = this.between('<', '>', child);
      return {
        kind: 'void',
        ...(stored.kind !== 'void' && { stored }),
        ...(kind === 'rowless' && { rowless: true }),
      };
    }
    switch (kind) {
      case 'void':
        return { kind };
      case 'decimal':
        return this.decimal();
      case 'char':
      case 'varchar':
        return {
          kind,
          length: this.between('(', ')', () => this.integer('the length', 1, MAX_TEXT_LENGTH[kind])),
        };
      case 'array':
        return { kind, element: this.between('<', '>', child) };
      case 'map':
        return this.between('<', '>', () => ({ kind, key: child(), value: this.after(',', child) }));
      case 'uniontype':
        return { kind, members: this.between('<', '>', () => this.list(child)) };
      case 'struct':
        return { kind, fields: this.after('<', () => this.fields(child)) };
      default: {
        const simple = SIMPLE_TYPES.find((name) => name === kind);
        if (simple) return { kind: simple };
        this.position -= word.length;
        return this.fail(`"${word.slice(0, 40)}" is not a Hive type`);
      }
    }
  }

  private decimal(): HiveType {
    if (!this.skip('(')) return { kind: 'decimal', precision: 10, scale: 0 };
    const precision = this.integer('the precision', 1, MAX_PRECISION);
    const scale = this.skip(',') ? this.integer('the scale', 0, precision) : 0;
    return this.after(')', () => ({ kind: 'decimal', precision, scale }));
  }

  private fields(child: () => HiveType): Field[] {
    if (this.skip('>')) return [];
    const names = new Set<string>();
    const fields = this.list(() => {
      const quoted = this.take(/\s*`((?:[^`]|``)+)`/y)?.replaceAll('``', '`');
      const name = quoted ?? this.take(/([^:<>,`]+)/y)?.trim();
      if (!name) this.fail('expected a field name');
      if (names.has(name)) this.fail(`the field "${name.slice(0, 40)}" is repeated`);
      names.add(name);
      return { name, type: this.after(':', child) };
    });
    return this.after('>', () => fields);
  }

  private list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.skip(',')) items.push(item());
    return items;
  }

  private integer(what: string, min: number, max: number): number {
    const value = Number(this.take(/\s*(\d+)/y));
    return value >= min && value <= max ? value : this.fail(`${what} must be from ${min} to ${max}`);
  }

  private between<T>(open: string, close: string, read: () => T): T {
    const value = this.after(open, read);
    return this.after(close, () => value);
  }

  private after<T>(symbol: string, read: () => T): T {
    return this.skip(symbol) ? read() : this.fail(`expected "${symbol}"`);
  }

  private skip(symbol: string): boolean {
    this.take(/\s*/y);
    if (this.text[this.position] !== symbol) return false;
    this.position++;
    return true;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (!match) return undefined;
    this.position = pattern.lastIndex;
    return match[1] ?? '';
  }

  private fail(cause: string): never {
    throw new TypeSyntaxError(`${cause} at character ${this.position + 1}`);
  }
}

/** Throws TypeSyntaxError, which says where. */
export function parseType(text: string): HiveType {
  return new TypeParser(text).whole();
}

/** The same for what printWithEvidence gives. */
export const parseTypeWithEvidence = (text: string): HiveType => new TypeParser(text, true).whole();
