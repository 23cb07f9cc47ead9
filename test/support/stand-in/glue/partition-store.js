import { epochSeconds } from './catalog.js';
import { alreadyExists, invalidInput, notFound } from './errors.js';
import { checkIndexable } from './indexes.js';
import { checkList, checkParameters, checkText, storedColumns, storedDescriptor } from './limits.js';

const HASH_RANGE = 2 ** 32;
const hex = (hash) => hash.toString(16).padStart(8, '0');

/** Partitions are held in the order of a hash (FNV-1a), so reads follow neither values nor insertion. */
function keyOf(values) {
  const text = JSON.stringify(values);
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hex(hash >>> 0) + text;
}

/** The keys that belong to one segment. */
export function segmentBounds({ SegmentNumber, TotalSegments }) {
  const bound = (number) => hex(Math.floor((HASH_RANGE * number) / TotalSegments));
  const isLast = SegmentNumber === TotalSegments - 1;
  return { start: bound(SegmentNumber), end: isLast ? undefined : bound(SegmentNumber + 1) };
}

export function checkValues(values) {
  checkList('partition.values', values);
  for (const value of values) checkText('partition.values', value, { min: 1, max: 1024, multiLine: true });
}

// Most partitions repeat the columns of the one before: they are checked once, and share one copy.
let lastColumns = {};
function sharedColumns(field, columns) {
  const json = JSON.stringify(columns);
  if (json !== lastColumns.json) lastColumns = { json, columns: storedColumns(field, columns) };
  return lastColumns.columns;
}

export function storedPartition({ Table }, input = {}) {
  checkValues(input.Values);
  checkParameters('partition.parameters', input.Parameters);
  return {
    ...input,
    StorageDescriptor: storedDescriptor(input.StorageDescriptor, sharedColumns),
    DatabaseName: Table.DatabaseName,
    TableName: Table.Name,
    CatalogId: Table.CatalogId,
    CreationTime: epochSeconds(),
  };
}

export function checkValueCount({ Table }, values) {
  if (values.length === 0 || values.length !== Table.PartitionKeys?.length) {
    throw invalidInput('The number of partition keys do not match the number of partition values');
  }
}

export const findPartition = (table, values) => table.partitions.get(keyOf(values));

export function getPartition(table, values) {
  const partition = findPartition(table, values);
  if (!partition) throw notFound('Partition');
  return partition;
}

export function createPartition(table, partition) {
  checkValueCount(table, partition.Values);
  checkIndexable(table, partition.Values);
  const key = keyOf(partition.Values);
  if (table.partitions.get(key)) throw alreadyExists('Partition');
  table.partitions.set(key, partition);
}

export function updatePartition(table, values, partition) {
  const { CreationTime } = getPartition(table, values);
  const key = keyOf(values);
  if (keyOf(partition.Values) !== key) throw invalidInput('Partition values cannot be changed.');
  table.partitions.set(key, { ...partition, CreationTime });
}

export function deletePartition(table, values) {
  if (!table.partitions.delete(keyOf(values))) throw notFound('Partition');
}
