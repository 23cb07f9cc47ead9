import { awswrangler, ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { speedUp } from '../targets.js';
import { FILES_PER_HOUR, hoursInYear } from '../workload.js';

const DEFAULT_SAMPLE_SIZE = 2;

export const title = 'First pass';

export const run = ({ scale, withPeers }) =>
  withLake(async (lake) => {
    await lake.addHours(hoursInYear(scale), FILES_PER_HOUR);
    const first = await lake.measure(ours(), 'first');
    const openingAsManyFiles = awswrangler({ sampling: DEFAULT_SAMPLE_SIZE / FILES_PER_HOUR });
    const peers = withPeers ? [await lake.measure(openingAsManyFiles, 'first')] : [];
    return { runs: [first, ...peers], checks: speedUp(4, first, peers) };
  });
