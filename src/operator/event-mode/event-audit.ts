import { firstObject } from '../../aws/pages.ts';
import type { Finding } from '../../findings/finding.ts';
import { pause } from '../../kube/waiting.ts';
import { parseLocation } from '../../partitions/location.ts';
import type { Change } from '../../sync/change.ts';
import type { PassReport } from '../../sync/pass.ts';
import type { QueueReader } from './queue-reader.ts';
import { missedEvents } from './warnings.ts';

/** How many of a pass's new folders, and of its changed ones, are checked. */
const MAX_SUSPECTS = 10;
/** Bounds memory. A table with more announced folders than this between two full passes is not judged. */
const MAX_ANNOUNCED = 20_000;
/** A message is remembered for this much longer than needed, since S3's clock is not ours. */
const CLOCK_SKEW_MS = 10_000;

export interface AuditParts {
  /** How long a message may take to arrive. */
  waitMs: number;
  reader: QueueReader;
  /** The warning has come or gone. */
  onChange: () => void;
}

/** Collects what one full pass writes. Call `end` only if the pass succeeded. */
export interface AuditedPass {
  add(change: Change): void;
  end(report: PassReport): void;
}

/**
 * Finds out whether one table gets data that no message announces. A folder is evidence if a full pass had to
 * write it, it holds an object that is newer than the full pass before, and no message names it, even after a wait.
 * So the first pass of a process proves nothing, and nor does a partition that was deleted by hand.
 */
export class EventAudit {
  private readonly stopping = new AbortController();
  /** When a message last named something beneath each folder. */
  private readonly announced = new Map<string, number>();
  private readonly suspects = new Set<string>();
  private lastFullPass: number | undefined;
  private startsOver = 0;
  private hasMessageSinceWarning = false;

  constructor(
    private readonly parts: AuditParts,
    private readonly location: string,
    /** It stands until messages arrive, and a full pass then finds nothing that they missed. */
    public warning: Finding | undefined,
  ) {}

  stop(): void {
    this.stopping.abort();
  }

  /** After a time without a working queue, which has a warning of its own, the next full pass proves nothing. */
  startOver(): void {
    this.startsOver++;
    this.lastFullPass = undefined;
    this.suspects.clear();
  }

  onMessage(objects: readonly string[]): void {
    this.hasMessageSinceWarning = true;
    if (this.announced.size > MAX_ANNOUNCED) {
      this.announced.clear();
      this.startOver();
    }
    for (const object of objects) {
      for (const { index } of object.matchAll(/\//g)) {
        const folder = object.slice(0, index + 1);
        this.announced.set(folder, Date.now());
        this.suspects.delete(folder);
      }
    }
  }

  beginFullPass(): AuditedPass {
    const began = Date.now();
    const { startsOver } = this;
    const written = { create: [] as string[], update: [] as string[] };
    let wroteTable = false;
    return {
      add: (change) => {
        wroteTable ||= change.kind === 'table';
        if (change.kind !== 'partition' || (change.action !== 'create' && change.action !== 'update')) return;
        const folders = written[change.action];
        if (folders.length < MAX_SUSPECTS && !this.announced.has(change.location)) {
          folders.push(change.location);
        }
      },
      end: ({ facts }) => {
        if (startsOver !== this.startsOver) return;
        // Glue holds no partitions of a Delta or Iceberg table, whatever its keys.
        const isOneFolder = wroteTable && (facts.partitionKeys?.length === 0 || !facts.partitions);
        this.endFullPass(began, isOneFolder ? [this.location] : [...written.create, ...written.update]);
      },
    };
  }

  private endFullPass(began: number, written: string[]): void {
    const since = this.lastFullPass;
    const folders = written.filter((folder) => !this.announced.has(folder));
    this.lastFullPass = began;
    for (const [folder, time] of this.announced) {
      if (time < began - CLOCK_SKEW_MS) this.announced.delete(folder);
    }
    if (since === undefined) return;
    for (const folder of folders) this.suspects.add(folder);
    if (folders.length > 0) void this.judge(folders, since);
    else this.clearIfProven();
  }

  private clearIfProven(): boolean {
    const isProven = this.warning !== undefined && this.hasMessageSinceWarning && this.suspects.size === 0;
    if (isProven) this.warning = undefined;
    return isProven;
  }

  private async judge(folders: string[], since: number): Promise<void> {
    const { waitMs, reader, onChange } = this.parts;
    const { signal } = this.stopping;
    do await pause(Math.max(waitMs, 100), signal);
    while (reader.isBehind && !signal.aborted);
    let missed: string | undefined;
    for (const folder of folders) {
      const hasNewData = !missed && this.suspects.has(folder) && (await this.hasDataSince(folder, since));
      if (this.suspects.delete(folder) && hasNewData) missed = folder;
    }
    if (signal.aborted) return;
    const isNews = missed ? !this.warning : this.clearIfProven();
    if (missed) [this.warning, this.hasMessageSinceWarning] = [missedEvents(missed), false];
    if (isNews) onChange();
  }

  private async hasDataSince(folder: string, since: number): Promise<boolean> {
    const { store } = this.parts.reader.account.session(this.stopping.signal);
    // S3 gives times to the second.
    const found = firstObject(store, parseLocation(folder), ({ modified }) => modified + 1000 > since);
    // A folder that cannot be listed is no evidence, and the table's own pass reports it.
    return found.then(Boolean, () => false);
  }
}
