import { startKubernetes } from '../../../tools/rig/kubernetes.js';
import { parseResource } from '../../../src/api/manifest.ts';
import {
  REPEATED_COLUMN,
  RIGHT,
  WRONG_BEYOND_BUDGET,
  WRONG_COMBINATIONS,
  WRONG_FIELDS,
  catalog,
  database,
  table,
} from '../../support/samples/manifests.js';

let cluster;

const send = (verb, manifest, ...flags) =>
  cluster
    .kubectl([verb, '-f', '-', '-o', 'json', ...flags], { input: JSON.stringify(manifest) })
    .then(JSON.parse);
const tryCreate = (manifest) => send('create', manifest, '--dry-run=server', '--show-managed-fields');
const named = (name, manifest) => ({ ...manifest, metadata: { name } });

beforeAll(async () => {
  cluster = await startKubernetes();
  await cluster.kubectl(['apply', '-f', 'crds']);
  await cluster.kubectl(['wait', '--for=condition=Established', '-f', 'crds']);
}, 900_000);

afterAll(() => cluster?.stop());

describe('at apply time', () => {
  test.each([...WRONG_FIELDS, REPEATED_COLUMN])('refuses %s', async (_, manifest, field) => {
    await expect(tryCreate(manifest)).rejects.toThrow(field);
  });

  test.each(WRONG_COMBINATIONS)('refuses %s in the words of parseResource', async (_, manifest, field) => {
    const { message } = await tryCreate(manifest).catch((error) => error);
    expect(message).toContain(field);
    expect(message).toContain(parseResource(manifest).issues[0].message);
  });

  test.each(WRONG_BEYOND_BUDGET)('leaves %s to the operator', async (_, manifest) => {
    expect(parseResource(await tryCreate(manifest)).issues).toHaveLength(1);
  });

  test.each(RIGHT)('accepts %s, with the defaults of parseResource', async (_, manifest) => {
    const stored = await tryCreate(manifest);
    expect(stored.spec).toEqual(parseResource(manifest).resource.spec);
    expect(parseResource(stored).resource.spec).toEqual(stored.spec);
  });

  test('treats null as parseResource does', async () => {
    const manifest = table({ format: null, adopt: null, parameters: { a: null } });
    expect((await tryCreate(manifest)).spec).toEqual(parseResource(manifest).resource.spec);
  });
});

describe('a stored resource', () => {
  test.each([
    ['database', table(), table({ database: 'other' })],
    ['name', table({ name: 'a' }), table({ name: 'b' })],
    ['name', table(), table({ name: 'a' })],
    ['name', table({ name: 'a' }), table()],
    ['catalogRef', table(), table({ catalogRef: 'other' })],
    ['catalogRef', table({ catalogRef: 'other' }), table()],
    ['name', database(), database({ name: 'a' })],
    ['name', database({ name: 'a' }), database()],
    ['catalogRef', database(), database({ catalogRef: 'other' })],
  ])('keeps its %s (%#)', async (field, before, after) => {
    const { metadata } = await send('create', { ...before, metadata: { generateName: 'kept-' } });
    await expect(send('replace', named(metadata.name, after))).rejects.toThrow(
      new RegExp(`spec\\.${field}: .*cannot be changed`),
    );
  });

  test('can change everything else, and state a default', async () => {
    await send('create', named('edited', table({ name: 'a' })));
    const edited = table({ name: 'a', catalogRef: 'default', location: 's3://other-data', format: 'orc' });
    expect((await send('replace', named('edited', edited))).metadata.generation).toBe(2);
  });

  test.each([table(), database(), catalog()])('of kind $kind starts unobserved', async (manifest) => {
    const claimed = { ...named('new', manifest), status: { observedGeneration: 1 } };
    await send('create', claimed);
    expect((await send('get', claimed)).items[0].status).toEqual({ observedGeneration: -1 });
  });

  test('shows its state in kubectl get, by short name and by category', async () => {
    await send('create', named('shown', table()));
    const ready = { type: 'Ready', status: 'True', reason: 'Synced', message: '' };
    const queryable = { type: 'Queryable', status: 'Unknown', reason: 'NotRead', message: '' };
    const status = {
      format: 'csv',
      partitions: { total: 3, added: 3, updated: 0, removed: 0, rejected: 0 },
      conditions: [ready, queryable].map((each) => ({
        ...each,
        lastTransitionTime: new Date().toISOString(),
      })),
    };
    const patch = ['--subresource=status', '--type=merge', '-p', JSON.stringify({ status })];
    await cluster.kubectl(['patch', 'gluetable', 'shown', ...patch]);
    expect(await cluster.kubectl(['get', 'gt', 'shown'])).toMatch(
      /^NAME +DATABASE +FORMAT +PARTITIONS +QUERYABLE +READY +REASON +DEGRADED +STALE +SUSPENDED +AGE\nshown +sales +csv +3 +Unknown +True +Synced /,
    );
    expect(await cluster.kubectl(['get', 'glue', '-o', 'name'])).toContain('gluetable.gluecatalog.dev/shown');
  });
});

test('kubectl explains a field', async () => {
  expect(await cluster.kubectl(['explain', 'gluetable.spec.formatOptions.rowTag'])).toContain('one row');
});
