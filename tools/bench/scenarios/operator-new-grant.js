import { catalog, table } from '../../../test/support/operator.js';
import { isReady, waitUntil, withRig } from '../operator.js';
import { withQueue } from '../queue.js';
import { atMost } from '../targets.js';
import { BUCKET, DATABASE, hourlyKeys, LOCATION, parquetFile } from '../workload.js';

const grantFor = (namespace) => ({ namespaces: [namespace], databases: ['*'], locations: ['*'] });

export const title = 'Operator: an event just after a new grant, among 1,000 tables';

async function eventAfterGrant(rig, queue, tables) {
  const { cluster, standIn } = rig;
  const granting = (...namespaces) =>
    catalog('default', {
      access: namespaces.map(grantFor),
      endpoints: { sqs: queue.endpoint },
      eventQueueUrl: queue.url,
    });
  const events = table('events', {
    database: DATABASE,
    location: LOCATION,
    recrawlBehavior: 'CRAWL_EVENT_MODE',
  });
  const [first, second] = hourlyKeys({ hours: 2, files: 1 });
  await standIn.s3.putMany(BUCKET, [first], parquetFile());
  await cluster.apply(granting('default'));
  const operator = await rig.startOperator();
  await rig.applyAll([...(await rig.smallTables(tables)), events], isReady);

  const run = await rig.measure(operator, 'one new folder', async () => {
    await cluster.apply(granting('default', 'newcomer'));
    await standIn.s3.putMany(BUCKET, [second], parquetFile());
    await queue.announce([second]);
    await waitUntil(
      'the partition',
      async () => (await standIn.glue.partitionCount(DATABASE, 'events')) === 2,
    );
  });
  return {
    runs: [{ ...run, partitions: 2 }],
    checks: [atMost(2, 's from the grant and the message to Glue', run.seconds)],
  };
}

export const run = ({ scale }) =>
  withQueue((queue) => withRig((rig) => eventAfterGrant(rig, queue, Math.ceil(1000 * scale))));
