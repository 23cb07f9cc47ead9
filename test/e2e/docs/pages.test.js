import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCli } from '../../support/cli.js';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', /\.md$/), ...filesIn('examples', /\.md$/)];
const isManifest = ([, text]) => /^kind: Glue/m.test(text);
const inPages = PAGES.flatMap((page) =>
  [...read(page).matchAll(/^```yaml\n(.*?)^```/gms)].map(([, text], index) => [
    `${page}, block ${index + 1}`,
    text,
  ]),
).filter(isManifest);
const inExamples = filesIn('examples', /\.ya?ml$/)
  .map((path) => [path, read(path)])
  .filter(isManifest);

test('there are manifests to check', () => {
  expect(inPages.map(([name]) => name)).toContain('README.md, block 1');
  expect(inExamples.length).toBeGreaterThan(9);
});

test.each([...inPages, ...inExamples])('the manifest in %s is valid', async (_, input) => {
  expect(await runCli(['validate', '-f', '-'], { input })).toMatchObject({ code: 0, stderr: '' });
});

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(filesIn('docs', /\.md$/).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});
