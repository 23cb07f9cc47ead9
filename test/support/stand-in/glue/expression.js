import { invalidInput } from './errors.js';
import { keyType } from './key-types.js';

const TOKEN =
  /\s*(?:'(?<text>(?:[^']|'')*)'|(?<number>-?\d+(?:\.\d+)?)|`(?<ticked>[^`]+)`|"(?<quoted>[^"]+)"|(?<word>[a-z_]\w*)|(?<sign><>|!=|<=|>=|[=<>(),]))/giy;
// Keywords of Glue's SQL parser, which are not taken as bare key names.
const RESERVED = new Set(
  `all and any as asc between by case create delete desc distinct drop else end escape exists from full group
  having in index inner insert into is join key left like limit not null offset on open or order outer primary
  replace right select set some table then top truncate union update using values when where with`.split(
    /\s+/,
  ),
);
const COMPARISONS = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

function likePattern(pattern) {
  const source = pattern
    .replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
    .replaceAll('%', '.*')
    .replaceAll('_', '.');
  return new RegExp(`^${source}$`, 's');
}

/** Each rule returns a test of a partition's values. */
class Parser {
  constructor(expression, keys) {
    const matches = [...expression.matchAll(TOKEN)];
    Object.assign(this, { expression, keys, tokens: matches.map((match) => match.groups) });
    if (matches.map(([text]) => text).join('') !== expression) throw this.unsupported();
  }

  unsupported() {
    return invalidInput(`Unsupported expression: ${this.expression}`);
  }

  accept(text) {
    const { word, sign } = this.tokens[0] ?? {};
    return (word?.toLowerCase() ?? sign) === text && Boolean(this.tokens.shift());
  }

  expect(text) {
    if (!this.accept(text)) throw this.unsupported();
  }

  separated(separator, rule) {
    const items = [rule()];
    while (this.accept(separator)) items.push(rule());
    return items;
  }

  or() {
    const tests = this.separated('or', () => this.and());
    return (values) => tests.some((test) => test(values));
  }

  and() {
    const tests = this.separated('and', () => this.term());
    return (values) => tests.every((test) => test(values));
  }

  term() {
    if (this.accept('not')) {
      const test = this.term();
      return (values) => !test(values);
    }
    if (!this.accept('(')) return this.condition();
    const test = this.or();
    this.expect(')');
    return test;
  }

  condition() {
    const key = this.key();
    if (this.accept('is')) {
      // No value is null to Glue, not even __HIVE_DEFAULT_PARTITION__.
      const negated = this.accept('not');
      this.expect('null');
      return () => negated;
    }
    const negated = this.accept('not');
    const test = this.keywordTest(key) ?? (negated ? undefined : this.comparison(key));
    if (!test) throw this.unsupported();
    return (values) => {
      const value = key.parse(values[key.position]);
      return value !== undefined && test(value) !== negated;
    };
  }

  comparison(key) {
    const compare = COMPARISONS[this.tokens.shift()?.sign];
    if (!compare) return undefined;
    const literal = this.literal(key);
    return (value) => compare(value, literal);
  }

  keywordTest(key) {
    if (this.accept('in')) {
      this.expect('(');
      const literals = new Set(this.separated(',', () => this.literal(key)));
      this.expect(')');
      return (value) => literals.has(value);
    }
    if (this.accept('between')) {
      const low = this.literal(key);
      this.expect('and');
      const high = this.literal(key);
      return (value) => value >= low && value <= high;
    }
    if (!key.isText || !this.accept('like')) return undefined;
    const pattern = likePattern(this.literal(key));
    return (value) => pattern.test(value);
  }

  key() {
    const { word, ticked, quoted } = this.tokens.shift() ?? {};
    const name = (word ?? ticked ?? quoted)?.toLowerCase();
    if (!name || (word && RESERVED.has(name))) throw this.unsupported();
    const position = this.keys.findIndex((key) => key.Name === name);
    if (position < 0) throw invalidInput(`Unknown column '${name}'`);
    const type = keyType(this.keys[position].Type);
    if (!type) throw invalidInput(`Unsupported type ${this.keys[position].Type} of column '${name}'`);
    return { ...type, position };
  }

  literal(key) {
    const { text, number } = this.tokens.shift() ?? {};
    const written = text?.replaceAll("''", "'") ?? number;
    if (written === undefined) throw this.unsupported();
    const value = key.parse(written);
    if (value === undefined) throw invalidInput(`For input string: "${written}" is not of the key's type.`);
    return value;
  }
}

/** A GetPartitions Expression as a test of a partition's values. A blank one matches everything. */
export function compileExpression(expression, keys) {
  if (expression.trim() === '') return () => true;
  const parser = new Parser(expression.trim(), keys);
  const test = parser.or();
  if (parser.tokens.length > 0) throw parser.unsupported();
  return test;
}
