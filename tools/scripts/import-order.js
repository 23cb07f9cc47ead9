// The ESLint rule that holds the direction of imports in src/, and keeps them from going round in a circle.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../../src', import.meta.url));

/** A file belongs to the longest of these that its path starts with, and may import that one and those before it. */
const ORDER = [
  'api/',
  'findings/',
  'schema/',
  'partitions/',
  'projection/',
  'formats/',
  'aws/',
  'kube/',
  'access/',
  'lakehouse/',
  'listing/',
  'evidence/',
  'reading/',
  'evolution/',
  'sync/state/',
  'sync/change.ts',
  'sync/pass.ts',
  'sync/report/',
  'sync/writer/',
  'sync/',
  'sync/table/',
  'sync/table/view/',
  'sync/table/files/',
  'sync/table/lakehouse/',
  'sync/table/delta/',
  'sync/table/iceberg/',
  'sync/table/index.ts',
  'generate/',
  'inspect/',
  'table-set/',
  'reconcile/',
  'operator/',
  'cli/',
];

/** What a folder must not import, although it comes earlier. */
const UNRELATED = [
  {
    folder: /^kube\//,
    imports: /^(schema|partitions|formats|aws)\/|^api\/(kinds|names|status|table|database|catalog)\./,
    why: 'it knows nothing of Glue',
  },
  {
    folder: /^evolution\//,
    imports: /^(aws|listing)\/|^reading\/(?!folder-warnings)/,
    why: 'it is pure',
  },
  {
    folder:
      /^(access|lakehouse|listing|evidence|reading|evolution|sync|generate|inspect|table-set|reconcile)\//,
    imports: /^kube\//,
    why: 'it must run without a cluster',
  },
];

const CLIENTS = { 'aws/': /^@(aws-sdk|smithy)\//, 'kube/': /^@kubernetes\// };

const layerOf = (path) =>
  ORDER.filter((prefix) => path.startsWith(prefix)).sort((a, b) => b.length - a.length)[0];

const importsByFile = new Map();

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const text = existsSync(join(SOURCE, file)) ? readFileSync(join(SOURCE, file), 'utf8') : '';
    const specifiers = [...text.matchAll(/(?:from |import\(?) ?'(\.[^']+)'/g)].map(
      ([, specifier]) => specifier,
    );
    importsByFile.set(
      file,
      specifiers.map((specifier) => join(dirname(file), specifier)),
    );
  }
  return importsByFile.get(file);
}

/** The chain of imports that leads from one file to another, types included. */
function chainBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = chainBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function whyForbidden(file, specifier) {
  if (!specifier.startsWith('.')) {
    const owner = Object.keys(CLIENTS).find((folder) => CLIENTS[folder].test(specifier));
    return owner && !file.startsWith(owner) && `Only ${owner} imports this client.`;
  }
  const target = join(dirname(file), specifier);
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!from) return 'Add this folder to ORDER in tools/scripts/import-order.js.';
  if (ORDER.indexOf(to) > ORDER.indexOf(from)) {
    return `${from} must not import ${to}: the order is ${ORDER.join(', ')}.`;
  }
  const rule = UNRELATED.find(({ folder, imports }) => folder.test(file) && imports.test(target));
  if (rule) return `${from} must not import ${target}: ${rule.why}.`;
  const circle = chainBetween(target, file);
  return circle && `These files would import each other in a circle: ${circle.join(', ')}.`;
}

export const importOrder = {
  create(context) {
    const file = relative(SOURCE, context.filename);
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && whyForbidden(file, source.value);
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
