import { HeldMessages } from '../../../src/operator/event-mode/held-messages.ts';

let done, held;
const hold = (id, tables, receipt = id, hiddenUntil = 100) =>
  held.hold({ id, receipt }, new Map(tables.map((table) => [table, [`s3://b/${id}`]])), hiddenUntil);

beforeEach(() => {
  done = [];
  held = new HeldMessages((receipt) => done.push(receipt));
});

test('a message is done when every table that it touches has settled it', () => {
  hold('m', ['a', 'b']);
  held.batchFor('a').settle();
  expect([done, held.has('a'), held.has('b')]).toEqual([[], false, true]);
  held.batchFor('b').settle();
  expect([done, held.size]).toEqual([['m'], 0]);
});

test('a pass settles only what had come when it began, and an unsettled batch comes again', () => {
  hold('early', ['a']);
  held.batchFor('a');
  const batch = held.batchFor('a');
  hold('late', ['a']);
  batch.settle();
  expect([done, held.batchFor('a').touched]).toEqual([['early'], ['s3://b/late']]);
});

test('a message that comes twice is deleted once, by its newest receipt', () => {
  hold('m', ['a'], 'old');
  const batch = held.batchFor('a');
  hold('m', ['a'], 'new');
  batch.settle();
  held.batchFor('a').settle();
  expect(done).toEqual(['new']);
});

test('a message that was let go is never deleted', () => {
  hold('first', ['a']);
  hold('second', ['a']);
  const batch = held.batchFor('a');
  held.dropOldest();
  batch.settle();
  expect(done).toEqual(['second']);
});

test('only messages that are about to show are hidden again', () => {
  hold('soon', ['a'], 'soon', 10);
  hold('later', ['a'], 'later', 90);
  expect([held.prolong(50, 200), held.prolong(50, 200)]).toEqual([['soon'], []]);
});
