import { Glue } from '@aws-sdk/client-glue';
import { S3 } from '@aws-sdk/client-s3';
import { clientSettings } from '../../../../tools/rig/environment.js';
import { startStandIn } from '../../../support/stand-in/index.js';

let lastId = 0;

export function clientsFor(endpoint, overrides) {
  const config = { ...clientSettings(endpoint), maxAttempts: 1, ...overrides };
  return { glue: new Glue(config), s3: new S3({ ...config, forcePathStyle: true }) };
}

/** Runs a server for the enclosing tests. The result gains `server`, `glue` and `s3` before the first one. */
export function useServer(start) {
  const context = {};
  beforeAll(async () => {
    context.server = await start();
    Object.assign(context, clientsFor(context.server.endpoint));
  }, 600_000);
  afterAll(() => context.server?.stop());
  return context;
}

/** A stand-in that is reset before each test. */
export function useStandIn() {
  const context = useServer(() => startStandIn({ verifySignatures: true }));
  beforeEach(() => context.server.reset());
  return context;
}

/** Creates a table in a database of its own. Gives the fields that name it in partition calls. */
export async function createTable(glue, keys = { day: 'string' }, fields = {}) {
  const DatabaseName = `database_${++lastId}`;
  await glue.createDatabase({ DatabaseInput: { Name: DatabaseName } });
  await glue.createTable({ DatabaseName, TableInput: tableInput(keys, fields) });
  return { DatabaseName, TableName: 'events' };
}

export function tableInput(keys, fields) {
  const PartitionKeys = Object.entries(keys).map(([Name, Type]) => ({ Name, Type }));
  return { Name: 'events', PartitionKeys, StorageDescriptor: { Location: 's3://data/events/' }, ...fields };
}

export function partition(...Values) {
  const Location = `s3://data/events/${Values.join('/')}/`;
  return { Values, StorageDescriptor: { Location, Columns: [{ Name: 'id', Type: 'int' }] } };
}

export const partitions = (count) => Array.from({ length: count }, (_, index) => partition(String(index)));
export const pathsOf = (found) => found.map(({ Values }) => Values.join('/')).sort();
export const failsWith = (promise, name) => expect(promise).rejects.toMatchObject({ name });
