import { setTimeout as sleep } from 'node:timers/promises';
import { catalogSnapshot } from '../../../support/catalog-snapshot.js';
import { createEngine } from '../../../support/engine.js';
import { BUCKET } from '../../../support/lake.js';
import { startStandIn } from '../../../support/stand-in/index.js';
import { isWrite } from '../../../support/stand-in/traffic.js';

const KILLED = new Error('Killed');
const FAULTS = [
  { throttle: true },
  { error: 'InternalServiceException', status: 500 },
  { error: 'InternalServiceException', status: 500, apply: 'all' },
  { drop: true, apply: 'half' },
  { drop: 'mid-body' },
  { itemError: (_, index) => index % 2 === 0 && 'InternalServiceException', unprocessed: 1 },
];

/** One account with the table `db.t`, and an engine that keeps its status from pass to pass, as the operator does. */
export async function openSite() {
  const aws = await startStandIn({ indexPolls: 0 });
  aws.s3.createBucket(BUCKET);
  aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'db' } });
  const engine = createEngine(aws.endpoint);
  const site = {
    aws,
    status: undefined,
    catalog: () => catalogSnapshot(aws, 'db', 't'),
    glue: (operation, input) => aws.glue.call(operation, { DatabaseName: 'db', TableName: 't', ...input }),

    /** Resolves to what the oracles judge. A pass that was killed has no `report`. */
    async pass(spec, options) {
      const before = site.catalog();
      aws.resetCounts();
      const result = await engine.sync(spec, { status: site.status, ...options }).catch((error) => {
        if (error !== KILLED) throw error;
      });
      site.status = result?.status ?? site.status;
      const requests = [...aws.requests];
      const partial = requests.every(({ operation }) => operation !== 'GetPartitions');
      return { ...result, spec, partial, before, after: site.catalog(), requests };
    },

    /** A pass whose reads end in any order, whose calls fail now and then, and which may be killed. */
    async stormyPass(spec, options, random) {
      const killing = new AbortController();
      const counts = random.pick([isWrite, isWrite, () => true]);
      let untilKill = random.chance(0.6) ? random.below(counts === isWrite ? 3 : 12) : Infinity;
      let faultsLeft = 4;
      const remove = aws.intercept(async (request) => {
        if (counts(request) && untilKill-- === 0) {
          killing.abort(KILLED);
          return { drop: true, apply: random.pick([undefined, 'half', 'all']) };
        }
        if (request.service === 's3') await sleep(random.below(4));
        return random.chance(isWrite(request) ? 0.3 : 0.05) && faultsLeft-- > 0 && random.pick(FAULTS);
      });
      return site.pass(spec, { ...options, signal: killing.signal }).finally(remove);
    },

    async close() {
      engine.close();
      await aws.stop();
    },
  };
  return site;
}
