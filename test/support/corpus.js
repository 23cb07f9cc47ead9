import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT =
  process.env.GLUE_CATALOG_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));

/** Other projects' public test files, which are kept outside this repository. Their tests are skipped without them. */
export function corpus(folder = '') {
  const path = (name = '') => join(ROOT, folder, name);
  const present = existsSync(path());
  return {
    describe: present ? describe : describe.skip,
    test: present ? test : test.skip,
    names: () => readdirSync(path(), { recursive: true }).sort(),
    bytes: (name) => readFileSync(path(name)),
    path,
  };
}
