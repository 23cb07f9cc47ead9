import { readFileSync } from 'node:fs';
import { startKubernetes } from '../../../tools/rig/kubernetes.js';
import { KINDS, resourceType } from '../../../src/api/kinds.ts';
import { documentsIn } from './chart.js';

const read = (name) => documentsIn(readFileSync(`examples/gitops/${name}`, 'utf8'));
const [database, table] = read('sales/sales.yaml');
const TEAM_KINDS = KINDS.map(resourceType).filter(({ namespaced }) => namespaced);

describe('the account that Flux impersonates', () => {
  const objects = read('flux/tables.yaml');
  const { metadata, spec } = objects.find(({ kind }) => kind === 'Kustomization');
  const AS_TEAM = `--as=system:serviceaccount:${metadata.namespace}:${spec.serviceAccountName}`;
  let cluster;

  const send = (line, ...items) =>
    cluster.kubectl([...line.split(' '), '-f', '-'], { input: JSON.stringify({ apiVersion: 'v1', kind: 'List', items }) });
  const apply = (...items) => send(`apply --server-side ${AS_TEAM}`, ...items);

  beforeAll(async () => {
    cluster = await startKubernetes();
    await cluster.kubectl(['create', 'namespace', metadata.namespace]);
    await send('apply', ...objects.filter(({ apiVersion }) => !apiVersion.includes('fluxcd.io')));
    await cluster.kubectl(['apply', '-f', 'crds']);
    await cluster.kubectl(['wait', '--for=condition=Established', '-f', 'crds']);
  }, 900_000);

  afterAll(() => cluster?.stop());

  test("exists, and can apply, list and prune the team's manifests", async () => {
    await cluster.kubectl(['get', 'serviceaccount', spec.serviceAccountName, '-n', metadata.namespace]);
    await apply(database, table);
    await apply({ ...table, spec: { ...table.spec, description: 'Edited.' } });
    const kinds = TEAM_KINDS.map(({ plural }) => plural).join();
    const list = () => cluster.kubectl(['get', kinds, '-n', 'sales', '-o', 'name', AS_TEAM]);
    expect(await list()).toContain('/orders');
    await send(`delete ${AS_TEAM}`, database, table);
    expect(await list()).toBe('');
  });

  test.each([
    ['a table in another namespace', { ...table, metadata: { name: 'orders', namespace: 'default' } }],
    ["a table in Flux's namespace", { ...table, metadata: { name: 'orders', namespace: metadata.namespace } }],
    ['a GlueCatalog', read('catalogs/default.yaml')[0]],
    ['its own Role', objects.find(({ kind }) => kind === 'Role')],
    ['a Secret', { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'a', namespace: 'sales' } }],
  ])('may not apply %s', async (_, object) => {
    await expect(apply(object)).rejects.toThrow('is forbidden');
  });

  test('may not write a status, which records ownership', async () => {
    await apply(table);
    const patch = ['--subresource=status', '--type=merge', '-p', '{"status":{"owner":"a/b/c"}}'];
    await expect(cluster.kubectl(['patch', 'gluetable', 'orders', '-n', 'sales', ...patch, AS_TEAM])).rejects.toThrow(
      'is forbidden',
    );
  });
});

test("the Argo CD project admits only the team's repository, namespace and kinds", () => {
  const objects = read('argocd/applications.yaml');
  const { spec: application } = objects.findLast(({ kind }) => kind === 'Application');
  const project = objects.find(({ kind, metadata }) => kind === 'AppProject' && metadata.name === application.project);
  expect(project.spec).toEqual({
    sourceRepos: [application.source.repoURL],
    destinations: [{ server: application.destination.server, namespace: table.metadata.namespace }],
    clusterResourceWhitelist: [],
    namespaceResourceWhitelist: TEAM_KINDS.map(({ kind }) => ({ group: 'gluecatalog.dev', kind })),
  });
});
