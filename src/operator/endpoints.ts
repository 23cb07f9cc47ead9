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

interface Reply {
  status: number;
  body: string;
  type?: string;
}

type Routes = Map<string, () => Reply | Promise<Reply>>;

const OK: Reply = { status: 200, body: 'ok\n' };

export function serveProbes(address: BindAddress, isReady: () => boolean, log: Logger): Promise<Server> {
  const routes: Routes = new Map([
    ['/healthz', () => OK],
    ['/readyz', () => (isReady() ? OK : { status: 503, body: 'not ready\n' })],
  ]);
  return serve('probes', address, routes, log);
}

export function serveMetrics(address: BindAddress, metrics: Metrics, log: Logger): Promise<Server> {
  const scrape = async (): Promise<Reply> => ({
    status: 200,
    body: await metrics.text(),
    type: metrics.registry.contentType,
  });
  return serve('metrics', address, new Map([['/metrics', scrape]]), log);
}

async function serve(what: string, address: BindAddress, routes: Routes, log: Logger): Promise<Server> {
  const server = createServer((request, response) => {
    answer(routes, request.url!, response).catch(() => response.destroy());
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

async function answer(routes: Routes, url: string, response: ServerResponse): Promise<void> {
  const route = routes.get(url.split('?')[0]!);
  const { status, body, type }: Reply = route ? await route() : { status: 404, body: 'not found\n' };
  response.writeHead(status, { 'content-type': type ?? 'text/plain' }).end(body);
}
