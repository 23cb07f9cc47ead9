import { conditionOf } from '../../api/conditions.ts';
import { durationMs } from '../../api/duration.ts';
import type { Condition, TableStatus } from '../../api/status.ts';

/** When data that was written at `dataTime` stops being fresh. Both are in ms since the epoch. */
export const staleTime = (dataTime: number, staleAfter: string): number => dataTime + durationMs(staleAfter);

/** The condition Stale, from the status before a pass and the facts of that pass, whether it succeeded or not. */
export function staleness(
  staleAfter: string,
  before: TableStatus | undefined,
  facts: Pick<TableStatus, 'lastDataTime'>,
  now: Date,
): Pick<Condition, 'status' | 'reason' | 'message'> {
  const { lastDataTime } = { ...before, ...facts };
  if (lastDataTime === undefined) {
    return 'lastDataTime' in facts || conditionOf(before, 'Stale')?.reason === 'NoData'
      ? {
          status: 'True',
          reason: 'NoData',
          message: 'The table has no data file. Check its writer and its location.',
        }
      : { status: 'Unknown', reason: 'NotListed', message: 'No pass has listed the data yet.' };
  }
  const newest = `The newest data that was seen is from ${lastDataTime}`;
  return now.getTime() < staleTime(Date.parse(lastDataTime), staleAfter)
    ? { status: 'False', reason: 'Fresh', message: `${newest}, which is within ${staleAfter}.` }
    : {
        status: 'True',
        reason: 'NoNewData',
        message: `${newest}, which is over ${staleAfter} ago. Check the table's writer.`,
      };
}
