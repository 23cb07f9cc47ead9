import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { catalog, table } from '../../../test/support/operator.js';
import { isReady, withRig } from '../operator.js';
import { atMost } from '../targets.js';
import { BUCKET, DATABASE, hourlyKeys, LOCATION, parquetFile } from '../workload.js';

const NEIGHBOURS = 16;
const HEAD_START_MS = 1000;
const access = [{ namespaces: ['*'], databases: ['*'], locations: ['*'] }];

export const title = "Operator: a new table beside other teams' stuck or long passes";

/** Runs `work(url)` with an endpoint that accepts connections and never answers. */
async function withSilentEndpoint(work) {
  const server = createServer((socket) =>
    socket
      .resume()
      .on('error', () => {})
      .unref(),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await work(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close();
  }
}

/** Times the first pass of `small` in a new operator, once that is busy with `neighbours`. */
async function firstPassBeside(rig, pass, small, neighbours) {
  const { cluster } = rig;
  const [operator, warmUp] = [await rig.startOperator(), small.pop()];
  await rig.applyAll([warmUp], isReady);
  const resource = small.pop();
  await rig.measure(operator, 'the neighbours begin', () =>
    cluster.apply(...neighbours).then(() => sleep(HEAD_START_MS)),
  );
  const run = await rig.measure(operator, pass, () =>
    cluster.apply(resource).then(() => cluster.settled(resource)),
  );
  const partitions = await rig.verifySmall([resource]);
  await cluster.killOperators();
  await cluster.removeAll();
  return { ...run, partitions };
}

export const run = ({ scale }) =>
  withSilentEndpoint((silent) =>
    withRig(async (rig) => {
      const { cluster, standIn } = rig;
      await standIn.s3.putMany(
        BUCKET,
        hourlyKeys({ hours: Math.ceil(10_000 * scale), files: 2 }),
        parquetFile(),
      );
      const small = await rig.smallTables(6);
      const teams = Array.from({ length: NEIGHBOURS }, (_, index) => `team${index}`);
      for (const name of teams) await cluster.call('POST', '/api/v1/namespaces', { metadata: { name } });
      // One team each is the harder case, since it also fills the spare slots.
      const neighbours = (spec) =>
        teams.map((namespace) =>
          table(namespace, { database: DATABASE, location: LOCATION, ...spec }, { namespace }),
        );
      const broken = catalog('silent', { access, endpoints: { glue: silent, s3: silent } });

      const alone = await firstPassBeside(rig, 'alone', small, []);
      const stuck = await firstPassBeside(rig, 'beside a silent endpoint', small, [
        broken,
        ...neighbours({ catalogRef: 'silent' }),
      ]);
      const long = await firstPassBeside(rig, 'beside long first passes', small, neighbours());
      const checks = [
        atMost(2, `s delay by ${NEIGHBOURS} tables behind a silent endpoint`, stuck.seconds - alone.seconds),
        atMost(2, `s delay by ${NEIGHBOURS} long first passes`, long.seconds - alone.seconds),
      ];
      return { runs: [alone, stuck, long], checks };
    }),
  );
