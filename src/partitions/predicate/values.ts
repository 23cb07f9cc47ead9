/** Integers are bigints. Dates and timestamps are milliseconds since the epoch, in UTC. */
export type ValueType = 'string' | 'integer' | 'double' | 'boolean' | 'date' | 'timestamp' | 'null';
export type Known = string | bigint | number | boolean;

/** Sets of SQL's three truth values. */
export const TRUE = 1;
export const FALSE = 2;
export const NULL = 4;

/** A value that depends on keys not yet seen. It may be null; if it is not, it is within these bounds. */
export class Unknown {
  /** Of a string. */
  readonly prefix: string;
  /** Of a date or timestamp: the least and the most that it can be. */
  readonly range: readonly [number, number] | undefined;
  /** Of a condition: all that it can be, null included. */
  readonly truths: number;

  constructor({ prefix = '', range, truths = TRUE | FALSE | NULL }: Partial<Unknown> = {}) {
    this.prefix = prefix;
    this.range = range;
    this.truths = truths;
  }
}

export const ANYTHING = new Unknown();

export type Value = Known | null | Unknown;

/** A typed expression, ready to be evaluated on the leading values of a partition. */
export interface Term {
  type: ValueType;
  column: number;
  /** Whether it uses no key. */
  constant: boolean;
  evaluate(values: readonly string[]): Value;
}

export function constantTerm(type: ValueType, column: number, value: Value): Term {
  return { type, column, constant: true, evaluate: () => value };
}

/** A term computed from the values of others, once only if they are all constant. */
export function derivedTerm(
  type: ValueType,
  column: number,
  operands: Term[],
  compute: (operands: Value[]) => Value,
): Term {
  const evaluate = (values: readonly string[]): Value =>
    compute(operands.map((operand) => operand.evaluate(values)));
  return operands.every(({ constant }) => constant)
    ? constantTerm(type, column, evaluate([]))
    : { type, column, constant: false, evaluate };
}

/** Makes a function that gives null if any operand is null. `estimate` stands in while any is unknown. */
export function strict<Operands extends Known[]>(
  compute: (operands: Operands) => Value,
  estimate: (operands: Value[]) => Value = () => ANYTHING,
): (operands: Value[]) => Value {
  return (operands) => {
    if (operands.includes(null)) return null;
    return operands.some((operand) => operand instanceof Unknown)
      ? estimate(operands)
      : compute(operands as Operands);
  };
}

export function truthsOf(value: Value | undefined): number {
  if (value instanceof Unknown) return value.truths;
  return value === null ? NULL : value ? TRUE : FALSE;
}

export function valueOfTruths(truths: number): Value {
  return truths === NULL
    ? null
    : truths === TRUE || truths === FALSE
      ? truths === TRUE
      : new Unknown({ truths });
}
