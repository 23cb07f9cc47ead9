import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { request } from 'node:https';

const EXPIRED = {
  type: 'ERROR',
  object: {
    kind: 'Status',
    status: 'Failure',
    reason: 'Expired',
    code: 410,
    message: 'too old resource version',
  },
};

/** A loopback proxy in front of the test's API server, which can spoil the watches that are open. */
export async function startApiProxy(kubeconfigPath) {
  const config = JSON.parse(readFileSync(kubeconfigPath, 'utf8'));
  const { server: upstream, 'certificate-authority': authority } = config.clusters[0].cluster;
  const authorization = `Bearer ${config.users[0].user.token}`;
  const ca = readFileSync(authority);
  const watches = new Map();

  const server = createServer((incoming, response) => {
    const { method, url } = incoming;
    const headers = { ...incoming.headers, authorization };
    const onward = request(upstream + url, { method, headers, ca }, (reply) => {
      response.writeHead(reply.statusCode, reply.headers).flushHeaders();
      reply.on('error', () => response.destroy()).pipe(response);
      if (/gluetables\?.*watch=true/.test(url)) watches.set(response, reply);
    });
    response.on('close', () => watches.delete(response) && onward.destroy());
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const kubeconfig = `${kubeconfigPath}-${server.address().port}`;
  config.clusters[0].cluster = {
    server: `http://127.0.0.1:${server.address().port}`,
    'insecure-skip-tls-verify': true,
  };
  writeFileSync(kubeconfig, JSON.stringify(config));

  return {
    kubeconfig,
    tableWatches: () => watches.size,
    /** The open watches of tables pass on nothing more, and never end. */
    silence: () => watches.forEach((reply) => reply.unpipe()),
    /** Ends them as the API server does when it no longer has their version. */
    expire: () => watches.forEach((_, response) => response.end(`${JSON.stringify(EXPIRED)}\n`)),
    stop: () => server.close().closeAllConnections(),
  };
}
