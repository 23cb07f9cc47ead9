import { z } from 'zod';
import { type Kind, KIND_DEFINITIONS } from './kinds.ts';
import type { Rule } from './rules.ts';

/** JSON Schema as zod writes it, with the rules that `withRules` recorded. */
export interface SchemaNode {
  [keyword: string]: unknown;
  properties?: Record<string, SchemaNode>;
  additionalProperties?: SchemaNode | boolean;
  items?: SchemaNode;
  anyOf?: SchemaNode[];
  rules?: Omit<Rule<unknown>, 'holds'>[];
}

/** Describes a manifest as it is written, so fields with defaults are optional. */
export function schemaTree(kind: Kind): SchemaNode {
  const { schema } = KIND_DEFINITIONS[kind];
  return mapSchema(z.toJSONSchema(schema, { target: 'draft-7', io: 'input' }) as SchemaNode, tidy);
}

/** Rewrites every node, children first. */
export function mapSchema(node: SchemaNode, rewrite: (node: SchemaNode) => SchemaNode): SchemaNode {
  const { properties, items, additionalProperties } = node;
  const mapped = { ...node };
  if (properties) {
    mapped.properties = Object.fromEntries(
      Object.entries(properties).map(([name, child]) => [name, mapSchema(child, rewrite)]),
    );
  }
  if (node.anyOf) mapped.anyOf = node.anyOf.map((choice) => mapSchema(choice, rewrite));
  if (items) mapped.items = mapSchema(items, rewrite);
  if (typeof additionalProperties === 'object') {
    mapped.additionalProperties = mapSchema(additionalProperties, rewrite);
  }
  return rewrite(mapped);
}

const withoutCel = (node: SchemaNode): SchemaNode =>
  node.rules ? { ...node, rules: node.rules.map((rule) => ({ ...rule, cel: undefined })) } : node;

/** Drops what zod adds that tells a reader nothing, spells out rules' keywords, and writes a constant as an enum. */
function tidy({ const: constant, exceedsCelBudget, ...node }: SchemaNode): SchemaNode {
  // The API server multiplies a rule's cost by the length of every list above it.
  if (exceedsCelBudget) node.items = mapSchema(node.items!, withoutCel);
  if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
  if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
  if (node.format === 'date-time') delete node.pattern;
  delete node.propertyNames;
  for (const { keywords } of node.rules ?? []) Object.assign(node, keywords);
  if (constant === undefined) return node;
  return { ...node, ...(Number.isInteger(constant) && { type: 'integer' }), enum: [constant] };
}
