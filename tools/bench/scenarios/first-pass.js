import { awswrangler, duckdb, ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { speedUp } from '../targets.js';
import { FILES_PER_HOUR, hoursInYear } from '../workload.js';

const DEFAULT_SAMPLE_SIZE = 2;

export const title = 'First pass';

export const run = ({ scale, withPeers }) =>
  withLake(async (lake) => {
    await lake.addHours(hoursInYear(scale), FILES_PER_HOUR);
    const first = await lake.measure(ours(), 'first');
    const openingTheSamples = awswrangler({ sampling: DEFAULT_SAMPLE_SIZE / FILES_PER_HOUR });
    const peers = withPeers ? [await lake.measure(openingTheSamples, 'first')] : [];
    const schemaOnly = withPeers ? [await lake.measure(duckdb('parquet'), 'schema only')] : [];
    return {
      runs: [first, ...peers, ...schemaOnly],
      checks: [...speedUp(9, first, peers), ...speedUp(1, first, schemaOnly)],
    };
  });
