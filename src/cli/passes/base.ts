import { statSync } from 'node:fs';
import { type SchemaNode, schemaTree } from '../../api/json-schema.ts';
import { KINDS, type Resource } from '../../api/kinds.ts';
import { CommandError } from '../shared/errors.ts';
import type { FileFlags } from '../shared/options.ts';
import { note } from '../shared/output.ts';
import { loadManifests, noManifestsIn, readManifests } from '../manifests/load.ts';
import { fieldName, labelOf, type Manifest } from '../manifests/manifest.ts';
import { STDIN } from '../manifests/sources.ts';

/** The files, and how they differ from the base, which is what the cluster has now. */
export interface Comparison {
  /** An edit that the API server would refuse makes its manifest invalid. */
  manifests: Manifest[];
  /** What the cluster keeps in place of those edits. */
  unchanged: Resource[];
  /** The base's manifests that the files no longer have. */
  removed: Manifest[];
  /** The invalid manifests that match none in the base. Any of them may be a removed one under a new name. */
  unidentified: Manifest[];
}

export async function compareWithBase({
  base,
  ...flags
}: FileFlags & { base?: string[] }): Promise<Comparison> {
  if (!base) return { manifests: await loadManifests(flags), unchanged: [], removed: [], unidentified: [] };
  if (base.includes(STDIN) && flags.filename.includes(STDIN)) {
    throw new CommandError('Standard input can be read only once. Give a file to -f or to --base.');
  }
  const before = await readManifests({ ...flags, filename: existing(base) });
  const after = await readManifests({ ...flags, filename: existing(flags.filename) });
  if (before.length + after.length === 0) throw noManifestsIn([...flags.filename, ...base]);

  const earlier = new Map(before.map((manifest) => [labelOf(manifest), manifest]));
  const labels = new Set(after.map(labelOf));
  const rules = new Map(KINDS.map((kind) => [kind, schemaTree(kind).properties?.spec?.rules]));
  const unchanged: Resource[] = [];
  const manifests = after.map((manifest) => {
    const stored = earlier.get(labelOf(manifest))?.resource;
    const errors = stored ? refusedEdits(stored, manifest, rules.get(stored.kind)) : [];
    if (!stored || errors.length === 0) return manifest;
    unchanged.push(stored);
    return { ...manifest, resource: undefined, errors };
  });
  return {
    manifests,
    unchanged,
    removed: before.filter((manifest) => !labels.has(labelOf(manifest))),
    unidentified: after.filter((manifest) => !manifest.resource && !earlier.has(labelOf(manifest))),
  };
}

/** Git keeps no empty folder, so a folder is missing before its first manifest and after its last. */
function existing(paths: string[]): string[] {
  return paths.filter((path) => {
    if (path === STDIN || !isMissing(path)) return true;
    note(`warning: ${path} does not exist, so it counts as empty.`, 'yellow');
    return false;
  });
}

function isMissing(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) === undefined;
  } catch {
    // Reading the path will say what is wrong with it.
    return false;
  }
}

function refusedEdits(
  stored: Resource,
  { resource, file, line }: Manifest,
  rules: SchemaNode['rules'] = [],
): Manifest['errors'] {
  if (!resource) return [];
  const valueIn = ({ spec }: Resource, field: string): unknown => Reflect.get(spec, field);
  return rules.flatMap(({ immutableField: field, message }) => {
    if (!field || valueIn(stored, field) === valueIn(resource, field)) return [];
    const was = JSON.stringify(valueIn(stored, field)) ?? 'unset';
    return [
      { file, line, field: fieldName(['spec', field]), message: `is ${was} in the base, and ${message}` },
    ];
  });
}
