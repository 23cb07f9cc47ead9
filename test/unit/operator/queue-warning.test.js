import { missingQueue, withQueueWarning } from '../../../src/operator/event-mode/warnings.ts';

test.each([
  [19, undefined, undefined],
  [20, undefined, 1],
  [20, 5, 6],
])(
  'with %i listed and %s omitted, the queue warning leads a list of 20',
  (count, warningsOmitted, omitted) => {
    const warnings = Array.from({ length: count }, (_, index) => ({ code: 'Other', message: `${index}` }));
    const warning = missingQueue('default');
    const { facts } = withQueueWarning({ summary: '', facts: { warnings, warningsOmitted } }, warning);
    expect(facts).toEqual({ warnings: [warning, ...warnings.slice(0, 19)], warningsOmitted: omitted });
  },
);
