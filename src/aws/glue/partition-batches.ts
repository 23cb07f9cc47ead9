import type { ErrorDetail } from '@aws-sdk/client-glue';
import { AttemptError, kindOfCode } from '../client/attempt-error.ts';
import { explainFailure, failedWith } from '../client/call-failed.ts';
import { MAX_ATTEMPTS, type Retrier } from '../client/retrier.ts';
import { chunks, inParallel } from '../parallel.ts';
import {
  type Catalog,
  describeTable,
  type Partition,
  type PartitionFailure,
  type TableName,
} from '../ports.ts';
import type { PageSizes } from './page-sizes.ts';
import { tableFields, throwIfDeleted } from './table-target.ts';
import type { SendGlue } from './transport.ts';

const BATCH_SIZE = { create: 100, update: 100, delete: 25, get: 1000 };
const BATCHES_AT_ONCE = 4;
const CONFLICT = 'ConcurrentModificationException';
/** When this many items are all invalid, the cause is something that they share, so the whole call fails. */
const TOO_MANY_INVALID = 25;

interface Item {
  Values?: string[];
}
interface ItemError {
  PartitionValues?: string[];
  PartitionValueList?: string[];
  ErrorDetail?: ErrorDetail;
}
type WriteBatch<T> = (items: T[]) => Promise<{ Errors?: ItemError[] }>;
type Batches = Pick<Catalog, `${'get' | 'create' | 'update' | 'delete'}Partitions`>;

const identity = (values: string[] | undefined): string => JSON.stringify(values ?? []);
const isThrottled = ({ code }: PartitionFailure): boolean => kindOfCode(code) === 'throttled';
const isTransient = ({ code }: PartitionFailure): boolean =>
  code === CONFLICT || kindOfCode(code) !== 'refused';

function failureOfItem({ PartitionValues, PartitionValueList, ErrorDetail }: ItemError): PartitionFailure {
  return {
    values: PartitionValues ?? PartitionValueList ?? [],
    code: ErrorDetail?.ErrorCode ?? 'InternalServiceException',
    message: ErrorDetail?.ErrorMessage ?? '',
  };
}

/** Glue refuses a whole batch for one invalid item, or for its size. Halving it saves the other items. */
async function writeOnce<T extends Item>(items: T[], write: WriteBatch<T>): Promise<PartitionFailure[]> {
  try {
    return ((await write(items)).Errors ?? []).map(failureOfItem);
  } catch (error) {
    if (!failedWith(error, 'ValidationException', 'InvalidInputException', CONFLICT)) throw error;
    const { code, message } = error;
    if (items.length === 1 || code === CONFLICT) {
      return items.map(({ Values = [] }) => ({ values: Values, code, message }));
    }
    const failures: PartitionFailure[] = [];
    for (const half of chunks(items, Math.ceil(items.length / 2))) {
      failures.push(...(await writeOnce(half, write)));
    }
    const invalid = failures.filter((failure) => failure.code === code).length;
    if (invalid === items.length && invalid >= TOO_MANY_INVALID) throw error;
    return failures;
  }
}

async function writeWithRetries<T extends Item>(
  batch: T[],
  write: WriteBatch<T>,
  retrier: Retrier,
): Promise<PartitionFailure[]> {
  const final: PartitionFailure[] = [];
  for (let items = batch, round = 1; ; round++) {
    const failures = await writeOnce(items, write);
    if (failures.length === 0) return final;
    const sent = new Map(items.map((item) => [identity(item.Values), item]));
    items = [];
    for (const failure of failures) {
      const item = sent.get(identity(failure.values));
      if (item && isTransient(failure) && round < MAX_ATTEMPTS) items.push(item);
      else final.push(failure);
    }
    if (items.length === 0) return final;
    await retrier.backOff(round, failures.some(isThrottled));
  }
}

export function partitionBatches(send: SendGlue, retrier: Retrier, sizes: PageSizes): Batches {
  const fitting = (table: TableName, most: number): number => Math.min(most, sizes.of(table).perPage);

  async function inBatches<T, Result>(
    table: TableName,
    batches: T[][],
    work: (batch: T[]) => Promise<Result[]>,
  ): Promise<Result[]> {
    const results = inParallel(batches, BATCHES_AT_ONCE, work);
    return (await results.catch(throwIfDeleted(describeTable(table)))).flat();
  }

  function writeAll<T extends Item>(
    table: TableName,
    items: T[],
    size: number,
    write: WriteBatch<T>,
  ): Promise<PartitionFailure[]> {
    return inBatches(table, chunks(items, size), (batch) => writeWithRetries(batch, write, retrier));
  }

  async function getBatch(table: TableName, batch: string[][]): Promise<Partition[]> {
    const call = { service: 'glue', operation: 'BatchGetPartition', target: describeTable(table) } as const;
    const found: Partition[] = [];
    let keys: { Values: string[] | undefined }[] = batch.map((Values) => ({ Values }));
    for (let stalls = 0; stalls < MAX_ATTEMPTS;) {
      const reply = await send(call.operation, call.target, { ...tableFields(table), PartitionsToGet: keys });
      found.push(...(reply.Partitions ?? []));
      if (!reply.UnprocessedKeys?.length) return found;
      if (reply.UnprocessedKeys.length >= keys.length) await retrier.backOff(++stalls, true);
      keys = reply.UnprocessedKeys;
    }
    throw explainFailure(call, new AttemptError('throttled', 'UnprocessedKeys', ''));
  }

  return {
    getPartitions: (table, values) =>
      inBatches(table, chunks(values, fitting(table, BATCH_SIZE.get)), (batch) => getBatch(table, batch)),
    createPartitions: (table, inputs) =>
      writeAll(table, inputs, fitting(table, BATCH_SIZE.create), (PartitionInputList) =>
        send('BatchCreatePartition', describeTable(table), { ...tableFields(table), PartitionInputList }),
      ),
    updatePartitions: (table, inputs) =>
      writeAll(table, inputs, fitting(table, BATCH_SIZE.update), (batch) =>
        send('BatchUpdatePartition', describeTable(table), {
          ...tableFields(table),
          Entries: batch.map((input) => ({ PartitionValueList: input.Values, PartitionInput: input })),
        }),
      ),
    deletePartitions(table, values) {
      const keys = values.map((Values) => ({ Values }));
      return writeAll(table, keys, BATCH_SIZE.delete, (PartitionsToDelete) =>
        send('BatchDeletePartition', describeTable(table), { ...tableFields(table), PartitionsToDelete }),
      );
    },
  };
}
