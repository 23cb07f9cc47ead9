import { mapSchema, type SchemaNode, schemaTree } from './json-schema.ts';
import { type Kind, KIND_DEFINITIONS, KINDS, resourceType } from './kinds.ts';
import { GROUP, VERSION } from './names.ts';

const READY = '.status.conditions[?(@.type=="Ready")]';

const READY_COLUMNS = [
  { name: 'Ready', type: 'string', jsonPath: `${READY}.status` },
  { name: 'Reason', type: 'string', jsonPath: `${READY}.reason` },
];

const LAST_COLUMNS = [
  { name: 'Age', type: 'date', jsonPath: '.metadata.creationTimestamp' },
  { name: 'Synced', type: 'date', jsonPath: '.status.lastSyncTime', priority: 1 },
  { name: 'Message', type: 'string', jsonPath: `${READY}.message`, priority: 1 },
];

/** Deleting a CRD deletes all its resources, so Flux and Argo CD are told to leave it. */
const NEVER_PRUNE = {
  'kustomize.toolkit.fluxcd.io/prune': 'disabled',
  'argocd.argoproj.io/sync-options': 'Prune=false,Delete=false',
};

export const crdName = (kind: Kind): string => `${resourceType(kind).plural}.${GROUP}`;

export function customResourceDefinitions(): object[] {
  return KINDS.map(definition);
}

function definition(kind: Kind): object {
  const { shortNames, namespaced, columns, stateColumns } = KIND_DEFINITIONS[kind];
  const singular = kind.toLowerCase();
  const { plural } = resourceType(kind);
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: crdName(kind), annotations: NEVER_PRUNE },
    spec: {
      group: GROUP,
      scope: namespaced ? 'Namespaced' : 'Cluster',
      // `kubectl get glue` would fail for a tenant if the category held a cluster-scoped kind.
      names: {
        kind,
        listKind: `${kind}List`,
        singular,
        plural,
        shortNames,
        ...(namespaced && { categories: ['glue'] }),
      },
      versions: [
        {
          name: VERSION,
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: [...columns, ...READY_COLUMNS, ...stateColumns, ...LAST_COLUMNS],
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
