import assert from 'node:assert';
import { BUCKET } from '../../../support/lake.js';
import { bytesOf } from './files.js';
import { addFile, addManyFolders, move } from './moves.js';
import { randomFrom } from './random.js';
import { checkArchiving, checkIdle, checkNothingLost, checkQueryable } from './rules.js';
import { openSite } from './site.js';
import { createWorld } from './world.js';

const SETTLING_PASSES = 3;

/** Puts a file that is listed, and gone when it is opened. Returns a function that takes it away for certain. */
function putVanishingFile({ aws }, world, day) {
  const key = `t/${world.folderFor(day)}vanishing.${world.format}`;
  const vanish = () => void aws.s3.delete(BUCKET, key);
  aws.s3.put(BUCKET, key, bytesOf(world.format, world), { modified: new Date('2100-01-01') });
  const remove = aws.intercept(({ input }) => input.Key === key && vanish());
  return () => (remove(), vanish());
}

function judge(pass, world) {
  checkNothingLost(pass, world);
  checkArchiving(pass);
  return pass;
}

/** Full passes, for as long as the operator would soon make another. */
async function settle(site, world) {
  for (let count = 0; count < SETTLING_PASSES; count++) {
    const pass = judge(await site.pass(world.spec), world);
    if (!pass.report.unsettled) return pass;
  }
  return assert.fail('The table does not settle');
}

async function weather(site, world, options, random) {
  const vanishing = random.below(16);
  // After an Overwrite, a folder that is read again may bring back columns that were left out of the table.
  const wouldReread = [...world.files.keys()].some((path) => path.startsWith(world.folderFor(vanishing)));
  const vanishes = random.chance(0.25) && !(world.hasOverwritten && wouldReread);
  const clear = vanishes && putVanishingFile(site, world, vanishing);
  const pass = await site.stormyPass(world.spec, options, random).finally(clear);
  const writes = pass.requests.map(({ operation }) => operation).filter((name) => !/Get|List/.test(name));
  const file = clear ? `, with a file vanishing from day ${vanishing}` : '';
  world.log.push(`  ${pass.report ? 'stormy' : 'killed'} pass${file}: ${writes.join(' ')}`);
  judge(pass, world);
  return { ...pass, isFinal: pass.report && !pass.report.unsettled && !clear && !options.touched };
}

/** The same history goes to two sites. Only one has faults, and both must end each step alike. */
async function step({ sites: [calm, stormy], world }, storms, isAnnounced) {
  const { spec } = world;
  const follows = spec.recrawlBehavior === 'CRAWL_EVENT_MODE' && isAnnounced;
  const touched = world.touched.splice(0);
  const options = follows ? { touched } : {};
  world.hasOverwritten ||= spec.schemaEvolution === 'Overwrite';

  const first = await weather(stormy, world, options, storms);
  if (follows && first.report && (first.partial || spec.schemaEvolution === 'Overwrite')) {
    judge(await calm.pass(spec, options), world);
  }
  const calmPass = await settle(calm, world);
  checkQueryable(calmPass, world);
  checkIdle(await calm.pass(spec, { status: undefined }), calmPass);

  const stormyPass = first.isFinal ? first : await settle(stormy, world);
  assert.deepEqual(stormyPass.after, calmPass.after, 'The faults left another catalog than a calm run');
  checkQueryable(stormyPass, world);
  world.registered = new Set(
    calmPass.after.partitions.map(({ StorageDescriptor }) => StorageDescriptor.Location),
  );
  if (spec.recrawlBehavior !== 'CRAWL_NEW_FOLDERS_ONLY') {
    const rejected = (folder) =>
      calmPass.status.warnings?.some(({ object }) => object?.includes(`/t/${folder}`));
    world.changedFolders = new Set([...world.changedFolders].filter(rejected));
  }
}

/** Rejects with the broken rule and the history that led to it. The seed fixes the history, but not the timing. */
export async function simulate(seed, steps) {
  const sites = [await openSite(), await openSite()];
  const random = randomFrom(seed);
  const world = createWorld(random, sites);
  const scene = { sites, world, random };
  world.log.push(`${world.format} by [${world.keys}] ${JSON.stringify(world.spec)}`, addFile(scene));
  if (random.chance(0.05)) world.log.push(addManyFolders(scene));
  try {
    for (let count = 0; count < steps; count++) {
      const { spec } = world;
      const moves = move(scene);
      world.log.push(...moves);
      // A new spec gets a full pass. And with no event for a deletion by hand, the order of registering would differ.
      const isAnnounced = world.spec === spec && !moves.some((line) => line.startsWith('by hand: delete'));
      await step(scene, randomFrom(`${seed} ${count}`), isAnnounced);
    }
  } catch (error) {
    error.history = world.log.join('\n');
    error.message += `\nSeed ${seed}:\n${error.history}`;
    error.sites = sites.map((site) => ({ ...site.catalog(), status: site.status }));
    throw error;
  } finally {
    await Promise.all(sites.map((site) => site.close()));
  }
}
