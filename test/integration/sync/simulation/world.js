import { BUCKET, ROOT } from '../../../support/lake.js';
import { bytesOf, KINDS } from './files.js';

export const RECRAWL_BEHAVIORS = ['CRAWL_EVERYTHING', 'CRAWL_NEW_FOLDERS_ONLY', 'CRAWL_EVENT_MODE'];
export const DELETE_BEHAVIORS = ['LOG', 'DEPRECATE_IN_DATABASE', 'DELETE_FROM_DATABASE'];

export const folderOf = (path) => path.slice(0, path.lastIndexOf('/') + 1);

/** The data and the spec, which all sites share, and what the oracles must remember of their history. */
export function createWorld(random, sites) {
  const format = random.pick(Object.keys(KINDS));
  const keys = random.pick([[], ['day'], ['day'], ['month', 'day']]);
  const world = {
    format,
    keys,
    files: new Map(),
    /** Paths of read-mes and checksums, which must never affect the table. */
    sideFiles: new Set(),
    /** What the producer writes today. */
    columns: [
      ['name', 'text'],
      ['amount', format === 'parquet' ? 'small' : 'whole'],
    ],
    spec: {
      database: 'db',
      location: ROOT,
      ...(random.chance(0.5) && { format }),
      ...(format === 'csv' && { format, formatOptions: { withHeader: true } }),
      ...(random.chance(0.5) && { partitionKeys: keys }),
      recrawlBehavior: random.pick(RECRAWL_BEHAVIORS),
      deleteBehavior: random.pick(DELETE_BEHAVIORS),
      schemaEvolution: random.pick(['Merge', 'Merge', 'Overwrite']),
    },
    /** URLs of the objects changed since the last pass. */
    touched: [],
    /** Folders that changed while registered, which CRAWL_NEW_FOLDERS_ONLY does not look at. */
    changedFolders: new Set(),
    /** Locations of the partitions after the last step. */
    registered: new Set(),
    log: [],

    folderFor: (day) => keys.map((key) => `${key}=${key === 'day' ? day : Math.floor(day / 10)}/`).join(''),
    put(path, file) {
      world.files.set(path, file);
      const [bytes, modified] = [bytesOf(format, file), new Date(++clock * 1000)];
      for (const { aws } of sites) {
        aws.s3.put(BUCKET, `t/${path}`, bytes, { modified });
      }
      changed(path);
    },
    putSideFile(path) {
      world.sideFiles.add(path);
      const modified = new Date(++clock * 1000);
      for (const { aws } of sites) {
        aws.s3.put(BUCKET, `t/${path}`, 'title,of\nthe,data\n', { modified });
      }
      changed(path);
    },
    remove(path) {
      world.files.delete(path);
      world.sideFiles.delete(path);
      for (const { aws } of sites) aws.s3.delete(BUCKET, `t/${path}`);
      changed(path);
    },
  };
  let clock = 1_700_000_000;

  function changed(path) {
    world.touched.push(ROOT + path);
    if (world.registered.has(ROOT + folderOf(path))) world.changedFolders.add(folderOf(path));
  }
  return world;
}
