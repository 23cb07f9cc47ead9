import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cachePath } from '../../../../tools/rig/cache.js';
import { startKubernetes } from '../../../../tools/rig/kubernetes.js';
import { startMoto } from '../../../../tools/rig/moto.js';
import { runPython } from '../../../../tools/rig/python.js';

let home, moto, cluster;

beforeAll(async () => {
  moto = await startMoto();
  cluster = await startKubernetes();
  home = mkdtempSync(join(tmpdir(), 'isolation-test-'));
  writeFileSync(join(home, 'config'), 'not a kubeconfig');
  Object.assign(process.env, {
    GLUE_CATALOG_CACHE: cachePath(),
    HOME: home,
    KUBECONFIG: join(home, 'config'),
    AWS_PROFILE: 'production',
    AWS_ACCESS_KEY_ID: 'the-users-key',
  });
});

afterAll(async () => {
  await Promise.all([moto?.stop(), cluster?.stop()]);
  if (home) rmSync(home, { recursive: true });
});

test("kubectl neither reads the user's kubeconfig nor writes in their home", async () => {
  expect(await cluster.kubectl(['get', 'namespace', 'default', '-o', 'name'])).toBe('namespace/default\n');
  expect(readdirSync(home)).toEqual(['config']);
});

test("Python reaches moto with dummy credentials, not the user's", async () => {
  const script = `
import boto3
print(boto3.Session().get_credentials().access_key, boto3.client("glue").get_databases()["DatabaseList"])`;
  const output = await runPython(['-'], { input: script, env: { AWS_ENDPOINT_URL: moto.endpoint } });
  expect(output).toBe('testing []\n');
});

test('a ServiceAccount is held to RBAC, also after the API server restarts', async () => {
  await cluster.kubectl(['create', 'serviceaccount', 'nobody']);
  const kubeconfig = await cluster.serviceAccountKubeconfig('default', 'nobody');
  await cluster.restartApiServer();
  await expect(cluster.kubectl(['get', 'secrets'], { kubeconfig })).rejects.toThrow(
    'User "system:serviceaccount:default:nobody" cannot list',
  );
});
