import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import type { Caller } from '../client/caller.ts';
import { failedWith } from '../client/failure.ts';
import { NOT_FOUND, tableFields, tableTarget, vanished } from './table-target.ts';
import type { SendGlue } from './transport.ts';
import { partitionBatches } from './partition-batches.ts';
import { partitionScanner } from './partition-scan.ts';
import type { Catalog, PartitionIndexDescriptor, TableName } from '../ports.ts';

function absent(error: unknown): undefined {
  if (failedWith(error, NOT_FOUND)) return undefined;
  throw error;
}

function needsDatabase(database: string): (error: unknown) => never {
  return (error) => {
    if (!failedWith(error, NOT_FOUND)) throw error;
    const name = plainText(database, 255);
    throw new Problem(
      'DatabaseNotFound',
      `The Glue database ${name} does not exist. Create it, for example with a GlueDatabase.`,
    );
  };
}

function databaseCalls(send: SendGlue): Pick<Catalog, `${'get' | 'create' | 'update' | 'delete'}Database`> {
  return {
    async getDatabase(Name) {
      return (await send('GetDatabase', `database ${Name}`, { Name }).catch(absent))?.Database;
    },
    async createDatabase(DatabaseInput) {
      await send('CreateDatabase', `database ${DatabaseInput.Name}`, { DatabaseInput });
    },
    async updateDatabase(DatabaseInput) {
      const target = `database ${DatabaseInput.Name}`;
      await send('UpdateDatabase', target, { Name: DatabaseInput.Name, DatabaseInput }).catch(
        vanished(target),
      );
    },
    async deleteDatabase(Name) {
      await send('DeleteDatabase', `database ${Name}`, { Name }).catch(absent);
    },
  };
}

function tableCalls(
  send: SendGlue,
): Pick<Catalog, 'listTables' | `${'get' | 'create' | 'update' | 'delete'}Table`> {
  return {
    async *listTables(DatabaseName) {
      let NextToken: string | undefined;
      do {
        const input = { DatabaseName, NextToken };
        const page = await send('GetTables', `database ${DatabaseName}`, input).catch(
          needsDatabase(DatabaseName),
        );
        yield* page.TableList ?? [];
        NextToken = page.NextToken;
      } while (NextToken);
    },
    async getTable(table) {
      const input = { DatabaseName: table.database, Name: table.name };
      return (await send('GetTable', tableTarget(table), input).catch(absent))?.Table;
    },
    async createTable(database, TableInput, indexes) {
      const listed = indexes.map(({ name, keys }) => ({ IndexName: name, Keys: keys }));
      const input = {
        DatabaseName: database,
        TableInput,
        PartitionIndexes: listed.length > 0 ? listed : undefined,
      };
      await send('CreateTable', `table ${database}.${TableInput.Name}`, input).catch(needsDatabase(database));
    },
    async updateTable(database, TableInput, { versionId, skipArchive }) {
      const target = `table ${database}.${TableInput.Name}`;
      const input = { DatabaseName: database, TableInput, VersionId: versionId, SkipArchive: skipArchive };
      await send('UpdateTable', target, input).catch(vanished(target));
    },
    async deleteTable(table) {
      await send('DeleteTable', tableTarget(table), { DatabaseName: table.database, Name: table.name }).catch(
        absent,
      );
    },
  };
}

function indexCalls(send: SendGlue): Pick<Catalog, 'getIndexes' | 'createIndex' | 'deleteIndex'> {
  async function getIndexes(table: TableName): Promise<PartitionIndexDescriptor[]> {
    const target = tableTarget(table);
    const indexes: PartitionIndexDescriptor[] = [];
    let NextToken: string | undefined;
    do {
      const page = await send('GetPartitionIndexes', target, { ...tableFields(table), NextToken }).catch(
        vanished(target),
      );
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
    const cause = `The index ${busy.IndexName} of ${tableTarget(table)} is still ${busy.IndexStatus}`;
    throw new Problem('ConcurrentModification', `${plainText(cause, 800)}. Try again when it is done.`);
  }

  return {
    getIndexes,
    async createIndex(table, { name, keys }) {
      const input = { ...tableFields(table), PartitionIndex: { IndexName: name, Keys: keys } };
      await send('CreatePartitionIndex', tableTarget(table), input).catch(async (error: unknown) => {
        await checkNoneChanging(table, error);
        if (!failedWith(error, 'AlreadyExistsException')) vanished(tableTarget(table))(error);
      });
    },
    async deleteIndex(table, IndexName) {
      const input = { ...tableFields(table), IndexName };
      await send('DeletePartitionIndex', tableTarget(table), input).catch(async (error: unknown) => {
        await checkNoneChanging(table, error);
        absent(error);
      });
    },
  };
}

export function createCatalog(send: SendGlue, caller: Caller): Catalog {
  return {
    ...databaseCalls(send),
    ...tableCalls(send),
    ...indexCalls(send),
    ...partitionBatches(send, caller),
    scanPartitions: partitionScanner(send),
    async getCrawler(Name) {
      return (await send('GetCrawler', `crawler ${Name}`, { Name }).catch(absent))?.Crawler;
    },
    async getClassifier(Name) {
      return (await send('GetClassifier', `classifier ${Name}`, { Name }).catch(absent))?.Classifier;
    },
    async ping() {
      await send('GetDatabases', 'the catalog', { MaxResults: 1 });
    },
  };
}
