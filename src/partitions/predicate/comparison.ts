import { coercer } from './casts.ts';
import { PredicateError } from './error.ts';
import type { Operator } from './syntax.ts';
import {
  ANYTHING,
  FALSE,
  type Known,
  NULL,
  type Term,
  TRUE,
  Unknown,
  type Value,
  valueOfTruths,
  type ValueType,
} from './values.ts';

/** The orders of left to right that satisfy each operator. */
const ORDERS: Record<Operator, number[]> = {
  '=': [0],
  '<=>': [0],
  '<>': [-1, 1],
  '<': [-1],
  '<=': [-1, 0],
  '>': [1],
  '>=': [0, 1],
};

/** The type that both sides are compared as. Text gives way to any other type. */
function commonType(left: Term, right: Term): ValueType {
  const types = [left.type, right.type];
  const [only, other] = new Set(types.filter((type) => type !== 'string' && type !== 'null'));
  if (!other) return only ?? 'string';
  if (types.includes('date') && types.includes('timestamp')) return 'timestamp';
  if (types.includes('integer') && types.includes('double')) return 'double';
  throw new PredicateError(
    right.column,
    `${left.type} cannot be compared with ${right.type}; cast one side, or write the value in quotes`,
  );
}

/** Text is in the order of its UTF-8 bytes, as in Spark. */
function order(left: Known, right: Known): number {
  if (left === right) return 0;
  if (typeof left === 'string' && typeof right === 'string') {
    return Buffer.compare(Buffer.from(left), Buffer.from(right));
  }
  return left < right ? -1 : 1;
}

/** The first and the last of the orders that an unknown value can have to a known one. */
function orderBounds({ prefix, range }: Unknown, known: Known): [number, number] {
  if (range) return [order(range[0], known), order(range[1], known)];
  if (typeof known !== 'string' || known.startsWith(prefix)) return [-1, 1];
  return [order(prefix, known), order(prefix, known)];
}

function estimate(unknown: Unknown, known: Known, satisfying: number[]): Value {
  const [first, last] = orderBounds(unknown, known);
  let truths = NULL;
  for (let possible = first; possible <= last; possible++) {
    truths |= satisfying.includes(possible) ? TRUE : FALSE;
  }
  return valueOfTruths(truths);
}

function compare(operator: Operator, left: Value, right: Value): Value {
  const satisfying = ORDERS[operator];
  if (operator === '<=>') {
    return left instanceof Unknown || right instanceof Unknown ? ANYTHING : left === right;
  }
  if (left === null || right === null) return null;
  if (left instanceof Unknown) return right instanceof Unknown ? ANYTHING : estimate(left, right, satisfying);
  if (right instanceof Unknown) {
    return estimate(
      right,
      left,
      satisfying.map((sign) => -sign),
    );
  }
  return satisfying.includes(order(left, right));
}

/** Returns the comparison of a value of `left` with one of `right`. */
export function comparer(operator: Operator, left: Term, right: Term): (left: Value, right: Value) => Value {
  const type = commonType(left, right);
  const [asLeft, asRight] = [coercer(left, type), coercer(right, type)];
  return (leftValue, rightValue) => compare(operator, asLeft(leftValue), asRight(rightValue));
}
