import { HeapBudget } from '../../../../src/sync/table/heap-budget.ts';

const MB = 2 ** 20;
const tick = () => new Promise((resolve) => setTimeout(resolve));

/** Passes that each grow to a size in MB, in a heap of which they may use 72 MB. */
async function outcomes(sizes, used = () => 0) {
  const budget = new HeapBudget(152 * MB, used);
  const starts = sizes.map(() => 0);
  const passes = sizes.map((size, index) =>
    budget.run(undefined, async (_, hold) => {
      starts[index]++;
      for (let step = 1; step <= 20; step++) await tick().then(() => hold((size * MB * step) / 20));
      return 'done';
    }),
  );
  return { results: await Promise.all(passes.map((pass) => pass.catch(({ reason }) => reason))), starts };
}

test('only what does not fit alone fails, and a small pass never starts over', async () => {
  const { results, starts } = await outcomes([60, 500, 1, 65, 80, 30, 1]);
  expect(results).toEqual(['done', 'TableTooLarge', 'done', 'done', 'TableTooLarge', 'done', 'done']);
  expect([starts[0], starts[2], starts[6]]).toEqual([1, 1, 1]);
  expect(Math.max(...starts)).toBe(2);
});

test('a heap that is full stops the large pass, whatever its estimate', async () => {
  expect((await outcomes([1, 50], () => 150 * MB)).results).toEqual(['done', 'TableTooLarge']);
});

test('a pass that waits for memory can be aborted', async () => {
  const budget = new HeapBudget(152 * MB, () => 0);
  const stop = new AbortController();
  void budget.run(undefined, (_, hold) => new Promise(() => hold(60 * MB)));
  const waiting = budget.run(stop.signal, async (_, hold) => hold(60 * MB));
  await tick();
  stop.abort(new Error('edited'));
  await expect(waiting).rejects.toThrow('edited');
});
