import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { join } from 'node:path';

const sourceExtensionsToJs = {
  name: 'source-extensions-to-js',
  setup(builder) {
    builder.onResolve({ filter: /.*/ }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: path.replace(/\.ts$/, '.js'), external: true },
    );
  },
};

/** Gives each Jest run its own build for the tests that start real processes, so `dist/` is never stale for them. */
export default async function buildCli({ rootDir }) {
  const outdir = join(rootDir, `.test-build-${process.pid}`);
  process.on('exit', () => rmSync(outdir, { recursive: true, force: true }));
  await build({
    entryPoints: [join(rootDir, 'src/**/*.ts')],
    outbase: join(rootDir, 'src'),
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    plugins: [sourceExtensionsToJs],
  });
  process.env.TEST_BUILD = outdir;
}
