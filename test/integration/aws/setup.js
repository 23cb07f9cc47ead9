import { once } from 'node:events';
import http from 'node:http';
import { connect } from '../../../src/aws/account.ts';
import { loadSdk } from '../../../src/aws/client/sdk.ts';
import { startStandIn } from '../../support/stand-in/index.js';

export const TABLE = { database: 'db', name: 't' };

export const partition = (...Values) => ({
  Values,
  StorageDescriptor: { Location: `s3://bucket/${Values.join('/')}/`, Columns: [{ Name: 'a', Type: 'int' }] },
});
export const partitions = (count) => Array.from({ length: count }, (_, index) => partition(String(index)));

export const isFromSdk = (request) => 'amz-sdk-invocation-id' in request.headers;
export const hasSdkUserAgent = ({ headers }) => /^aws-sdk-js\//.test(headers['user-agent']);
export const s3Error = (code, more = '') => `<Error><Code>${code}</Code><Message>No</Message>${more}</Error>`;

/** A stand-in that checks signatures and holds the table db.t and the bucket `bucket`, fresh for each test. */
export function useStandIn() {
  const accounts = [];
  const servers = [];
  const rig = {
    /** A short `timeoutMs` also shortens the waits between attempts. */
    connect(settings) {
      const { endpoint } = rig.aws;
      accounts.push(connect({ endpoints: { glue: endpoint, s3: endpoint, sts: endpoint }, ...settings }));
      return accounts.at(-1);
    },
    /** An endpoint in front of the stand-in. It passes on what `answer(request, response)` returns nothing for. */
    async front(answer) {
      const server = http.createServer((request, response) => {
        if (answer(request, response)) return;
        const { method, url: path, headers } = request;
        const onward = http.request(rig.aws.endpoint, { method, path, headers, agent: false }, (reply) => {
          const kept = Object.entries(reply.headers).filter(([name]) => name !== 'connection');
          reply.on('error', () => response.destroy());
          reply.pipe(response.writeHead(reply.statusCode, Object.fromEntries(kept)));
        });
        request.pipe(onward.on('error', () => response.destroy()));
      });
      servers.push(server);
      await once(server.listen(0, '127.0.0.1'), 'listening');
      return `http://127.0.0.1:${server.address().port}`;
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
    for (const name of ['client-glue', 'client-s3', 'credential-providers']) loadSdk(name);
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
    for (const server of servers.splice(0)) server.close().closeAllConnections();
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, environment);
  });
  afterAll(() => rig.aws.stop());
  return rig;
}
