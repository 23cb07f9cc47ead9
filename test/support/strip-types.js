import { transformSync } from 'esbuild';

/** Jest transformer. Types are checked by `npm run typecheck`, not here. */
export default {
  process: (source, sourcefile) =>
    transformSync(source, { loader: 'ts', format: 'esm', target: 'node20', sourcemap: 'inline', sourcefile }),
};
