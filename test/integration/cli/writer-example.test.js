import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCommand } from '../../../tools/rig/command.js';
import { isolatedEnvironment } from '../../../tools/rig/environment.js';
import { startMoto } from '../../../tools/rig/moto.js';
import { runPython } from '../../../tools/rig/python.js';
import { toolPath } from '../../../tools/rig/tools.js';
import { runCli } from '../../support/cli.js';
import { table, useCluster } from '../../support/operator.js';
import { pathWithCli, useFolders } from './setup.js';

const example = (name) => fileURLToPath(new URL(`../../../examples/writer/${name}`, import.meta.url));
const cluster = useCluster();
const folderOf = useFolders();
let moto;

beforeAll(async () => void (moto = await startMoto()), 600_000);
afterAll(() => moto?.stop());

async function registered() {
  const { stdout } = await runCli(['partitions', 'shop.orders', '-o', 'json'], { endpoint: moto.endpoint });
  return JSON.parse(stdout).partitions.map(({ values }) => values.join('/'));
}

test('what a job writes is in Glue when its last step ends, by reconcile, the plugin or plain kubectl', async () => {
  const { endpoint } = moto;
  const s3 = (call) =>
    runPython(['-c', `import boto3; boto3.client('s3').${call}`], { env: { AWS_ENDPOINT_URL: endpoint } });
  await s3("create_bucket(Bucket='shop-data')");
  await cluster.startOperator({ endpoint });
  await cluster.kubectl(['apply', '-f', example('manifests.yaml'), '-f', example('rbac.yaml')]);
  await cluster.settled(table('orders'), 'NoData');

  const folder = folderOf();
  const kubectl = await toolPath('kubectl');
  const env = {
    ...isolatedEnvironment({
      endpoint,
      kubeconfig: await cluster.serviceAccountKubeconfig('default', 'orders-writer'),
    }),
    PATH: `${dirname(kubectl)}:${pathWithCli(folder, ['glue-catalog', 'kubectl-glue_catalog'])}`,
    KUBECACHEDIR: folder,
    KUBERC: 'off',
  };
  const writeOnly = (day) =>
    runPython(
      [
        '-c',
        `import runpy, sys; runpy.run_path(sys.argv[1])['write_orders']('${day}')`,
        example('write_orders.py'),
      ],
      { env },
    );
  const plainKubectl = () => runCommand(example('reconcile-with-kubectl.sh'), ['orders'], { env });
  await expect(plainKubectl()).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('condition'),
  });

  expect(await runPython([example('write_orders.py'), '2024-03-01'], { env })).toContain('orders: ready');
  expect(await registered()).toEqual(['2024-03-01/eu', '2024-03-01/us']);

  await writeOnly('2024-03-02');
  await plainKubectl();
  expect(await registered()).toHaveLength(4);

  await writeOnly('2024-03-03');
  await runCommand(kubectl, ['glue-catalog', 'reconcile', 'orders'], { env });
  expect(await registered()).toHaveLength(6);

  await s3(
    "put_object(Bucket='shop-data', Key='orders/day=2024-03-04/region=eu/a.parquet', Body=b'not Parquet')",
  );
  await expect(plainKubectl()).rejects.toMatchObject({ code: 3 });
  await expect(runPython([example('write_orders.py'), '2024-03-05'], { env })).rejects.toMatchObject({
    code: 3,
  });
}, 300_000);
