import { duckdb, ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost, objectReads, speedUp } from '../targets.js';
import { FILES_PER_FOLDER } from '../text-workload.js';

const FILES = 1024;
/** The least speed-up over DuckDB. */
const TARGETS = { csv: 4, json: 2, 'csv.gz': 2 };

export const title = 'Text read to its end, 1,024 files of 1 MiB';

const measure = (extension, { scale, withPeers }) =>
  withLake(async (lake) => {
    const hours = Math.ceil((FILES * scale) / FILES_PER_FOLDER);
    await lake.addText(extension, { hours, files: FILES_PER_FOLDER });
    const read = await lake.measure(ours({ readBudget: '2Gi' }), extension);
    const peers = withPeers ? [await lake.measure(duckdb(extension.replace('.gz', '')), extension)] : [];
    const checks = [
      ...speedUp(TARGETS[extension], read, peers),
      atMost(320, 'MB', read.peakMb),
      atMost(1.01, 'requests for each file', objectReads(read) / (hours * FILES_PER_FOLDER)),
    ];
    return {
      runs: [read, ...peers],
      checks: checks.map((check) => ({ ...check, what: `${check.what} (${extension})` })),
    };
  });

export async function run(options) {
  const results = [];
  for (const extension of Object.keys(TARGETS)) results.push(await measure(extension, options));
  return { runs: results.flatMap(({ runs }) => runs), checks: results.flatMap(({ checks }) => checks) };
}
