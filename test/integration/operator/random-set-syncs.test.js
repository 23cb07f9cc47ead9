// Random GitOps syncs of sets and hand-written tables, under the real garbage collector.
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { table, useCluster } from '../../support/operator.js';
import { randomFrom } from '../sync/simulation/random.js';
import { SEEDS, shuffled } from './random-steps.js';
import { CSV, setOf, useSales } from './sales.js';

const SYNCS = 5;
const AREAS = ['a', 'b', 'c', 'd', 'e', 'f'];
const REMOVALS = ['Background', 'Foreground', 'Orphan', 'Namespace', 'Orphan and namespace'];
const SHARDS = ['a', 'b'];

const cluster = useCluster();
const aws = useSales();
const startShard = (shard) =>
  cluster.startOperator({
    endpoint: aws.endpoint,
    args: ['--handover-wait=3s', `--watch-label-selector=shard=${shard}`],
  });
const tablesOf = (area) => [`${area}_x`, `${area}_y`];
const isSet = ({ kind }) => kind === 'GlueTableSet';
const dropsOwn = ({ spec }) => (spec.template ?? spec).deletionPolicy === 'Delete';
const tablesIn = async (namespace) =>
  (await cluster.call('GET', `/apis/gluecatalog.dev/v1alpha1/namespaces/${namespace}/gluetables`)).items;

/** The resources that keep an area's two tables: a set, or two GlueTables. Each such group has a namespace of its own. */
function groupFor(random, area, namespace) {
  const metadata = { namespace, labels: { shard: random.pick(SHARDS) } };
  const deletionPolicy = random.chance(0.85) ? 'Delete' : 'Retain';
  const location = `s3://data/${area}/`;
  return random.chance(0.75)
    ? [setOf({ location, template: { deletionPolicy, adopt: true } }, metadata, area)]
    : tablesOf(area).map((name) =>
        table(
          name.replace('_', '-'),
          { database: 'shop', location: `${location}${name}/`, deletionPolicy },
          metadata,
        ),
      );
}

async function remove(group, how) {
  const { namespace } = group[0].metadata;
  const orphans = how.startsWith('Orphan') && isSet(group[0]);
  if (how !== 'Namespace') for (const each of group) await cluster.remove(each, how.split(' ')[0]);
  if (orphans) {
    await eventually(async () =>
      expect((await tablesIn(namespace)).flatMap(({ metadata }) => metadata.ownerReferences ?? [])).toEqual(
        [],
      ),
    );
  }
  if (/namespace/i.test(how)) await cluster.call('DELETE', `/api/v1/namespaces/${namespace}`);
  else if (orphans) for (const orphan of await tablesIn(namespace)) await cluster.remove(orphan);
}

async function expectKeptBy(group, area) {
  for (const stored of await Promise.all(group.map(cluster.get))) {
    expect([condition(stored, 'Ready')?.status, condition(stored, 'Degraded')]).toEqual(['True', undefined]);
  }
  for (const name of tablesOf(area)) expect(aws.owner(name)).toContain(`/${group[0].metadata.namespace}/`);
}

test.each(SEEDS)(
  'seed %i drops no table that is taken over or orphaned, and leaves none that was to go',
  async (seed) => {
    const random = randomFrom(seed);
    for (const area of AREAS) {
      for (const name of tablesOf(area)) aws.s3.put('data', `${area}/${name}/day=01/a.csv`, CSV);
    }
    const operators = await Promise.all(SHARDS.map(startShard));
    const groups = new Map();
    for (let sync = 0; sync < SYNCS; sync++) {
      const victim = random.chance(0.5) ? random.below(SHARDS.length) : undefined;
      const changes = AREAS.map((area) => ({
        area,
        before: groups.get(area),
        after: random.chance(0.6) ? groupFor(random, area, `${area}-${seed}-${sync}`) : undefined,
        how: random.pick(REMOVALS),
        existed: aws.owner(`${area}_x`) !== undefined,
      }));
      const steps = changes.flatMap(({ before, after, how }) => [
        async () => before && remove(before, how),
        async () => {
          if (!after) return;
          await cluster.call('POST', '/api/v1/namespaces', {
            metadata: { name: after[0].metadata.namespace },
          });
          await cluster.apply(...after);
        },
      ]);
      await Promise.all(shuffled(random, [...steps, () => operators[victim]?.kill()]).map((step) => step()));
      if (victim !== undefined) operators[victim] = await startShard(SHARDS[victim]);

      for (const { area, before, after, how, existed } of changes) {
        for (const each of before ?? []) await cluster.gone(each);
        if (after) await eventually(() => expectKeptBy(after, area), 90_000);
        const isDoomed =
          before && !after && dropsOwn(before[0]) && !(isSet(before[0]) && how.startsWith('Orphan'));
        // An operator that was away may have found nothing to tell such a deletion from an orphaning.
        const mayBeInDoubt =
          isDoomed && isSet(before[0]) && before[0].metadata.labels.shard === SHARDS[victim];
        for (const name of mayBeInDoubt ? [] : tablesOf(area)) {
          const days = aws.owner(name) && aws.days(name);
          if (isDoomed) expect({ sync, name, how, days }).toEqual({ sync, name, how });
          else if (existed) {
            expect({ sync, name, how, days }).toEqual({ sync, name, how, days: ['01', 'by-hand'] });
          } else if (after) aws.addByHand(name);
        }
        groups.set(area, after);
      }
    }
  },
  600_000,
);
