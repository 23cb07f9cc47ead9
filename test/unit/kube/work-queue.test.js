import { jest } from '@jest/globals';
import { WorkQueue } from '../../../src/kube/work-queue.ts';

const advance = (ms = 0) => jest.advanceTimersByTimeAsync(ms);

/** A started queue whose runs end when the test says. */
function manualQueue(concurrency) {
  const runs = [];
  const queue = new WorkQueue(
    concurrency,
    (key, causes) => new Promise((end) => runs.push({ key, causes: [...causes], end })),
  );
  queue.start();
  const finish = (index, next = 'never') => (runs.at(index).end(next), advance());
  return { queue, runs, finish, keys: () => runs.map(({ key }) => key) };
}

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));
afterEach(() => jest.useRealTimers());

test('a key runs once however often it is added, and once more if added meanwhile', async () => {
  const { queue, runs, finish } = manualQueue(4);
  queue.add('a', 'routine');
  queue.add('a', 'change');
  await advance();
  queue.add('a', 'message');
  queue.add('a', 'message');
  await advance();
  expect(runs).toHaveLength(1);
  await finish(0);
  await finish(1);
  expect(runs.map(({ causes }) => causes)).toEqual([['routine', 'change'], ['message']]);
});

test('concurrency is bounded, and routine work leaves a slot for urgent work', async () => {
  const { queue, keys, finish } = manualQueue(3);
  for (const key of ['r1', 'r2', 'r3']) queue.add(key, 'routine');
  await advance();
  expect(keys()).toEqual(['r1', 'r2']);
  for (const key of ['u1', 'u2']) queue.add(key, 'change');
  await advance();
  expect([keys(), queue.depth]).toEqual([['r1', 'r2', 'u1'], 2]);
  await finish(2);
  expect(keys().at(-1)).toBe('u2');
});

test('urgent work goes first, but cannot starve routine work', async () => {
  const { queue, keys, finish } = manualQueue(1);
  queue.add('routine', 'routine');
  for (let index = 0; index < 6; index++) queue.add(`u${index}`, 'message');
  await advance();
  for (let index = 0; index < 4; index++) await finish(-1);
  expect(keys()).toEqual(['u0', 'u1', 'u2', 'routine', 'u3']);
});

test('backoff doubles up to its limit, and a change starts it afresh', async () => {
  const starts = [];
  const queue = new WorkQueue(1, async () => (starts.push(Date.now()), { backOffUpTo: 8000 }));
  const expectGaps = (gaps) =>
    gaps.forEach((gap, index) =>
      expect(Math.abs(starts[index + 1] - starts[index] - gap)).toBeLessThanOrEqual(gap / 10 + 1),
    );
  queue.start();
  queue.add('a', 'change');
  await advance(30_000);
  expectGaps([1000, 2000, 4000, 8000, 8000]);
  starts.length = 0;
  queue.add('a', 'change');
  await advance(4000);
  expectGaps([1000, 2000]);
});

test('intervals are spread, and one of a year does not fire at once', async () => {
  const again = [];
  const queue = new WorkQueue(8, async (key, causes) => {
    if (causes.has('change')) return { after: key === 'yearly' ? 365 * 86_400_000 : 600_000 };
    again.push(Date.now());
    return 'never';
  });
  queue.start();
  for (const key of ['yearly', ...Array(50).keys()]) queue.add(String(key), 'change');
  await advance(539_000);
  expect(again).toEqual([]);
  await advance(122_000);
  expect(again).toHaveLength(50);
  expect(new Set(again).size).toBeGreaterThan(40);
});

test('runs for messages do not postpone the interval, and other runs do', async () => {
  for (const [cause, expected] of [
    ['message', ['routine']],
    ['change', ['change']],
  ]) {
    const { queue, runs, finish } = manualQueue(1);
    queue.add('a', 'change');
    await advance();
    await finish(-1, { after: 100_000 });
    await advance(80_000);
    queue.add('a', cause);
    await advance();
    await finish(-1, { after: 100_000 });
    await advance(31_000);
    expect(runs.at(-1).causes).toEqual(expected);
  }
});

test('stopping waits for what runs, starts nothing and leaves no timer', async () => {
  const { queue, keys, finish } = manualQueue(1);
  queue.addWithin('later', 1000);
  for (const key of ['a', 'b']) queue.add(key, 'change');
  await advance();
  const stopped = jest.fn();
  void queue.stop().then(stopped);
  await advance();
  expect(stopped).not.toHaveBeenCalled();
  await finish(0, { after: 1000 });
  expect(stopped).toHaveBeenCalled();
  expect([keys(), jest.getTimerCount()]).toEqual([['a'], 0]);
});

describe('shared among tenants', () => {
  /** A key is `group/member/name`. */
  function sharedQueue(concurrency) {
    const running = new Map();
    const end = (key) => (running.get(key)('never'), running.delete(key));
    const tenantOf = (key) => ({ group: key.split('/')[0], member: key.split('/')[1] });
    const queue = new WorkQueue(concurrency, (key) => new Promise((resolve) => running.set(key, resolve)), {
      tenantOf,
      stop: end,
    });
    queue.start();
    return {
      add: (cause, ...keys) => (keys.forEach((key) => queue.add(key, cause)), advance()),
      finish: (key) => (end(key), advance()),
      keys: () => [...running.keys()],
    };
  }

  test('a free slot goes to the group with least running, and then to its member with least', async () => {
    const { add, keys } = sharedQueue(5);
    await add('routine', 'a/x/1', 'a/x/2', 'a/x/3', 'a/y/1', 'b/x/1', 'b/x/2', 'b/x/3');
    expect(keys()).toEqual(['a/x/1', 'b/x/1', 'a/y/1', 'b/x/2']);
  });

  test('a tenant has one spare slot for changes and one for messages', async () => {
    const { add, keys } = sharedQueue(3);
    await add('change', 'a/x/1', 'a/x/2', 'a/x/3', 'a/x/4', 'a/x/5');
    await add('message', 'a/x/6', 'a/x/7');
    await add('change', 'a/y/1');
    expect(keys()).toEqual(['a/x/1', 'a/x/2', 'a/x/3', 'a/x/4', 'a/x/6', 'a/y/1']);
  });

  test("routine work that is stuck holds up another tenant's for a second only", async () => {
    const { add, keys } = sharedQueue(3);
    await add('routine', 'a/x/1', 'a/x/2', 'a/x/3');
    await add('routine', 'a/y/1', 'a/y/2');
    await advance(999);
    expect(keys()).toEqual(['a/x/1', 'a/x/2']);
    await advance(60_000);
    expect(keys()).toEqual(['a/x/1', 'a/x/2', 'a/y/1']);
  });

  test('routine work takes the spare slot of the youngest run', async () => {
    const { add, keys } = sharedQueue(2);
    await add('change', 'a/v/1', 'a/w/1', 'a/x/1', 'a/y/1');
    await add('routine', 'a/z/1');
    await advance(1000);
    expect(keys()).toEqual(['a/v/1', 'a/w/1', 'a/x/1', 'a/z/1']);
  });

  test('a run gives up a spare slot after a second, displaces nobody, and runs again', async () => {
    const { add, keys, finish } = sharedQueue(1);
    await add('change', 'a/x/1', 'a/y/1', 'a/z/1');
    await advance(999);
    expect(keys()).toEqual(['a/x/1', 'a/y/1']);
    await advance(60_000);
    expect(keys()).toEqual(['a/x/1', 'a/z/1']);
    await finish('a/z/1');
    expect(keys()).toEqual(['a/x/1', 'a/y/1']);
  });
});
