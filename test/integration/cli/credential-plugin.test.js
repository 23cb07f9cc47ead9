import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { runCli } from '../../support/cli.js';
import { useFolders } from './setup.js';

const folderOf = useFolders();
const PLUGIN = `const { AWS_REGION, AWS_PROFILE, KUBECONFIG } = process.env;
console.log(JSON.stringify({ status: { token: [AWS_REGION, AWS_PROFILE, KUBECONFIG].join() } }));`;

test.each([
  ['sees the flags of run', null, 'flag'],
  ['keeps the variables that its kubeconfig sets', [{ name: 'AWS_PROFILE', value: 'own' }], 'own'],
])("a kubeconfig's credential plugin %s", async (_, env, profile) => {
  let authorization;
  const server = createServer((request, response) => {
    authorization = request.headers.authorization;
    response.writeHead(401).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cluster = { server: `http://127.0.0.1:${server.address().port}`, 'insecure-skip-tls-verify': true };
  const config = JSON.stringify({
    clusters: [{ name: 'c', cluster }],
    users: [{ name: 'u', user: { exec: { command: process.execPath, args: ['-e', PLUGIN], env } } }],
    contexts: [{ name: 'x', context: { cluster: 'c', user: 'u' } }],
    'current-context': 'x',
  });
  const path = join(folderOf({ config }), 'config');
  await runCli(['run', '--region=eu-west-3', '--profile=flag', `--kubeconfig=${path}`]);
  server.close();
  expect(authorization).toBe(`Bearer eu-west-3,${profile},${path}`);
});
