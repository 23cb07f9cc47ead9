import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { plainText } from '../api/plain-text.ts';
import { messageOf } from '../api/problem.ts';
import type { ApiServer } from './api-server.ts';
import { unlessMissing } from './errors.ts';
import { DEFAULT_NAMESPACE, keyOf, type KubeResource } from './resource.ts';

const MAX_UNSENT = 4096;
const MAX_REMEMBERED = 4096;

export interface KubeEvent {
  type: 'Normal' | 'Warning';
  reason: string;
  message: string;
}

interface Unsent extends KubeEvent {
  involvedObject: { apiVersion: string; kind: string; name: string; namespace?: string; uid: string };
  count: number;
}

/** Logs each Event and sends it in the background. A repeat raises the count of the first. */
export class EventRecorder {
  private readonly unsent = new Map<string, Unsent>();
  /** The Events that a repeat can be counted on, with the least recently sent first. */
  private readonly sent = new Map<string, { name: string; count: number }>();
  private sending: Promise<void> | undefined;
  private failing = false;
  private closed = false;

  constructor(
    private readonly api: ApiServer,
    private readonly log: Logger,
    private readonly component: string,
    private readonly onlyNamespace: string | undefined,
  ) {}

  record(resource: KubeResource, { type, reason, message: text }: KubeEvent): void {
    const message = plainText(text, 1024);
    this.log[type === 'Warning' ? 'warn' : 'info']({ resource: keyOf(resource), reason }, message);
    const { apiVersion, kind } = resource;
    const { name, namespace, uid } = resource.metadata;
    // A cluster-scoped resource's Events belong in `default`, where an operator of one namespace may not write.
    if (this.onlyNamespace && this.onlyNamespace !== (namespace ?? DEFAULT_NAMESPACE)) return;
    const key = `${uid} ${reason} ${message}`;
    const waiting = this.unsent.get(key);
    if (waiting) waiting.count++;
    if (waiting || this.closed || this.unsent.size >= MAX_UNSENT) return;
    const involvedObject = { apiVersion, kind, name, namespace, uid };
    this.unsent.set(key, { type, reason, message, involvedObject, count: 1 });
    this.sending ??= this.sendAll();
  }

  /** Resolves when nothing is left to send. */
  async flush(): Promise<void> {
    await this.sending;
  }

  close(): void {
    this.closed = true;
    this.unsent.clear();
  }

  private async sendAll(): Promise<void> {
    for (const [key, event] of this.unsent) {
      this.unsent.delete(key);
      try {
        await this.send(key, event);
        this.failing = false;
      } catch (error) {
        if (!this.failing) this.log.warn({ error: messageOf(error) }, 'Cannot record Events');
        this.failing = true;
      }
    }
    this.sending = undefined;
  }

  private async send(key: string, event: Unsent): Promise<void> {
    const path = `/api/v1/namespaces/${event.involvedObject.namespace ?? DEFAULT_NAMESPACE}/events`;
    const earlier = this.sent.get(key);
    const count = event.count + (earlier?.count ?? 0);
    const body = { count, lastTimestamp: new Date().toISOString() };
    // The API server forgets an Event after an hour.
    const patched =
      earlier &&
      (await this.api
        .request({ method: 'PATCH', path: `${path}/${earlier.name}`, body })
        .catch(unlessMissing));
    const name = earlier && patched ? earlier.name : await this.create(path, { ...event, ...body });
    this.sent.delete(key);
    this.sent.set(key, { name, count });
    if (this.sent.size > MAX_REMEMBERED) this.sent.delete(this.sent.keys().next().value!);
  }

  private async create(path: string, event: Unsent & { lastTimestamp: string }): Promise<string> {
    const stem = event.involvedObject.name.slice(0, 200).replace(/[-.]+$/, '');
    const name = `${stem}.${randomBytes(8).toString('hex')}`;
    const origin = { source: { component: this.component }, reportingComponent: this.component };
    const body = { ...event, ...origin, metadata: { name }, firstTimestamp: event.lastTimestamp };
    await this.api.request({ method: 'POST', path, body });
    return name;
  }
}
