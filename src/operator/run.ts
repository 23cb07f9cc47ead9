import { createHash } from 'node:crypto';
import type { Server } from 'node:http';
import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import { ApiServer } from '../kube/api-server.ts';
import { EventRecorder } from '../kube/event-recorder.ts';
import { loadKubeConfig } from '../kube/kubeconfig.ts';
import { Election } from '../kube/lease.ts';
import type { Scope } from '../kube/informer.ts';
import { checkCluster } from './preflight.ts';
import { control, type ControllerOptions } from './controller.ts';
import { serveMetrics, serveProbes, type BindAddress } from './endpoints.ts';
import { Metrics } from './metrics.ts';
import { waitAtMost } from '../kube/signals.ts';

const FLUSH_EVENTS_MS = 2000;

export interface OperatorOptions extends ControllerOptions {
  /** Of the kubeconfig. */
  context?: string;
  leaderElect: boolean;
  /** If unset, a name of its own for each scope. */
  leaderElectionId?: string;
  metricsAddress?: BindAddress;
  probeAddress?: BindAddress;
  logLevel: string;
  /** Stops the operator cleanly. */
  signal: AbortSignal;
}

/** Runs until the signal aborts. Rejects with a ClusterError if it cannot start. */
export async function runOperator(options: OperatorOptions): Promise<void> {
  const { signal, probeAddress, metricsAddress } = options;
  const log = createLogger(options.logLevel);
  const api = new ApiServer(loadKubeConfig(options.context));
  const services = {
    api,
    log,
    metrics: new Metrics(),
    recorder: new EventRecorder(api, log, options.namespace),
  };
  const lease = options.leaderElect ? (options.leaderElectionId ?? leaseName(options)) : undefined;
  const servers: Server[] = [];
  try {
    await checkCluster(api, options, lease, signal);
    if (metricsAddress) servers.push(await serveMetrics(metricsAddress, services.metrics, log));
    if (probeAddress) servers.push(await serveProbes(probeAddress, () => !signal.aborted, log));
    const lead = (term: AbortSignal): Promise<void> => control(options, services, term);
    await (lease ? new Election(api, lease, log).run(signal, lead) : lead(signal));
    await waitAtMost(FLUSH_EVENTS_MS, services.recorder.flush());
    log.info('Stopped');
  } catch (error) {
    if (error !== signal.reason) throw error;
  } finally {
    for (const server of servers) server.close().closeAllConnections();
    services.recorder.close();
    api.close();
  }
}

function leaseName({ namespace = '', labelSelector = '' }: Scope): string {
  const digest = createHash('sha256').update(`${namespace}/${labelSelector}`).digest('hex');
  return namespace || labelSelector
    ? `glue-catalog-operator-${digest.slice(0, 10)}`
    : 'glue-catalog-operator';
}

function createLogger(level: string): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { level, formatters, base: undefined, timestamp: stdTimeFunctions.isoTime },
    destination({ fd: 2, sync: true }),
  );
}
