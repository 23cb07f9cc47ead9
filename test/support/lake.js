import { createEngine } from './engine.js';
import { startStandIn } from './stand-in/index.js';
import { reasonOf } from './status.js';

export const BUCKET = 'lake';
export const ROOT = `s3://${BUCKET}/t/`;

export const columnsOf = (entry) =>
  entry.StorageDescriptor.Columns.map(({ Name, Type }) => `${Name} ${Type}`);

const TABLE_INPUT = [
  'Name',
  'Description',
  'Owner',
  'Retention',
  'StorageDescriptor',
  'PartitionKeys',
  'TableType',
  'Parameters',
];
const pick = (entry, keys) => structuredClone(Object.fromEntries(keys.map((key) => [key, entry[key]])));

/**
 * For a test file about one table, `db.t` at ROOT: the real engine on the strict stand-in, emptied before each test.
 * `sync` takes the spec's other fields, and hands each pass the status of the one before, as the operator does.
 */
export function useLake() {
  let status;
  const lake = {
    put(files, options) {
      for (const [path, body] of Object.entries(files)) lake.aws.s3.put(BUCKET, `t/${path}`, body, options);
    },
    remove(...paths) {
      for (const path of paths) lake.aws.s3.delete(BUCKET, `t/${path}`);
    },
    async sync(spec = {}, options = {}) {
      lake.aws.resetCounts();
      const result = await lake.engine.sync(
        { database: 'db', location: ROOT, ...spec },
        { status, ...options },
      );
      if (!options.dryRun && !options.name) status = result.status;
      lake.changes = result.changes;
      lake.report = result.report;
      return result.status;
    },
    /** Another pass, as by a new process, that must write nothing and open nothing. */
    async expectIdle(spec) {
      const before = status;
      const after = await lake.sync(spec, { status: undefined });
      expect(lake.changes).toEqual([]);
      expect(lake.aws.counts().glueWrites).toBe(0);
      expect(lake.aws.counts().GetObject ?? 0).toBe(0);
      expect([reasonOf(after), after.warnings, after.pending, after.problems, after.data]).toEqual([
        reasonOf(before),
        before.warnings,
        before.pending,
        before.problems,
        before.data,
      ]);
    },
    table: () => lake.aws.glue.table('db', 't'),
    columns: () => columnsOf(lake.table()),
    keys: () => lake.table().PartitionKeys.map(({ Name, Type }) => `${Name} ${Type}`),
    partitions: () => lake.aws.glue.partitions('db', 't'),
    partition: (...values) => lake.partitions().find(({ Values }) => Values.join() === values.join()),
    values: () => lake.partitions().map(({ Values }) => Values.join('/')),
    locations: () =>
      lake.partitions().map(({ StorageDescriptor }) => StorageDescriptor.Location.replace(ROOT, '')),
    glue: (operation, input) =>
      lake.aws.glue.call(operation, { DatabaseName: 'db', TableName: 't', ...input }),
    editTable(edit) {
      const TableInput = pick(lake.table(), TABLE_INPUT);
      edit(TableInput);
      lake.glue('UpdateTable', { TableInput });
    },
    editPartition(values, edit) {
      const PartitionInput = pick(lake.partition(...values), ['Values', 'StorageDescriptor', 'Parameters']);
      edit(PartitionInput);
      lake.glue('UpdatePartition', { PartitionValueList: values, PartitionInput });
    },
    /** Registers a partition as another tool would. */
    addPartition(Values, Location) {
      const { Columns, InputFormat, OutputFormat, SerdeInfo } = lake.table().StorageDescriptor;
      const StorageDescriptor = structuredClone({ Columns, InputFormat, OutputFormat, SerdeInfo, Location });
      lake.glue('CreatePartition', { PartitionInput: { Values, StorageDescriptor } });
    },
    /** Runs `hook` before the first request of this operation, and returns its fault. */
    once(operation, hook) {
      const remove = lake.aws.intercept((request) => {
        if (request.operation !== operation) return undefined;
        remove();
        return hook(request);
      });
    },
    inputs: (operation) =>
      lake.aws.requests.filter((request) => request.operation === operation).map(({ input }) => input),
    reset() {
      status = undefined;
      lake.aws.reset();
      lake.aws.s3.createBucket(BUCKET);
      lake.aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'db' } });
    },
  };
  beforeAll(async () => {
    lake.aws = await startStandIn();
    lake.engine = createEngine(lake.aws.endpoint);
  });
  beforeEach(lake.reset);
  afterAll(async () => {
    lake.engine.close();
    await lake.aws.stop();
  });
  return lake;
}

/** `count` files, as a map of path to content. */
export const filesOf = (count, file) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => file(index)));
