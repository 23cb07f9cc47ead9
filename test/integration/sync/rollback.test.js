// The release before runs on what this one stores. It is built from Git's history, so a shallow clone skips this.
import { buildSync } from 'esbuild';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../../tools/rig/node-modules.js';
import { runCli } from '../../support/cli.js';
import { resourceOf } from '../../support/engine.js';
import { ROOT, useLake } from '../../support/lake.js';
import { codesOf, queryableOf } from '../../support/status.js';

const RELEASE = '5e787a0';
const hasHistory = spawnSync('git', ['cat-file', '-e', RELEASE], { cwd: PROJECT_ROOT }).status === 0;
const GOOD = 'id,price\n1,2.5\n2,3.5\n';

const lake = useLake();
const folder = join(process.env.TEST_BUILD, 'release');

async function syncWithRelease(spec) {
  const input = JSON.stringify(resourceOf('GlueTable', { database: 'db', location: ROOT, ...spec }));
  const options = { cli: join(folder, 'dist/cli/main.js'), endpoint: lake.aws.endpoint, input };
  lake.aws.resetCounts();
  return JSON.parse((await runCli(['sync', '-f', '-', '-o', 'json'], options)).stdout).items[0].status;
}

(hasHistory ? describe : describe.skip)('after a rollback', () => {
  beforeAll(() => {
    mkdirSync(folder);
    const input = execFileSync('git', ['archive', RELEASE, 'src', 'package.json'], {
      cwd: PROJECT_ROOT,
      maxBuffer: 2 ** 28,
    });
    execFileSync('tar', ['-x', '-C', folder], { input });
    buildSync({
      entryPoints: [join(folder, 'src/cli/main.ts')],
      outdir: join(folder, 'dist/cli'),
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'node',
      packages: 'external',
    });
  });

  test.each([
    ['partitioned', (day) => `d=${day}/`, 0],
    // The older release writes the table's state once, without the keys that it does not know.
    ['unpartitioned', () => '', 1],
  ])(
    'a table that is %s opens no file, keeps its faults, and goes on in either release',
    async (_kind, folderFor, writes) => {
      const spec = { typedView: {} };
      lake.put({
        [`${folderFor(1)}a.csv`]: GOOD,
        [`${folderFor(1)}b.csv`]: `${GOOD}3,1.5,x\n`,
        [`${folderFor(2)}c.csv`]: GOOD,
      });
      await lake.sync(spec);
      expect(queryableOf(await syncWithRelease(spec))).toBe('False RaggedRows');
      expect([lake.aws.counts().glueWrites, lake.aws.counts().GetObject]).toEqual([writes, undefined]);

      lake.put({ [`${folderFor(1)}d.csv`]: `${GOOD}\n3,1.5\n` });
      expect(codesOf(await syncWithRelease(spec))).toEqual(['BlankRows', 'RaggedRows']);
      lake.remove(`${folderFor(1)}b.csv`);
      expect(codesOf(await lake.sync(spec))).toEqual(['BlankRows']);
      await lake.expectIdle(spec);
    },
  );

  test('a rejected folder stays rejected', async () => {
    lake.put({ 'd=1/a.csv': GOOD });
    await lake.sync();
    lake.put({ 'd=2/a.csv': GOOD, 'd=2/b.csv': 'id,price\nx,1\n', 'd=2/c.csv': GOOD });
    await lake.sync();
    expect([queryableOf(await syncWithRelease({ readBudget: 0 })), lake.values()]).toEqual([
      'False TypeConflict',
      ['1'],
    ]);
  });
});
