import type { Field } from '../../schema/types.ts';
import { bindCondition } from './binder.ts';
import { glueExpressionOf } from './glue-expression.ts';
import { parseExpression } from './parser.ts';
import type { Expression } from './syntax.ts';
import { TRUE, truthsOf } from './values.ts';

export { PredicateError } from './error.ts';

/** A Spark SQL condition whose syntax is right. */
export type Predicate = Expression;

export interface PartitionFilter {
  /**
   * Which of the partitions that start with these values match.
   * 'some' means that the rest of the values must be seen, so it is never the answer for a whole partition.
   */
  outcome(values: readonly string[]): 'all' | 'none' | 'some';
  /** For GetPartitions. It may select more than the predicate, never less. */
  glueExpression?: string;
}

/** Throws PredicateError. */
export const parsePredicate = (text: string): Predicate => parseExpression(text);

/** `current_date` is the day of `today` in UTC. Throws PredicateError for an unknown key or types that do not go together. */
export function bindPredicate(predicate: Predicate, keys: readonly Field[], today: Date): PartitionFilter {
  const scope = { keys, today };
  const condition = bindCondition(predicate, scope);
  return {
    outcome(values) {
      const truths = truthsOf(condition.evaluate(values));
      return truths === TRUE ? 'all' : truths & TRUE ? 'some' : 'none';
    },
    glueExpression: glueExpressionOf(predicate, scope),
  };
}
