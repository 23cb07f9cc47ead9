import { sameData } from '../../api/digest.ts';
import { Problem, type ProblemReason } from '../../api/problem.ts';
import type { Catalog, Partition, PartitionFailure, PartitionInput } from '../../aws/ports.ts';
import { partitionId, valuesOf } from '../../partitions/values.ts';
import type { ReportBuilder } from '../report/report-builder.ts';
import { PARTITION_STATE, type RegisteredPartition, toRegistered } from '../state/registered-partitions.ts';
import { partitionInput, type PartitionWrite } from './partition-write.ts';
import type { PartitionedTable } from './writer.ts';

type OnWritten = (write: PartitionWrite, input: PartitionInput) => void;
type Item = [PartitionWrite, PartitionInput];

/** Item errors that say nothing about the item: the pass must be tried again, and an event must not count as handled. */
const FAILING_THE_PASS: [code: RegExp, reason: ProblemReason, cure: string][] = [
  [/Throttl/, 'Throttled', 'Try again later.'],
  [
    /^(Internal|OperationTimeout|ResourceNotReady|ConcurrentModification)/,
    'AwsUnavailable',
    'Try again later.',
  ],
  [
    /AccessDenied|GlueEncryption/,
    'AccessDenied',
    "Check the role's IAM policy, Lake Formation grants and KMS key.",
  ],
  [/LimitExceeded/, 'QuotaExceeded', 'Delete unused partitions, or raise the quota in Service Quotas.'],
];

const failuresById = (failures: PartitionFailure[]): Map<string, PartitionFailure> =>
  new Map(failures.map((failure) => [partitionId(failure.values), failure]));

/** Writes some partitions to Glue, beside other writers. A partition that Glue refuses is reported as rejected. */
export class PartitionBatch {
  constructor(
    private readonly catalog: Catalog,
    private readonly table: PartitionedTable,
    private readonly report: ReportBuilder,
  ) {}

  async put(writes: readonly PartitionWrite[], onWritten: OnWritten): Promise<void> {
    const created = writes
      .filter(({ action }) => action === 'create')
      .map((write): Item => [write, partitionInput(write)]);
    // Someone may have registered one first, which may be this pass in an attempt whose reply was lost.
    const existing = await this.send('createPartitions', created, 'AlreadyExistsException', onWritten);
    const updates = [...existing, ...writes.filter(({ action }) => action !== 'create')];

    // Each is read just before it is replaced, so that what others keep on it survives.
    const found = await this.catalog.getPartitions(
      this.table.name,
      updates.map(({ id }) => valuesOf(id)),
    );
    const current = new Map(found.map((partition) => [partitionId(partition.Values ?? []), partition]));
    const updated = updates.flatMap((write) => this.prepareUpdate(write, current.get(write.id), onWritten));
    const vanished = await this.send('updatePartitions', updated, 'EntityNotFoundException', onWritten);
    this.report.unsettled ||= vanished.length > 0;
  }

  async delete(
    partitions: readonly RegisteredPartition[],
    onDeleted: (partition: RegisteredPartition) => void,
  ): Promise<void> {
    const values = partitions.map(({ id }) => valuesOf(id));
    const failures = failuresById(await this.catalog.deletePartitions(this.table.name, values));
    for (const partition of partitions) {
      const failure = failures.get(partition.id);
      if (failure && failure.code !== 'EntityNotFoundException') this.refused(partition.location, failure);
      else onDeleted(partition);
    }
  }

  /** Returns the writes that failed with `expectedCode`. */
  private async send(
    operation: 'createPartitions' | 'updatePartitions',
    items: readonly Item[],
    expectedCode: string,
    onWritten: OnWritten,
  ): Promise<PartitionWrite[]> {
    const inputs = items.map(([, input]) => input);
    const failures = failuresById(await this.catalog[operation](this.table.name, inputs));
    return items.flatMap(([write, input]) => {
      const failure = failures.get(write.id);
      if (failure?.code === expectedCode) return [write];
      if (failure) this.refused(write.location, failure);
      else onWritten(write, input);
      return [];
    });
  }

  /** Empty if there is nothing to send. */
  private prepareUpdate(
    planned: PartitionWrite,
    current: Partition | undefined,
    onWritten: OnWritten,
  ): Item[] {
    const actual = current && toRegistered(current, this.table.partitions.share);
    const expected = planned.before ?? { ...planned, descriptor: actual?.descriptor };
    if (!actual || actual.location !== expected.location || actual.descriptor !== expected.descriptor) {
      // Another writer got there since it was read: the next pass plans against what that one left.
      this.report.unsettled = true;
      return [];
    }
    const write = planned.before ? planned : this.keepingSerdeParameters(planned, actual);
    const input = partitionInput(write, current);
    const inPlace = actual.descriptor === write.descriptor && actual.location === write.location;
    if (!inPlace || !sameData(input.Parameters, current.Parameters)) return [[write, input]];
    onWritten(write, input);
    return [];
  }

  /** For a partition that another writer created first. */
  private keepingSerdeParameters(write: PartitionWrite, theirs: RegisteredPartition): PartitionWrite {
    const serdeParameters = { ...theirs.descriptor.serdeParameters, ...write.descriptor.serdeParameters };
    const descriptor = this.table.partitions.share({ ...write.descriptor, serdeParameters });
    return { ...write, descriptor, state: { ...write.state, [PARTITION_STATE.descriptor]: descriptor.hash } };
  }

  private refused(location: string, { code, message }: PartitionFailure): void {
    const [, reason, cure] = FAILING_THE_PASS.find(([pattern]) => pattern.test(code)) ?? [];
    if (reason) {
      throw new Problem(reason, `Glue refused the partition at ${location} (${code}: ${message}). ${cure}`);
    }
    const cause = `Glue refused the partition (${code}: ${message}). Mend or exclude the folder.`;
    this.report.reject([{ code: 'PartitionRefused', message: cause, object: location }]);
  }
}
