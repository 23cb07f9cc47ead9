import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LuaFactory, LuaLibraries } from 'wasmoon';
import { KINDS } from '../../../src/api/kinds.ts';
import { parseResource } from '../../../src/api/manifest.ts';
import { Problem } from '../../../src/api/problem.ts';
import { failedPass } from '../../../src/sync/pass.ts';
import { statusAfter, statusWhileRunning } from '../../../src/sync/report/status.ts';
import { runCommand } from '../../../tools/rig/command.js';
import { isolatedEnvironment } from '../../../tools/rig/environment.js';
import { pathWithCli, useFolders } from '../../integration/cli/setup.js';
import { startStandIn } from '../../support/stand-in/index.js';
import { documentsIn, kustomize, render } from './chart.js';

const EXAMPLES = 'examples/gitops';
const read = (name) => readFileSync(join(EXAMPLES, name), 'utf8');
const NOW = new Date();

describe("Argo CD's health check", () => {
  const factory = new LuaFactory();

  async function health(resource) {
    // Argo CD leaves out the string library.
    const lua = await factory.createEngine({ openStandardLibs: false, enableProxy: false });
    lua.global.loadLibrary(LuaLibraries.Base);
    lua.global.set('obj', JSON.parse(JSON.stringify(resource)));
    return lua.doString(read('argocd/health.lua')).finally(() => lua.global.close());
  }

  const created = { metadata: { generation: 1 }, spec: {}, status: { observedGeneration: -1 } };
  const after = (resource, report) => ({ ...resource, status: statusAfter(resource, report, NOW) });
  const running = (resource) => ({ ...resource, status: statusWhileRunning(resource, NOW) });
  const edited = (resource) => ({ ...resource, metadata: { generation: 2 } });
  const failed = (reason) => after(created, failedPass(new Problem(reason, 'The cure.')));
  const synced = after(created, { summary: 'Fine.', facts: {} });
  const degraded = after(synced, { summary: 'Fine.', facts: {}, degraded: { reason: 'Rejected', message: 'One is out.' } });

  test.each([
    ['with no status', { metadata: { generation: 1 } }, 'Progressing', 'Waiting'],
    ['just created', created, 'Progressing', 'Waiting'],
    ['in its first pass', running(created), 'Progressing', 'Reconciling'],
    ['synced', synced, 'Healthy', 'Fine.'],
    ['in a routine pass', running(synced), 'Healthy', 'Fine.'],
    ['edited since', edited(synced), 'Progressing', 'Waiting'],
    ['with rejected data', degraded, 'Degraded', 'One is out.'],
    ['waiting for its database', failed('DatabaseNotFound'), 'Progressing', 'The cure.'],
    ['throttled', failed('Throttled'), 'Progressing', 'The cure.'],
    ['denied by IAM', failed('AccessDenied'), 'Degraded', 'The cure.'],
    ['stalled', failed('NotAllowed'), 'Degraded', 'The cure.'],
    ['stalled, then edited', edited(failed('InvalidSpec')), 'Progressing', 'Waiting'],
    ['suspended', { ...synced, spec: { suspend: true } }, 'Suspended', 'suspend'],
  ])('of a resource %s', async (_, resource, status, words) => {
    expect(await health(resource)).toEqual({ status, message: expect.stringContaining(words) });
  });

  test('waits only on reasons that exist and do not stall', () => {
    const reasons = [...read('argocd/health.lua').matchAll(/^ {2}(\w+) = true,$/gm)].map(([, reason]) => reason);
    expect(new Set(reasons.map((reason) => new Problem(reason, '').stalls))).toEqual(new Set([false]));
  });

  test('is added to argocd-cm for every kind by the Kustomize component', async () => {
    const [{ metadata, data }] = await kustomize(join(EXAMPLES, 'argocd'), {
      'cm.yaml': '{ apiVersion: v1, kind: ConfigMap, metadata: { name: argocd-cm } }',
      'kustomization.yaml': '{ resources: [cm.yaml], components: [../base] }',
    });
    expect(metadata.name).toBe('argocd-cm');
    for (const kind of KINDS) {
      expect(data[`resource.customizations.health.gluecatalog.dev_${kind}`]).toBe(read('argocd/health.lua'));
    }
  }, 900_000);
});

test.each([
  ['Flux', documentsIn(read('flux/operator.yaml'))[1].spec.values],
  ['Argo CD', documentsIn(read('argocd/applications.yaml'))[0].spec.source.helm.valuesObject],
])("the values of the %s example give the example's grants", async (_, values) => {
  const catalog = (await render(values)).find(({ kind }) => kind === 'GlueCatalog');
  const [example] = documentsIn(read('catalogs/default.yaml'));
  expect(parseResource(catalog).resource.spec.access).toEqual(example.spec.access);
}, 900_000);

describe('the pull request workflow', () => {
  const folderOf = useFolders();
  const { steps } = documentsIn(read('github-actions/plan.yaml'))[0].jobs.plan;
  const script = steps.flatMap(({ run = '' }) => (/^(git|mkdir|glue-catalog) /.test(run) ? run : [])).join('\n');
  let aws;

  beforeAll(async () => {
    aws = await startStandIn();
    aws.s3.put('sales-data', 'orders/day=1/a.csv', 'id,city\n1,Oslo\n');
  });
  afterAll(() => aws.stop());

  /** Commits what the first command leaves, merges a branch on which the second has run, and runs the steps. */
  async function planOf(prepare, change) {
    const cwd = folderOf({
      'catalogs/default.yaml': read('catalogs/default.yaml'),
      'sales/sales.yaml': read('sales/sales.yaml'),
    });
    const git = 'git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
    const commit = `git add -A; ${git} commit -qm change`;
    const history = `git init -qb main; ${prepare}; ${commit}; git checkout -qb change; ${change}; ${commit}
      git checkout -q main; ${git} merge -q --no-ff -m merge change`;
    const env = { ...isolatedEnvironment({ endpoint: aws.endpoint }), PATH: pathWithCli(folderOf(), ['glue-catalog']) };
    const run = (commands) => runCommand('sh', ['-ec', `cd "$0"; ${commands}`, cwd], { env });
    await run(history);
    const { glueWrites } = aws.counts();
    await run(script);
    expect(aws.counts().glueWrites).toBe(glueWrites);
    return readFileSync(join(cwd, 'plan.txt'), 'utf8');
  }

  test("plans a folder's first manifests", async () => {
    expect(await planOf('mv sales draft', 'mv draft sales')).toContain('+ create table sales.orders\n');
  });

  test("shows the deletion when a folder's last manifests are removed", async () => {
    const prepare = `echo '  deletionPolicy: Delete' >> sales/sales.yaml; glue-catalog sync -f sales --cluster-id production`;
    expect(await planOf(prepare, 'rm -r sales')).toContain('- delete table sales.orders\n');
  });
});
