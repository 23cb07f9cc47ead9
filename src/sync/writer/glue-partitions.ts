import { Problem, type ProblemReason } from '../../api/problem.ts';
import type { Catalog, Partition, PartitionFailure, PartitionInput, TableName } from '../../aws/ports.ts';
import { partitionName } from '../../partitions/hive-path.ts';
import { partitionId, valuesOf } from '../../partitions/values.ts';
import type { Share } from '../state/descriptor.ts';
import { sameData } from '../../api/digest.ts';
import {
  PARTITION_MEMORY,
  type Registered,
  type Registry,
  toRegistered,
} from '../table/files/registered-partitions.ts';
import { partitionInput, type PartitionWrite } from '../table/files/plan-partitions.ts';
import type { Ledger } from '../report/report-builder.ts';

export interface PartitionWriterSettings {
  catalog: Catalog;
  table: TableName;
  keys: readonly string[];
  /** Kept true to what is written. */
  registry: Registry;
  ledger: Ledger;
  share: Share;
}

type Prepared = [PartitionWrite, PartitionInput];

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

/** Carries out partition writes, or only notes them if the pass writes nothing. */
export class PartitionWriter {
  /** Partitions that are in Glue, less those that were at the start. */
  growth = 0;
  private readonly settings: PartitionWriterSettings;

  constructor(settings: PartitionWriterSettings) {
    this.settings = settings;
  }

  async write(writes: readonly PartitionWrite[]): Promise<void> {
    if (!this.settings.ledger.writes) {
      for (const write of writes) this.note([write, partitionInput(write)]);
      return;
    }
    const taken = await this.create(writes.filter(({ action }) => action === 'create'));
    await this.update([...taken, ...writes.filter(({ action }) => action !== 'create')]);
  }

  async delete(partitions: readonly Registered[]): Promise<void> {
    const { catalog, table, ledger, registry } = this.settings;
    const failures = failuresById(
      ledger.writes
        ? await catalog.deletePartitions(
            table,
            partitions.map(({ id }) => valuesOf(id)),
          )
        : [],
    );
    for (const { id, location } of partitions) {
      const failure = failures.get(id);
      if (failure && failure.code !== 'EntityNotFoundException') {
        this.refused(location, failure);
        continue;
      }
      registry.delete(id);
      if (ledger.writes) this.growth--;
      this.announce('delete', id, location);
    }
  }

  /** Returns those that someone registered first, which may be this pass in an attempt whose reply was lost. */
  private async create(writes: readonly PartitionWrite[]): Promise<PartitionWrite[]> {
    if (writes.length === 0) return [];
    const { catalog, table } = this.settings;
    const prepared = writes.map((write): Prepared => [write, partitionInput(write)]);
    const failures = await catalog.createPartitions(
      table,
      prepared.map(([, input]) => input),
    );
    return this.settle(prepared, failures, 'AlreadyExistsException');
  }

  /** Reads each partition just before it is replaced, so that what others keep on it survives. */
  private async update(writes: readonly PartitionWrite[]): Promise<void> {
    if (writes.length === 0) return;
    const { catalog, table, ledger } = this.settings;
    const found = await catalog.getPartitions(
      table,
      writes.map(({ id }) => valuesOf(id)),
    );
    const current = new Map(found.map((partition) => [partitionId(partition.Values ?? []), partition]));
    const prepared = writes.flatMap((write) => this.prepareUpdate(write, current.get(write.id)));
    if (prepared.length === 0) return;
    const failures = await catalog.updatePartitions(
      table,
      prepared.map(([, input]) => input),
    );
    if (this.settle(prepared, failures, 'EntityNotFoundException').length > 0) ledger.unsettled = true;
  }

  private prepareUpdate(planned: PartitionWrite, current: Partition | undefined): Prepared[] {
    const { ledger, share } = this.settings;
    const actual = current && toRegistered(current, share);
    const expected = planned.before ?? { ...planned, descriptor: actual?.descriptor };
    if (!actual || actual.location !== expected.location || actual.descriptor !== expected.descriptor) {
      // Another writer got there since it was read: the next pass plans against what that one left.
      ledger.unsettled = true;
      return [];
    }
    const write = planned.before ? planned : this.besideRival(planned, actual);
    const input = partitionInput(write, current);
    if (
      actual.descriptor !== write.descriptor ||
      actual.location !== write.location ||
      !sameData(input.Parameters, current.Parameters)
    ) {
      return [[write, input]];
    }
    this.note([write, input]);
    return [];
  }

  private besideRival(write: PartitionWrite, rival: Registered): PartitionWrite {
    const serdeParameters = { ...rival.descriptor.serdeParameters, ...write.descriptor.serdeParameters };
    const descriptor = this.settings.share({ ...write.descriptor, serdeParameters });
    return {
      ...write,
      descriptor,
      memory: { ...write.memory, [PARTITION_MEMORY.descriptor]: descriptor.hash },
    };
  }

  /** Notes what succeeded and what was refused, and returns what failed with the given code. */
  private settle(
    prepared: readonly Prepared[],
    failures: PartitionFailure[],
    expectedCode: string,
  ): PartitionWrite[] {
    const failed = failuresById(failures);
    return prepared.flatMap((item) => {
      const failure = failed.get(item[0].id);
      if (failure?.code === expectedCode) return [item[0]];
      if (failure) this.refused(item[0].location, failure);
      else this.note(item);
      return [];
    });
  }

  private refused(location: string, { code, message }: PartitionFailure): void {
    const failing = FAILING_THE_PASS.find(([pattern]) => pattern.test(code));
    if (failing) {
      throw new Problem(
        failing[1],
        `Glue refused the partition at ${location} (${code}: ${message}). ${failing[2]}`,
      );
    }
    const cause = `Glue refused the partition (${code}: ${message}). Mend or exclude the folder.`;
    this.settings.ledger.reject([{ code: 'PartitionRefused', message: cause, object: location }]);
  }

  private note([{ action, id, location, before }, input]: Prepared): void {
    const { registry, ledger, share } = this.settings;
    const registered = toRegistered(input, share);
    registered.written = true;
    registry.set(id, registered);
    if (action === 'create' && ledger.writes) this.growth++;
    // A partition that a long pass registers and then rewrites is still one change.
    if (!before?.written) this.announce(action, id, location);
  }

  private announce(action: PartitionWrite['action'] | 'delete', id: string, location: string): void {
    const values = valuesOf(id);
    this.settings.ledger.changed({
      kind: 'partition',
      action,
      name: partitionName(this.settings.keys, values),
      values,
      location,
    });
  }
}
