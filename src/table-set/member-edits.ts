// Tells a set's GlueTable as the set wrote it from one that someone else has changed.
import { canonicalJson, digest } from '../api/digest.ts';
import { Problem } from '../api/problem.ts';
import type { TableStatus } from '../api/status.ts';
import { DIGEST_ANNOTATION, MATCH_ANNOTATION, MEMBER_KEY } from '../api/table-set.ts';
import type { PassReport } from '../sync/pass.ts';

interface Owner {
  kind: string;
  name: string;
  uid: string;
}

interface Written {
  metadata: { annotations?: Record<string, string>; ownerReferences?: Owner[] };
  spec: object;
  status?: TableStatus;
}

const recordDigest = ({ metadata }: Written): string => digest(metadata.annotations?.[MEMBER_KEY] ?? '');
export const specDigest = ({ spec }: Written): string => digest(canonicalJson(spec));

/** The value of the digest annotation. If admission changes the spec, the set adds the digest of the result. */
export const digestsOf = (table: Written): string => `${recordDigest(table)}.${specDigest(table)}`;

/** Undefined if the table has none, as those of earlier releases do not. */
export const storedDigests = ({ metadata }: Written): string | undefined =>
  metadata.annotations?.[DIGEST_ANNOTATION];

export const hasEditedRecord = (table: Written): boolean =>
  storedDigests(table)?.startsWith(recordDigest(table)) === false;

export const differsFromDigests = (table: Written): boolean =>
  hasEditedRecord(table) || storedDigests(table)?.endsWith(specDigest(table)) === false;

export const setOwning = ({ metadata }: Pick<Written, 'metadata'>): Owner | undefined =>
  metadata.ownerReferences?.find(({ kind }) => kind === 'GlueTableSet');

/** Whether a set wrote this table, and someone has since changed it or removed its marks. */
export function isEditedMember(table: Written): boolean {
  if (storedDigests(table) !== undefined) return differsFromDigests(table);
  return table.status?.set !== undefined || (!!setOwning(table) && !table.metadata.annotations?.[MEMBER_KEY]);
}

export function editRefused(set: string, table: Pick<Written, 'metadata'>): Problem {
  const cause =
    'This GlueTable belongs to a set, so a change to it does not reach Glue, and the set undoes it.';
  return new Problem('MemberEdited', `${cause} ${whereSettingsGo(set, table)}`);
}

export function whereSettingsGo(set: string, { metadata }: Pick<Written, 'metadata'>): string {
  const match = metadata.annotations?.[MATCH_ANNOTATION];
  const entry = match === undefined ? '' : ` with match: '${match.replaceAll("'", "''")}'`;
  return `Settings for this table go in the GlueTableSet ${set}, under overrides${entry}.`;
}

/** A pass words its cures for a GlueTable, and an edit of a set's GlueTable would be undone. */
export function withPlaceOfCures(report: PassReport, place: string): PassReport {
  const { problem, degraded, queryable, facts } = report;
  const placed = <T extends { message: string }>(item: T): T => ({
    ...item,
    message: `${item.message} ${place}`,
  });
  const isAboutSpec = problem && (problem.stalls || problem.reason === 'UnreadableData');
  return {
    ...report,
    problem: isAboutSpec ? new Problem(problem.reason, placed(problem).message) : problem,
    degraded: degraded && placed(degraded),
    queryable: queryable?.status === 'False' ? placed(queryable) : queryable,
    facts: {
      ...facts,
      ...(facts.warnings && { warnings: facts.warnings.map(placed) }),
      ...(facts.problems && { problems: facts.problems.map(placed) }),
    },
  };
}
