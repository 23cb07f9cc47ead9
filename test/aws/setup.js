import { connect } from '../../src/aws/account.ts';
import { startStandIn } from '../support/stand-in/index.js';

export const TABLE = { database: 'db', name: 't' };

export const partition = (...Values) => ({
  Values,
  StorageDescriptor: { Location: `s3://bucket/${Values.join('/')}/`, Columns: [{ Name: 'a', Type: 'int' }] },
});
export const partitions = (count) => Array.from({ length: count }, (_, index) => partition(String(index)));

/** A stand-in that checks signatures and holds the table db.t and the bucket `bucket`, fresh for each test. */
export function useStandIn() {
  const accounts = [];
  const rig = {
    /** A short `timeoutMs` also shortens the waits between attempts. */
    connect({ timeoutMs = '', ...settings } = {}) {
      process.env.GLUE_CATALOG_AWS_TIMEOUT_MS = String(timeoutMs);
      const { endpoint } = rig.aws;
      accounts.push(connect({ endpoints: { glue: endpoint, s3: endpoint, sts: endpoint }, ...settings }));
      return accounts.at(-1);
    },
    /** Gives the next requests for an operation these faults, one each. */
    failNext(operation, ...faults) {
      rig.aws.intercept((request) => (request.operation === operation ? faults.shift() : undefined));
    },
    failAll: (operation, fault) =>
      rig.aws.intercept((request) => (request.operation === operation ? fault : undefined)),
  };
  let environment;

  beforeAll(async () => {
    environment = { ...process.env };
    rig.aws = await startStandIn({ verifySignatures: true });
    // Loaded here, so that no short timeout is spent on it.
    await import('@aws-sdk/client-glue');
    await import('@aws-sdk/client-s3');
    await import('@aws-sdk/credential-providers');
  });
  beforeEach(() => {
    rig.aws.reset();
    rig.aws.s3.createBucket('bucket');
    rig.aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'db' } });
    const TableInput = { Name: 't', PartitionKeys: [{ Name: 'k', Type: 'string' }] };
    rig.aws.glue.call('CreateTable', { DatabaseName: 'db', TableInput });
  });
  afterEach(() => {
    for (const account of accounts.splice(0)) account.close();
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, environment);
  });
  afterAll(() => rig.aws.stop());
  return rig;
}
