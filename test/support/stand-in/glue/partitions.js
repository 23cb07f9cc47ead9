import { AwsError } from '../aws-error.js';
import { compileExpression } from './expression.js';
import { checkList, checkNumber, checkText } from './limits.js';
import { pageSize, readPage } from './paging.js';
import * as store from './partition-store.js';

/** Writes each item that the fault allows, and reports each failure under `valuesField`. */
function writeBatch(items, { fault, valuesField = 'PartitionValues', write }) {
  const Errors = [];
  const applied = fault.apply === 'half' ? items.slice(0, Math.ceil(items.length / 2)) : items;
  for (const [index, item] of applied.entries()) {
    const injected = fault.itemError?.(item.Values, index);
    try {
      if (injected) throw new AwsError(injected, fault.message);
      write(item);
    } catch (error) {
      if (!(error instanceof AwsError)) throw error;
      const ErrorDetail = { ErrorCode: error.name, ErrorMessage: error.message };
      Errors.push({ [valuesField]: item.Values, ErrorDetail });
    }
  }
  return { Errors };
}

function withoutColumns(partition) {
  const descriptor = partition.StorageDescriptor;
  return { ...partition, StorageDescriptor: descriptor && { ...descriptor, Columns: undefined } };
}

function GetPartitions(input, { catalog, settings }) {
  const { Expression = '', Segment = { SegmentNumber: 0, TotalSegments: 1 } } = input;
  checkText('expression', Expression, { max: 2048, multiLine: true });
  checkNumber('segment.totalSegments', Segment.TotalSegments, { min: 1, max: 10 });
  checkNumber('segment.segmentNumber', Segment.SegmentNumber, { min: 0, max: Segment.TotalSegments - 1 });
  const { Table, partitions } = catalog.table(input);
  const test = compileExpression(Expression, Table.PartitionKeys ?? []);
  const { items, NextToken } = readPage(partitions, {
    input,
    settings,
    scope: [Table.DatabaseName, Table.Name, Segment.SegmentNumber, Segment.TotalSegments, Expression].join(),
    size: pageSize(input, 1000),
    matches: ({ Values }) => test(Values),
    ...store.segmentBounds(Segment),
  });
  return { Partitions: input.ExcludeColumnSchema ? items.map(withoutColumns) : items, NextToken };
}

function BatchGetPartition({ PartitionsToGet: keys, ...input }, { catalog, fault }) {
  checkList('partitionsToGet', keys, { max: 1000 });
  const table = catalog.table(input);
  for (const { Values } of keys) {
    store.checkValues(Values);
    store.checkValueCount(table, Values);
  }
  const processed = Math.max(0, keys.length - (fault.unprocessed ?? 0));
  const found = keys.slice(0, processed).flatMap(({ Values }) => store.findPartition(table, Values) ?? []);
  // Glue promises no order.
  return { Partitions: found.reverse(), UnprocessedKeys: keys.slice(processed) };
}

function BatchCreatePartition(input, { catalog, fault }) {
  checkList('partitionInputList', input.PartitionInputList, { max: 100 });
  const table = catalog.table(input);
  const partitions = input.PartitionInputList.map((partition) => store.storedPartition(table, partition));
  for (const { Values } of partitions) store.checkValueCount(table, Values);
  return writeBatch(partitions, { fault, write: (partition) => store.createPartition(table, partition) });
}

function BatchUpdatePartition(input, { catalog, fault }) {
  checkList('entries', input.Entries, { min: 1, max: 100 });
  const table = catalog.table(input);
  const entries = input.Entries.map(({ PartitionValueList, PartitionInput }) => ({
    Values: PartitionValueList,
    partition: store.storedPartition(table, PartitionInput),
  }));
  const write = ({ Values, partition }) => store.updatePartition(table, Values, partition);
  return writeBatch(entries, { fault, write, valuesField: 'PartitionValueList' });
}

function BatchDeletePartition({ PartitionsToDelete: keys, ...input }, { catalog, fault }) {
  checkList('partitionsToDelete', keys, { max: 25 });
  for (const { Values } of keys) store.checkValues(Values);
  const table = catalog.table(input);
  return writeBatch(keys, { fault, write: ({ Values }) => store.deletePartition(table, Values) });
}

export const partitionOperations = {
  GetPartitions,
  BatchGetPartition,
  BatchCreatePartition,
  BatchUpdatePartition,
  BatchDeletePartition,
  GetPartition: (input, { catalog }) => ({
    Partition: store.getPartition(catalog.table(input), input.PartitionValues),
  }),
  CreatePartition(input, { catalog }) {
    const table = catalog.table(input);
    store.createPartition(table, store.storedPartition(table, input.PartitionInput));
  },
  UpdatePartition(input, { catalog }) {
    const table = catalog.table(input);
    store.updatePartition(
      table,
      input.PartitionValueList,
      store.storedPartition(table, input.PartitionInput),
    );
  },
  DeletePartition(input, { catalog }) {
    store.deletePartition(catalog.table(input), input.PartitionValues);
  },
};
