import { plainMessage } from '../api/plain-text.ts';
import type { FileReading } from '../evidence/readings.ts';
import type { Finding } from '../findings/finding.ts';
import type { Folder, SkippedKind } from '../listing/folder.ts';
import type { SideFileKind } from '../listing/side-files.ts';
import { parseLocation } from '../partitions/location.ts';

const MAX_REMEMBERED = 12;
const MAX_MESSAGE = 700;

const SKIPPED_FILES: Record<SkippedKind, Finding> = {
  empty: {
    code: 'EmptyObject',
    message:
      'The object has no bytes, which can fail a query in Athena. Delete it, or start its name with _.',
  },
  archived: {
    code: 'ArchivedObject',
    message:
      'The object is archived, so Athena skips its rows. Restore it and set read_restored_glacier_objects: "true" in parameters, or use Glacier Instant Retrieval.',
  },
  excluded: {
    code: 'ExcludedFileStillRead',
    message:
      "The file is excluded, but Athena reads all that a table's or partition's folder holds. Move it out, or start its name with _.",
  },
};

function sideFileFinding({ what }: SideFileKind): Finding {
  const message = `The file is ${what}, not data, but engines read all that a folder holds. In a table of text it adds false rows or fails queries, and in other formats it fails them. Move it out, or start its name with _.`;
  return { code: 'SideFile', message };
}

/** What the listing alone shows to be wrong with a folder. */
export function skippedFileWarnings({ location, skipped, sideFiles }: Folder): Finding[] {
  if (!skipped && !sideFiles) return [];
  const at = (finding: Finding, key?: string): Finding[] =>
    key === undefined ? [] : [{ ...finding, object: `s3://${parseLocation(location).bucket}/${key}` }];
  return [
    ...(Object.keys(SKIPPED_FILES) as SkippedKind[]).flatMap((kind) =>
      at(SKIPPED_FILES[kind], skipped?.[kind]),
    ),
    ...(sideFiles ? at(sideFileFinding(sideFiles.kind), sideFiles.key) : []),
  ];
}

const FROM_LISTING = new Set(['SideFile', ...Object.values(SKIPPED_FILES).map(({ code }) => code)]);

/** Without the warnings that each listing gives anew. */
export const fromFiles = (warnings: readonly Finding[] = []): Finding[] =>
  warnings.filter(({ code }) => !FROM_LISTING.has(code));

export function findingAt(
  { url, records, modified, checked, alike }: FileReading,
  finding: Finding,
): Finding {
  const { files, rows, since } = alike ?? { files: 1, rows: records, since: modified };
  return { ...finding, object: url, files, rows: checked ? rows : undefined, since };
}

/** Gives the first finding of each code and column the extent of them all, since not all of them are stored. */
export function withExtentsJoined(findings: readonly Finding[]): Finding[] {
  const firsts = new Map<string, { first: Finding; objects: Set<string | undefined> }>();
  return findings.map((finding) => {
    const cause = `${finding.code} ${finding.column ?? ''}`;
    const { files = 1, rows, since, object } = finding;
    const known = firsts.get(cause);
    if (!known) {
      return firsts.set(cause, { first: { ...finding }, objects: new Set([object]) }).get(cause)!.first;
    }
    const { first, objects } = known;
    if (files > 0 && !objects.has(object)) {
      objects.add(object);
      first.files = (first.files ?? 1) + files;
      first.rows = first.rows === undefined || rows === undefined ? undefined : first.rows + rows;
      first.since = since === undefined ? first.since : Math.min(first.since ?? since, since);
    }
    return { ...finding, files: 0, rows: undefined, since: undefined };
  });
}

/** The first of each message, one of every code before a second of any, in a size that suits a Glue parameter. */
export function distinctWarnings(warnings: readonly Finding[]): Finding[] {
  if (warnings.length === 0) return [];
  const firstBy = (key: (warning: Finding) => string): Finding[] =>
    [...new Map(warnings.toReversed().map((warning) => [key(warning), warning])).values()].reverse();
  const firsts = [...firstBy(({ code }) => code), ...firstBy(({ code, column }) => code + (column ?? ''))];
  const chosen = [...new Set([...firsts, ...firstBy(({ message }) => message)])].slice(0, MAX_REMEMBERED);
  return chosen.map((warning) => ({ ...warning, message: plainMessage(warning.message, MAX_MESSAGE) }));
}
