import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import type { Kind } from '../api/kinds.ts';
import { Catalogs } from './catalogs.ts';
import { Claims } from './claims.ts';
import type { ApiServer } from '../kube/api-server.ts';
import type { EventRecorder } from '../kube/event-recorder.ts';
import { Mirror, type OnChange, type Scope } from '../kube/informer.ts';
import type { StoredResource } from './resources.ts';
import { ResourceWriter } from '../kube/resource-writer.ts';
import { Subscriptions } from './event-mode/subscriptions.ts';
import { Waker } from './event-mode/waker.ts';
import type { Metrics } from './metrics.ts';
import { WorkQueue } from '../kube/work-queue.ts';
import { Reconciler } from './reconciler.ts';
import { waitAtMost, whenAborted } from '../kube/signals.ts';
import { Triggers } from './triggers.ts';

/** An aborted pass sends nothing more, so one that is slow to return need not hold up a successor. */
const DRAIN_MS = 1000;

export interface ControllerOptions extends Scope {
  clusterId: string;
  requireCatalog: boolean;
  concurrent: number;
}

export interface Services {
  api: ApiServer;
  recorder: EventRecorder;
  metrics: Metrics;
  log: Logger;
}

/** Reconciles for one term of office. When `term` aborts, every pass and write stops at once, and no state is kept. */
export async function control(
  options: ControllerOptions,
  services: Services,
  term: AbortSignal,
): Promise<void> {
  const { metrics, log } = services;
  // Every request under way listens to it.
  setMaxListeners(0, term);
  const { mirrors, queue, reconciler, subscriptions, catalogs } = assemble(options, services, term);
  metrics.leader.set(1);
  metrics.queue = queue;
  // Catalogs come first: until they are known, `default` could be taken for the operator's own environment.
  for (const mirror of mirrors) await mirror.start();
  if (!term.aborted) {
    queue.start();
    subscriptions.start();
    log.info({ resources: queue.depth }, 'Reconciling');
  }

  await whenAborted(term);
  const drained = queue.stop();
  reconciler.interruptAll();
  subscriptions.stop();
  await waitAtMost(DRAIN_MS, drained);
  catalogs.close();
  metrics.leader.set(0);
  metrics.queue = undefined;
  metrics.dropAllResources();
}

interface Assembly {
  mirrors: Mirror[];
  queue: WorkQueue;
  reconciler: Reconciler;
  subscriptions: Subscriptions;
  catalogs: Catalogs;
}

function assemble(
  options: ControllerOptions,
  { api, recorder, metrics, log }: Services,
  signal: AbortSignal,
): Assembly {
  const { clusterId, namespace, labelSelector } = options;
  const onChange: OnChange = (before, after) => {
    if (signal.aborted) return;
    if (after) metrics.showResource(after);
    else metrics.dropResource(before!);
    triggers.onChange(before, after);
  };
  const connection = { api, log, signal };
  const byKind = {
    GlueCatalog: new Mirror('GlueCatalog', {}, connection, onChange),
    GlueDatabase: new Mirror('GlueDatabase', options, connection, onChange),
    GlueTable: new Mirror('GlueTable', options, connection, onChange),
  };
  const get = (key: string): StoredResource | undefined => byKind[key.split('/')[0] as Kind].get(key);

  const queue = new WorkQueue(options.concurrent, async (key, causes) => {
    const resource = get(key);
    return resource && !signal.aborted ? reconciler.reconcile(resource, causes) : 'never';
  });
  const waker = new Waker(queue);
  const wake = (key: string): void => waker.wake(key, get(key));
  const catalogs = new Catalogs(options.requireCatalog, (call) => metrics.countAwsCall(call));
  const claims = new Claims(api, catalogs, get);
  const onHealthChange = (key: string): void => queue.add(key, 'routine');
  const subscriptions = new Subscriptions(catalogs, { log, metrics, onMessage: wake, onHealthChange });
  const writer = new ResourceWriter(api, signal, (reply) => byKind[reply.kind].accept(reply));
  const reconciler = new Reconciler({
    clusterId,
    catalogs,
    claims,
    subscriptions,
    writer,
    recorder,
    metrics,
    log,
    wake,
  });
  const triggers = new Triggers({ queue, reconciler, catalogs, claims, subscriptions, get });

  const mirrors = Object.values(byKind);
  // A table's database may belong to another shard.
  const onAnyDatabase: OnChange = (_, database) => triggers.onDatabaseSeen(database);
  if (labelSelector) mirrors.push(new Mirror('GlueDatabase', { namespace }, connection, onAnyDatabase));
  return { mirrors, queue, reconciler, subscriptions, catalogs };
}
