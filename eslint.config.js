import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// A layer may import only the layers before it.
const LAYERS = ['api', 'schema', 'partitions', 'formats', 'aws', 'sync', 'operator', 'cli'];
const SOLE_IMPORTERS = { aws: '^@(aws-sdk|smithy)/', operator: '^@kubernetes/' };
const HASH_PRIVATE = { selector: 'PrivateIdentifier', message: 'Mark the member private instead.' };

function forbiddenImports(layer) {
  const later = LAYERS.slice(LAYERS.indexOf(layer) + 1).map((name) => ({
    regex: `^(\\.\\./)+${name}/`,
    message: `${layer}/ must not import ${name}/: the order is ${LAYERS.join(', ')}.`,
  }));
  const clients = Object.entries(SOLE_IMPORTERS)
    .filter(([owner]) => owner !== layer)
    .map(([owner, regex]) => ({ regex, message: `Only ${owner}/ imports this client.` }));
  return [...later, ...clients];
}

function layerRules(layer) {
  const patterns = forbiddenImports(layer);
  // no-restricted-imports does not see import(), which is how formats and clients are loaded.
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
    message,
  }));
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...dynamic, HASH_PRIVATE],
    },
  };
}

export default defineConfig(
  { ignores: ['dist/', '.test-build-*/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  LAYERS.map(layerRules),
);
