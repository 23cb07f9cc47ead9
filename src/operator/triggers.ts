import { isDeepStrictEqual } from 'node:util';
import { conditionOf } from '../api/conditions.ts';
import { isCatalog } from '../api/kinds.ts';
import type { Labels } from '../api/label-selector.ts';
import { REQUESTED_AT_ANNOTATION, TAKE_OVER_ANNOTATION } from '../api/names.ts';
import { keyOf } from '../kube/resource.ts';
import type { Cause, WorkQueue } from '../kube/work-queue.ts';
import { catalogName, databaseName } from '../reconcile/declared.ts';
import type { PassReport } from '../sync/pass.ts';
import { type Catalogs, differsOnlyInAccess } from './catalogs.ts';
import { type Claims, isContending, isFinishedWith } from './claims.ts';
import type { DeletionGuard } from './deletion/guard.ts';
import type { Subscriptions } from './event-mode/subscriptions.ts';
import { KeyIndex } from './key-index.ts';
import type { KindHooks } from './kind-hooks.ts';
import type { Reconciler } from './reconciler.ts';
import {
  asksForDeletion,
  hasFinalizer,
  isTrue,
  openRequest,
  requestedAt,
  type StoredResource,
} from './resources.ts';
import { isOutage } from './schedule.ts';

type State = StoredResource | undefined;

export interface TriggerParts {
  queue: WorkQueue;
  reconciler: Reconciler;
  catalogs: Catalogs;
  claims: Claims;
  subscriptions: Subscriptions;
  guard: DeletionGuard;
  hooks: Record<string, KindHooks>;
  get: (key: string) => State;
}

/** What a table or database depends on, as terms of an index. */
const uses = (catalog: string): string => `uses ${catalog}`;
const livesIn = (namespace: string): string => `lives in ${namespace}`;
const failsUnder = (catalog: string): string => `fails under ${catalog}`;
const awaitsDatabase = (database: string): string => `awaits ${database}`;
const awaitsEmptying = (database: string): string => `awaits the emptying of ${database}`;

/** Decides which passes a change in the cluster starts or stops. A change of status starts none of its own. */
export class Triggers {
  private readonly dependants = new KeyIndex();

  constructor(private readonly parts: TriggerParts) {}

  onChange(before: State, after: State, isNext: boolean): void {
    const resource = (after ?? before)!;
    const key = keyOf(resource);
    const isAppliedAgain = isChangedWhileDeleted(before, after);
    if (isAppliedAgain) this.parts.guard.noteAppliedAgain(resource);
    if (isEdited(before, after) || isAppliedAgain) this.parts.reconciler.interrupt(key);
    if (isEdited(before, after) || isAppliedAgain || isPassRequested(before!, after!)) {
      this.parts.queue.add(key, !before && isSettled(resource) ? 'routine' : 'change');
    }
    if (isCatalog(resource)) this.onCatalogChange(resource.metadata.name, before, after);
    else this.onEntryChange(resource, before, after);
    for (const hooks of Object.values(this.parts.hooks)) hooks.onChange?.(before, after, isNext);
  }

  /** The labels are undefined once the namespace is gone. */
  onLabels(namespace: string, labels: Labels | undefined): void {
    this.changeAccess(livesIn(namespace), () => {
      this.parts.catalogs.setLabels(namespace, labels);
      return true;
    });
  }

  /** For every GlueDatabase, whichever shard it is in. */
  onDatabaseSeen(database: State): void {
    if (!database) return;
    if (isTrue(database, 'Ready')) this.queueDependants(awaitsDatabase(databaseName(database)));
    this.offerSuccessor(database);
  }

  /** A catalog's own pass decides whether it is down, since a table may fail for its bucket alone. */
  onPassEnd(resource: StoredResource, { problem }: PassReport, causes: ReadonlySet<Cause>): void {
    const { catalogs, reconciler, queue, get } = this.parts;
    const name = catalogName(resource);
    const users = (): StoredResource[] => [...this.dependants.find(uses(name))].map((key) => get(key)!);
    const outage = isOutage(problem) ? problem : undefined;
    if (!isCatalog(resource)) {
      const isWorthAsking = outage && (!catalogs.isDown(name) || causes.has('change'));
      if (outage) catalogs.suspectS3(name, users);
      if (isWorthAsking) queue.add(keyOf({ kind: 'GlueCatalog', metadata: { name } }), 'change');
    } else if (catalogs.setOutage(name, outage)) {
      if (outage) {
        for (const user of users().filter((each) => catalogs.outageFor(each))) {
          reconciler.stopPass(keyOf(user));
        }
      } else this.queueDependants(failsUnder(name));
    }
  }

  /** Makes each deleted resource that names the same entry think again before it deletes that. */
  private offerSuccessor(resource: StoredResource): void {
    const { claims, catalogs, reconciler, queue } = this.parts;
    if (resource.metadata.deletionTimestamp) return;
    const leaving = claims
      .leavingFor(resource)
      .filter(
        ({ metadata }) => metadata.namespace === resource.metadata.namespace || catalogs.allows(resource),
      );
    for (const key of leaving.map(keyOf)) {
      reconciler.interrupt(key);
      queue.add(key, 'change');
    }
  }

  /** Makes a change to who is granted what, and wakes only those resources under `term` that it may treat differently. */
  private changeAccess(term: string, change: () => boolean): boolean {
    const { catalogs, subscriptions, reconciler, queue, get } = this.parts;
    const users = [...this.dependants.find(term)].map((key) => get(key)!);
    const accessOf = (resource: StoredResource): [refusal: string | undefined, granted: unknown] => [
      catalogs.refusalOf(resource),
      mayBeRefusedForItsEntry(resource) && catalogs.grantedTo(resource),
    ];
    const before = users.map(accessOf);
    if (!change()) return false;
    for (const [index, resource] of users.entries()) {
      const key = keyOf(resource);
      const access = accessOf(resource);
      if (access[0] !== before[index]![0]) {
        reconciler.interrupt(key);
        subscriptions.update(key, resource);
        queue.add(key, 'change');
        this.offerSuccessor(resource);
      } else if (!isDeepStrictEqual(access, before[index])) queue.add(key, 'routine');
    }
    return true;
  }

  private onCatalogChange(name: string, before: State, after: State): void {
    const { catalogs, subscriptions, reconciler, queue, get } = this.parts;
    if (!isEdited(before, after)) {
      if (isTrue(after, 'Ready') && conditionOf(before?.status, 'Ready')?.status === 'False') {
        this.queueDependants(failsUnder(name));
      }
      return;
    }
    if (
      differsOnlyInAccess(before, after) &&
      this.changeAccess(uses(name), () => catalogs.replaceAccess(name, after!))
    ) {
      return;
    }
    const affected = new Set([...this.dependants.find(uses(name)), ...subscriptions.dropCatalog(name)]);
    for (const key of affected) reconciler.interrupt(key);
    catalogs.replace(name, after);
    for (const key of affected) {
      subscriptions.update(key, get(key));
      queue.add(key, 'change');
    }
  }

  private onEntryChange(resource: StoredResource, before: State, after: State): void {
    const { claims, subscriptions, queue } = this.parts;
    const key = keyOf(resource);
    this.dependants.set(key, after ? dependenciesOf(after) : []);
    claims.update(key, after);
    if (isEdited(before, after)) subscriptions.update(key, after);
    if (resource.kind === 'GlueDatabase') this.onDatabaseSeen(after);
    else if (after && isEdited(before, after)) this.offerSuccessor(after);
    if (!after) this.parts.guard.forget(key);

    const hasLeft = !after || isFinishedWith(after);
    if (hasLeft && resource.kind !== 'GlueDatabase') {
      this.queueDependants(awaitsEmptying(databaseName(resource)));
    }
    if (before && (hasLeft || isEdited(before, after) || (isContending(before) && !isContending(after)))) {
      for (const rival of claims.claimants(before)) if (rival !== key) queue.add(rival, 'change');
    }
  }

  private queueDependants(term: string): void {
    for (const key of this.dependants.find(term)) this.parts.queue.add(key, 'change');
  }
}

/** Taking an entry over also needs grants for what it points at in Glue, which only a pass can see. */
function mayBeRefusedForItsEntry({ status }: StoredResource): boolean {
  const ready = conditionOf(status, 'Ready');
  return !ready || ready.status === 'Unknown' || ready.reason === 'NotAllowed';
}

/** Deletion also raises the generation, unless the resource goes at once. The fields of a newer CRD may show late. */
function isEdited(before: State, after: State): boolean {
  return (
    before?.metadata.generation !== after?.metadata.generation ||
    !isDeepStrictEqual(before?.spec, after?.spec)
  );
}

/** A request for a pass does not count, because it is how a blocked deletion is tried again. */
function isChangedWhileDeleted(before: State, after: State): boolean {
  if (!before?.metadata.deletionTimestamp || before.metadata.uid !== after?.metadata.uid) return false;
  const applied = ({ spec, metadata: { labels, annotations } }: StoredResource): unknown => [
    spec,
    { ...labels },
    { ...annotations, [REQUESTED_AT_ANNOTATION]: undefined },
  ];
  return !isDeepStrictEqual(applied(before), applied(after));
}

function isPassRequested(before: StoredResource, after: StoredResource): boolean {
  const takeOverFrom = ({ metadata }: StoredResource): string | undefined =>
    metadata.annotations?.[TAKE_OVER_ANNOTATION];
  // kubectl replace drops finalizers along with everything else that the manifest does not list.
  const lostFinalizer = hasFinalizer(before) && !hasFinalizer(after) && asksForDeletion(after);
  const isRequested = requestedAt(after) !== undefined && requestedAt(after) !== requestedAt(before);
  return isRequested || lostFinalizer || takeOverFrom(before) !== takeOverFrom(after);
}

/** Whether its last pass covered its spec and any request, so that the next is not urgent. Most are so after a restart. */
function isSettled(resource: StoredResource): boolean {
  const { status, metadata } = resource;
  return status?.observedGeneration === metadata.generation && openRequest(resource) === undefined;
}

function dependenciesOf(resource: StoredResource): string[] {
  const ready = conditionOf(resource.status, 'Ready');
  const terms = [uses(catalogName(resource)), livesIn(resource.metadata.namespace!)];
  if (ready?.status === 'False') terms.push(failsUnder(catalogName(resource)));
  if (ready?.reason === 'DatabaseNotFound' && resource.kind !== 'GlueDatabase') {
    terms.push(awaitsDatabase(databaseName(resource)));
  }
  if (ready?.reason === 'DatabaseNotEmpty') terms.push(awaitsEmptying(databaseName(resource)));
  return terms;
}
