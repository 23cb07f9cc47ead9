// Glue's filter only saves reading, so whatever Glue might judge otherwise than Spark is left out of it.
// NOT is worked into the comparisons: leaving a part out must always widen the result.
import { DEFAULT_PARTITION } from '../hive-path.ts';
import { bind, type Scope } from './binder.ts';
import { likePrefix } from './like.ts';
import type { Expression, ExpressionOf, Operator, Test } from './syntax.ts';

const MAX_LENGTH = 2048;
const MAX_PARENTHESES = 3;
// The words that Glue's SQL parser does not take as names.
const RESERVED = new Set(
  `all and any as asc begin between by case create delete desc distinct do drop else end escape exists false from
  full group having in index inner insert intersect into is join key left like limit natural not null offset on open
  or order outer primary replace right select set some table then top true truncate union update using values when
  where with`.split(/\s+/),
);
type GlueOperator = Exclude<Operator, '<=>'>;
const NEGATED = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

type Join = 'and' | 'or';
/** Undefined selects everything. */
type Filter = string | { join: Join; parts: NonNullable<Filter>[] } | undefined;

function combine(written: Join, negated: boolean, filters: Filter[]): Filter {
  const join = (written === 'and') === negated ? 'or' : 'and';
  if (join === 'or' && filters.includes(undefined)) return undefined;
  const parts = filters.flatMap((filter) =>
    typeof filter === 'object' && filter.join === join ? filter.parts : (filter ?? []),
  );
  return parts.length > 1 ? { join, parts } : parts[0];
}

/** Only string keys: Glue fails on, or drops, a value of a typed key that it cannot parse. */
function keyName(expression: Expression, { keys }: Scope): string | undefined {
  if (expression.kind !== 'key') return undefined;
  const { name } = expression;
  const isText = keys.some((key) => key.name === name && key.type.kind === 'string');
  return isText && /^[a-z][a-z\d_]*$/.test(name) && !RESERVED.has(name) ? name : undefined;
}

/** Only text: against a number or a date, Spark converts the key, and Glue does not. */
function textOf(expression: Expression, scope: Scope): string | undefined {
  const term = bind(expression, scope);
  const value = term.constant && term.evaluate([]);
  return typeof value === 'string' ? value : undefined;
}

/** Only printable ASCII without backslashes, which every parser reads and orders alike. */
function literal(text: string | undefined): string | undefined {
  return text && /^[ -[\]-~]+$/.test(text) ? `'${text.replaceAll("'", "''")}'` : undefined;
}

function condition(key: string | undefined, operator: GlueOperator, text: string | undefined): Filter {
  const value = literal(text);
  return key && value && `${key} ${operator} ${value}`;
}

function testFilter(
  operand: Expression,
  { operator, against }: Test,
  negated: boolean,
  scope: Scope,
): Filter {
  if (operator === '<=>') return undefined;
  const wanted = negated ? NEGATED[operator] : operator;
  const key = keyName(operand, scope);
  if (key) return condition(key, wanted, textOf(against, scope));
  const mirroredKey = keyName(against, scope);
  return mirroredKey && condition(mirroredKey, MIRRORED[wanted], textOf(operand, scope));
}

function comparisonFilter(
  { operand, join, tests }: ExpressionOf<'compare'>,
  negated: boolean,
  scope: Scope,
): Filter {
  const key = keyName(operand, scope);
  if (join === 'and' || negated) {
    return combine(
      join,
      negated,
      tests.map((test) => testFilter(operand, test, negated, scope)),
    );
  }
  if (!key) return undefined;
  const values = tests.map(({ against }) => literal(textOf(against, scope)));
  return values.includes(undefined) ? undefined : `${key} IN (${values.join(', ')})`;
}

/** The range of texts that start as the pattern does. */
function likeFilter({ operand, pattern }: ExpressionOf<'like'>, scope: Scope): Filter {
  const key = keyName(operand, scope);
  const start = likePrefix(textOf(pattern, scope) ?? '');
  if (!literal(start)) return undefined;
  const after = start.slice(0, -1) + String.fromCharCode(start.charCodeAt(start.length - 1) + 1);
  return combine('and', false, [condition(key, '>=', start), condition(key, '<', after)]);
}

function filterOf(expression: Expression, negated: boolean, scope: Scope): Filter {
  switch (expression.kind) {
    case 'not':
      return filterOf(expression.operand, !negated, scope);
    case 'join':
      return combine(
        expression.join,
        negated,
        expression.operands.map((operand) => filterOf(operand, negated, scope)),
      );
    case 'compare':
      return comparisonFilter(expression, negated, scope);
    case 'like':
      return negated ? undefined : likeFilter(expression, scope);
    case 'isNull':
      return condition(keyName(expression.operand, scope), negated ? '<>' : '=', DEFAULT_PARTITION);
    default:
      return undefined;
  }
}

/** Drops the terms of an AND that do not fit, and the whole of an OR. */
function print(filter: Filter, room: number, depth: number): string | undefined {
  if (typeof filter !== 'object') return filter && filter.length <= room ? filter : undefined;
  if (depth > MAX_PARENTHESES) return undefined;
  const separator = ` ${filter.join.toUpperCase()} `;
  const printed: string[] = [];
  let left = depth > 0 ? room - '()'.length : room;
  for (const part of filter.parts) {
    const text = print(part, left, depth + 1);
    if (!text && filter.join === 'or') return undefined;
    if (!text) continue;
    printed.push(text);
    left -= text.length + separator.length;
  }
  return printed.length > 1 && depth > 0
    ? `(${printed.join(separator)})`
    : printed.join(separator) || undefined;
}

/** An Expression for GetPartitions that selects at least what the predicate does, if there is a useful one. */
export function glueExpressionOf(expression: Expression, scope: Scope): string | undefined {
  return print(filterOf(expression, false, scope), MAX_LENGTH, 0);
}
