import { customResourceDefinitions } from '../../src/api/crd.ts';
import { schemaTree } from '../../src/api/json-schema.ts';
import { API_VERSION, VERSION } from '../../src/api/names.ts';

const INTRODUCTION = `<!-- Generated from src/api by \`npm run generate\`. Do not edit. -->

# Field reference

This page lists every field of the four resources. [Concepts](concepts.md) defines words such as pass, pin and rejected.

All four have the API version \`${API_VERSION}\`. \`kubectl explain gluetable.spec\` shows the same descriptions, and \`kubectl get glue\` lists the namespaced kinds.

## Checking manifests

A manifest can be checked in three places. Each finds more than the one before it, with one exception: only the API server can see that an immutable field was changed.

| What checks the manifest | What it finds |
|---|---|
| The JSON Schemas in \`schemas/\` | They find unknown fields, and values of the wrong type, range, length or pattern. |
| The API server | It also enforces the rules listed below, except those marked †. |
| \`glue-catalog validate\`, and the operator | They also enforce the rules marked †, and check Hive types, path templates and predicates. |

For an editor that uses yaml-language-server, start a manifest with the path of its schema:

    # yaml-language-server: $schema=schemas/gluetable_${VERSION}.json

To check manifests with kubeconform, run:

    kubeconform -schema-location default -schema-location 'schemas/{{.ResourceKind}}_{{.ResourceAPIVersion}}.json' manifests/
`;

export function referenceFiles() {
  return { 'docs/reference.md': [INTRODUCTION, ...customResourceDefinitions().map(kindSection)].join('\n') };
}

function kindSection({ spec: { names, scope } }) {
  const { description, properties } = schemaTree(names.kind);
  const fields = fieldsOf(properties.spec);
  const specRows = fields.map((field) => [
    code(field.path),
    typeOf(field.node),
    defaultOf(field),
    escaped(field.node.description),
  ]);
  const statusRows = fieldsOf(properties.status).map(({ path, node }) => [
    code(path),
    typeOf(node),
    escaped(node.description),
  ]);
  return [
    `## ${names.kind}\n`,
    `${description} Scope: ${scope}. Short names: ${names.shortNames.map(code).join(', ')}.\n`,
    '### spec\n',
    table(['Field', 'Type', 'Default', 'Meaning'], specRows),
    '### Rules\n',
    table(['Field', 'Rule'], ruleRows([{ path: '', node: properties.spec }, ...fields])),
    '### status\n',
    table(['Field', 'Type', 'Meaning'], statusRows),
  ].join('\n');
}

function fieldsOf(parent, prefix = '') {
  return Object.entries(parent.properties ?? {}).flatMap(([name, node]) => {
    const path = prefix + name;
    const field = { path, node, required: parent.required?.includes(name) };
    // A set's template repeats a GlueTable's fields, which have a section of their own.
    if (name === 'template') return [field];
    const below = node.items ? fieldsOf(node.items, `${path}[].`) : fieldsOf(node, `${path}.`);
    const inMap = fieldsOf(node.additionalProperties || {}, `${path}.NAME.`);
    return [field, ...below, ...inMap];
  });
}

/** One row for each message, with all the fields that it applies to. */
function ruleRows(fields) {
  const fieldsByText = new Map();
  for (const { path, node } of fields) {
    for (const rule of [...(node.rules ?? []), ...((node.items ?? node.additionalProperties)?.rules ?? [])]) {
      const text = escaped(rule.message) + (rule.cel || rule.keywords ? '' : ' †');
      const field = [path, ...(rule.path ?? [])].filter(Boolean).join('.');
      fieldsByText.set(text, [...(fieldsByText.get(text) ?? []), code(field)]);
    }
  }
  return [...fieldsByText].map(([text, paths]) => [paths.join(', '), text]);
}

function typeOf(node) {
  if (node.enum) return node.enum.map(code).join(', ');
  if (node.anyOf) return node.anyOf.map(typeOf).join(' or ');
  if (node.items) return `list of ${node.maxItems ? `up to ${node.maxItems} ` : ''}${node.items.type}s`;
  if (node.additionalProperties) return `map of ${node.additionalProperties.type}s`;
  if (node.format === 'date-time') return 'time';
  if (node.maximum !== undefined) return `${node.type}, ${node.minimum} to ${node.maximum}`;
  return node.minimum === undefined ? node.type : `${node.type}, from ${node.minimum}`;
}

function defaultOf({ node, required }) {
  if (required) return 'required';
  return node.default === undefined ? '' : code(node.default);
}

const code = (value) => `\`${value}\``;
const escaped = (text) => text.replace(/[*<|$]|\b_|_\b/g, '\\$&');

function table(header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |\n`;
  return line(header) + `|${'---|'.repeat(header.length)}\n` + rows.map(line).join('');
}
