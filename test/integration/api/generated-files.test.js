import Ajv from 'ajv';
import { readFileSync } from 'node:fs';
import { referenceFiles } from '../../../tools/scripts/generate-reference.js';
import { schemaFiles } from '../../../tools/scripts/generate-schemas.js';
import { customResourceDefinitions } from '../../../src/api/crd.ts';
import { KINDS } from '../../../src/api/kinds.ts';
import { RIGHT, WRONG_FIELDS } from '../../support/samples/manifests.js';

test.each(Object.entries({ ...schemaFiles(), ...referenceFiles() }))(
  '%s is what `npm run generate` writes',
  (path, text) => {
    expect(readFileSync(path, 'utf8')).toBe(text);
  },
);

test('every field of the CRDs has a description', () => {
  const undescribed = (node, path) =>
    Object.entries((node.items ?? node).properties ?? {}).flatMap(([name, field]) => [
      ...(field.description ? [] : [`${path}.${name}`]),
      ...undescribed(field, `${path}.${name}`),
    ]);
  const fields = customResourceDefinitions().flatMap(({ spec }) =>
    undescribed(spec.versions[0].schema.openAPIV3Schema, spec.names.kind),
  );
  // The API server allows no description there, and supplies its own.
  expect(fields).toEqual(KINDS.map((kind) => `${kind}.metadata`));
});

describe('the JSON Schemas', () => {
  const ajv = new Ajv({ strictTypes: false, formats: { 'date-time': true } });
  for (const kind of KINDS) {
    ajv.addSchema(JSON.parse(readFileSync(`schemas/${kind.toLowerCase()}_v1alpha1.json`, 'utf8')), kind);
  }

  test.each(RIGHT)('accept %s', (_, manifest) => {
    expect(ajv.validate(manifest.kind, manifest)).toBe(true);
  });

  test.each(WRONG_FIELDS)('refuse %s', (_, manifest) => {
    expect(ajv.validate(manifest.kind, manifest)).toBe(false);
  });
});
