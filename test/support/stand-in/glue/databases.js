import { SortedMap } from '../sorted-map.js';
import { epochSeconds } from './catalog.js';
import { alreadyExists, invalidInput } from './errors.js';
import { checkParameters, checkText, storedName } from './limits.js';
import { pageSize, readPage } from './paging.js';

function storedDatabase(catalog, input = {}) {
  checkText('database.description', input.Description, { max: 2048, multiLine: true });
  if (input.LocationUri !== undefined) {
    checkText('database.locationUri', input.LocationUri, { min: 1, max: 1024, multiLine: true });
  }
  checkParameters('database.parameters', input.Parameters);
  const Name = storedName('database.name', input.Name);
  return { ...input, Name, CatalogId: catalog.id, CreateTime: epochSeconds() };
}

export const databaseOperations = {
  CreateDatabase({ DatabaseInput }, { catalog }) {
    const Database = storedDatabase(catalog, DatabaseInput);
    if (catalog.databases.get(Database.Name)) throw alreadyExists('Database');
    catalog.databases.set(Database.Name, { Database, tables: new SortedMap() });
  },
  GetDatabase: ({ Name }, { catalog }) => ({ Database: catalog.database(Name).Database }),
  GetDatabases(input, { catalog, settings }) {
    const size = Math.min(pageSize(input, 100), settings.tablePageSize);
    const { items, NextToken } = readPage(catalog.databases, { input, settings, size, scope: catalog.id });
    return { DatabaseList: items.map(({ Database }) => Database), NextToken };
  },
  UpdateDatabase({ Name, DatabaseInput }, { catalog }) {
    const next = storedDatabase(catalog, DatabaseInput);
    const database = catalog.database(Name);
    if (next.Name !== database.Database.Name) throw invalidInput('Database cannot be renamed');
    database.Database = { ...next, CreateTime: database.Database.CreateTime };
  },
  DeleteDatabase({ Name }, { catalog }) {
    catalog.databases.delete(catalog.database(Name).Database.Name);
  },
};
