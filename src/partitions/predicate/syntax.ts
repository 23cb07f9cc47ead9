import type { HiveType } from '../../schema/types.ts';

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

/** Each function with the least and the most arguments that it takes. */
export const FUNCTIONS = {
  concat: [1, Infinity],
  substr: [2, 3],
  to_date: [1, 2],
  date_format: [2, 2],
  current_date: [0, 0],
  date_add: [2, 2],
  date_sub: [2, 2],
} as const;
export type FunctionName = keyof typeof FUNCTIONS;

export interface Test {
  operator: Operator;
  against: Expression;
}

export type Expression = { column: number } & (
  | { kind: 'key'; name: string }
  | { kind: 'literal'; type: 'string' | 'number' | 'boolean' | 'null' | 'date' | 'timestamp'; text: string }
  | { kind: 'call'; name: FunctionName; args: Expression[] }
  | { kind: 'cast'; operand: Expression; to: HiveType }
  /** One test is a comparison, two joined by `and` are BETWEEN, and any number joined by `or` are IN. */
  | { kind: 'compare'; operand: Expression; join: 'and' | 'or'; tests: Test[] }
  | { kind: 'like'; operand: Expression; pattern: Expression }
  | { kind: 'isNull'; operand: Expression }
  | { kind: 'not'; operand: Expression }
  | { kind: 'join'; join: 'and' | 'or'; operands: Expression[] }
);

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;
