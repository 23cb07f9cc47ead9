import { catalog, table } from '../../../test/support/operator.js';
import { isReady, waitUntil, withRig } from '../operator.js';
import { withQueue } from '../queue.js';
import { atMost, objectReads, requests } from '../targets.js';
import {
  BUCKET,
  DATABASE,
  FILES_PER_HOUR,
  hourlyKeys,
  hoursInYear,
  LOCATION,
  parquetFile,
} from '../workload.js';

const access = [{ namespaces: ['*'], databases: ['*'], locations: [LOCATION] }];

export const title = 'Event mode: one new folder';

async function oneNewFolder(rig, queue, hours) {
  const { cluster, standIn } = rig;
  const events = table('events', {
    database: DATABASE,
    location: LOCATION,
    recrawlBehavior: 'CRAWL_EVENT_MODE',
  });
  await standIn.s3.putMany(BUCKET, hourlyKeys({ hours, files: FILES_PER_HOUR }), parquetFile());
  const endpoints = { sqs: queue.endpoint };
  await cluster.apply(catalog('default', { access, endpoints, eventQueueUrl: queue.url }));
  const operator = await rig.startOperator();
  await rig.applyAll([events], isReady);

  const keys = [...hourlyKeys({ from: hours, hours: 1, files: FILES_PER_HOUR })];
  await standIn.s3.putMany(BUCKET, keys, parquetFile());
  const measured = await rig.measure(operator, 'one new folder', async () => {
    await queue.announce(keys);
    await waitUntil(
      'the partition',
      async () => (await standIn.glue.partitionCount(DATABASE, 'events')) > hours,
    );
  });
  // Messages may be shared among passes in any way, so requests count until the last one is dealt with.
  await waitUntil('an empty queue', queue.isEmpty);
  const run = { ...measured, counts: await standIn.counts(), partitions: hours + 1 };
  const checks = [
    atMost(2, 's from the first message to Glue', run.seconds),
    atMost(FILES_PER_HOUR, 'object reads', objectReads(run)),
    atMost(6, 'listings and Glue requests', requests(run) - objectReads(run)),
  ];
  return { runs: [run], checks };
}

export const run = ({ scale }) =>
  withQueue((queue) => withRig((rig) => oneNewFolder(rig, queue, hoursInYear(scale))));
