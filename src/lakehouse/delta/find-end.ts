import { digest } from '../../api/digest.ts';
import { isProblem } from '../../api/problem.ts';
import { isDirectoryBucket, locationUrl } from '../../partitions/location.ts';
import { badMetadata, missingMetadata } from '../metadata-files.ts';
import { hintedVersion } from './hint.ts';
import { type Checkpoint, commitUrl, listLog, type Log, type LogEnd, type LogFile } from './log-files.ts';
import type { Position } from './state.ts';

/** How many of the newest commits are searched for the last one that added data. */
export const RECENT_COMMITS = 100;
/** With the other files that writers put beside them, this many commits fit into one page of a listing. */
const COMMITS_PER_PAGE = 400;
/** The most requests that a pass over an unchanged table may make. */
const UNCHANGED_PAGES = 3;

export interface FoundEnd extends LogEnd {
  position: Position;
  /** Whether this is still the log that the entry has seen, and goes on from there. */
  goesOn: boolean;
  /** Of the files from which engines build the table, those that no pass has read. Commits are newest first. */
  unread: { checkpoint?: Checkpoint; commits: LogFile[] };
}

const commitsAfter = ({ commits }: LogEnd, version = -1): LogFile[] =>
  commits.filter((commit) => commit.version > version);

/** The files from which engines build the table, oldest first. */
const replayed = (end: LogEnd): LogFile[] => [
  ...(end.checkpoint?.parts ?? []),
  ...commitsAfter(end, end.checkpoint?.version).reverse(),
];

const fingerprint = (files: readonly LogFile[]): string =>
  digest(files.map(({ etag, archived }) => (archived ? 'archived' : etag)).join());

const startOf = (end: LogEnd): string => fingerprint(replayed(end).slice(0, 1));

const positionOf = (end: LogEnd): Position => ({
  version: end.newest.version,
  checkpoint: end.checkpoint?.version,
  first: startOf(end),
  last: fingerprint([end.newest]),
  all: fingerprint(replayed(end)),
  hint: end.hint,
});

/** Whether a log that is too long to list in each pass still begins and ends as it did. */
async function hasSameEnds(
  log: Log,
  { version, checkpoint = 0, first, last, hint }: Position,
): Promise<boolean> {
  const tail = await listLog(log, version - COMMITS_PER_PAGE);
  if (!tail || tail.checkpoint || fingerprint([tail.newest]) !== last) return false;
  if (tail.newest.version !== version || tail.hint !== hint) return false;
  // A lifecycle rule takes the oldest files first.
  const until = checkpoint + COMMITS_PER_PAGE;
  const head = await listLog(log, checkpoint, until).catch((error: unknown) => {
    // A checkpoint further on may cover the gap, which the whole listing will tell.
    if (isProblem(error, 'UnreadableData')) return undefined;
    throw error;
  });
  return head?.newest.version === until && startOf(head) === first;
}

/** What has come since `seen`. Undefined if the files that were read then have changed. */
function goingOn(end: LogEnd, seen: Position): FoundEnd | undefined {
  const { newest, commits, checkpoint } = end;
  const found = { ...end, position: positionOf(end), goesOn: true };
  if (checkpoint && checkpoint.version > (seen.checkpoint ?? -1)) {
    const then = commits[newest.version - seen.version];
    if (!then || fingerprint([then]) !== seen.last) return undefined;
    return { ...found, unread: { checkpoint, commits: commitsAfter(end, checkpoint.version) } };
  }
  if (fingerprint(replayed(end).filter(({ version }) => version <= seen.version)) !== seen.all) {
    return undefined;
  }
  return { ...found, unread: { commits: commitsAfter(end, seen.version) } };
}

async function listFromHint(log: Log): Promise<LogEnd> {
  const from = ((await hintedVersion(log)) ?? 0) - RECENT_COMMITS;
  const hinted = from > 0 ? await listLog(log, from) : undefined;
  const end = hinted?.checkpoint ? hinted : await listLog(log, 0);
  if (end) return end;
  throw missingMetadata(
    locationUrl(log),
    'holds no commit and no checkpoint',
    'Set location to the folder that holds _delta_log, or wait for the first commit.',
  );
}

/** Lists no more of the log than it takes to know what has changed. Undefined if nothing has. */
export async function findEnd(log: Log, seen: Position | undefined): Promise<FoundEnd | undefined> {
  if (seen) {
    const from = seen.checkpoint ?? 0;
    const isLong = seen.version - from > UNCHANGED_PAGES * COMMITS_PER_PAGE;
    if (isLong && !isDirectoryBucket(log.bucket) && (await hasSameEnds(log, seen))) return undefined;
    const end = await listLog(log, from);
    if (end && end.newest.version < seen.version && startOf(end) === seen.first) {
      throw badMetadata(
        commitUrl(log, seen.version),
        'is missing, though an earlier pass has read it, so the table has lost its newest commits',
        'Restore them. If they were deleted on purpose, remove the parameter gluecatalog.dev/state from the table in Glue.',
      );
    }
    const found = end && goingOn(end, seen);
    if (found) return found.position.all === seen.all && found.hint === seen.hint ? undefined : found;
  }
  const end = await listFromHint(log);
  const { checkpoint } = end;
  const unread = { checkpoint, commits: commitsAfter(end, checkpoint?.version) };
  return { ...end, position: positionOf(end), goesOn: false, unread };
}
