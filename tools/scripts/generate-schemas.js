import { stringify } from 'yaml';
import { customResourceDefinitions } from '../../src/api/crd.ts';
import { mapSchema, schemaTree } from '../../src/api/json-schema.ts';
import { KINDS } from '../../src/api/kinds.ts';
import { VERSION } from '../../src/api/names.ts';

const HEADER = '# Generated from src/api by `npm run generate`. Do not edit.\n';

/** The text of each file that comes from the zod schemas, by its path. */
export function schemaFiles() {
  const files = {};
  for (const crd of customResourceDefinitions()) {
    const text = HEADER + stringify(crd, { lineWidth: 0, aliasDuplicateObjects: false, version: '1.1' });
    // Neither Helm nor Kustomize reads files outside its own folder.
    for (const folder of ['crds', 'deploy/chart/crds', 'deploy/base/crds']) {
      files[`${folder}/${crd.spec.names.plural}.yaml`] = text;
    }
  }
  for (const kind of KINDS) {
    const schema = mapSchema(schemaTree(kind), forEditors);
    files[`schemas/${kind.toLowerCase()}_${VERSION}.json`] = `${JSON.stringify(schema, null, 2)}\n`;
  }
  return files;
}

function forEditors({ rules = [], ...node }) {
  const standard = Object.entries(node).filter(([keyword]) => !keyword.startsWith('x-kubernetes-'));
  const allOf = rules.flatMap(({ jsonSchema }) => jsonSchema ?? []);
  return { ...Object.fromEntries(standard), ...(allOf.length > 0 && { allOf }) };
}
