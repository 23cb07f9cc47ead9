import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import { type Kind, KIND_DEFINITIONS, KINDS_IN_PASS_ORDER, resourceType } from '../api/kinds.ts';
import type { AwsCall, AwsSettings } from '../aws/ports.ts';
import type { ApiServer } from '../kube/api-server.ts';
import type { EventRecorder } from '../kube/event-recorder.ts';
import { Informer, type WatchScope } from '../kube/informer.ts';
import { ResourceWriter } from '../kube/resource-writer.ts';
import { resourcePath } from '../kube/resource.ts';
import { waitAtMost, whenAborted } from '../kube/waiting.ts';
import { WorkQueue } from '../kube/work-queue.ts';
import { Catalogs } from './catalogs.ts';
import { Claims } from './claims.ts';
import { MessageDebouncer } from './event-mode/message-debouncer.ts';
import { Subscriptions } from './event-mode/subscriptions.ts';
import type { Metrics } from './metrics.ts';
import { Reconciler } from './reconciler.ts';
import { FINALIZER, type StoredResource } from './resources.ts';
import { Triggers } from './triggers.ts';

/** An aborted pass sends nothing more, so one that is slow to return need not hold up a successor. */
const DRAIN_MS = 1000;

export interface ControllerOptions extends WatchScope {
  clusterId: string;
  requireCatalog: boolean;
  concurrent: number;
  /** The defaults for every catalog, whose own fields override them. */
  aws: AwsSettings;
}

export interface Services {
  api: ApiServer;
  recorder: EventRecorder;
  metrics: Metrics;
  log: Logger;
}

/** Reconciles until the signal aborts, as on losing the lease. Then all passes stop at once, and no state is kept. */
export async function runController(
  options: ControllerOptions,
  services: Services,
  signal: AbortSignal,
): Promise<void> {
  const { api, metrics, log } = services;
  // Every request under way listens to it.
  setMaxListeners(0, signal);
  const { clusterId, namespace, labelSelector } = options;
  const onChange = (before?: StoredResource, after?: StoredResource): void => {
    if (signal.aborted) return;
    if (after) metrics.showResource(after);
    else metrics.dropResource(before!);
    triggers.onChange(before, after);
  };
  const byKind = new Map<Kind, Informer<StoredResource>>();
  for (const kind of KINDS_IN_PASS_ORDER) {
    // Every shard needs every cluster-scoped resource, whatever its labels.
    const scope = KIND_DEFINITIONS[kind].namespaced ? options : {};
    byKind.set(kind, new Informer({ type: resourceType(kind), scope, api, log, signal, onChange }));
  }
  const get = (key: string): StoredResource | undefined => byKind.get(key.split('/')[0] as Kind)!.get(key);

  const queue = new WorkQueue(options.concurrent, async (key, causes) => {
    const resource = get(key);
    return resource && !signal.aborted ? reconciler.reconcile(resource, causes) : 'never';
  });
  const debouncer = new MessageDebouncer(queue);
  const wake = (key: string): void => debouncer.requestPass(key, get(key));
  const onCall = (call: AwsCall): void => metrics.countAwsCall(call);
  const catalogs = new Catalogs(options.requireCatalog, { ...options.aws, onCall });
  const claims = new Claims(api, catalogs, get);
  const onHealthChange = (key: string): void => queue.add(key, 'routine');
  const subscriptions = new Subscriptions(catalogs, { log, metrics, onMessage: wake, onHealthChange });
  const writer = new ResourceWriter<StoredResource>({
    api,
    signal,
    finalizer: FINALIZER,
    pathOf: ({ kind, metadata }) => resourcePath(resourceType(kind), metadata),
    onReply: (reply) => byKind.get(reply.kind)!.accept(reply),
  });
  const reconciler = new Reconciler({
    ...services,
    clusterId,
    catalogs,
    claims,
    subscriptions,
    writer,
    wake,
  });
  const triggers = new Triggers({ queue, reconciler, catalogs, claims, subscriptions, get });

  const informers = [...byKind.values()];
  if (labelSelector) {
    // A table's database may belong to another shard.
    const onChange = (_: unknown, database?: StoredResource): void => triggers.onDatabaseSeen(database);
    const type = resourceType('GlueDatabase');
    informers.push(new Informer({ type, scope: { namespace }, api, log, signal, onChange }));
  }

  metrics.leader.set(1);
  metrics.queue = queue;
  // Catalogs come first: until they are known, `default` could be taken for the operator's own environment.
  for (const informer of informers) await informer.start();
  if (!signal.aborted) {
    queue.start();
    subscriptions.start();
    log.info({ resources: queue.depth }, 'Reconciling');
  }

  await whenAborted(signal);
  const drained = queue.stop();
  reconciler.interruptAll();
  subscriptions.stop();
  await waitAtMost(DRAIN_MS, drained);
  catalogs.close();
  metrics.leader.set(0);
  metrics.queue = undefined;
  metrics.dropAllResources();
}
