import { explainIssue, mistypedMetadata, oneOf } from './explain-issue.ts';
import { schemaTree } from './json-schema.ts';
import { isKind, type Kind, KIND_DEFINITIONS, KINDS, type Resource } from './kinds.ts';
import type { Issue } from './rules.ts';

export type { Issue, Resource };

/** As deep as a resource's fields go. It also ends the walk of a YAML alias that contains itself. */
const MAX_DEPTH = 7;

/**
 * Checks a manifest, or an object from the API server, and fills in the defaults. There is at most one issue
 * for a field, and its message reads on from the field's name. A status never gives an issue.
 */
export function parseResource(document: unknown): { resource: Resource } | { issues: Issue[] } {
  if (!isMapping(document)) {
    return { issues: [{ path: [], message: 'must be a mapping with apiVersion, kind, metadata and spec' }] };
  }
  const { kind } = document;
  if (!isKind(kind)) return { issues: [{ path: ['kind'], message: oneOf(KINDS, kind) }] };

  const { status, ...manifest } = withoutNulls(document, MAX_DEPTH) as Record<string, unknown>;
  const input = isMapping(status) ? { ...manifest, status: readableStatus(kind, status) } : manifest;
  const result = KIND_DEFINITIONS[kind].schema.safeParse(input, { reportInput: true, error: () => '' });
  if (result.success) {
    const issues = mistypedMetadata(result.data.metadata);
    return issues.length > 0 ? { issues } : { resource: result.data };
  }

  const tree = schemaTree(kind);
  return { issues: firstForEachField(result.error.issues.flatMap((issue) => explainIssue(issue, tree))) };
}

/**
 * Like parseResource, for an object that a newer CRD has validated: fields that this release does not know are
 * left out, and their paths are given as `ignored`.
 */
export function parseIgnoringUnknown(stored: {
  kind: Kind;
}): { resource: Resource; ignored: Issue['path'][] } | { issues: Issue[] } {
  const strict = parseResource(stored);
  if ('resource' in strict) return { ...strict, ignored: [] };
  const known = structuredClone(stored);
  const ignored: Issue['path'][] = [];
  for (const issue of KIND_DEFINITIONS[stored.kind].schema.safeParse(stored).error?.issues ?? []) {
    if (issue.code !== 'unrecognized_keys') continue;
    const path = issue.path as Issue['path'];
    const parent = path.reduce<object>((value, step) => Reflect.get(value, step) as object, known);
    for (const key of issue.keys) {
      Reflect.deleteProperty(parent, key);
      ignored.push([...path, key]);
    }
  }
  const parsed = parseResource(known);
  return 'resource' in parsed ? { ...parsed, ignored } : parsed;
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** The API server treats a field that is null, as `spec:` alone is in YAML, as unset. */
function withoutNulls(value: unknown, depth: number): unknown {
  if (depth === 0) return value;
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, depth - 1));
  if (!isMapping(value)) return value;
  const stated = Object.entries(value).filter(([, field]) => field !== null && field !== undefined);
  return Object.fromEntries(stated.map(([name, field]) => [name, withoutNulls(field, depth - 1)]));
}

/** Drops only the fields that cannot be read, so that one bad field does not lose `status.owner`. */
function readableStatus(kind: Kind, status: Record<string, unknown>): object {
  const { error } = KIND_DEFINITIONS[kind].schema.shape.status.safeParse(status);
  const unreadable = new Set(error?.issues.map(({ path }) => path[0]));
  return Object.fromEntries(Object.entries(status).filter(([name]) => !unreadable.has(name)));
}

function firstForEachField(issues: Issue[]): Issue[] {
  const first = new Map<string, Issue>();
  for (const issue of issues) {
    const field = JSON.stringify(issue.path);
    if (!first.has(field)) first.set(field, issue);
  }
  return [...first.values()];
}
