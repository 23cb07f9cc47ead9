import type { Finding } from '../../findings/finding.ts';
import { folderUrl } from '../../partitions/location.ts';
import { shownName, shownUrl } from './conflicts.ts';
import { HINT_NAME, nextVersion, versionOf } from './file-names.ts';
import { highestNumber, listVersion, type NumberedFile, withNumber } from './list-files.ts';
import type { Position } from './position.ts';
import type { MetadataReader } from './reader.ts';
import type { Pointer } from './state.ts';

const ATHENA_FORMAT_VERSION = 2;

/** What the file that an entry points at shows by itself. */
export function pointerWarnings({ url: object, committed, summary }: Pointer, location: string): Finding[] {
  const { formatVersion, unfitColumn } = summary;
  const warnings: (Finding | false)[] = [
    !committed && {
      code: 'UnconfirmedCommit',
      message:
        "This file has the highest number, but a failed commit can leave such a file too. If the writer's catalog has it as current, state it as iceberg.metadataLocation. If not, state the right one, then delete the entry from Glue, which leaves the data.",
    },
    formatVersion > ATHENA_FORMAT_VERSION && {
      code: 'UnsupportedFeature',
      message: `The table has Iceberg format version ${formatVersion}, and Athena reads up to ${ATHENA_FORMAT_VERSION}. Query it with another engine, or copy it into a table of version ${ATHENA_FORMAT_VERSION}.`,
    },
    !versionOf(object) && {
      code: 'UnusableName',
      message:
        'Trino refuses a metadata file without a version number. State one that is named like 00001-UUID.metadata.json or v1.metadata.json.',
    },
    unfitColumn !== undefined && {
      code: 'UnusableName',
      message: `The entry lacks the column ${unfitColumn}, which Glue cannot hold: a name in it has a control character or is too long, its type is too long, or it differs from another column only in letter case. Rename or split it.`,
    },
    folderUrl(summary.location) !== folderUrl(location) && {
      code: 'TableLocationDiffers',
      message: `The metadata puts the table at ${shownUrl(summary.location)}, so engines read and write there. State that folder as location or, if this is a copy, rewrite its paths.`,
    },
  ];
  return warnings.flatMap((warning) => (warning ? [{ ...warning, object }] : []));
}

/** Files after the pointer, which queries do not see. `takeOver` holds those in another numbering. */
export function laterFileWarnings(
  { pointer, nearby }: Position,
  takeOver: NumberedFile[],
  follows: boolean,
): Finding[] {
  const number = versionOf(pointer.url)?.number ?? 0n;
  const inLine = nearby.filter(({ version }) => version.number > number);
  const later = inLine.length > 0 ? inLine : takeOver;
  const highest = highestNumber(later);
  const [file] = withNumber(later, highest);
  if (!file) return [];
  const after = `This file comes after ${shownName(pointer.url)}, which the entry points at`;
  const object = file.url;
  const note = (rest: string): Finding[] => [{ code: 'NewerMetadata', object, message: after + rest }];
  if (follows) {
    return note(` and ${HINT_NAME} names. If it was committed, update or delete the hint.`);
  }
  const cure = 'If its writer does not commit through Glue, set iceberg.follow: true.';
  // A writer builds only on a commit that succeeded, so a second later number proves the first.
  const isSecond =
    later === inLine ? highest > number + 1n : later.some(({ version }) => version.number < highest);
  return file.version.style === 'hadoop' || isSecond
    ? [{ code: 'EntryBehind', object, message: `${after}, so queries miss commits. ${cure}` }]
    : note(`. Its commit may have failed, or be under way. ${cure}`);
}

/** A catalog numbers a Hadoop table's files anew, while its first writer may go on from the last `vN`. */
export async function hadoopForkWarnings(
  reader: MetadataReader,
  { url, summary }: Pointer,
): Promise<Finding[]> {
  const last = versionOf(summary.lastHadoopFile ?? '');
  const [file] = last ? await listVersion(reader.store, reader.folderOf(url), nextVersion(last)) : [];
  if (!file) return [];
  const message = `The table is committed to both with and without a catalog, and queries miss this commit and those after it. Have every writer commit through Glue, write the missing rows again, and delete the later vN.metadata.json files.`;
  return [{ code: 'EntryBehind', object: file.url, message }];
}

export const schemaHeld = (object: string): Finding => ({
  code: 'SchemaHeld',
  object,
  message:
    'This file changes the schema, so updateBehavior: LOG keeps the entry where it is, and queries miss the commits since. Set updateBehavior: UPDATE_IN_DATABASE.',
});
