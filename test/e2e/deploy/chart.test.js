import { readFileSync } from 'node:fs';
import { baseFiles } from '../../../tools/scripts/generate-base.js';
import { parseResource } from '../../../src/api/manifest.ts';
import { REQUIRED_VALUES, documentsIn, helm, kustomize, render } from './chart.js';

const ofKind = (objects, kind) => objects.filter((object) => object.kind === kind);
const podOf = (objects) => ofKind(objects, 'Deployment')[0].spec.template;
const HEAP = { name: 'NODE_OPTIONS', value: '--max-old-space-size-percentage=70' };

beforeAll(() => helm(['version']), 900_000);

test('deploy/base is what `npm run generate` writes', async () => {
  for (const [path, text] of Object.entries(await baseFiles())) expect(readFileSync(path, 'utf8')).toBe(text);
});

test("the chart passes Helm's lint, and names this version of the program", async () => {
  expect(await helm(['lint', '--strict', 'deploy/chart'], { values: REQUIRED_VALUES })).toContain('0 chart(s) failed');
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(podOf(await render()).spec.containers[0].image).toBe(`registry.example.com/operator:${version}`);
});

test.each([
  [{ clusterId: '' }, 'clusterId'],
  [{ clusterId: 'a/b' }, 'clusterId'],
  [{ image: {} }, 'repository'],
  [{ shards: ['a', 'a'] }, 'shards'],
  [{ shards: ['Big'] }, 'shards'],
  [{ heapPercent: 100 }, 'heapPercent'],
  [{ extraVolumeMounts: [{ name: 'ca' }] }, 'mountPath'],
  [{ networkPolicy: { enable: true } }, 'enable'],
  [{ replica: 3 }, 'replica'],
])('the values %j are refused', async (values, name) => {
  await expect(render(values)).rejects.toThrow(name);
});

test('by default there are two replicas with a budget, and a catalog that grants nothing', async () => {
  const objects = await render();
  const [{ spec }] = ofKind(objects, 'Deployment');
  expect(spec.replicas).toBe(2);
  expect(spec.template.spec.containers[0].args).toContain('--require-catalog');
  expect(ofKind(objects, 'PodDisruptionBudget')[0].spec).toEqual({ maxUnavailable: 1, selector: spec.selector });
  expect(parseResource(ofKind(objects, 'GlueCatalog')[0]).resource.spec).toEqual({ access: [] });
});

test('values reach the pod and its account', async () => {
  const roleArn = 'arn:aws:iam::111122223333:role/operator';
  const digest = `sha256:${'0'.repeat(64)}`;
  const scheduling = { nodeSelector: { a: 'b' }, tolerations: [{ operator: 'Exists' }], priorityClassName: 'high' };
  const objects = await render({
    ...scheduling,
    image: { repository: 'registry.example.com/operator', digest },
    serviceAccount: { name: 'glue', roleArn },
    aws: { region: 'eu-west-1' },
    concurrent: 4,
    extraArgs: ['--log-level=debug'],
    extraEnv: [{ name: 'A', value: 'b' }],
    podLabels: { team: 'data' },
  });
  const { metadata, spec } = podOf(objects);
  expect(ofKind(objects, 'ServiceAccount')[0].metadata).toMatchObject({
    name: 'glue',
    annotations: { 'eks.amazonaws.com/role-arn': roleArn },
  });
  expect(metadata.labels.team).toBe('data');
  expect(spec).toMatchObject({ ...scheduling, serviceAccountName: 'glue' });
  expect(spec.containers[0]).toMatchObject({
    image: `registry.example.com/operator@${digest}`,
    args: expect.arrayContaining(['--concurrent=4', '--log-level=debug']),
    env: [
      { name: 'CLUSTER_ID', value: 'test' },
      { name: 'AWS_REGION', value: 'eu-west-1' },
      HEAP,
      { name: 'A', value: 'b' },
    ],
  });
});

test("the heap's share can be changed, and the user's own NODE_OPTIONS replaces it", async () => {
  const optionsWith = async (values) =>
    podOf(await render(values)).spec.containers[0].env.filter(({ name }) => name === 'NODE_OPTIONS');
  expect(await optionsWith({ heapPercent: 50 })).toMatchObject([{ value: '--max-old-space-size-percentage=50' }]);
  const extraEnv = [{ name: 'NODE_OPTIONS', value: '--max-old-space-size=300' }];
  expect(await optionsWith({ extraEnv })).toEqual(extraEnv);
});

test('the pod leaves its user and groups to OpenShift, unless the values name them', async () => {
  const restricted = { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } };
  expect(podOf(await render()).spec.securityContext).toEqual(restricted);
  // The kubelet can check runAsNonRoot only against a numeric user.
  expect(readFileSync('Dockerfile', 'utf8')).toMatch(/^USER [1-9]\d*:\d+$/m);
  const { spec } = podOf(await render({ podSecurityContext: { fsGroup: 2000 } }));
  expect(spec.securityContext).toEqual({ ...restricted, fsGroup: 2000 });
  const asRoot = podOf(await render({ podSecurityContext: { runAsNonRoot: false } }));
  expect(asRoot.spec.securityContext).toEqual({ ...restricted, runAsNonRoot: false });
});

test("values that lack the newer keys, as after `helm upgrade --reuse-values`, still give a restricted pod", async () => {
  const newer = ['extraVolumes', 'extraVolumeMounts', 'heapPercent', 'podSecurityContext', 'networkPolicy'];
  // Helm removes a key whose value is null.
  const objects = await render(Object.fromEntries(newer.map((key) => [key, null])));
  expect(podOf(objects).spec.securityContext).toEqual(podOf(await render()).spec.securityContext);
  expect(ofKind(objects, 'NetworkPolicy')).toEqual([]);
});

test('the NetworkPolicy is optional, covers every shard, and lets in only those who read metrics', async () => {
  expect(ofKind(await render(), 'NetworkPolicy')).toEqual([]);
  const proxy = { ports: [{ protocol: 'TCP', port: 3128 }] };
  const objects = await render({ shards: ['big'], networkPolicy: { enabled: true, extraEgress: [proxy] } });
  const [{ spec }] = ofKind(objects, 'NetworkPolicy');
  const pods = ofKind(objects, 'Deployment').map(({ spec }) => spec.template.metadata.labels);
  expect(pods).toMatchObject([spec.podSelector.matchLabels, spec.podSelector.matchLabels]);
  const metrics = podOf(objects).spec.containers[0].ports.find(({ name }) => name === 'metrics');
  expect(spec.ingress).toEqual([{ from: [{ namespaceSelector: {} }], ports: [{ protocol: 'TCP', port: metrics.containerPort }] }]);
  expect(spec.egress.flatMap(({ ports }) => ports.map(({ port }) => port))).toEqual(expect.arrayContaining([53, 443, 3128]));

  const [closed] = ofKind(await render({ networkPolicy: { enabled: true, metricsFrom: [], egress: [] } }), 'NetworkPolicy');
  expect(closed.spec).toEqual({ podSelector: spec.podSelector, policyTypes: ['Ingress', 'Egress'] });
});

test('names that YAML would read as numbers or booleans stay text', async () => {
  const objects = await render({ clusterId: '007', watchNamespace: '2024', serviceAccount: { name: 'true' } });
  expect(podOf(objects).spec).toMatchObject({ serviceAccountName: 'true', containers: [{ env: [{ value: '007' }, HEAP] }] });
  expect(ofKind(objects, 'RoleBinding')[0]).toMatchObject({ metadata: { namespace: '2024' }, subjects: [{ name: 'true' }] });
  expect(ofKind(objects, 'ServiceAccount')[0].metadata.name).toBe('true');
});

test('the values and the overlay in docs/installing.md give the same container', async () => {
  const blocks = readFileSync('docs/installing.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs);
  const [values, overlay] = [...blocks].map(([, text]) => text);
  const [fromChart] = podOf(await render(documentsIn(values)[0])).spec.containers;
  const [fromBase] = podOf(await kustomize('deploy/base', { 'kustomization.yaml': overlay })).spec.containers;
  expect(fromBase).toEqual(fromChart);
}, 900_000);
