import fc from 'fast-check';
import { Problem } from '../../../src/api/problem.ts';
import { decideRemoval, judgeRemoval } from '../../../src/sync/removal.ts';

const HEIR = { namespace: 'team', name: 'next' };
const DOOMED = { deletionPolicy: 'Delete', ownership: 'owned', accident: null, successor: null };
const AGAINST = {
  deletionPolicy: ['Retain', undefined],
  suspend: [true],
  enableUpdateCatalog: [false],
  allowDelete: [false],
  ownership: ['NotOwned', 'OwnerUnknown', undefined],
  accident: ['WentWithCrd', 'AppliedAgain', 'Orphaned', 'MayBeOrphaned', undefined],
  successor: [HEIR, undefined],
  waitMs: [1],
};

test('an entry is deleted only if every fact is known, and none speaks against it', () => {
  expect(decideRemoval(DOOMED)).toEqual({ action: 'delete' });
  const objection = fc.constantFrom(
    ...Object.entries(AGAINST).flatMap(([fact, values]) => values.map((value) => [fact, value])),
  );
  const property = fc.property(fc.array(objection, { minLength: 1, maxLength: 3 }), (objections) => {
    expect(decideRemoval({ ...DOOMED, ...Object.fromEntries(objections) }).action).not.toBe('delete');
  });
  fc.assert(property, { seed: 19, numRuns: 500 });
});

test('no fact is asked for once the entry is known to stay', async () => {
  const asked = [];
  const source = (fact, value) => ({ [fact]: async () => (asked.push(fact), value) });
  const sources = {
    ...source('ownership', 'owned'),
    ...source('accident', 'Orphaned'),
    ...source('successor', HEIR),
  };
  expect(await judgeRemoval({ deletionPolicy: 'Retain' }, sources)).toEqual({
    action: 'keep',
    reason: 'Retain',
  });
  expect(await judgeRemoval({ deletionPolicy: 'Delete' }, sources)).toEqual({
    action: 'keep',
    reason: 'Orphaned',
  });
  expect(asked).toEqual(['ownership', 'accident']);
});

test('a successor ends the wait, and a fact that cannot be had blocks the removal', async () => {
  const waiting = { ...DOOMED, successor: undefined, waitMs: 5 };
  const problem = new Problem('AccessDenied', 'No.');
  const judged = (successor) => judgeRemoval(waiting, { successor });
  expect(await judged(async () => null)).toEqual({ action: 'wait', ms: 5 });
  expect(await judged(async () => HEIR)).toEqual({ action: 'handOver', successor: HEIR });
  expect(await judged(() => Promise.reject(problem))).toEqual({ action: 'block', problem });
});
