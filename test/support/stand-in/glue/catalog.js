import { SortedMap } from '../sorted-map.js';
import { notFound } from './errors.js';
import { storedName } from './limits.js';

/**
 * One account's catalog. A database is `{ Database, tables }`; a table is
 * `{ Table, archive, partitions, indexes }`. Capitalised fields are what the API returns.
 */
export class Catalog {
  databases = new SortedMap();
  Crawler = new Map();
  Classifier = new Map();

  constructor(id) {
    this.id = id;
  }

  database(name) {
    const database = this.databases.get(storedName('databaseName', name));
    if (!database) throw notFound(`Database ${name}`);
    return database;
  }

  table({ DatabaseName, TableName, Name = TableName }) {
    const table = this.database(DatabaseName).tables.get(storedName('tableName', Name));
    if (!table) throw notFound(`Table ${Name}`);
    return table;
  }
}

export const epochSeconds = () => Math.floor(Date.now() / 1000);
export const valuesOf = (sortedMap) => Array.from(sortedMap.from(), ([, value]) => value);
