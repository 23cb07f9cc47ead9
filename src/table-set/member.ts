// What a set remembers of each of its tables. Later releases must read it.
import { z } from 'zod';
import { canonicalJson } from '../api/digest.ts';
import type { TableStatus } from '../api/status.ts';
import { type GlueTableSet, MEMBER_KEY, SET_LABEL, type Template } from '../api/table-set.ts';
import type { Extent } from '../generate/discover/known-tables.ts';
import type { FolderSpec } from '../generate/table-template.ts';
import type { ResourceName } from '../sync/pass.ts';
import { decodeJson } from '../sync/state/entry-state.ts';

const strings = z.array(z.string()).optional();

const storedMember = z.object({
  version: z.literal(1),
  set: z.string(),
  resource: z.string(),
  spec: z.looseObject({
    name: z.string(),
    location: z.string(),
    partitionKeys: strings,
    pathTemplate: z.string().optional(),
    exclusions: strings,
  }),
  notes: strings,
  names: strings,
});

/** A table of a set, as it was found. It is settled once, so that no later folder can regroup or rename the table. */
export interface Member {
  /** The names of the set and of the GlueTable. */
  set: string;
  resource: string;
  spec: FolderSpec & { name: string };
  notes?: string[];
  /** The names that its folder gives, if the search named it. A later folder that gives one of them does not get it. */
  names?: string[];
}

/** A GlueTable in the cluster or in the files. Its spec need not be valid. */
export interface OtherTable {
  metadata: {
    name: string;
    namespace?: string;
    labels?: Record<string, string>;
    annotations?: Record<string, string>;
    ownerReferences?: { kind: string; name: string; uid: string }[];
    deletionTimestamp?: string;
  };
  spec: Extent &
    Pick<Template, 'columns'> & { name?: string; database: string; catalogRef?: string; format?: string };
  status?: TableStatus;
}

/** A set in the cluster or in the files. Only its CRD may have checked it. */
export interface OtherSet {
  metadata: { name: string; namespace?: string };
  spec: Pick<GlueTableSet['spec'], 'database' | 'location' | 'exclusions' | 'template' | 'overrides'>;
}

/** What the cluster, or the files, hold beside a set. */
export interface Surroundings {
  /** The GlueTables of the set's namespace, its own among them. */
  tables: readonly OtherTable[];
  /** Whether these are manifests. Applying one keeps the marks of a member that has its name. */
  areManifests?: boolean;
  /** Null if the resource is known to be gone, and undefined if that cannot be known. */
  findTable(name: ResourceName): Promise<OtherTable | null | undefined>;
  findSet(name: ResourceName): Promise<OtherSet | null | undefined>;
}

export const encodeMember = (member: Member): string => canonicalJson({ ...member, version: 1 });

/** Takes a GlueTable's annotations or a Glue table's parameters. Undefined if they hold no record that can be read. */
export function memberIn(values: Record<string, string> | undefined): Member | undefined {
  return storedMember.safeParse(decodeJson(values?.[MEMBER_KEY])).data;
}

/** The set that a GlueTable says it belongs to. A copy of such a manifest under another name belongs to none. */
export function setNameOf({ metadata }: Pick<OtherTable, 'metadata'>): string | undefined {
  const member = memberIn(metadata.annotations);
  if (!member) return metadata.labels?.[SET_LABEL];
  return member.resource === metadata.name ? member.set : undefined;
}

/** Whether a GlueTable is this set's. Its status still says so after `kubectl replace` has taken all its marks. */
export function isMarkedAsOf(
  { metadata }: { metadata: { name: string; uid?: string } },
  table: OtherTable,
): boolean {
  return (
    setNameOf(table) === metadata.name ||
    (metadata.uid !== undefined && table.status?.set?.uid === metadata.uid)
  );
}
