import pLimit from 'p-limit';
import { chunks } from '../../../aws/parallel.ts';
import type { ObjectStore } from '../../../aws/ports.ts';
import { partitionName } from '../../../partitions/hive-path.ts';
import { keyLayout } from '../../../partitions/layout.ts';
import { parseLocation } from '../../../partitions/location.ts';
import { valuesOf } from '../../../partitions/values.ts';
import type { Registered } from './registered-partitions.ts';
import { scanLocation } from '../../../listing/scan.ts';
import type { Intent } from './settings.ts';
import { planDeprecation } from './plan-partitions.ts';
import type { Ledger } from '../../report/report-builder.ts';
import type { PartitionWriter } from '../../writer/glue-partitions.ts';

const ALWAYS_DELETABLE = 10;
const CHECKS_AT_ONCE = 32;
const SLICE = 1000;

export interface AbsentPartitions {
  intent: Intent;
  absent: readonly Registered[];
  /** All partitions in scope before the pass. */
  total: number;
  store: ObjectStore;
  writer: PartitionWriter;
  ledger: Ledger;
}

/** Another writer may have put data there, and registered it, after the listing had passed. */
async function isStillEmpty(
  store: ObjectStore,
  { location, declared }: Registered,
  root: string,
): Promise<boolean> {
  if (declared || !location.startsWith(root)) return true;
  const { folders } = await scanLocation(store, {
    root: parseLocation(location),
    layout: keyLayout([]),
    sampleSize: 0,
  });
  return folders.length === 0;
}

function holdAll({ intent, absent, ledger }: AbsentPartitions): void {
  const keys = intent.keys.map(({ name }) => name);
  for (const { id } of absent) ledger.hold(`delete partition ${partitionName(keys, valuesOf(id))}`);
}

/** Applies `deleteBehavior` to partitions whose data is gone. */
export async function handleAbsent(request: AbsentPartitions): Promise<void> {
  const { intent, absent, total, store, writer, ledger } = request;
  const { deleteBehavior, maxDeletePercent } = intent.spec;
  if (deleteBehavior === 'LOG') {
    const message = "The partition's data is no longer part of the table. Restore it, or set deleteBehavior.";
    ledger.warn(absent.map(({ location }) => ({ code: 'MissingData', message, object: location })));
    return holdAll(request);
  }
  const deleting = deleteBehavior === 'DELETE_FROM_DATABASE';
  if (deleting && absent.length > ALWAYS_DELETABLE && absent.length * 100 > total * maxDeletePercent) {
    const cause = `The data of ${absent.length} of ${total} partitions is gone, which is over maxDeletePercent (${maxDeletePercent})`;
    ledger.warn([
      {
        code: 'TooManyDeletes',
        message: `${cause}, so none was deleted. Check the location, or raise the limit.`,
      },
    ]);
    return holdAll(request);
  }
  const due = absent.filter(({ deprecated }) => deleting || !deprecated);
  for (const slice of chunks(due, SLICE)) {
    const empty = await pLimit(CHECKS_AT_ONCE).map(slice, (partition) =>
      isStillEmpty(store, partition, intent.location),
    );
    const gone = slice.filter((_, index) => empty[index]);
    await (deleting ? writer.delete(gone) : writer.write(gone.map(planDeprecation)));
  }
}
