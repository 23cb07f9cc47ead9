import { awswrangler, glutil, ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost, objectReads, requests, speedUp } from '../targets.js';
import { FILES_PER_HOUR, hoursInYear } from '../workload.js';

export const title = 'Unchanged pass, new process';

async function measurePeers(lake) {
  const openingOneFile = awswrangler({ sampling: 1e-9 });
  await lake.prepare(openingOneFile);
  return [await lake.measure(openingOneFile, 'unchanged'), await lake.measure(glutil(), 'unchanged')];
}

export const run = ({ scale, withPeers }) =>
  withLake(async (lake) => {
    await lake.addHours(hoursInYear(scale), FILES_PER_HOUR);
    await lake.prepare(ours());
    const unchanged = await lake.measure(ours(), 'unchanged');
    const peers = withPeers ? await measurePeers(lake) : [];
    const checks = [
      ...speedUp(9, unchanged, peers),
      atMost(150, 'requests', requests(unchanged)),
      atMost(0, 'Glue writes', unchanged.counts.glueWrites),
      atMost(0, 'object reads', objectReads(unchanged)),
    ];
    return { runs: [unchanged, ...peers], checks };
  });
