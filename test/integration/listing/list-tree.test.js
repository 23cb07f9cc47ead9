import fc from 'fast-check';
import { connect } from '../../../src/aws/account.ts';
import { listTree } from '../../../src/listing/list-tree.ts';
import { BUCKET, useLake } from '../../support/lake.js';

const lake = useLake();
const name = fc.constantFrom('a', 'a-', 'a0', 'b', 'h=10', 'h=2', 'é', '\uffee', '😀', 'x y+', 'skip');
const keys = fc.uniqueArray(
  fc.array(name, { minLength: 1, maxLength: 4 }).map((names) => names.join('/')),
  { minLength: 20, maxLength: 250, size: 'max' },
);

test('however a listing is split, it gives each wanted key once, and each folder in one run', async () => {
  const account = connect({ endpoints: { s3: lake.aws.endpoint } });
  let mostRuns = 0;
  const property = fc.asyncProperty(
    keys,
    fc.integer({ min: 2, max: 12 }),
    fc.nat(2),
    fc.integer({ min: 1, max: 3 }),
    async (paths, pageSize, chosen, splitDepth) => {
      lake.reset();
      lake.aws.settings.shortPages = pageSize;
      lake.put(Object.fromEntries(paths.map((path) => [path, 'x'])));
      const isSkipped = (path) => /(^|\/)skip\//.test(path);
      const runs = [];
      await listTree(
        account.session().store,
        { bucket: BUCKET, prefix: 't/' },
        {
          splitDepth,
          visit: (folder) =>
            isSkipped(folder)
              ? 'skip'
              : folder.split('/').length <= Math.min(chosen, splitDepth)
                ? 'choose'
                : 'all',
          run() {
            const run = [];
            runs.push(run);
            return { add: ({ key }) => isSkipped(key) || run.push(key.slice(2)), end() {} };
          },
        },
      );
      expect(runs.flat().sort()).toEqual(paths.filter((path) => !isSkipped(path)).sort());
      const folders = runs.flatMap((run) => [
        ...new Set(
          run
            .map((key) => key.split('/'))
            .filter((names) => names.length > splitDepth)
            .map((names) => names.slice(0, splitDepth).join('/')),
        ),
      ]);
      expect(new Set(folders).size).toBe(folders.length);
      if (chosen === 0) mostRuns = Math.max(mostRuns, runs.length);
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 60 }).finally(() => account.close());
  expect(mostRuns).toBeGreaterThan(5);
});
