import { once } from 'node:events';
import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { messageOf } from '../api/problem.ts';
import { ClusterError } from '../kube/errors.ts';
import type { Metrics } from './metrics.ts';

/** With no host, every interface. */
export interface BindAddress {
  host?: string;
  port: number;
}

type Reply = [status: number, body: string, contentType?: string];
/** Undefined for a path that it does not serve. */
type Handler = (path: string) => Reply | undefined | Promise<Reply | undefined>;

export function serveProbes(address: BindAddress, isReady: () => boolean, log: Logger): Promise<Server> {
  return serve('probes', address, log, (path) => {
    if (path === '/readyz' && !isReady()) return [503, 'not ready\n'];
    return path === '/readyz' || path === '/healthz' ? [200, 'ok\n'] : undefined;
  });
}

export function serveMetrics(address: BindAddress, metrics: Metrics, log: Logger): Promise<Server> {
  return serve('metrics', address, log, async (path) =>
    path === '/metrics' ? [200, await metrics.text(), metrics.registry.contentType] : undefined,
  );
}

async function serve(what: string, address: BindAddress, log: Logger, handle: Handler): Promise<Server> {
  const server = createServer((request, response) => {
    answer(handle, request.url!, response).catch(() => response.destroy());
  });
  try {
    await once(server.listen(address), 'listening');
  } catch (error) {
    throw new ClusterError(
      `Cannot serve ${what}: ${messageOf(error)}. Give another bind address, or 0 for none.`,
    );
  }
  const { address: host, port } = server.address() as AddressInfo;
  log.info({ host, port }, `Serving ${what}`);
  return server;
}

async function answer(handle: Handler, url: string, response: ServerResponse): Promise<void> {
  const [status, body, type] = (await handle(url.split('?')[0]!)) ?? [404, 'not found\n'];
  response.writeHead(status, { 'content-type': type ?? 'text/plain' }).end(body);
}
