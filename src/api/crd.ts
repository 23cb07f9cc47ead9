import { mapSchema, schemaTree, type SchemaNode } from './json-schema.ts';
import { KINDS, type Kind } from './kinds.ts';
import { GROUP, VERSION } from './names.ts';

const column = (name: string, jsonPath: string, more = {}): object => ({
  name,
  type: 'string',
  jsonPath,
  ...more,
});
const WIDE = { priority: 1 };
const READY = '.status.conditions[?(@.type=="Ready")]';

const STATE_COLUMNS = [
  column('Ready', `${READY}.status`),
  column('Reason', `${READY}.reason`),
  column('Age', '.metadata.creationTimestamp', { type: 'date' }),
  column('Synced', '.status.lastSyncTime', { type: 'date', ...WIDE }),
  column('Message', `${READY}.message`, WIDE),
];

const PRESENTATION: Record<Kind, { shortNames: string[]; scope: string; columns: object[] }> = {
  GlueTable: {
    shortNames: ['gt', 'gtable'],
    scope: 'Namespaced',
    columns: [
      column('Database', '.spec.database'),
      column('Format', '.status.format'),
      column('Partitions', '.status.partitions.total', { type: 'integer' }),
      column('Rejected', '.status.partitions.rejected', { type: 'integer', ...WIDE }),
      column('Location', '.spec.location', WIDE),
    ],
  },
  GlueDatabase: {
    shortNames: ['gdb'],
    scope: 'Namespaced',
    columns: [column('Catalog', '.spec.catalogRef')],
  },
  GlueCatalog: {
    shortNames: ['gcat'],
    scope: 'Cluster',
    columns: [column('Region', '.spec.region'), column('Role', '.spec.roleArn', WIDE)],
  },
};

export function customResourceDefinitions(): object[] {
  return KINDS.map(definition);
}

function definition(kind: Kind): object {
  const { shortNames, scope, columns } = PRESENTATION[kind];
  const singular = kind.toLowerCase();
  const plural = `${singular}s`;
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${GROUP}` },
    spec: {
      group: GROUP,
      scope,
      names: { kind, listKind: `${kind}List`, singular, plural, shortNames, categories: ['glue'] },
      versions: [
        {
          name: VERSION,
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: [...columns, ...STATE_COLUMNS],
          schema: { openAPIV3Schema: rootSchema(kind) },
        },
      ],
    },
  };
}

function rootSchema(kind: Kind): object {
  const { description, properties, required } = mapSchema(schemaTree(kind), structural);
  const specIsRequired = (required as string[]).includes('spec');
  return {
    type: 'object',
    description,
    ...(specIsRequired && { required: ['spec'] }),
    properties: {
      apiVersion: { type: 'string', description: 'The API group and version.' },
      kind: { type: 'string', description: 'The kind of resource.' },
      metadata: { type: 'object' },
      // Without a default, a spec could be added later, and with it an immutable field.
      spec: { ...properties?.spec, ...(!specIsRequired && { default: {} }) },
      status: { ...properties?.status, default: { observedGeneration: -1 } },
    },
  };
}

/** Keeps to the subset of OpenAPI that Kubernetes calls structural. It refuses unknown fields by itself. */
function structural({ rules = [], anyOf, ...node }: SchemaNode): SchemaNode {
  if (node.properties) delete node.additionalProperties;
  const validations = rules
    .filter(({ cel }) => cel !== undefined)
    .map(({ cel, message, path }) => ({
      rule: cel,
      message,
      ...(path && { fieldPath: `.${path.join('.')}` }),
    }));
  return {
    ...node,
    ...(anyOf !== undefined && { 'x-kubernetes-int-or-string': true }),
    ...(validations.length > 0 && { 'x-kubernetes-validations': validations }),
  };
}
