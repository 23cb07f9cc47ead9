// Random GitOps syncs against two shards.
import { condition } from '../../support/cluster-client.js';
import { eventually } from '../../support/eventually.js';
import { useCluster } from '../../support/operator.js';
import { isWrite } from '../../support/stand-in/traffic.js';
import { randomFrom } from '../sync/simulation/random.js';
import { SEEDS, shuffled } from './random-steps.js';
import { salesTable, useSales } from './sales.js';

const SYNCS = 5;
const TABLES = ['t1', 't2', 't3', 't4', 't5'];
const FOREIGN = { unmarked: {}, elsewhere: { 'gluecatalog.dev/owner': 'another-cluster/default/elsewhere' } };
const SHARDS = ['a', 'b'];

const cluster = useCluster();
const aws = useSales();
const naming = (name, resources) => resources.filter(({ spec }) => spec.name === name);
const markerOf = ({ metadata }) => `default/${metadata.namespace}/${metadata.name}`;
const startShard = (shard) =>
  cluster.startOperator({
    endpoint: aws.endpoint,
    args: ['--handover-wait=2s', `--watch-label-selector=shard=${shard}`],
  });

beforeAll(() => cluster.call('POST', '/api/v1/namespaces', { metadata: { name: 'team' } }));

/** The repository after one commit, in which each table's resources may be added to, moved or pruned. */
function commit(random, before, sync) {
  return [...TABLES, ...Object.keys(FOREIGN)].flatMap((name) => {
    const present = naming(name, before);
    const added = salesTable(
      `${name}-${sync}`,
      { name, deletionPolicy: random.chance(0.8) ? 'Delete' : 'Retain' },
      { namespace: random.pick(['default', 'team']), labels: { shard: random.pick(SHARDS) } },
    );
    const moved = [...present.slice(1), added];
    return random.pick([present, moved, moved, moved, present.slice(1), [...present, added]]);
  });
}

async function expectOneOwner(name, claimants) {
  const stored = await Promise.all(claimants.map(cluster.get));
  const ready = stored.filter((resource) => condition(resource, 'Ready')?.status === 'True');
  expect(ready).toHaveLength(1);
  expect(aws.owner(name)).toBe(markerOf(ready[0]));
}

test.each(SEEDS)(
  'seed %i loses no claimed table, and touches none that is not owned',
  async (seed) => {
    const random = randomFrom(seed);
    for (const [Name, Parameters] of Object.entries(FOREIGN)) {
      const TableInput = { Name, Parameters, StorageDescriptor: { Location: 's3://data/sales/' } };
      aws.glue.call('CreateTable', { DatabaseName: 'shop', TableInput });
    }
    const operators = await Promise.all(SHARDS.map(startShard));
    let before = [];
    for (let sync = 0; sync < SYNCS; sync++) {
      const after = commit(random, before, sync);
      const pruned = before.filter((resource) => !after.includes(resource));
      const owners = new Map(TABLES.map((name) => [name, aws.owner(name)]));
      const victim = random.chance(0.6) ? random.below(SHARDS.length) : undefined;
      const steps = [
        ...after.map((resource) => () => cluster.apply(resource)),
        ...pruned.map((resource) => () => cluster.remove(resource)),
        () => operators[victim]?.kill(),
      ];
      for (const step of shuffled(random, steps)) await step();
      if (victim !== undefined) operators[victim] = await startShard(SHARDS[victim]);
      for (const resource of pruned) await cluster.gone(resource);

      for (const name of TABLES) {
        const [claimants, owner] = [naming(name, after), owners.get(name)];
        const isDoomed = pruned.some(
          (each) => markerOf(each) === owner && each.spec.deletionPolicy === 'Delete',
        );
        if (claimants.length > 0) await eventually(() => expectOneOwner(name, claimants));
        if (claimants.length === 0 && isDoomed) expect(aws.glue.table('shop', name)).toBeUndefined();
        else if (owner) {
          expect({ sync, name, days: aws.days(name) }).toMatchObject({ days: ['01', '02', 'by-hand'] });
        } else if (claimants.length > 0) aws.addByHand(name);
      }
      before = after;
    }
    const written = aws.requests
      .filter(isWrite)
      .map(({ input }) => input.TableName ?? input.TableInput?.Name ?? input.Name);
    expect(written.filter((name) => !TABLES.includes(name))).toEqual([]);
  },
  300_000,
);
