import { AwsError } from '../aws-error.js';
import { ACCOUNT } from '../sts.js';
import { Catalog, valuesOf } from './catalog.js';
import { crawlerOperations } from './crawlers.js';
import { databaseOperations } from './databases.js';
import { indexOperations, settleIndexes } from './indexes.js';
import { checkLakeFormation } from './lake-formation.js';
import { partitionOperations } from './partitions.js';
import { tableOperations } from './tables.js';

const OPERATIONS = {
  ...databaseOperations,
  ...tableOperations,
  ...partitionOperations,
  ...indexOperations,
  ...crawlerOperations,
};
const headers = { 'content-type': 'application/x-amz-json-1.1' };

/** A copy as the wire would deliver it, so that a test never holds a stored object. */
function copy(value) {
  const json = JSON.stringify(value, function (key, item) {
    return this[key] instanceof Date ? this[key].getTime() / 1000 : item;
  });
  return json && JSON.parse(json);
}

function byValues(a, b) {
  const at = a.Values.findIndex((value, i) => value !== b.Values[i]);
  return a.Values[at] < b.Values[at] ? -1 : 1;
}

export function createGlue(settings) {
  const catalogs = new Map();

  function catalogOf(id = ACCOUNT) {
    if (!catalogs.has(id)) catalogs.set(id, new Catalog(id));
    return catalogs.get(id);
  }

  function run(operation, input, fault = {}) {
    if (!Object.hasOwn(OPERATIONS, operation)) {
      throw new AwsError('UnknownOperationException', `The stand-in has no Glue operation ${operation}`);
    }
    return OPERATIONS[operation](input, { catalog: catalogOf(input.CatalogId), settings, fault }) ?? {};
  }

  function findTable(database, name, catalogId) {
    return catalogOf(catalogId).databases.get(database.toLowerCase())?.tables.get(name.toLowerCase());
  }

  return {
    codes: {
      throttle: 'ThrottlingException',
      signature: 'InvalidSignatureException',
      expired: 'ExpiredTokenException',
    },
    parse: (message) => ({
      operation: message.headers['x-amz-target'].replace(/^AWSGlue\./, ''),
      input: JSON.parse(message.body.toString()),
    }),
    latencyKind: () => 'glue',
    apply({ operation, input }, fault) {
      const { lakeFormation } = settings;
      if (lakeFormation) checkLakeFormation(lakeFormation, catalogOf(input.CatalogId), operation, input);
      return { headers, body: JSON.stringify(run(operation, input, fault)) };
    },
    errorReply: ({ name, message, status }) => ({
      status,
      headers,
      body: JSON.stringify({ __type: name, Message: message }),
    }),
    reset: () => catalogs.clear(),
    control: {
      call: (operation, input = {}) => copy(run(operation, copy(input))),
      table: (database, name, catalogId) => copy(findTable(database, name, catalogId)?.Table),
      partitions(database, name, catalogId) {
        const table = findTable(database, name, catalogId);
        return table ? copy(valuesOf(table.partitions).sort(byValues)) : [];
      },
      partitionCount: (database, name, catalogId) =>
        valuesOf(catalogOf(catalogId).table({ DatabaseName: database, Name: name }).partitions).length,
      settleIndexes() {
        const databases = [...catalogs.values()].flatMap((catalog) => valuesOf(catalog.databases));
        for (const table of databases.flatMap(({ tables }) => valuesOf(tables))) settleIndexes(table);
      },
    },
  };
}
