import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCommand } from '../../../../tools/rig/command.js';
import { hasLockedPackages } from '../../../../tools/rig/node-modules.js';

let dir;
beforeEach(() => (dir = mkdtempSync(join(tmpdir(), 'installs-test-'))));
afterEach(() => rmSync(dir, { recursive: true }));

describe('the cache', () => {
  // Each install leaves a file named after it. One called "stuck" never finishes.
  const INSTALLER = `
    import { ensureCached } from '${new URL('../../../../tools/rig/cache.js', import.meta.url)}';
    const [, pins, file] = process.argv;
    console.log(await ensureCached({ name: 'tool', pins }, async (dir, run) => {
      await run('touch', [dir + '/' + file]);
      if (file !== 'stuck') return;
      const step = run('sleep', ['600']);
      console.log('half done');
      await step;
    }));
  `;
  const installer = (pins, file) => [
    process.execPath,
    ['--input-type=module', '-e', INSTALLER, pins, file],
    { env: { ...process.env, GLUE_CATALOG_CACHE: dir } },
  ];
  async function install(pins, file) {
    const home = (await runCommand(...installer(pins, file))).trim();
    return readdirSync(home).filter((name) => !name.startsWith('.'));
  }

  test('installs once for processes that race', async () => {
    const seen = await Promise.all(['a', 'b', 'c'].map((file) => install('1', file)));
    expect(seen[0]).toHaveLength(1);
    expect(seen).toEqual([seen[0], seen[0], seen[0]]);
  });

  test('installs again only for other pins', async () => {
    await install('1', 'a');
    expect(await install('1', 'b')).toEqual(['a']);
    expect(await install('2', 'c')).toEqual(['c']);
  });

  test('starts afresh after an install was killed', async () => {
    const stuck = spawn(...installer('1', 'stuck'));
    await once(stuck.stdout, 'data');
    stuck.kill('SIGKILL');
    expect(await install('1', 'whole')).toEqual(['whole']);
  });
});

test.each([
  ['is missing', undefined, false],
  ['lacks a package', {}, false],
  ['has another version', { a: { version: '0.9.0' } }, false],
  ['lacks only an optional package', { a: { version: '1.0.0' } }, true],
  ['has a package more', { a: { version: '1.0.0' }, extra: { version: '1.0.0' } }, true],
])('node_modules that %s', (_, installed, usable) => {
  const locked = { '': {}, a: { version: '1.0.0' }, native: { version: '1.0.0', optional: true } };
  writeFileSync(join(dir, 'package-lock.json'), JSON.stringify({ packages: locked }));
  if (installed) {
    mkdirSync(join(dir, 'node_modules'));
    writeFileSync(join(dir, 'node_modules/.package-lock.json'), JSON.stringify({ packages: installed }));
  }
  expect(hasLockedPackages(dir)).toBe(usable);
});
