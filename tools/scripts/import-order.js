// The ESLint rule that holds the direction of imports in src/.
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
    folder: /^(access|listing|evidence|reading|evolution|sync|generate|inspect|table-set|reconcile)\//,
    imports: /^kube\//,
    why: 'it must run without a cluster',
  },
];

const CLIENTS = { 'aws/': /^@(aws-sdk|smithy)\//, 'kube/': /^@kubernetes\// };

const layerOf = (path) =>
  ORDER.filter((prefix) => path.startsWith(prefix)).sort((a, b) => b.length - a.length)[0];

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
  return rule && `${from} must not import ${target}: ${rule.why}.`;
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
