import { createHash } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import { type Kind, KIND_DEFINITIONS, KINDS_IN_PASS_ORDER, resourceType } from '../api/kinds.ts';
import type { AwsCall, AwsSettings } from '../aws/ports.ts';
import type { ApiServer } from '../kube/api-server.ts';
import type { EventRecorder } from '../kube/event-recorder.ts';
import type { Tenant } from '../kube/fair-lane.ts';
import { Informer, type WatchScope } from '../kube/informer.ts';
import { LeaderElection } from '../kube/lease.ts';
import { ResourceWriter } from '../kube/resource-writer.ts';
import { keyOf, type KubeResource, resourcePath } from '../kube/resource.ts';
import { waitAtMost, whenAborted } from '../kube/waiting.ts';
import { type Work, WorkQueue } from '../kube/work-queue.ts';
import { catalogName } from '../reconcile/declared.ts';
import { Catalogs } from './catalogs.ts';
import { Claims } from './claims.ts';
import { ClusterListing } from './deletion/cluster-listing.ts';
import { DeletionGuard } from './deletion/guard.ts';
import { MessageDebouncer } from './event-mode/message-debouncer.ts';
import { Subscriptions } from './event-mode/subscriptions.ts';
import type { Metrics } from './metrics.ts';
import { NAMESPACES, namespacesIn } from './namespaces.ts';
import { Reconciler } from './reconciler.ts';
import { FINALIZER, type StoredResource } from './resources.ts';
import { StaleTimers } from './stale-timers.ts';
import { Children } from './table-sets/children.ts';
import { onceSetsAreInstalled } from './table-sets/installed.ts';
import { TableSets } from './table-sets/searches.ts';
import { tableHooks } from './table-hooks.ts';
import { Triggers } from './triggers.ts';

/** An aborted pass sends nothing more, so one that is slow to return need not hold up a successor. */
const DRAIN_MS = 1000;

export interface ControllerOptions extends WatchScope {
  clusterId: string;
  requireCatalog: boolean;
  concurrent: number;
  /** Whether the account may watch namespaces. */
  seesNamespaces?: boolean;
  /** How long a deleted resource's entry waits for another resource to name it. */
  handoverWaitMs: number;
  /** How long an S3 event may take before it counts as missed. */
  eventWaitMs: number;
  /** The defaults for every catalog, whose own fields override them. */
  aws: AwsSettings;
}

export interface Services {
  api: ApiServer;
  recorder: EventRecorder;
  metrics: Metrics;
  log: Logger;
}

function tenantOf(resource: StoredResource | undefined): Tenant {
  return { group: resource ? catalogName(resource) : '', member: resource?.metadata.namespace ?? '' };
}

function queueLeaseName(url: string): string {
  return `glue-catalog-queue-${createHash('sha256').update(url).digest('hex').slice(0, 16)}`;
}

/** The same for every replica of a shard, so that a new leader reads its queues at once. */
function shardName({ namespace, labelSelector }: WatchScope): string {
  return `namespace ${namespace ?? '*'}, selector ${labelSelector ?? '*'}`;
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
  const onChange = (
    before: StoredResource | undefined,
    after: StoredResource | undefined,
    isNext: boolean,
  ): void => {
    if (signal.aborted) return;
    if (after) metrics.showResource(after);
    else metrics.dropResource(before!);
    staleTimers.update(keyOf((after ?? before)!), after);
    triggers.onChange(before, after, isNext);
  };
  const byKind = new Map<Kind, Informer<StoredResource>>();
  for (const kind of KINDS_IN_PASS_ORDER) {
    // Every shard needs every cluster-scoped resource, whatever its labels.
    const scope = KIND_DEFINITIONS[kind].namespaced ? options : {};
    byKind.set(kind, new Informer({ type: resourceType(kind), scope, api, log, signal, onChange }));
  }
  const get = (key: string): StoredResource | undefined => byKind.get(key.split('/')[0] as Kind)!.get(key);

  const work: Work = async (key, causes) => {
    const resource = get(key);
    return resource && !signal.aborted ? reconciler.reconcile(resource, causes) : 'never';
  };
  const queue: WorkQueue = new WorkQueue(options.concurrent, work, {
    tenantOf: (key) => tenantOf(get(key)),
    stop: (key) => reconciler.stopPass(key),
  });
  const staleTimers = new StaleTimers((key) => queue.add(key, 'change'));
  const debouncer = new MessageDebouncer(queue);
  const wake = (key: string): void => debouncer.requestPass(key, get(key));
  const onCall = (call: AwsCall): void => metrics.countAwsCall(call);
  const catalogs = new Catalogs(options.requireCatalog, { ...options.aws, onCall });
  const claims = new Claims(api, catalogs, get);
  const onHealthChange = (key: string): void => queue.add(key, 'routine');
  const leaseFor = (url: string): LeaderElection =>
    new LeaderElection(api, queueLeaseName(url), log, shardName(options));
  const subscriptions = new Subscriptions(catalogs, options.eventWaitMs, {
    log,
    metrics,
    leaseFor,
    onMessage: wake,
    onHealthChange,
  });
  const listing = new ClusterListing(api, namespace, signal);
  const guard = new DeletionGuard({ ...options, api, catalogs, claims, listing });
  const writer = new ResourceWriter<StoredResource>({
    api,
    signal,
    finalizer: FINALIZER,
    pathOf: ({ kind, metadata }) => resourcePath(resourceType(kind), metadata),
    onReply: (reply) => byKind.get(reply.kind)!.accept(reply),
  });
  const children = new Children({ api, labelSelector, get });
  const parts = {
    ...services,
    clusterId,
    catalogs,
    claims,
    subscriptions,
    guard,
    writer,
    wake,
    get,
    onPassEnd: (...outcome: Parameters<Triggers['onPassEnd']>) => triggers.onPassEnd(...outcome),
  };
  const hooks = {
    GlueTable: tableHooks(api, queue),
    GlueTableSet: new TableSets({ ...parts, children, queue }),
  };
  const reconciler: Reconciler = new Reconciler({ ...parts, hooks });
  const triggers: Triggers = new Triggers({
    queue,
    reconciler,
    catalogs,
    claims,
    subscriptions,
    guard,
    hooks,
    get,
  });

  const informers: { start(): Promise<void> }[] = [...byKind].map(([kind, informer]) =>
    kind === 'GlueTableSet' ? onceSetsAreInstalled(informer, { api, log, scope: options, signal }) : informer,
  );
  if (options.seesNamespaces) {
    const onChange = (before?: KubeResource, after?: KubeResource): void => {
      if (!signal.aborted) {
        triggers.onLabels((after ?? before)!.metadata.name, after && (after.metadata.labels ?? {}));
      }
    };
    informers.unshift(
      new Informer({ type: NAMESPACES, scope: namespacesIn(options), api, log, signal, onChange }),
    );
  }
  if (labelSelector) {
    // A table's database may belong to another shard.
    const onChange = (_: unknown, database?: StoredResource): void => triggers.onDatabaseSeen(database);
    const type = resourceType('GlueDatabase');
    informers.push(new Informer({ type, scope: { namespace }, api, log, signal, onChange }));
  }

  metrics.leader.set(1);
  metrics.queue = queue;
  // Catalogs come before their users: until they are known, `default` could be taken for the operator's own environment.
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
  staleTimers.stop();
  await waitAtMost(DRAIN_MS, drained);
  catalogs.close();
  metrics.leader.set(0);
  metrics.queue = undefined;
  metrics.dropAllResources();
}
