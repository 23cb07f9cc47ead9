import { z } from 'zod';
import { withRules } from './rules.ts';

export type Labels = Record<string, string>;

const requirement = withRules(
  z.strictObject({
    key: z.string().min(1).max(317).describe('The name of a label.'),
    operator: z.enum(['In', 'NotIn', 'Exists', 'DoesNotExist']).describe('What must hold for it.'),
    values: z.array(z.string().max(63)).max(64).optional().describe('The values, for In and NotIn.'),
  }),
  {
    message: 'must have values with In and NotIn, and none with Exists and DoesNotExist',
    holds: ({ operator, values = [] }) => ['In', 'NotIn'].includes(operator) === values.length > 0,
    cel: "(self.operator in ['In', 'NotIn']) == (has(self.values) && size(self.values) > 0)",
  },
);

export const labelSelector = z.strictObject({
  matchLabels: z.record(z.string(), z.string().max(63)).optional().describe('Labels that must all be there.'),
  matchExpressions: z.array(requirement).max(16).optional().describe('Requirements that must all hold.'),
});

export type LabelSelector = z.infer<typeof labelSelector>;
type Requirement = z.infer<typeof requirement>;

export function requirementsOf({ matchLabels = {}, matchExpressions = [] }: LabelSelector): Requirement[] {
  const exact = Object.entries(matchLabels).map(([key, value]): Requirement => ({
    key,
    operator: 'In',
    values: [value],
  }));
  return [...exact, ...matchExpressions];
}

export function holdsFor(labels: Labels, { key, operator, values }: Requirement): boolean {
  const exists = Object.hasOwn(labels, key);
  if (operator === 'Exists' || operator === 'DoesNotExist') return exists === (operator === 'Exists');
  return (exists && !!values?.includes(labels[key]!)) === (operator === 'In');
}
