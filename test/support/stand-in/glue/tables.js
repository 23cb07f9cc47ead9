import { gzipSync } from 'node:zlib';
import { AwsError } from '../aws-error.js';
import { SortedMap } from '../sorted-map.js';
import { epochSeconds } from './catalog.js';
import { alreadyExists, invalidInput } from './errors.js';
import { addIndex, checkIndexedKeysKept, checkNoIndexCreating } from './indexes.js';
import { checkParameters, checkText, storedColumns, storedDescriptor, storedName } from './limits.js';
import { pageSize, readPage } from './paging.js';

const MAX_GZIPPED_BYTES = 1 << 20;

function storedKeys(keys) {
  for (const { Name, Type, Parameters } of keys) {
    if (Parameters) throw invalidInput('Parameters not supported for partition columns.');
    if (Type?.includes('<')) throw invalidInput(`Partition key ${Name} must have a primitive type.`);
  }
  return storedColumns('table.partitionKeys', keys);
}

function checkSize(input) {
  const json = JSON.stringify(input);
  if (json.length > MAX_GZIPPED_BYTES && gzipSync(json).length > MAX_GZIPPED_BYTES) {
    throw invalidInput('Payload size of request exceeded limit');
  }
}

function storedTable({ Database }, input = {}) {
  checkText('table.description', input.Description, { max: 2048, multiLine: true });
  checkParameters('table.parameters', input.Parameters);
  checkSize(input);
  return {
    Retention: 0,
    IsRegisteredWithLakeFormation: false,
    ...input,
    Name: storedName('table.name', input.Name),
    StorageDescriptor: storedDescriptor(input.StorageDescriptor),
    PartitionKeys: input.PartitionKeys && storedKeys(input.PartitionKeys),
    DatabaseName: Database.Name,
    CatalogId: Database.CatalogId,
    CreateTime: epochSeconds(),
    UpdateTime: epochSeconds(),
    VersionId: '0',
  };
}

export const tableOperations = {
  CreateTable({ DatabaseName, TableInput, PartitionIndexes = [] }, { catalog }) {
    const database = catalog.database(DatabaseName);
    const Table = storedTable(database, TableInput);
    if (database.tables.get(Table.Name)) throw alreadyExists('Table');
    const table = { Table, archive: [], partitions: new SortedMap(), indexes: [] };
    for (const index of PartitionIndexes) addIndex(table, index, 'ACTIVE');
    database.tables.set(Table.Name, table);
  },
  GetTable: (input, { catalog }) => ({ Table: catalog.table(input).Table }),
  GetTables(input, { catalog, settings }) {
    const { Database, tables } = catalog.database(input.DatabaseName);
    const pattern = new RegExp(`^(${(input.Expression || '*').replace(/(?<!\.)\*/g, '.*')})$`, 'i');
    const { items, NextToken } = readPage(tables, {
      input,
      settings,
      scope: Database.Name,
      size: Math.min(pageSize(input, 100), settings.tablePageSize),
      matches: ({ Table }) => pattern.test(Table.Name),
    });
    return { TableList: items.map(({ Table }) => Table), NextToken };
  },
  UpdateTable({ DatabaseName, TableInput, VersionId, SkipArchive }, { catalog }) {
    const next = storedTable(catalog.database(DatabaseName), TableInput);
    const table = catalog.table(next);
    const current = table.Table;
    if (VersionId !== undefined && VersionId !== current.VersionId) {
      throw new AwsError(
        'ConcurrentModificationException',
        'Update table failed due to concurrent modifications.',
      );
    }
    checkIndexedKeysKept(table, next.PartitionKeys);
    if (!SkipArchive) table.archive.push(current);
    table.Table = {
      ...next,
      CreateTime: current.CreateTime,
      VersionId: String(Number(current.VersionId) + 1),
    };
  },
  DeleteTable(input, { catalog }) {
    const table = catalog.table(input);
    checkNoIndexCreating(table);
    catalog.database(input.DatabaseName).tables.delete(table.Table.Name);
  },
  GetTableVersions(input, { catalog }) {
    const { archive, Table } = catalog.table(input);
    const newestFirst = [...archive, Table].reverse();
    return {
      TableVersions: newestFirst.map((version) => ({ Table: version, VersionId: version.VersionId })),
    };
  },
};
