import { plainText } from '../api/plain-text.ts';
import type { Warning } from '../api/status.ts';
import type { Finding } from '../formats/format.ts';
import type { Folder, SkippedKind } from '../listing/folder.ts';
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
      'The object is archived, so Athena skips its rows. Restore it, or use Glacier Instant Retrieval.',
  },
  excluded: {
    code: 'ExcludedFileStillRead',
    message:
      "The file is excluded, but Athena reads all that a table's or partition's folder holds. Move it out, or start its name with _.",
  },
};

/** What the listing alone shows to be wrong with a folder. */
export function skippedFileWarnings({ location, skipped }: Folder): Warning[] {
  if (!skipped) return [];
  const { bucket } = parseLocation(location);
  return (Object.keys(SKIPPED_FILES) as SkippedKind[]).flatMap((kind) =>
    skipped[kind] === undefined
      ? []
      : [{ ...SKIPPED_FILES[kind], object: `s3://${bucket}/${skipped[kind]}` }],
  );
}

/** Without the warnings that each listing gives anew. */
export const fromFiles = (warnings: readonly Warning[] = []): Warning[] =>
  warnings.filter(({ code }) => !Object.values(SKIPPED_FILES).some((skipped) => skipped.code === code));

/** The first of each message, one of every code before a second of any, in a size that suits a Glue parameter. */
export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  if (warnings.length === 0) return [];
  const firstBy = (field: 'code' | 'message'): Warning[] =>
    [...new Map(warnings.toReversed().map((warning) => [warning[field], warning])).values()].reverse();
  const chosen = [...new Set([...firstBy('code'), ...firstBy('message')])].slice(0, MAX_REMEMBERED);
  return chosen.map((warning) => ({ ...warning, message: plainText(warning.message, MAX_MESSAGE) }));
}
