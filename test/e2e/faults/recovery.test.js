import { eventually } from '../../support/eventually.js';
import { holdRequests } from '../../support/operator.js';
import { isWrite } from '../../support/stand-in/traffic.js';
import { startApiProxy } from './api-proxy.js';
import { keyOf, sales, useStory } from './story.js';

const { cluster, aws, calm, start, begin, once, rewindTo, expectEnding } = useStory();
const ACTS = ['first', 'change'];
const SERVER_ERROR = { error: 'InternalServiceException', status: 500 };
const is = (name) => (request) => request.operation === name;
const opens = (day) => (request) => request.input.Key === keyOf(day);
const glue = (operation, input) =>
  aws.glue.call(operation, { DatabaseName: 'shop', TableName: 'sales', ...input });

async function playBothActs() {
  for (const act of ACTS) {
    await begin[act]();
    await expectEnding(calm[act].catalog);
  }
}

test('the calm run makes every kind of write', () => {
  const columns = ({ StorageDescriptor }) => StorageDescriptor.Columns.map(({ Type }) => Type).join();
  expect(calm.first.writes).toEqual(['CreateTable', 'BatchCreatePartition', 'BatchCreatePartition']);
  expect(calm.change.writes).toEqual([
    'UpdateTable',
    'BatchCreatePartition',
    'BatchDeletePartition',
    'BatchUpdatePartition',
    'BatchUpdatePartition',
  ]);
  expect(new Set(calm.first.catalog.partitions.map(columns))).toEqual(new Set(['string,bigint']));
  expect(new Set(calm.change.catalog.partitions.map(columns))).toEqual(
    new Set(['string,double', 'string,double,bigint']),
  );
});

describe.each(ACTS)('in the act "%s"', (act) => {
  test.each([
    ['before it applies', undefined],
    ['between its effect and its reply', 'all'],
  ])(
    'kill -9 at each write, %s',
    async (_, apply) => {
      let operator = await start();
      for (const index of calm[act].writes.keys()) {
        await rewindTo(act);
        let seen = 0;
        // Nothing that was sent after the fatal write gets through.
        const removeBarrier = aws.intercept(
          (request) => isWrite(request) && seen++ > index && { drop: true },
        );
        const killed = once(
          (request) => isWrite(request) && seen === index + 1,
          async () => (await operator.kill(), { drop: true, apply }),
        );
        await begin[act]();
        await killed;
        const starting = start();
        removeBarrier();
        operator = await starting;
        await expectEnding(calm[act].catalog);
      }
    },
    300_000,
  );

  test('SIGTERM in mid-pass ends the process cleanly, without waiting for Glue', async () => {
    const operator = await start();
    await rewindTo(act);
    const writing = holdRequests(aws, is(calm[act].writes.at(-1)));
    await begin[act]();
    await writing.reached;
    expect(await operator.stop()).toBe(0);
    writing.release();
    await start();
    await expectEnding(calm[act].catalog);
  });
});

describe('AWS', () => {
  test('throttles or fails one call in five', async () => {
    const faults = [{ throttle: true }, SERVER_ERROR, { ...SERVER_ERROR, status: 503, apply: 'all' }];
    const calls = { s3: 0, glue: 0 };
    // Each service counts for itself, and each write fails once besides, or the few calls to Glue might all escape.
    const spoiled = new Set();
    aws.intercept((request) => {
      const isNewWrite =
        isWrite(request) && !spoiled.has(request.operation) && spoiled.add(request.operation);
      const count = ++calls[request.service];
      return (count % 5 === 0 || isNewWrite) && faults[count % faults.length];
    });
    const operator = await start();
    await playBothActs();
    expect(new Set(operator.passes(sales).map(({ reason }) => reason))).toEqual(new Set(['Synced']));
  });

  test.each([
    ['and fails', { ...SERVER_ERROR, apply: 'half' }],
    [
      'and reports the rest as item errors',
      { itemError: (_, index) => index % 2 === 0 && SERVER_ERROR.error },
    ],
  ])('applies half of each kind of batch %s', async (_, fault) => {
    const struck = ['Create', 'Update', 'Delete'].map((verb) =>
      once(is(`Batch${verb}Partition`), () => fault),
    );
    await start();
    await playBothActs();
    await Promise.all(struck);
  });

  test('leaves the first call of each kind hanging', async () => {
    const seen = new Set();
    aws.intercept(
      ({ operation }) => !seen.has(operation) && seen.add(operation) && { hang: true, apply: 'all' },
    );
    await start({ env: { GLUE_CATALOG_AWS_TIMEOUT_MS: '1000' } });
    await playBothActs();
    expect([...seen]).toEqual(expect.arrayContaining([...calm.change.writes, 'ListObjectsV2', 'GetObject']));
  });
});

describe('Kubernetes', () => {
  test('restarts its API server between a change of the table and the rewrite of its partitions', async () => {
    await start();
    await rewindTo('change');
    const writing = holdRequests(aws, is('BatchUpdatePartition'));
    await begin.change();
    await writing.reached;
    const restarted = cluster.restartApiServer();
    writing.release();
    await restarted;
    await expectEnding(calm.change.catalog);
  });

  test.each(['expires', 'stays silent'])('has a watch that misses a request and then %s', async (fate) => {
    const proxy = await startApiProxy(cluster.operatorKubeconfig);
    await start({ kubeconfig: proxy.kubeconfig });
    await rewindTo('change');
    await eventually(() => expect(proxy.tableWatches()).toBe(1));
    proxy.silence();
    await begin.change();
    if (fate === 'expires') proxy.expire();
    await expectEnding(calm.change.catalog);
    proxy.stop();
  });

  test('has the resource edited during its pass, whose last write lands late', async () => {
    await start();
    const writing = holdRequests(aws, is('CreateTable'));
    await cluster.apply({
      ...sales,
      spec: { ...sales.spec, description: 'Draft', parameters: { draft: 'yes' } },
    });
    await writing.reached;
    const overtaken = once(is('GetObject'), writing.release);
    await begin.first();
    await overtaken;
    await expectEnding(calm.first.catalog);
  });

  test('has the resource deleted in the middle of a rewrite, and made again', async () => {
    const operator = await start();
    await rewindTo('change');
    const deleted = once(is('BatchDeletePartition'), async () => {
      await cluster.remove(sales);
      await eventually(async () =>
        expect(Object.keys(await operator.metrics()).join()).not.toContain('"sales"'),
      );
    });
    await begin.change();
    await deleted;
    await begin.first();
    await expectEnding(calm.change.catalog);
  });
});

describe('a rival writer', () => {
  const inputOf = ({ Name, TableType, StorageDescriptor, PartitionKeys, Parameters }) =>
    structuredClone({ Name, TableType, StorageDescriptor, PartitionKeys, Parameters });

  test('sets a parameter just before the table is written, and it stays', async () => {
    await start();
    await rewindTo('change');
    const edited = once(is('UpdateTable'), () => {
      const TableInput = inputOf(aws.glue.table('shop', 'sales'));
      TableInput.Parameters.rival = 'kept';
      glue('UpdateTable', { TableInput });
    });
    await begin.change();
    await edited;
    const expected = structuredClone(calm.change.catalog);
    expected.table.Parameters.rival = 'kept';
    await expectEnding(expected);
  });

  test('registers a partition first', async () => {
    await start();
    const registered = once(is('BatchCreatePartition'), ({ input }) => {
      const [{ Values, StorageDescriptor }] = input.PartitionInputList;
      const Columns = [{ Name: 'city', Type: 'string' }];
      glue('CreatePartition', {
        PartitionInput: { Values, StorageDescriptor: { ...StorageDescriptor, Columns } },
      });
    });
    await begin.first();
    await registered;
    await expectEnding(calm.first.catalog);
  });

  test.each([
    ['a partition', () => glue('DeletePartition', { PartitionValues: ['2'] })],
    ['the table', () => glue('DeleteTable', { Name: 'sales' })],
  ])('deletes %s during a rewrite', async (_, remove) => {
    await start();
    await rewindTo('change');
    const removed = once(is('BatchUpdatePartition'), () => void remove());
    await begin.change();
    await removed;
    await expectEnding(calm.change.catalog);
  });
});

describe('after the listing, a file', () => {
  test('vanishes', async () => {
    aws.s3.put('data', keyOf(500), 'city,amount,stray\nOslo,1,1\n');
    const vanished = once(opens(500), () => void aws.s3.delete('data', keyOf(500)));
    await start();
    await begin.first();
    await vanished;
    await expectEnding(calm.first.catalog);
  });

  test('changes', async () => {
    aws.s3.put('data', keyOf(7), 'city,amount,stray\nOslo,1,1\n');
    const changed = once(opens(7), () => void aws.s3.put('data', keyOf(7), 'city,amount\nOslo,1\nLima,2\n'));
    await start();
    await begin.first();
    await changed;
    await expectEnding(calm.first.catalog);
  });
});
