import { once } from 'node:events';
import { createServer, request } from 'node:http';

/** Passes requests on to `endpoint`, and lists them in `calls` by operation: counts that the product has no hand in. */
export async function startCountingProxy(endpoint) {
  const calls = [];
  const server = createServer((incoming, outgoing) => {
    const { method, url, headers } = incoming;
    calls.push(operationOf(incoming));
    const forwarded = request(endpoint, { method, path: url, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    calls,
    stop: () => server.close().closeAllConnections(),
  };
}

function operationOf({ method, url, headers }) {
  const target = headers['x-amz-target'];
  if (target) return target.replace('AWSGlue.', 'glue:');
  if (url.includes('list-type=2')) return 's3:ListObjectsV2';
  return method === 'GET' ? 's3:GetObject' : `other:${method} ${url}`;
}
