import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import { CallFailed, failedWith } from '../client/call-failed.ts';
import type { Retrier } from '../client/retrier.ts';
import {
  type Catalog,
  type Database,
  describeTable,
  type Lookup,
  type PartitionIndexDescriptor,
  type Table,
  type TableName,
} from '../ports.ts';
import { PageSizes } from './page-sizes.ts';
import { partitionBatches } from './partition-batches.ts';
import { partitionScanner } from './partition-scan.ts';
import { NOT_FOUND, tableFields, throwIfDeleted } from './table-target.ts';
import type { SendGlue } from './transport.ts';

function ignoreNotFound(error: unknown): undefined {
  if (failedWith(error, NOT_FOUND)) return undefined;
  throw error;
}

function throwIfNoDatabase(database: string): (error: unknown) => never {
  return (error) => {
    if (!failedWith(error, NOT_FOUND)) throw error;
    const name = plainText(database, 255);
    throw new Problem(
      'DatabaseNotFound',
      `The Glue database ${name} does not exist. Create it, for example with a GlueDatabase.`,
    );
  };
}

const deniedByLakeFormation = (error: unknown): boolean =>
  error instanceof CallFailed && error.byLakeFormation;

function ignoreMissing(lookup?: Lookup): (error: unknown) => undefined {
  return (error) => (lookup?.willCreate && deniedByLakeFormation(error) ? undefined : ignoreNotFound(error));
}

/** For a create's `catch`. An entry that exists and cannot be read needs a grant, and trying again would not help. */
function throwIfHidden(target: string, read: () => Promise<unknown>): (error: unknown) => Promise<never> {
  return async (error) => {
    const isHidden =
      failedWith(error, 'AlreadyExistsException') && (await read().then(() => false, deniedByLakeFormation));
    if (!isHidden) throw error;
    throw new Problem(
      'AccessDenied',
      `The Glue ${plainText(target, 300)} exists, but Lake Formation hides it. Grant the role DESCRIBE on it, or choose another name.`,
    );
  };
}

export function createCatalog(send: SendGlue, retrier: Retrier): Catalog {
  const sizes = new PageSizes();

  async function getDatabase(Name: string, lookup?: Lookup): Promise<Database | undefined> {
    return (await send('GetDatabase', `database ${Name}`, { Name }).catch(ignoreMissing(lookup)))?.Database;
  }

  async function getTable(table: TableName, lookup?: Lookup): Promise<Table | undefined> {
    const input = { DatabaseName: table.database, Name: table.name };
    const found = (await send('GetTable', describeTable(table), input).catch(ignoreMissing(lookup)))?.Table;
    sizes.note(table, found);
    return found;
  }

  return {
    getDatabase,
    async createDatabase(DatabaseInput) {
      const target = `database ${DatabaseInput.Name}`;
      await send('CreateDatabase', target, { DatabaseInput }).catch(
        throwIfHidden(target, () => getDatabase(DatabaseInput.Name ?? '')),
      );
    },
    async updateDatabase(DatabaseInput) {
      const target = `database ${DatabaseInput.Name}`;
      const input = { Name: DatabaseInput.Name, DatabaseInput };
      await send('UpdateDatabase', target, input).catch(throwIfDeleted(target));
    },
    async deleteDatabase(Name) {
      await send('DeleteDatabase', `database ${Name}`, { Name }).catch(ignoreNotFound);
    },
    async listDatabases() {
      const databases: Database[] = [];
      let NextToken: string | undefined;
      do {
        const page = await send('GetDatabases', 'the catalog', { NextToken });
        databases.push(...(page.DatabaseList ?? []));
        NextToken = page.NextToken;
      } while (NextToken);
      return databases;
    },

    async *listTables(DatabaseName) {
      let NextToken: string | undefined;
      do {
        const input = { DatabaseName, NextToken };
        const page = await send('GetTables', `database ${DatabaseName}`, input).catch(
          throwIfNoDatabase(DatabaseName),
        );
        for (const table of page.TableList ?? []) {
          sizes.note({ database: DatabaseName, name: table.Name ?? '' }, table);
        }
        yield* page.TableList ?? [];
        NextToken = page.NextToken;
      } while (NextToken);
    },
    getTable,
    async createTable(database, TableInput, indexes) {
      sizes.note({ database, name: TableInput.Name ?? '' }, TableInput);
      const listed = indexes.map(({ name, keys }) => ({ IndexName: name, Keys: keys }));
      const PartitionIndexes = listed.length > 0 ? listed : undefined;
      const target = `table ${database}.${TableInput.Name}`;
      const input = { DatabaseName: database, TableInput, PartitionIndexes };
      await send('CreateTable', target, input)
        .catch(throwIfHidden(target, () => getTable({ database, name: TableInput.Name ?? '' })))
        .catch(throwIfNoDatabase(database));
    },
    async updateTable(database, TableInput, { versionId, skipArchive }) {
      sizes.note({ database, name: TableInput.Name ?? '' }, TableInput);
      const target = `table ${database}.${TableInput.Name}`;
      const input = { DatabaseName: database, TableInput, VersionId: versionId, SkipArchive: skipArchive };
      await send('UpdateTable', target, input).catch(throwIfDeleted(target));
    },
    async deleteTable(table) {
      const input = { DatabaseName: table.database, Name: table.name };
      await send('DeleteTable', describeTable(table), input).catch(ignoreNotFound);
    },

    ...indexCalls(send),
    ...partitionBatches(send, retrier, sizes),
    scanPartitions: partitionScanner(send, sizes),
    async getCrawler(Name) {
      return (await send('GetCrawler', `crawler ${Name}`, { Name }).catch(ignoreNotFound))?.Crawler;
    },
    async getClassifier(Name) {
      return (await send('GetClassifier', `classifier ${Name}`, { Name }).catch(ignoreNotFound))?.Classifier;
    },
    async ping() {
      await send('GetDatabases', 'the catalog', { MaxResults: 1 });
    },
  };
}

function indexCalls(send: SendGlue): Pick<Catalog, 'getIndexes' | 'createIndex' | 'deleteIndex'> {
  async function getIndexes(table: TableName): Promise<PartitionIndexDescriptor[]> {
    const target = describeTable(table);
    const indexes: PartitionIndexDescriptor[] = [];
    let NextToken: string | undefined;
    do {
      const input = { ...tableFields(table), NextToken };
      const page = await send('GetPartitionIndexes', target, input).catch(throwIfDeleted(target));
      indexes.push(...(page.PartitionIndexDescriptorList ?? []));
      NextToken = page.NextToken;
    } while (NextToken);
    return indexes;
  }

  /** Glue reports an index that is still changing as an exceeded limit, which no new quota would cure. */
  async function checkNoneChanging(table: TableName, error: unknown): Promise<void> {
    if (!failedWith(error, 'ResourceNumberLimitExceededException')) return;
    const busy = (await getIndexes(table)).find(
      ({ IndexStatus }) => IndexStatus === 'CREATING' || IndexStatus === 'DELETING',
    );
    if (!busy) return;
    const cause = `The index ${busy.IndexName} of ${describeTable(table)} is still ${busy.IndexStatus}`;
    throw new Problem('ConcurrentModification', `${plainText(cause, 800)}. Try again when it is done.`);
  }

  /** Glue gives one error for this very index, for another of its name, and for another with its keys. */
  async function requireExisting(table: TableName, name: string, keys: string[]): Promise<void> {
    const identity = (...parts: (string | undefined)[]): string => JSON.stringify(parts).toLowerCase();
    const exists = (await getIndexes(table)).some(
      ({ IndexName, Keys = [], IndexStatus }) =>
        (IndexStatus === 'CREATING' || IndexStatus === 'ACTIVE') &&
        identity(IndexName, ...Keys.map(({ Name }) => Name)) === identity(name, ...keys),
    );
    if (exists) return;
    const cause = `Glue refused the index ${name}, because another index of ${describeTable(table)} has its name or its keys`;
    throw new Problem('AwsRejected', `${plainText(cause, 800)}. Drop one of the two.`);
  }

  return {
    getIndexes,
    async createIndex(table, { name, keys }) {
      const input = { ...tableFields(table), PartitionIndex: { IndexName: name, Keys: keys } };
      await send('CreatePartitionIndex', describeTable(table), input).catch(async (error: unknown) => {
        await checkNoneChanging(table, error);
        if (!failedWith(error, 'AlreadyExistsException')) throwIfDeleted(describeTable(table))(error);
        await requireExisting(table, name, keys);
      });
    },
    async deleteIndex(table, IndexName) {
      const input = { ...tableFields(table), IndexName };
      await send('DeletePartitionIndex', describeTable(table), input).catch(async (error: unknown) => {
        await checkNoneChanging(table, error);
        ignoreNotFound(error);
      });
    },
  };
}
