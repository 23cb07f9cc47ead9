// _last_checkpoint, which may be missing, stale or damaged. A pass can do without it, but Trino relies on it.
import { ObjectUnavailable } from '../../aws/ports.ts';
import type { Finding } from '../../findings/finding.ts';
import { HINT_NAME, listLog, type Log, type LogEnd } from './log-files.ts';

const HINT_BYTES = 1024;

export const LOG_START_MISSING: Finding = {
  code: 'LogStartMissing',
  message: `Engines such as Trino start at the checkpoint that _delta_log/${HINT_NAME} names, or else at the first commit, and the files there are gone. Write a new checkpoint with the table's writer.`,
};

export async function hintedVersion({ store, bucket, prefix }: Log): Promise<number | undefined> {
  try {
    const head = await store.read(bucket, { key: prefix + HINT_NAME, etag: '' }, 0, HINT_BYTES);
    const digits = /"version"\s*:\s*(\d{1,15})\b/.exec(head.toString())?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch (error) {
    // Under a policy that limits listing by prefix, S3 denies a read of what does not exist.
    if (error instanceof ObjectUnavailable) return undefined;
    throw error;
  }
}

/** Whether an engine that goes by the hint lacks the checkpoint that it starts at, or the first commit that it replays. */
export async function lacksHintedStart(log: Log, { checkpoint, hint, newest }: LogEnd): Promise<boolean> {
  if (!checkpoint && hint === undefined) return false;
  const hinted = await hintedVersion(log);
  if (hinted === checkpoint?.version) return false;
  const filesOf = (version: number): Promise<LogEnd | undefined> => listLog(log, version, version);
  if (hinted !== undefined && !(await filesOf(hinted))?.checkpoint) return true;
  const next = (hinted ?? -1) + 1;
  return next <= newest.version && !(await filesOf(next))?.commits.length;
}
