import { AwsError } from '../aws-error.js';
import { valuesOf } from './catalog.js';
import { alreadyExists, invalidInput, notFound } from './errors.js';
import { keyType } from './key-types.js';
import { checkList, checkText } from './limits.js';

const MAX_INDEXES = 3;
const MAX_FAILURES_KEPT = 10;
// eslint-disable-next-line no-control-regex -- these are the characters that an index refuses
const UNSUPPORTED_CHARACTER = /[\x00-\x02]/;

const liveIndexes = (table) => table.indexes.filter(({ status }) => status !== 'FAILED');
const isChanging = ({ status }) => status === 'CREATING' || status === 'DELETING';

function indexKey({ PartitionKeys = [] }, name) {
  const position = PartitionKeys.findIndex((key) => key.Name === name.toLowerCase());
  if (position < 0) throw invalidInput(`Index key ${name} is not a partition key.`);
  const { Name, Type } = PartitionKeys[position];
  if (!keyType(Type)?.indexable) throw invalidInput(`Index key ${name} has the unsupported type ${Type}.`);
  return { Name, Type, position };
}

export function addIndex(table, { IndexName, Keys } = {}, status) {
  checkText('partitionIndex.indexName', IndexName, { min: 1, max: 255 });
  checkList('partitionIndex.keys', Keys, { min: 1 });
  const keys = Keys.map((name) => indexKey(table.Table, name));
  const name = IndexName.toLowerCase();
  const live = liveIndexes(table);
  if (live.some((index) => index.name === name)) throw alreadyExists(`Partition index ${name}`);
  const namesOf = (list) => list.map(({ Name }) => Name).join('/');
  const twin = live.find((index) => namesOf(index.keys) === namesOf(keys));
  if (twin) {
    throw new AwsError(
      'AlreadyExistsException',
      `Partition Index ${twin.name} already exists with the same keys.`,
    );
  }
  if (live.length === MAX_INDEXES) {
    throw new AwsError('ResourceNumberLimitExceededException', 'A table has at most 3 partition indexes.');
  }
  table.indexes.push({ name, keys, status, polls: 0 });
}

/** The backfill error code for values that an index cannot hold. */
function refusal({ keys }, values) {
  for (const { Type, position } of keys) {
    const value = values[position];
    if (value === undefined) return 'MISSING_PARTITION_VALUE_ERROR';
    if (UNSUPPORTED_CHARACTER.test(value)) return 'UNSUPPORTED_PARTITION_CHARACTER_ERROR';
    if (keyType(Type).parse(value) === undefined) return 'INVALID_PARTITION_TYPE_DATA_ERROR';
  }
  return undefined;
}

export function checkIndexable(table, values) {
  for (const index of liveIndexes(table)) {
    const code = refusal(index, values);
    if (code) throw invalidInput(`The partition values do not suit index ${index.name}: ${code}`);
  }
}

export function checkIndexedKeysKept(table, nextKeys = []) {
  const live = liveIndexes(table);
  if (live.length === 0) return;
  const renamed = table.Table.PartitionKeys.some(({ Name }) => !nextKeys.some((key) => key.Name === Name));
  const kept = ({ Name, Type, position }) =>
    nextKeys[position]?.Name === Name && nextKeys[position].Type === Type;
  if (renamed || !live.every(({ keys }) => keys.every(kept))) {
    throw invalidInput('Partition keys cannot be renamed, nor indexed keys changed, while an index exists.');
  }
}

export function checkNoIndexCreating({ indexes }) {
  if (indexes.some(({ status }) => status === 'CREATING')) {
    throw new AwsError('ConcurrentModificationException', 'A partition index is being created.');
  }
}

function backfill(table, index) {
  const errors = new Map();
  for (const { Values } of valuesOf(table.partitions)) {
    const Code = refusal(index, Values);
    if (!Code) continue;
    if (!errors.has(Code)) errors.set(Code, { Code, Partitions: [] });
    const { Partitions } = errors.get(Code);
    if (Partitions.length < 10) Partitions.push({ Values });
  }
  Object.assign(
    index,
    errors.size ? { status: 'FAILED', errors: [...errors.values()] } : { status: 'ACTIVE' },
  );
}

/** Ends the CREATING or DELETING of each index that `isDue`. */
export function settleIndexes(table, isDue = () => true) {
  for (const index of table.indexes.filter(isChanging).filter(isDue)) {
    if (index.status === 'CREATING') backfill(table, index);
    else table.indexes.splice(table.indexes.indexOf(index), 1);
  }
  const forgotten = table.indexes.filter(({ status }) => status === 'FAILED').slice(0, -MAX_FAILURES_KEPT);
  table.indexes = table.indexes.filter((index) => !forgotten.includes(index));
}

function describe({ name, keys, status, errors }) {
  const Keys = keys.map(({ Name, Type }) => ({ Name, Type }));
  return { IndexName: name, Keys, IndexStatus: status, BackfillErrors: errors };
}

export const indexOperations = {
  CreatePartitionIndex(input, { catalog }) {
    addIndex(catalog.table(input), input.PartitionIndex, 'CREATING');
  },
  DeletePartitionIndex(input, { catalog }) {
    const index = liveIndexes(catalog.table(input)).find(
      ({ name }) => name === input.IndexName?.toLowerCase(),
    );
    if (!index) throw notFound(`Partition index ${input.IndexName}`);
    if (isChanging(index)) throw new AwsError('ConflictException', `Index ${index.name} is ${index.status}.`);
    Object.assign(index, { status: 'DELETING', polls: 0 });
  },
  GetPartitionIndexes(input, { catalog, settings }) {
    const table = catalog.table(input);
    for (const index of table.indexes) index.polls++;
    settleIndexes(table, ({ polls }) => polls > settings.indexPolls);
    return { PartitionIndexDescriptorList: table.indexes.map(describe) };
  },
};
