// Why the pointer of an entry does not move, each with a cure that loses no commit unasked.
import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import { badMetadata } from '../metadata-files.ts';
import { nameOf } from './file-names.ts';

export const shownName = (url: string): string => plainText(nameOf(url), 120);
export const shownUrl = (url: string): string => plainText(url, 300);

const START_AFRESH =
  'remove any outdated iceberg.metadataLocation and delete the entry from Glue, which leaves the data: the next pass registers the table afresh';
const STATE_IT = "State the file that the writer's own catalog has as iceberg.metadataLocation";

const conflict = (message: string): Problem => new Problem('MetadataConflict', message);

export const forked = (url: string, pointer: string): Problem =>
  conflict(
    `The history has forked: ${shownUrl(url)} does not descend from ${shownName(pointer)}, which the entry points at and is never moved back from. To give up what only that file has, ${START_AFRESH}.`,
  );

export const historyGap = (url: string, pointer: string): Problem =>
  conflict(
    `${shownUrl(url)} cannot be traced back to ${shownName(pointer)}, which the entry points at, because the files between them are gone or too many. If it is the table's current file, ${START_AFRESH}.`,
  );

export const anotherTable = (url: string, uuid = 'none', expected = 'none'): Problem =>
  conflict(
    `${shownUrl(url)} belongs to another table: its UUID is ${plainText(uuid)}, and the entry's is ${plainText(expected)}. If the table was made anew, ${START_AFRESH}. Otherwise give each table a folder of its own.`,
  );

export const foreignCommit = (pointer: string): Problem =>
  conflict(
    `Following has stopped, because another writer has committed through Glue or rewritten the entry. If the table's writers use Glue, remove iceberg.follow. To follow on from here, set iceberg.metadataLocation to ${shownUrl(pointer)}`,
  );

export const cannotFollow = (pointer: string): Problem =>
  conflict(
    `${shownUrl(pointer)} has no version number in its name, so no file can be told to come after it. Remove iceberg.follow, and state each new file as iceberg.metadataLocation.`,
  );

export const entryElsewhere = (found: string, stated: string): Problem =>
  conflict(
    `The entry is that of the table at ${shownUrl(found)}, and is never pointed at another. State that folder as location. For the table at ${shownUrl(stated)}, ${START_AFRESH}.`,
  );

export const ambiguous = (first: string, second: string, why: string): Problem =>
  new Problem(
    'AmbiguousMetadata',
    `Either ${shownUrl(first)} or ${shownName(second)} may be the current metadata, since ${why}. ${STATE_IT}.`,
  );

const RESTORE = 'Restore the file from a backup or an earlier version, or delete it if its commit failed.';

/** A metadata file that no engine can read either, unlike one that is only too large for a pass. */
export class DamagedFile extends Problem {
  constructor(
    readonly url: string,
    fault: string,
    cure = RESTORE,
  ) {
    const { reason, message } = badMetadata(url, fault, cure);
    super(reason, message);
  }
}

export const pointerGone = (url: string): Problem =>
  new DamagedFile(
    url,
    'is what the entry points at, and is gone',
    `Restore it. If the table has moved on, ${START_AFRESH}.`,
  );
