import { jest } from '@jest/globals';
import { MessageDebouncer } from '../../../src/operator/event-mode/message-debouncer.ts';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test.each([
  ['one message', [0], [300]],
  ['a burst', [0, 200, 400], [700]],
  ['two bursts', [0, 500], [300, 800]],
  ['a steady stream', [0, 250, 500, 750, 950, 1100], [1000, 1400]],
])('%s at %j ms starts passes at %j ms', (_, messages, expected) => {
  const start = performance.now();
  const passes = [];
  const debouncer = new MessageDebouncer({ add: () => passes.push(Math.round(performance.now() - start)) });
  for (const time of messages) setTimeout(() => debouncer.requestPass('table', undefined), time);
  jest.runAllTimers();
  expect(passes).toEqual(expected);
});
