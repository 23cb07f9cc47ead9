import { isProblem } from '../../api/problem.ts';
import { locationUrl } from '../../partitions/location.ts';
import { badMetadata } from '../metadata-files.ts';
import { completedBy, type Definition, definitionIn, isComplete } from './actions.ts';
import { checkpointDefinition } from './checkpoint.ts';
import { type FoundEnd, RECENT_COMMITS } from './find-end.ts';
import { jsonActions } from './json-actions.ts';
import { type Log, type LogFile, urlOf } from './log-files.ts';
import { readAhead } from './read-ahead.ts';
import type { Snapshot } from './state.ts';

interface Commit {
  file: LogFile;
  definition: Definition;
  addsData: boolean;
}

async function readCommit(log: Log, file: LogFile): Promise<Commit> {
  const commit: Commit = { file, definition: {}, addsData: false };
  for await (const actions of jsonActions(log, file)) {
    for (const action of actions) {
      // Compaction adds files too, and says that they change no data.
      if (action.add && action.add.dataChange !== false) commit.addsData = true;
      if (action.metaData ?? action.protocol) {
        commit.definition = completedBy(definitionIn(action, urlOf(log, file)), commit.definition);
      }
    }
  }
  return commit;
}

/**
 * The table at its newest version. Each file that engines need is read, also after the definition is known, since
 * they fail on one that is damaged. Commits that a checkpoint covers are read only to find the time of the last data.
 */
export async function readSnapshot(log: Log, end: FoundEnd, stored: Snapshot | undefined): Promise<Snapshot> {
  const { unread } = end;
  const known = end.goesOn ? stored : undefined;
  const read = (file: LogFile): Promise<Commit> => readCommit(log, file);

  let definition: Definition = {};
  let dataTime: number | undefined;
  for await (const commit of readAhead(unread.commits, read)) {
    definition = completedBy(definition, commit.definition);
    if (commit.addsData) dataTime ??= commit.file.modified;
  }
  const older = unread.checkpoint ? await checkpointDefinition(log, unread.checkpoint) : known;
  definition = completedBy(definition, older ?? {});
  if (!isComplete(definition)) {
    const fault = `has no commit with ${definition.metaData ? 'a protocol' : 'metaData'}`;
    throw badMetadata(locationUrl(log), fault, 'Restore its first commit.');
  }
  return {
    ...end.position,
    ...definition,
    lastDataTime: dataTime ?? (await earlierDataTime(log, end, known)),
  };
}

/** The time of the last data, if none of the unread commits has added any. */
async function earlierDataTime(
  log: Log,
  { newest, commits, unread }: FoundEnd,
  known: Snapshot | undefined,
): Promise<number | undefined> {
  const firstNew = (known?.version ?? -1) + 1;
  const covered = commits
    .slice(unread.commits.length, RECENT_COMMITS)
    .filter(({ version }) => version >= firstNew);
  const read = (file: LogFile): Promise<Commit | undefined> =>
    readCommit(log, file).catch((error: unknown) => {
      if (isProblem(error, 'UnreadableData')) return undefined;
      throw error;
    });
  let reached = unread.commits.at(-1);
  for await (const commit of readAhead(covered, read)) {
    if (!commit) break;
    if (commit.addsData) return commit.file.modified;
    reached = commit.file;
  }
  // Where older commits were not read, their data can be no newer than the oldest one that was.
  const sawAllNew = (reached?.version ?? newest.version + 1) <= firstNew;
  return sawAllNew ? known?.lastDataTime : (reached ?? newest).modified;
}
