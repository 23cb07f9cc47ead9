import { parseType, TypeSyntaxError } from '../../schema/parse.ts';
import type { HiveType } from '../../schema/types.ts';
import { PredicateError, quoted } from './error.ts';
import { type Expression, type FunctionName, FUNCTIONS, type Operator, type Test } from './syntax.ts';
import { type Token, tokenize } from './tokens.ts';

const MAX_DEPTH = 100;
const KEYWORDS = ['and', 'or', 'not', 'in', 'between', 'like', 'is', 'as'];
const OPERATORS = new Map<string, Operator>([
  ...(['=', '<>', '<', '<=', '>', '>=', '<=>'] as const).map((operator) => [operator, operator] as const),
  ['==', '='],
  ['!=', '<>'],
]);

const isFunction = (name: string): name is FunctionName => Object.hasOwn(FUNCTIONS, name);

class Parser {
  private readonly tokens: Token[];
  private readonly end: Token;
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = tokenize(text);
    this.end = { kind: 'end', text: '', column: text.length + 1 };
  }

  whole(): Expression {
    const expression = this.or();
    return this.next === this.end ? expression : this.fail('"and", "or" or the end');
  }

  private or(): Expression {
    return this.nested(() => this.joined('or', () => this.joined('and', () => this.not())));
  }

  private joined(join: 'and' | 'or', operand: () => Expression): Expression {
    const operands = this.separated(join, operand);
    const [first] = operands;
    return operands.length === 1 ? first : { kind: 'join', join, operands, column: first.column };
  }

  private not(): Expression {
    const { column } = this.next;
    return this.skip('not')
      ? { kind: 'not', operand: this.nested(() => this.not()), column }
      : this.condition();
  }

  private condition(): Expression {
    const operand = this.value();
    const { kind, text, column } = this.next;
    const operator = kind === 'symbol' && OPERATORS.get(text);
    if (operator) {
      this.position++;
      return { kind: 'compare', operand, join: 'and', tests: [this.test(operator)], column };
    }
    const is = this.skip('is');
    const negated = this.skip('not');
    const test: Expression | undefined = is
      ? this.before('null', { kind: 'isNull', operand, column })
      : this.keywordTest(operand, column);
    if (!negated) return test ?? operand;
    return { kind: 'not', operand: test ?? this.fail('"in", "between" or "like"'), column };
  }

  private keywordTest(operand: Expression, column: number): Expression | undefined {
    if (this.skip('like')) return { kind: 'like', operand, pattern: this.value(), column };
    if (this.skip('between')) {
      return {
        kind: 'compare',
        operand,
        join: 'and',
        tests: [this.before('and', this.test('>=')), this.test('<=')],
        column,
      };
    }
    if (!this.skip('in')) return undefined;
    this.expect('(');
    return this.before(')', {
      kind: 'compare',
      operand,
      join: 'or',
      tests: this.separated(',', () => this.test('=')),
      column,
    });
  }

  private test(operator: Operator): Test {
    return { operator, against: this.value() };
  }

  private value(): Expression {
    const value = this.skip('(') ? this.before(')', this.or()) : this.atom();
    if (!this.sees('+') && !this.sees('-')) return value;
    throw new PredicateError(
      this.next.column,
      'arithmetic is not supported; use date_add or date_sub for dates, and put text in quotes',
    );
  }

  private atom(): Expression {
    const { column } = this.next;
    const sign = ['-', '+'].find((symbol) => this.skip(symbol));
    const { kind, text } = this.next;
    if (sign && kind !== 'number') this.fail('a number');
    if (kind === 'end' || kind === 'symbol' || KEYWORDS.some((word) => this.sees(word))) {
      this.fail('a partition key or a value');
    }
    this.position++;
    if (kind === 'word') return this.word(text, column);
    return kind === 'name'
      ? { kind: 'key', name: text, column }
      : { kind: 'literal', type: kind, text: (sign ?? '') + text, column };
  }

  private word(word: string, column: number): Expression {
    if (this.skip('(')) {
      return this.before(')', word === 'cast' ? this.cast(column) : this.call(word, column));
    }
    if (word === 'current_date') return { kind: 'call', name: word, args: [], column };
    if (word === 'null') return { kind: 'literal', type: 'null', text: word, column };
    if (word === 'true' || word === 'false') return { kind: 'literal', type: 'boolean', text: word, column };
    const { kind, text } = this.next;
    if (kind !== 'string' || (word !== 'date' && word !== 'timestamp')) {
      return { kind: 'key', name: word, column };
    }
    this.position++;
    return { kind: 'literal', type: word, text, column };
  }

  private call(name: string, column: number): Expression {
    if (!isFunction(name)) {
      const known = ['cast', ...Object.keys(FUNCTIONS)].join(', ');
      throw new PredicateError(column, `the function ${quoted(name)} is not supported; these are: ${known}`);
    }
    const args = this.sees(')') ? [] : this.separated(',', () => this.or());
    if (!this.sees(')')) this.fail('"," or ")"');
    const [least, most] = FUNCTIONS[name];
    if (args.length >= least && args.length <= most) return { kind: 'call', name, args, column };
    const wanted = least === most ? least : `${least} or ${most === Infinity ? 'more' : most}`;
    throw new PredicateError(column, `${name} takes ${wanted} arguments, not ${args.length}`);
  }

  private cast(column: number): Expression {
    return { kind: 'cast', operand: this.before('as', this.or()), to: this.type(), column };
  }

  private type(): HiveType {
    const { column } = this.next;
    let text = this.take('word', 'a type');
    if (this.skip('(')) {
      text += this.before(')', `(${this.separated(',', () => this.take('number', 'a number')).join()})`);
    }
    try {
      return parseType(text);
    } catch (error) {
      throw error instanceof TypeSyntaxError
        ? new PredicateError(column, `${quoted(text)} is not a type; use one such as int, string or date`)
        : error;
    }
  }

  private nested(read: () => Expression): Expression {
    if (++this.depth > MAX_DEPTH) {
      throw new PredicateError(this.next.column, `nested deeper than ${MAX_DEPTH} levels`);
    }
    const expression = read();
    this.depth--;
    return expression;
  }

  private separated<T>(separator: string, item: () => T): [T, ...T[]] {
    const items: [T, ...T[]] = [item()];
    while (this.skip(separator)) items.push(item());
    return items;
  }

  private get next(): Token {
    return this.tokens[this.position] ?? this.end;
  }

  private sees(text: string): boolean {
    return this.next.text === text && (this.next.kind === 'word' || this.next.kind === 'symbol');
  }

  private skip(text: string): boolean {
    return this.sees(text) && ++this.position > 0;
  }

  private expect(text: string): void {
    if (!this.skip(text)) this.fail(`"${text}"`);
  }

  /** Passes on what has just been read, once `closer` has followed it. */
  private before<const T>(closer: string, read: T): T {
    this.expect(closer);
    return read;
  }

  private take(kind: Token['kind'], wanted: string): string {
    const token = this.next;
    if (token.kind !== kind) this.fail(wanted);
    this.position++;
    return token.text;
  }

  private fail(wanted: string): never {
    const { kind, text, column } = this.next;
    throw new PredicateError(
      column,
      `expected ${wanted}, found ${kind === 'end' ? 'the end' : quoted(text)}`,
    );
  }
}

export const parseExpression = (text: string): Expression => new Parser(text).whole();
