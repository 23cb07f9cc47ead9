import { ours } from '../contenders.js';
import { withLake } from '../lake.js';
import { atMost, listings } from '../targets.js';

export const title = 'CRAWL_NEW_FOLDERS_ONLY, one new folder';

export const run = ({ scale }) =>
  withLake(async (lake) => {
    const contender = ours({ recrawlBehavior: 'CRAWL_NEW_FOLDERS_ONLY' });
    const files = Math.ceil(3000 * scale);
    await lake.addHours(96, files);
    await lake.prepare(contender);
    await lake.addHours(1, files);
    const pass = await lake.measure(contender, 'one new folder');
    return { runs: [pass], checks: [atMost(20, 'listings', listings(pass))] };
  });
