// SQL's three-valued logic, on the sets of truth values that a condition can still take.
import { FALSE, NULL, TRUE, truthsOf, type Value, valueOfTruths } from './values.ts';

const swapped = (truths: number): number =>
  (truths & NULL) | (truths & TRUE ? FALSE : 0) | (truths & FALSE ? TRUE : 0);

function both(a: number, b: number): number {
  const canBeNull = (a | b) & NULL && a !== FALSE && b !== FALSE;
  return (a & b & TRUE) | ((a | b) & FALSE) | (canBeNull ? NULL : 0);
}

export const negation = (value: Value | undefined): Value => valueOfTruths(swapped(truthsOf(value)));

export function joined(join: 'and' | 'or', values: Value[]): Value {
  const truths = values.map(truthsOf);
  return valueOfTruths(
    join === 'and' ? truths.reduce(both, TRUE) : swapped(truths.map(swapped).reduce(both, TRUE)),
  );
}
