// The GlueTable of a member.
import type { Issue } from '../api/manifest.ts';
import { API_VERSION } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import { isTableFormat } from '../api/table-formats.ts';
import {
  DIGEST_ANNOTATION,
  type GlueTableSet,
  MATCH_ANNOTATION,
  MEMBER_KEY,
  SET_LABEL,
  type Template,
} from '../api/table-set.ts';
import { type GlueTable, glueTable } from '../api/table.ts';
import { matchFor, overridesFor, settingFor } from '../generate/overrides.ts';
import { applyTemplate } from '../generate/table-template.ts';
import { folderUrl } from '../partitions/location.ts';
import { keptBySettings } from '../sync/removal.ts';
import type { Existing } from './existing.ts';
import { differsFromDigests, digestsOf } from './member-edits.ts';
import { encodeMember, type Member, type OtherTable } from './member.ts';
import type { SetPlan } from './plan.ts';
import type { Skipped } from './skipped.ts';

/** Whether a table that is pruned, or whose set is deleted, goes from Glue too. */
export function dropsTable({ spec }: GlueTableSet, member: Member): boolean {
  return !keptBySettings({
    deletionPolicy: spec.template?.deletionPolicy,
    suspend: settingFor(spec, member.spec, 'suspend'),
    enableUpdateCatalog: settingFor(spec, member.spec, 'enableUpdateCatalog'),
  });
}

function mismatch({ spec }: GlueTableSet, member: Member, { path, message }: Issue): Skipped {
  const { location } = member.spec;
  const field = path[1] as keyof Template | 'location';
  if (field === 'location') {
    return { location, reason: 'NotATable', message: "Its name cannot be in a table's location. Rename it." };
  }
  const overrides = overridesFor(spec, member.spec);
  const blamed =
    overrides.findLast(({ template }) => field in template) ??
    (field in (spec.template ?? {}) ? undefined : overrides.at(-1));
  const cause = `${path.slice(1).join('.')} ${message.replace(/\.$/, '')}`;
  return {
    location,
    reason: 'TemplateMismatch',
    message: blamed
      ? `overrides[${blamed.index}], which matches ${blamed.match}, does not fit it: ${cause}. Change that override.`
      : `The template does not fit it: ${cause}. Change the template, add an override for the folder, or exclude it.`,
  };
}

/**
 * The table always says Retain, and the set itself drops what is to go. So nothing is lost when a GlueTable is deleted
 * by hand, or by the garbage collector during an uninstall. `has` says whether the table has a column.
 */
export async function tableOf(
  set: GlueTableSet,
  member: Member,
  has: (column: string) => boolean,
): Promise<GlueTable | Skipped> {
  const annotations = {
    [MEMBER_KEY]: encodeMember(member),
    [MATCH_ANNOTATION]: matchFor(set.spec, member.spec),
  };
  const metadata = {
    name: member.resource,
    namespace: set.metadata.namespace,
    labels: { [SET_LABEL]: set.metadata.name },
    annotations,
  };
  const result = await applyTemplate(set, metadata, member.spec, has);
  if ('issues' in result) return mismatch(set, member, result.issues[0]!);
  const table: GlueTable = { ...result.table, spec: { ...result.table.spec, deletionPolicy: 'Retain' } };
  table.metadata.annotations = { ...annotations, [DIGEST_ANNOTATION]: digestsOf(table) };
  return table;
}

/** A table that leaves the set. It has only what a deletion needs, since the template may no longer fit it. */
export function leavingTable(
  { metadata: { name: set, namespace }, spec: { database, catalogRef } }: GlueTableSet,
  { resource, spec: { name, location, format } }: Pick<Member, 'resource' | 'spec'>,
  { drops, child }: { drops: boolean; child?: OtherTable },
): GlueTable {
  const spec = { database, catalogRef, name, location, deletionPolicy: drops ? 'Delete' : 'Retain' };
  const table = glueTable.safeParse({
    apiVersion: API_VERSION,
    kind: 'GlueTable',
    metadata: { name: resource, namespace, labels: { [SET_LABEL]: set } },
    spec,
  }).data;
  if (!table) {
    throw new Problem('InvalidSpec', `The record ${MEMBER_KEY} of ${resource} is damaged. Remove it.`);
  }
  return { ...table, spec: { ...table.spec, format }, status: child?.status };
}

/** Whether a pin of the template has a column to reach. A table keeps the pins that it has. */
export function columnRule(
  member: Member,
  existing: Existing,
  sampled: string[] = [],
): (column: string) => boolean {
  const { name, format, columns = [] } = member.spec;
  const inGlue = existing.inGlue.get(name);
  // No search reads a Delta table's columns, and a pin adds none to it.
  if (isTableFormat(format)) return (column) => inGlue?.includes(column) ?? true;
  const child = existing.children.get(member.resource);
  const pinned = !inGlue && child && !differsFromDigests(child) ? (child.spec.columns ?? []) : [];
  const stated = [...columns, ...pinned].map((column) => column.name.toLowerCase());
  const known = new Set([...(inGlue ?? sampled), ...stated]);
  return (column) => known.has(column);
}

export function idleOverrides({ spec }: GlueTableSet, members: readonly Member[]): SetPlan['notes'] {
  const used = new Set(
    members.flatMap((member) => overridesFor(spec, member.spec).map(({ index }) => index)),
  );
  return (spec.overrides ?? []).flatMap(({ match }, index) => {
    const message = `overrides[${index}] matches no table: none has a folder like ${match}. A match is relative to the set's location.`;
    return used.has(index) ? [] : { location: folderUrl(spec.location), message };
  });
}
