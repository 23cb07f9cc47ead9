import fc from 'fast-check';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { budgetBytes } from '../../../src/api/read-budget.ts';
import { ReadBudget } from '../../../src/evidence/budget.ts';

test('quantities are read as Kubernetes writes them', () => {
  const budgets = [undefined, 0, '0', '1.5Ki', '2M', 4096, 'all'];
  expect(budgets.map(budgetBytes)).toEqual([512 * 2 ** 20, 0, 0, 1536, 2e6, 4096, Infinity]);
});

test('the files that fit are the first ones whose true costs add up, whichever read ends first', async () => {
  const piece = fc.record({ bytes: fc.integer({ min: 0, max: 30 }), turns: fc.integer({ min: 0, max: 3 }) });
  const file = fc.record({
    expected: fc.integer({ min: 1, max: 20 }),
    pieces: fc.array(piece, { maxLength: 4 }),
  });
  const property = fc.asyncProperty(
    fc.integer({ min: 0, max: 300 }),
    fc.array(file, { maxLength: 12 }),
    async (limit, files) => {
      const budget = new ReadBudget(limit);
      const results = files.map(({ expected, pieces }) =>
        budget.spend(expected, async (charge) => {
          for (const { bytes, turns } of pieces) {
            for (let turn = 0; turn < turns; turn++) await nextTurn();
            charge(bytes);
          }
          return true;
        }),
      );
      let spent = 0;
      const cost = ({ expected, pieces }) =>
        Math.max(
          expected,
          pieces.reduce((sum, { bytes }) => sum + bytes, 0),
        );
      expect(await Promise.all(results)).toEqual(
        files.map((each) => (spent += cost(each)) <= limit || undefined),
      );
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 300 });
});
