import type { Field } from '../../schema/types.ts';
import { DEFAULT_PARTITION } from '../hive-path.ts';
import { cast, coerce, convert } from './casts.ts';
import { comparer } from './comparison.ts';
import { PredicateError, quoted } from './error.ts';
import { applyFunction, constantText } from './functions.ts';
import { likeMatcher, likePrefix } from './like.ts';
import { joined, negation } from './logic.ts';
import type { Expression, ExpressionOf } from './syntax.ts';
import {
  ANYTHING,
  constantTerm,
  derivedTerm,
  FALSE,
  NULL,
  strict,
  type Term,
  Unknown,
  type Value,
  valueOfTruths,
} from './values.ts';

export interface Scope {
  keys: readonly Field[];
  today: Date;
}

function bindKey({ name, column }: ExpressionOf<'key'>, keys: readonly Field[]): Term {
  const position = keys.findIndex((key) => key.name.toLowerCase() === name);
  const key = keys[position];
  if (!key) {
    const known =
      keys.length > 0 ? `the keys are ${keys.map((each) => each.name).join(', ')}` : 'the table has none';
    throw new PredicateError(column, `${quoted(name)} is not a partition key; ${known}`);
  }
  const evaluate = (values: readonly string[]): Value =>
    values[position] === DEFAULT_PARTITION ? null : (values[position] ?? ANYTHING);
  return cast({ type: 'string', column, constant: false, evaluate }, key.type);
}

function bindLiteral({ type, text, column }: ExpressionOf<'literal'>): Term {
  if (type === 'null') return constantTerm(type, column, null);
  const numeric = /[.e]/.test(text) ? 'double' : 'integer';
  return coerce(constantTerm('string', column, text), type === 'number' ? numeric : type);
}

function bindComparison({ operand, tests, join, column }: ExpressionOf<'compare'>, scope: Scope): Term {
  const left = bind(operand, scope);
  const bound = tests.map(({ operator, against }) => {
    const right = bind(against, scope);
    return { right, compare: comparer(operator, left, right) };
  });
  return derivedTerm(
    'boolean',
    column,
    [left, ...bound.map(({ right }) => right)],
    ([value = null, ...others]) =>
      joined(
        join,
        bound.map(({ compare }, index) => compare(value, others[index] ?? null)),
      ),
  );
}

function bindLike({ operand, pattern, column }: ExpressionOf<'like'>, scope: Scope): Term {
  const text = constantText(bind(pattern, scope), 'the pattern');
  const [matches, start] = [likeMatcher(text), likePrefix(text)];
  const estimate = ([value]: Value[]): Value => {
    const ruledOut =
      value instanceof Unknown && !value.prefix.startsWith(start) && !start.startsWith(value.prefix);
    return ruledOut ? valueOfTruths(FALSE | NULL) : ANYTHING;
  };
  return derivedTerm(
    'boolean',
    column,
    [convert(bind(operand, scope), 'string')],
    strict<[string]>(([value]) => matches(value), estimate),
  );
}

/** Gives an expression its type and its meaning for a table's keys. Throws PredicateError. */
export function bind(expression: Expression, scope: Scope): Term {
  const { column } = expression;
  switch (expression.kind) {
    case 'key':
      return bindKey(expression, scope.keys);
    case 'literal':
      return bindLiteral(expression);
    case 'call':
      return applyFunction(
        expression.name,
        expression.args.map((arg) => bind(arg, scope)),
        column,
        scope.today,
      );
    case 'cast':
      return cast(bind(expression.operand, scope), expression.to);
    case 'compare':
      return bindComparison(expression, scope);
    case 'like':
      return bindLike(expression, scope);
    case 'isNull':
      return derivedTerm('boolean', column, [bind(expression.operand, scope)], ([value]) =>
        value instanceof Unknown ? ANYTHING : value === null,
      );
    case 'not':
      return derivedTerm('boolean', column, [bindCondition(expression.operand, scope)], ([value]) =>
        negation(value),
      );
    case 'join': {
      const operands = expression.operands.map((operand) => bindCondition(operand, scope));
      return derivedTerm('boolean', column, operands, (values) => joined(expression.join, values));
    }
  }
}

export function bindCondition(expression: Expression, scope: Scope): Term {
  const term = bind(expression, scope);
  if (term.type === 'boolean' || term.type === 'null') return term;
  throw new PredicateError(
    expression.column,
    `this ${term.type} is not a condition; compare it with something`,
  );
}
