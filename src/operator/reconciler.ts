import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import type { Kind } from '../api/kinds.ts';
import { messageOf, type Problem } from '../api/problem.ts';
import type { EventRecorder } from '../kube/event-recorder.ts';
import type { ResourceWriter } from '../kube/resource-writer.ts';
import { keyOf } from '../kube/resource.ts';
import { type Cause, isOnlyMessages, type Requeue } from '../kube/work-queue.ts';
import type { ReconcileContext } from '../reconcile/kinds.ts';
import type { Change } from '../sync/change.ts';
import { failedPass, type Findings, type PassReport } from '../sync/pass.ts';
import { statusAfter } from '../sync/report/status.ts';
import type { Catalogs } from './catalogs.ts';
import { ChangeEvents } from './change-events.ts';
import { type Claims, isFinishedWith } from './claims.ts';
import { eventFor } from './deletion/events.ts';
import type { DeletionGuard } from './deletion/guard.ts';
import { isInEventMode, type Subscriptions } from './event-mode/subscriptions.ts';
import { isLosingEvents, withQueueWarning } from './event-mode/warnings.ts';
import type { KindHooks } from './kind-hooks.ts';
import { logWhileLong, LONG_PASS_SECONDS } from './long-passes.ts';
import type { Metrics } from './metrics.ts';
import { recordOutcome } from './outcome-events.ts';
import { asksForDeletion, hasFinalizer, isTrue, type StoredResource } from './resources.ts';
import { coversMessages, nextPass, RETRY } from './schedule.ts';
import { StatusReporter, statusWhileAwaitingSuccessor, statusWhileSuspended } from './status-reporter.ts';
import { blockedDeletion, syncOrDelete } from './sync-or-delete.ts';

export interface ReconcilerParts {
  clusterId: string;
  catalogs: Catalogs;
  claims: Claims;
  subscriptions: Subscriptions;
  guard: DeletionGuard;
  hooks: Partial<Record<Kind, KindHooks>>;
  writer: ResourceWriter<StoredResource>;
  recorder: EventRecorder;
  metrics: Metrics;
  log: Logger;
  get: (key: string) => StoredResource | undefined;
  /** Asks for another pass, for messages that came during this one. */
  wake: (key: string) => void;
  onPassEnd: (resource: StoredResource, report: PassReport, causes: ReadonlySet<Cause>) => void;
}

/** The one driver of all kinds: brings a resource up to date from its current state. */
export class Reconciler {
  private readonly running = new Map<string, AbortController>();
  /** The findings of each key's last pass, if that succeeded. A pass over just the touched folders builds on them. */
  private readonly lastFindings = new Map<string, Findings>();

  constructor(private readonly parts: ReconcilerParts) {}

  /** Stops the key's pass, if one is running. It is then retried like one that failed. */
  stopPass(key: string): void {
    this.running.get(key)?.abort();
  }

  /** Also forgets what earlier passes found, for when that no longer holds. */
  interrupt(key: string): void {
    this.stopPass(key);
    this.lastFindings.delete(key);
    for (const hooks of Object.values(this.parts.hooks)) hooks.forget?.(key);
  }

  interruptAll(): void {
    for (const pass of this.running.values()) pass.abort();
  }

  /** Never rejects. */
  async reconcile(resource: StoredResource, causes: ReadonlySet<Cause>): Promise<Requeue> {
    const key = keyOf(resource);
    const pass = new AbortController();
    setMaxListeners(0, pass.signal);
    this.running.set(key, pass);
    try {
      return await this.decide(resource, causes, pass.signal);
    } catch (error) {
      if (!pass.signal.aborted) {
        this.parts.log.error({ resource: key, error: messageOf(error) }, 'Cannot update the resource');
      }
      return RETRY;
    } finally {
      this.running.delete(key);
    }
  }

  private async decide(
    resource: StoredResource,
    causes: ReadonlySet<Cause>,
    signal: AbortSignal,
  ): Promise<Requeue> {
    const { writer, catalogs } = this.parts;
    const { spec, metadata } = resource;
    if (isFinishedWith(resource)) return 'never';
    // For some seconds after an upgrade of a CRD, a watch still leaves out the new fields. A read has them.
    if (resource.status?.observedGeneration !== metadata.generation && !isOnlyMessages(causes)) {
      if (!(await writer.reread(resource))) return 'never';
      signal.throwIfAborted();
    }
    const refusal = await this.hooksOf(resource).refusal?.(resource, signal);
    const deletes = asksForDeletion(resource) && !refusal;
    if (metadata.deletionTimestamp && deletes) return this.finalize(resource, causes, signal);
    if (metadata.deletionTimestamp) return (await writer.setFinalizer(resource, false)) ? 'never' : RETRY;
    if (refusal) return this.fail(resource, refusal);
    // A resource that has never been allowed to write has nothing to clean up, and must not be hard to delete.
    const needsFinalizer = deletes && (hasFinalizer(resource) || catalogs.allows(resource));
    if (!(await writer.setFinalizer(resource, needsFinalizer))) return RETRY;
    if (!spec.suspend) return this.pass(resource, causes, signal);
    const status = statusWhileSuspended(resource, new Date());
    if (status) await writer.setStatus(resource, status);
    return 'never';
  }

  private hooksOf({ kind }: StoredResource): KindHooks {
    return this.parts.hooks[kind] ?? {};
  }

  private async fail(resource: StoredResource, problem: Problem): Promise<Requeue> {
    const report = failedPass(problem);
    recordOutcome(this.parts, resource, report);
    await this.parts.writer.setStatus(resource, statusAfter(resource, report, new Date()));
    return RETRY;
  }

  private async finalize(
    resource: StoredResource,
    causes: ReadonlySet<Cause>,
    signal: AbortSignal,
  ): Promise<Requeue> {
    const { guard, writer, recorder } = this.parts;
    const hooks = this.hooksOf(resource);
    const verdict = await guard.judge(resource, hooks, signal);
    signal.throwIfAborted();
    if (verdict.action === 'keep' || verdict.action === 'handOver') {
      if (!(await writer.setFinalizer(resource, false))) return RETRY;
      const event = eventFor(verdict);
      if (event) recorder.record(resource, event);
      return 'never';
    }
    // Judging may have recorded something in the status.
    const current = { ...resource, status: (this.parts.get(keyOf(resource)) ?? resource).status };
    if (verdict.action === 'block') return this.fail(current, blockedDeletion(verdict.problem));
    if (verdict.action === 'delete') return this.pass(current, causes, signal);
    await writer.setStatus(resource, statusWhileAwaitingSuccessor(current, new Date()));
    return { after: verdict.ms };
  }

  private async pass(
    resource: StoredResource,
    causes: ReadonlySet<Cause>,
    signal: AbortSignal,
  ): Promise<Requeue> {
    const hooks = this.hooksOf(resource);
    const { subscriptions, claims, writer, wake, metrics, log } = this.parts;
    const key = keyOf(resource);
    const batch = subscriptions.batchFor(key);
    const mayNeedNoPass = isOnlyMessages(causes) && !resource.metadata.deletionTimestamp;
    if (mayNeedNoPass && ((await hooks.answer?.(resource, batch)) || !batch?.touched.length)) {
      return 'unchanged';
    }
    const previous = this.lastFindings.get(key);
    this.lastFindings.delete(key);
    const touched = previous && isOnlyMessages(causes) ? batch?.touched : undefined;
    const rivals = claims.rivalsOf(resource, signal);
    const status = new StatusReporter(resource, writer);
    const began = performance.now();
    const members = hooks.members?.(resource, signal);
    const found = await this.runWithEvents(resource, status, {
      rivals,
      signal,
      touched,
      previous,
      members,
    }).finally(() => status.stop());
    const seconds = Math.round(performance.now() - began) / 1000;
    metrics.countPass(resource.kind, found, seconds);
    const reason = found.problem?.reason ?? 'Synced';
    log[seconds < LONG_PASS_SECONDS ? 'debug' : 'info'](
      { resource: key, causes: [...causes], partial: touched !== undefined, reason, seconds },
      'Pass ended',
    );
    this.parts.onPassEnd(resource, found, causes);
    if (resource.metadata.deletionTimestamp && !found.problem) {
      return (await writer.setFinalizer(resource, false)) ? 'never' : RETRY;
    }

    const warning = subscriptions.warningFor(resource);
    let report = withQueueWarning(hooks.reword?.(resource, found) ?? found, warning);
    if (hooks.publish) report = await hooks.publish(resource, report);
    else {
      recordOutcome(this.parts, resource, report);
      await status.finish(report);
    }
    signal.throwIfAborted();
    if (!report.problem && report.findings) this.lastFindings.set(key, report.findings);
    if (coversMessages(report)) {
      batch?.settle();
      if (subscriptions.hasMessages(key)) wake(key);
    }
    const followsEvents = isInEventMode(resource) && !warning;
    return nextPass(resource, report, {
      followsEvents,
      losesEvents: isLosingEvents(warning),
      hasUnwatchedRival: rivals.unwatched,
      minInterval: this.parts.catalogs.limitsOf(resource).minInterval,
      isStale: isTrue(status.resource, 'Stale'),
    });
  }

  private async runWithEvents(
    resource: StoredResource,
    status: StatusReporter,
    pass: Pick<ReconcileContext, 'rivals' | 'touched' | 'previous' | 'members'> & { signal: AbortSignal },
  ): Promise<PassReport> {
    const { catalogs, subscriptions, clusterId, recorder, metrics, log } = this.parts;
    const key = keyOf(resource);
    const changes = new ChangeEvents((notice) => recorder.record(resource, notice), metrics);
    const audit = pass.touched ? undefined : subscriptions.auditFullPass(key);
    const onChange = (change: Change): void => {
      changes.add(change);
      audit?.add(change);
    };
    const stopLogging = logWhileLong(log, key, () => status.progress);
    try {
      const report = await syncOrDelete(resource, catalogs, {
        ...pass,
        clusterId,
        // With this off, the pass reports changes that it only planned.
        onChange: resource.spec.enableUpdateCatalog === false ? undefined : onChange,
        onProgress: (progress) => (status.progress = progress),
      });
      if (!report.problem) audit?.end(report);
      return report;
    } finally {
      stopLogging();
      changes.end();
    }
  }
}
