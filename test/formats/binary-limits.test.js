import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const MAIN = fileURLToPath(new URL('../support/binary-limits-main.js', import.meta.url));
// Some dependencies are CommonJS, and call require for Node's own modules.
const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire('/');";

test('under a 256 MB heap, a file within the limits is read and one past them is refused', async () => {
  const bundle = await build({
    entryPoints: [MAIN],
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    banner: { js: REQUIRE },
  });
  const output = execFileSync(process.execPath, ['--max-old-space-size=256', '--input-type=module'], {
    input: bundle.outputFiles[0].text,
    encoding: 'utf8',
  });
  const outcomes = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(outcomes.length).toBeGreaterThan(20);
  expect(outcomes).toEqual(
    outcomes.map(([name]) => [name, name.includes('within') ? 'read' : 'LimitExceeded']),
  );
});
