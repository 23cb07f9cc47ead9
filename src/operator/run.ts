import { createHash } from 'node:crypto';
import type { Server } from 'node:http';
import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import { ApiServer, type ClusterSettings } from '../kube/api-server.ts';
import { EventRecorder } from '../kube/event-recorder.ts';
import type { WatchScope } from '../kube/informer.ts';
import { LeaderElection } from '../kube/lease.ts';
import { waitAtMost } from '../kube/waiting.ts';
import { type ControllerOptions, runController } from './controller.ts';
import { type BindAddress, serveMetrics, serveProbes } from './http-endpoints.ts';
import { Metrics } from './metrics.ts';
import { checkCluster, mayGetCrds, mayWatchNamespaces } from './preflight.ts';

const NAME = 'glue-catalog-operator';
const FLUSH_EVENTS_MS = 2000;

export interface OperatorOptions extends ControllerOptions {
  cluster: ClusterSettings;
  leaderElect: boolean;
  /** If unset, the name follows from the namespace and label selector, so that each shard has its own lease. */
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
  const api = new ApiServer(options.cluster);
  const recorder = new EventRecorder(api, log, NAME, options.namespace);
  const services = { api, log, recorder, metrics: new Metrics() };
  const lease = options.leaderElect ? (options.leaderElectionId ?? leaseName(options)) : undefined;
  const servers: Server[] = [];
  try {
    await checkCluster(api, options, lease, signal);
    const seesNamespaces = await mayWatchNamespaces(api, options, signal);
    if (!seesNamespaces) {
      log.warn('This account may not list and watch namespaces, so grants by namespaceSelector do not apply');
    }
    if (!(await mayGetCrds(api, signal))) {
      log.warn(
        'This account may not get the CRDs, so deletionPolicy: Delete blocks. Bind it to the roles in deploy/',
      );
    }
    if (metricsAddress) servers.push(await serveMetrics(metricsAddress, services.metrics, log));
    if (probeAddress) servers.push(await serveProbes(probeAddress, () => !signal.aborted, log));
    const lead = (leading: AbortSignal): Promise<void> =>
      runController({ ...options, seesNamespaces }, services, leading);
    await (lease ? new LeaderElection(api, lease, log).run(signal, lead) : lead(signal));
    await waitAtMost(FLUSH_EVENTS_MS, recorder.flush());
    log.info('Stopped');
  } catch (error) {
    if (error !== signal.reason) throw error;
  } finally {
    for (const server of servers) server.close().closeAllConnections();
    recorder.close();
    api.close();
  }
}

function leaseName({ namespace = '', labelSelector = '' }: WatchScope): string {
  const digest = createHash('sha256').update(`${namespace}/${labelSelector}`).digest('hex');
  return namespace || labelSelector ? `${NAME}-${digest.slice(0, 10)}` : NAME;
}

function createLogger(level: string): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { level, formatters, base: undefined, timestamp: stdTimeFunctions.isoTime },
    destination({ fd: 2, sync: true }),
  );
}
